"""Whose calculation this is."""

from dataclasses import dataclass, fields

from overbreak.checks import Checks, set_fields


@dataclass(frozen=True)
class Project:
    """What the title block of a report states. Each is empty if it is not given.

    Attributes
    ----------
    name : str
        Of the project.
    job : str
        The job number. A whole number is taken as text.
    author, checker : str
        Those who are to sign.
    """

    name: str = ""
    job: str = ""
    author: str = ""
    checker: str = ""

    def __post_init__(self) -> None:
        job: object = self.job
        if type(job) is int:
            set_fields(self, job=str(job))
        with Checks() as check:
            for key in fields(self):
                check.text(key.name, getattr(self, key.name))
