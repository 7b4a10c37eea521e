"""One basis in one mode: its permutations as words, and the system that accepts those words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple
from weakref import WeakValueDictionary

from sage_finlabel.kernel.backend import compiled, core
from sage_finlabel.kernel.letters import MIDDLE, letter_of
from sage_finlabel.kernel.listing import Listing
from sage_finlabel.kernel.modes import COUNT, TREE, UNBOUNDED
from sage_finlabel.kernel.race import finish
from sage_finlabel.kernel.system import System
from sage_finlabel.kernel.words import Move, State, assemble, insertions, split_cells
from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.patterns.criteria import missing_for_labels, missing_for_regularity
from sage_finlabel.patterns.mesh import meshes_of
from sage_finlabel.patterns.refusals import require_finite_labels, require_regular_encoding
from sage_finlabel.runtime.budget import current, limited


class Trace(NamedTuple):
    """Where a permutation leads: its word, its state, and the entry to the left of each cell (0 at the front)."""

    word: list[int]
    state: State
    cells: list[int]


class Encoding:
    """The mode is ``TREE`` or ``SLOT``. Get one from ``encoding_of``, so that its system is shared."""

    def __init__(self, basis: Basis, mode: int) -> None:
        self.basis, self.mode = basis, mode
        self.solved: System | None = None

    @cached_property
    def engine(self) -> core.Engine:
        """The engine of this mode."""
        return self._engine(self.mode)

    @cached_property
    def is_finite(self) -> bool:
        """Whether the engine has finitely many states."""
        return not (missing_for_labels if self.mode == TREE else missing_for_regularity)(self.basis)

    @cached_property
    def bounded_engine(self) -> core.Engine:
        """An engine with the same letters, for words of a known length."""
        return self.engine if self.mode == TREE else self._engine(COUNT)

    def _engine(self, mode: int) -> core.Engine:
        if self.basis.is_classical:
            return core.Engine(self.basis.searchable(), mode)
        shaded = [
            ([value - 1 for value in word], [sum(1 << r for c, r in boxes if c == n) for n in range(len(word) + 1)])
            for word, boxes in meshes_of(self.basis)
            if boxes
        ]
        return compiled().Engine(self.basis.classical.searchable(), mode, shaded)

    def explorer(self, horizon: int = UNBOUNDED) -> core.Explorer:
        """Start a search from the empty permutation."""
        engine = self.engine if horizon == UNBOUNDED else self.bounded_engine
        return core.Explorer(engine, engine.root(), horizon)

    def system(self, graph: core.Graph | None = None) -> System:
        """Return the minimised system of all the words. A caller that has already found its graph passes it."""
        if self.solved is None:
            (require_finite_labels if self.mode == TREE else require_regular_encoding)(self.basis)
            self.solved = System(finish(self.explorer()) if graph is None else graph, minimise=True)
        return self.solved

    def trace(self, permutation: Pattern, spare: int = 1) -> Trace | None:
        """
        Follow a permutation, or return ``None`` if it contains a basis pattern.

        In tree mode the final state is right for ``spare`` further entries.
        """
        if self.basis.is_void:
            return None
        budget, engine, length = current(), self.bounded_engine, len(permutation)
        horizon = length + (spare if self.mode == TREE else 0)
        state, cells, word = engine.root(), [0], []
        for value, (left, kind) in enumerate(insertions(permutation), 1):
            budget.check()
            if left not in cells:
                return None
            letter = letter_of(cells.index(left), MIDDLE if self.mode == TREE else kind)
            if not (result := engine.step(state, letter, horizon - value, budget)):
                return None
            state = result[0]
            split_cells(cells, (letter, result[1]), value)
            word.append(letter)
        return Trace(word, state, cells if self.basis != ((1,),) else [])

    def decode(self, word: Sequence[int]) -> Pattern | None:
        """Return the permutation of a word, or ``None`` if the word is not accepted."""
        followed = self._follow(word, len(word))
        return assemble(followed[1]) if followed else None

    def permutations(
        self, length: int, start: Pattern = (), first: Pattern = (), backwards: bool = False
    ) -> Iterator[Pattern]:
        """
        Yield the permutations of a length in the order of their words, without building a system.

        In tree mode a node ``start`` restricts them to its descendants. Or they may begin at ``first``.
        """
        with limited():
            prefix = self.trace(start)
            followed = prefix and self._follow(prefix.word, length)
            word = trace.word if first and (trace := self.trace(first)) else []
            engine = self.engine if self.is_finite else self.bounded_engine
        if followed:
            state, steps = followed
            listing = Listing(engine, state, length - len(start), word, backwards)
            while (rest := listing.next_walk()) is not None:
                yield assemble(steps + rest)

    def _follow(self, word: Sequence[int], length: int) -> tuple[State, list[Move]] | None:
        """Return the state and steps after the first letters of a word of ``length``, if they are allowed."""
        budget, engine = current(), self.bounded_engine
        state = engine.root()
        steps: list[Move] = []
        for done, letter in enumerate(word, 1):
            budget.check()
            if not (result := engine.step(state, letter, length - done, budget)):
                return None
            state = result[0]
            steps.append((letter, result[1]))
        return None if self.basis.is_void else (state, steps)


_in_use: WeakValueDictionary[tuple[Basis, int], Encoding] = WeakValueDictionary()


def encoding_of(basis: Basis, mode: int) -> Encoding:
    """Return the one encoding of a basis in a mode."""
    return _in_use.setdefault((basis, mode), Encoding(basis, mode))
