"""One basis in one mode: its permutations as words, and the system that accepts those words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from sage_finlabel.budget import current, limited
from sage_finlabel.kernel.backend import core
from sage_finlabel.kernel.modes import COUNT, KEEPS_LEFT, KEEPS_RIGHT, MIDDLE, TREE, UNBOUNDED
from sage_finlabel.kernel.race import Race, finish
from sage_finlabel.kernel.system import System
from sage_finlabel.limits import MAX_HORIZON, enforce
from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.patterns.criteria import missing_for_labels, missing_for_regularity
from sage_finlabel.patterns.refusals import require_finite_labels, require_regular_encoding

State = Any  # opaque and hashable; its type depends on the backend
Step = tuple[int, Sequence[int]]  # a letter, and the cells dropped after it


class Trace(NamedTuple):
    """Where a permutation leads: its word, its state, and the entry to the left of each cell (0 at the front)."""

    word: list[int]
    state: State
    cells: list[int]


def split_cells(cells: list[int], step: Step, name: int) -> None:
    """Follow one step in a list that names the cells; the right half of the split cell gets ``name``."""
    letter, dropped = step
    cells.insert(letter // 4 + 1, name)
    for cell in reversed(dropped):
        del cells[cell]


def _assemble(steps: Sequence[Step]) -> Pattern:
    cells, following = [0], [0] * (len(steps) + 1)
    for value, step in enumerate(steps, 1):
        left = cells[step[0] // 4]
        following[value], following[left] = following[left], value
        split_cells(cells, step, value)
    entries = [0]
    for _ in steps:
        entries.append(following[entries[-1]])
    return tuple(entries[1:])


class Encoding:
    """The mode is ``TREE`` or ``SLOT``. Get one from ``encoding_of``, so that its system is shared."""

    def __init__(self, basis: Basis, mode: int) -> None:
        self.basis, self.mode = basis, mode
        self.solved: System | None = None

    @cached_property
    def engine(self) -> core.Engine:
        """The engine of this mode."""
        return core.Engine(self.basis, self.mode)

    @cached_property
    def is_finite(self) -> bool:
        """Whether the engine has finitely many states."""
        return not (missing_for_labels if self.mode == TREE else missing_for_regularity)(self.basis)

    @cached_property
    def _bounded_engine(self) -> core.Engine:
        """An engine with the same letters, for words of a known length."""
        return self.engine if self.mode == TREE else core.Engine(self.basis, COUNT)

    def explorer(self, horizon: int = UNBOUNDED) -> core.Explorer:
        """Start a search from the empty permutation."""
        engine = self.engine if horizon == UNBOUNDED else self._bounded_engine
        return core.Explorer(engine, engine.root(), horizon)

    def system(self, graph: core.Graph | None = None) -> System:
        """Return the minimised system of all the words. A caller that has already found its graph passes it."""
        if self.solved is None:
            (require_finite_labels if self.mode == TREE else require_regular_encoding)(self.basis)
            self.solved = System(finish(self.explorer()) if graph is None else graph, minimise=True)
        return self.solved

    def system_up_to(self, length: int) -> System:
        """Return a system that is right for the words of at most ``length`` letters, by the cheaper way."""
        if self.solved or (self.is_finite and length > MAX_HORIZON):
            return self.system()
        enforce(length, MAX_HORIZON, f"without finitely many states, the length {length:,}")
        if not self.is_finite:
            return System(finish(self.explorer(length)), minimise=False)
        result = Race([self.explorer, lambda: self.explorer(length)]).run()
        assert result is not None
        winner, graph = result
        return System(graph, minimise=False) if winner else self.system(graph)

    def trace(self, permutation: Pattern, spare: int = 1) -> Trace | None:
        """
        Follow a permutation, or return ``None`` if it contains a basis pattern.

        In tree mode the final state is right for ``spare`` further entries.
        """
        if () in self.basis:
            return None
        budget, engine, length = current(), self._bounded_engine, len(permutation)
        horizon = length + (spare if self.mode == TREE else 0)
        state, cells, word = engine.root(), [0], []
        for value, (left, kind) in enumerate(_insertions(permutation), 1):
            budget.check()
            if left not in cells:
                return None
            letter = 4 * cells.index(left) + (MIDDLE if self.mode == TREE else kind)
            if not (result := engine.step(state, letter, horizon - value, budget)):
                return None
            state = result[0]
            split_cells(cells, (letter, result[1]), value)
            word.append(letter)
        return Trace(word, state, cells if self.basis != ((1,),) else [])

    def decode(self, word: Sequence[int]) -> Pattern | None:
        """Return the permutation of a word, or ``None`` if the word is not accepted."""
        budget, engine = current(), self._bounded_engine
        state, steps = engine.root(), []
        for done, letter in enumerate(word, 1):
            budget.check()
            if not (result := engine.step(state, letter, len(word) - done, budget)):
                return None
            state = result[0]
            steps.append((letter, result[1]))
        return None if () in self.basis else _assemble(steps)

    def permutations(self, length: int, start: Pattern = ()) -> Iterator[Pattern]:
        """
        Yield the permutations of a length in the order of their words, without building a system.

        In tree mode a node ``start`` restricts them to its descendants.
        """
        if () in self.basis:
            return
        engine = self.engine if self.is_finite else self._bounded_engine
        with limited() as budget:
            state, steps = engine.root(), []
            prefix = self.trace(start)
            for done, letter in enumerate(prefix.word if prefix else (), 1):
                result = engine.step(state, letter, length - done, budget)
                assert result is not None
                state = result[0]
                steps.append((letter, result[1]))
        search = _Search(engine, state, length - len(start))
        while (rest := search.next_walk()) is not None:
            yield _assemble(steps + rest)


class _Search:
    """Depth-first search for the walks of one length, which remembers its dead ends."""

    def __init__(self, engine: core.Engine, start: State, length: int) -> None:
        self._engine, self._length = engine, length
        self._steps: list[Step] = []
        # For each depth: the steps still to try, and the state above with the number of walks found on entering it.
        self._stack: list[tuple[Iterator[tuple[int, State, Sequence[int]]], State, int]] = [
            (iter([(0, start, ())]), None, 0)
        ]
        self._dead_ends: set[tuple[State, int]] = set()
        self._found = 0

    def next_walk(self) -> list[Step] | None:
        """Return the steps of the next walk. With none to go every state accepts, as slots cannot outnumber steps."""
        with limited() as budget:
            while self._stack:
                budget.check()
                choices, above, found_before = self._stack[-1]
                depth = len(self._stack) - 1
                if (choice := next(choices, None)) is None:
                    self._stack.pop()
                    if found_before == self._found:
                        self._dead_ends.add((above, depth - 1))
                    continue
                letter, state, dropped = choice
                self._steps[depth:] = [(letter, dropped)]
                if depth == self._length:
                    self._found += 1
                    return self._steps[1:]
                if (state, depth) not in self._dead_ends:
                    children = self._engine.children(state, self._length - depth - 1, budget)
                    self._stack.append((iter(children), state, self._found))
        return None


def _insertions(permutation: Pattern) -> list[tuple[int, int]]:
    """Return for each value its nearest smaller entry to the left, and the sides on which larger entries touch it."""
    padded, smaller = (0, *permutation, 0), [0]
    found = [(0, 0)] * len(permutation)
    for before, value, after in zip(padded, permutation, padded[2:], strict=False):
        while smaller[-1] > value:
            smaller.pop()
        found[value - 1] = smaller[-1], KEEPS_LEFT * (before > value) + KEEPS_RIGHT * (after > value)
        smaller.append(value)
    return found


_in_use: WeakValueDictionary[tuple[Basis, int], Encoding] = WeakValueDictionary()


def encoding_of(basis: Basis, mode: int) -> Encoding:
    """Return the one encoding of a basis in a mode."""
    return _in_use.setdefault((basis, mode), Encoding(basis, mode))
