"""The method for a class with finitely many simple permutations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from sage_finlabel.kernel.encoding import encoding_of
from sage_finlabel.kernel.modes import SLOT
from sage_finlabel.kernel.profiles import Builder
from sage_finlabel.kernel.race import OpenSearch
from sage_finlabel.kernel.simples import Simples
from sage_finlabel.methods.method import Method, Sampler
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.criteria import has_all_alternations
from sage_finlabel.patterns.symmetry import Orientation
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.effort import Effort

if TYPE_CHECKING:
    from sage_finlabel.series.algebraic import Proof

_WORK_PER_STATE, _WORK_PER_TRY = 64, 128


class FewSimples(OpenSearch, Method):
    """The search for all the simple permutations, and then for the system. Symmetry changes nothing."""

    def __init__(self, basis: Basis) -> None:
        self._basis, self._encoding = basis, encoding_of(basis, SLOT)
        self._steps: Iterator[int] | None = None
        self._work = 0

    @classmethod
    def starters(cls, images: list[Orientation]) -> list[Callable[[], FewSimples]]:
        basis = images[0][1]
        return [partial(cls, basis)] if basis.is_classical and not has_all_alternations(basis) else []

    def search(self, allowance: int) -> bool:
        # An interruption ends a generator, and then the search begins again.
        steps, self._steps, work = self._steps or self._search(), None, self._work if self._steps else 0
        while work <= allowance * _WORK_PER_STATE:
            current().check()
            if (more := next(steps, None)) is None:
                return True
            work += more
        self._steps, self._work = steps, work
        return False

    def _search(self) -> Iterator[int]:
        simples = Simples(lambda each: self._encoding.trace(each) is not None)
        while not simples.is_complete:
            yield from (_WORK_PER_TRY + len(self._basis) * self._basis.longest for _ in simples.grow())
        builder = Builder(self._basis, [each for level in simples.levels[2:] for each in level])
        yield from builder.build()
        self._system = builder.system()
        self._table = [[0] for _ in self._system.equations]

    @property
    def cost(self) -> tuple[int, int]:
        return 3, len(self._system.equations)

    def terms(self, start: int, length: int) -> Iterator[int]:
        for each in range(start, length + 1):
            yield self._grown(each)[-1][each]

    def proof(self, effort: Effort) -> Proof | None:
        from sage_finlabel.series.inflations import prove

        return prove(self._system, effort)

    def sampler(self, length: int) -> Sampler:
        table = self._grown(length)
        return lambda below: self._system.draw(table, length, below) if table[-1][length] else None

    def describe(self, solution: Solution) -> None:
        solution.inflations = self._system

    def _grown(self, length: int) -> list[list[int]]:
        for row in self._table:  # an interruption may have left a column half written
            del row[len(self._table[-1]) :]
        while len(self._table[-1]) <= length:
            self._system.extend(self._table)
        return self._table
