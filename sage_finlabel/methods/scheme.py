"""The method of enumeration schemes: finitely many skeletons, whose groups of slots may be of any size."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from sage_finlabel.kernel.backend import NAME
from sage_finlabel.kernel.parametric import Parametric
from sage_finlabel.kernel.schemes import Scheme, SkeletonSearch
from sage_finlabel.kernel.unfolding import Unfolding
from sage_finlabel.methods.method import Method, Sampler
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime.effort import Effort

if TYPE_CHECKING:
    from sage_finlabel.series.algebraic import Proof

_FIRST_RUNG = 32


class Schemes(SkeletonSearch, Method):
    """The search for the scheme of one image."""

    def __init__(self, image: Orientation) -> None:
        self._symmetry, basis = image
        super().__init__(basis, are_slots=True)

    @classmethod
    def starters(cls, images: list[Orientation]) -> list[Callable[[], Schemes]]:
        return [partial(cls, image) for image in images] if NAME == "compiled" and images[0][1].is_classical else []

    @cached_property
    def scheme(self) -> Scheme:
        return Scheme(self._symmetry, self.moves)

    @cached_property
    def system(self) -> Parametric:
        return self.scheme.system()

    @property
    def cost(self) -> tuple[int, int]:
        return self.system.dimension() + 1, len(self.moves)

    def terms(self, start: int, length: int) -> Iterator[int]:
        while length > max(_FIRST_RUNG, 4 * start):  # so that the lower terms stay if the budget runs out
            length //= 3
        return Unfolding.whole(self.system, length).terms(start, length)

    def proof(self, effort: Effort) -> Proof | None:
        from sage_finlabel.series.candidates import prove

        return prove(self.system, 1, 0, effort)

    def sampler(self, length: int) -> Sampler:
        return self.scheme.sampler(length)

    def describe(self, solution: Solution) -> None:
        solution.scheme = solution.scheme or self.scheme
