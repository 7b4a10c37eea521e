"""The two methods with finitely many states: a finitely labeled tree, and a regular insertion encoding."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from sage_finlabel.kernel.encoding import encoding_of
from sage_finlabel.kernel.modes import SLOT, TREE
from sage_finlabel.kernel.race import GraphSearch, OpenSearch
from sage_finlabel.kernel.system import System
from sage_finlabel.methods.method import Method
from sage_finlabel.methods.route import Route
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.criteria import missing_for_labels, missing_for_regularity
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.effort import Effort

if TYPE_CHECKING:
    from sage_finlabel.series.algebraic import Proof

_SHADED_COST, _MOST_SLOTS = 4, 4


class Regular(GraphSearch, Method):
    """The search for all the states of one image in one mode."""

    name: str
    mode: int

    def __init__(self, image: Orientation) -> None:
        self.route = Route(image[0], encoding_of(image[1], self.mode))
        super().__init__(self.route.encoding.explorer())

    @classmethod
    def starters(cls, images: list[Orientation]) -> list[Callable[[], Regular]]:
        missing = missing_for_labels if cls.mode == TREE else missing_for_regularity
        return [partial(cls, image) for image in images if not missing(image[1])]

    def advance(self, allowance: int) -> bool:
        if is_over := super().advance(allowance):
            self._system = self.route.encoding.system(self.explorer.take_graph())
        return is_over

    def terms(self, start: int, length: int) -> Iterable[int]:
        return self._system.terms(start, length)

    def proof(self, effort: Effort) -> Proof:
        from sage_finlabel.series.algebraic import FiniteProof

        return FiniteProof.of(self._system)

    def describe(self, solution: Solution) -> None:
        solution.method, solution.symmetry, solution.labels = self.name, self.route.symmetry, self._system.label_count()


class Tree(Regular):
    name, mode = "generating-tree", TREE


class Insertion(Regular):
    name, mode = "insertion-encoding", SLOT


class Shaded(OpenSearch, Insertion):
    """With shading no criterion decides whether the states are finitely many, so this may have to give up."""

    @classmethod
    def starters(cls, images: list[Orientation]) -> list[Callable[[], Regular]]:
        return [partial(cls, image) for image in images if not image[1].is_classical]

    def search(self, allowance: int) -> bool:
        # It goes a batch at a time, since a search that meets many slots is slow, and will not end.
        explorer: Any = self.explorer
        while (found := explorer.found()) <= allowance // _SHADED_COST and explorer.most_cells() <= _MOST_SLOTS:
            if self.explorer.run(found, current()):
                self._system = System(self.explorer.take_graph(), minimise=True)
                return True
        return False

    def describe(self, solution: Solution) -> None:
        solution.labels = self._system.label_count()
