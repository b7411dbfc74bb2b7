"""The case files that come with the package."""


def bundled_cases() -> dict[str, str]:
    """The text of each, by name."""
    from importlib import resources  # slow to import, and every command loads this module

    files = (resources.files("overbreak") / "cases").iterdir()
    texts = {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in files if file.name.endswith(".toml")}
    return dict(sorted(texts.items()))
