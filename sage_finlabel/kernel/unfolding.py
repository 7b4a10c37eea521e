"""Counting through the labels that rules with parameters reach within a horizon."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sage_finlabel.kernel.backend import compiled, core
from sage_finlabel.kernel.parametric import Label, Parametric
from sage_finlabel.kernel.race import NO_LIMIT, GraphSearch
from sage_finlabel.kernel.system import Table, Walkable
from sage_finlabel.runtime.budget import current


class Unfolding(Walkable):
    """The first nodes are the roots, which must differ. Walks can be counted once ``explore`` has succeeded."""

    def __init__(self, system: Parametric, horizon: int, roots: Sequence[Label] = ()) -> None:
        self._root, self._labels = system.root, compiled().Unfolding(system.shapes, roots or [system.root], horizon)

    @classmethod
    def whole(cls, system: Parametric, horizon: int) -> Unfolding:
        unfolding = cls(system, horizon)
        unfolding.explore(NO_LIMIT)
        return unfolding

    def explore(self, allowance: int) -> bool:
        """Find the labels, and say whether there were at most so many. One outside the rules is a ``ValueError``."""
        is_over = GraphSearch(self._labels).advance(allowance)
        self.size = self._labels.found()
        return is_over

    def fits(self, allowance: int) -> bool:
        """Like ``explore``, for a search whose allowance already follows from ``max_states``."""
        is_over = self._labels.run(allowance, current())
        self.size = self._labels.found()
        return is_over

    def walk(self, table: Table, rank: int) -> Iterator[tuple[Label, int, int]]:
        """Yield each label of the walk with this rank, with the number of the branch taken and the place in it."""
        label = self._root
        for ahead in table.countdown(lambda: self._labels.depth(label)):  # noqa: B023
            current().check()
            branch, place, child, rank = self._labels.pick(label, ahead, rank)
            yield label, branch, place
            label = child

    def _accepting(self) -> core.Vector:
        return self._labels.accepting_vector()

    def _product(self, vector: core.Vector, steps: int, length: int) -> core.Vector:
        return self._labels.product(vector, steps, length - steps, current())
