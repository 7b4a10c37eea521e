"""What the solver asks of a way to solve a class."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from sage_finlabel.kernel.race import Search
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.symmetry import Orientation

if TYPE_CHECKING:
    from sage_finlabel.series.rational import RationalFunction


class Method(Search):
    """One try at one class. It is a search, and is asked for results once that has ended."""

    @classmethod
    def starters(cls, images: list[Orientation]) -> Sequence[Callable[[], Method]]:
        """Return a way to start each try that is worth making: none if the method does not apply."""
        raise NotImplementedError

    def terms(self, start: int, length: int) -> Iterable[int]:
        """Yield the terms from ``start`` towards ``length``. It may stop short, and is then asked again."""
        raise NotImplementedError

    def function(self) -> RationalFunction | None:
        """Return the proved function, if the method gives one. Sage has been started."""
        return None

    def describe(self, solution: Solution) -> None:
        """Write down how the class was solved."""
        raise NotImplementedError
