"""`overbreak example`"""

from importlib import resources

import click


def bundled_cases() -> dict[str, str]:
    """The text of each case file that comes with the package, by name."""
    files = (resources.files("overbreak") / "cases").iterdir()
    texts = {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in files if file.name.endswith(".toml")}
    return dict(sorted(texts.items()))


@click.command()
@click.argument("name", required=False)
def example(name: str | None) -> None:
    """List the bundled cases, or print the one called NAME."""
    import tomllib

    from overbreak.checks import Checks

    cases = bundled_cases()
    if name is None:
        for key, text in cases.items():
            click.echo(f"{key:<16} {tomllib.loads(text)['title']}")
        return
    with Checks() as check:
        name = check.choice("The example", name.removesuffix(".toml"), cases)
    click.echo(cases[name], nl=False)
