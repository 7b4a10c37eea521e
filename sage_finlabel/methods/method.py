"""What the solver asks of a way to solve a class."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from sage_finlabel.kernel.race import Search
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.basis import Pattern
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime.effort import Effort

if TYPE_CHECKING:
    from sage_finlabel.series.algebraic import Proof

# From a way to draw a number below a bound, a uniform member of a level, or ``None`` if that is empty.
Sampler = Callable[[Callable[[int], int]], Pattern | None]


class Method(Search):
    """One try at one class. It is a search, and is asked for results once that has ended."""

    @classmethod
    def starters(cls, images: list[Orientation]) -> Sequence[Callable[[], Method]]:
        """Return a way to start each try that is worth making: none if the method does not apply."""
        raise NotImplementedError

    @property
    def cost(self) -> tuple[int, int]:
        """The power of the length in the work to count, and then a size. Of several tries, the least is used."""
        return 0, 0

    def terms(self, start: int, length: int) -> Iterable[int]:
        """Yield the terms from a positive ``start`` towards ``length``. It may stop short, and is then asked again."""
        raise NotImplementedError

    def proof(self, effort: Effort) -> Proof | None:
        """Return the proof of the function, if the method finds one. Sage has been started."""
        return None

    def sampler(self, length: int) -> Sampler | None:
        """Return a way to draw members of a positive length, if it has a better one than by their ranks."""
        return None

    def describe(self, solution: Solution) -> None:
        """Write down how the class was solved."""
        raise NotImplementedError
