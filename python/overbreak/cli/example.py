"""`overbreak example`"""

import click

from overbreak.io.bundled import bundled_cases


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
