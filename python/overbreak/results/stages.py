"""The solutions at the ends of a problem's stages."""

from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

from overbreak.checks import shown, suggestion
from overbreak.errors import InputError

T = TypeVar("T")


class UnknownStage(InputError, IndexError, KeyError):
    """A stage that the problem does not have."""


class Stages(Generic[T]):
    """A `Solution` for the end of each stage, by index or by name. It iterates over them in order.

    Parameters
    ----------
    names : sequence of str
        Those of the stages. They are kept in `names`.
    solutions : sequence of Solution
        One for each.
    """

    def __init__(self, names: Sequence[str], solutions: Sequence[T]) -> None:
        self.names = tuple(names)
        self._solutions = tuple(solutions)

    def __getitem__(self, key: int | str) -> T:
        if isinstance(key, str):
            if key not in self.names:
                raise UnknownStage(f"There is no stage {shown(key)}. {suggestion(key, self.names)}")
            key = self.names.index(key)
        try:
            return self._solutions[key]
        except (IndexError, TypeError):
            raise UnknownStage(f"There is no stage {shown(key)}. There are {len(self)}, counted from 0.") from None

    def __len__(self) -> int:
        return len(self._solutions)

    def __iter__(self) -> Iterator[T]:
        return iter(self._solutions)

    def __repr__(self) -> str:
        return f"<Stages: {', '.join(map(repr, self.names))}>"
