"""Which versions of the package a study's rows may come from, and what is said when they differ."""

from collections.abc import Mapping

from overbreak._core import build
from overbreak.errors import InputError

UNRECORDED = "an earlier version"  # one whose rows do not name it


def this_version() -> str:
    """The version of the package in this process."""
    return build.VERSION


def _named(version: str) -> str:
    return f"version {version}" if version else UNRECORDED


def other_versions_note(counts: Mapping[str, int]) -> str | None:
    """What to say of rows that another version computed, if there are any. `counts` holds the rows by version."""
    others = [
        f"{count:,} from {_named(version)}" for version, count in sorted(counts.items()) if version != this_version()
    ]
    if not others:
        return None
    return (
        f"This is version {this_version()} of overbreak, and the folder keeps rows from before: "
        f"{', '.join(others)}. Results may differ between versions. To solve them again, use a new folder."
    )


def check_worker_version(version: str, worker: str = "A worker") -> None:
    """Refuse a worker that runs another version, whose rows would not be like the rest."""
    if version != this_version():
        raise InputError(
            f"{worker} runs {_named(version)} of overbreak, and this is version {this_version()}. "
            "Install the same version on every worker and restart them. Finished rows are kept."
        )
