"""Lists walks straight from an engine, without building its graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sage_finlabel.kernel.backend import core
from sage_finlabel.kernel.words import Move, State
from sage_finlabel.runtime.budget import limited


class Listing:
    """Depth-first search for the walks of one length, which remembers its dead ends."""

    def __init__(self, engine: core.Engine, start: State, length: int, first: Sequence[int], backwards: bool) -> None:
        """If ``first`` is not empty it is the word to begin with."""
        self._engine, self._length, self._first, self._order = engine, length, first, -1 if backwards else 1
        self._steps: list[Move] = []
        # For each depth: the steps still to try, and the state above with the number of walks found on entering it.
        self._stack: list[tuple[Iterator[tuple[int, State, Sequence[int]]], State, int]] = [
            (iter([(0, start, ())]), None, 0)
        ]
        self._dead_ends: set[tuple[State, int]] = set()
        self._found = 0

    def next_walk(self) -> list[Move] | None:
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
                    if self._first and not self._found:
                        children = [child for child in children if child[0] >= self._first[depth]]
                    self._stack.append((iter(children[:: self._order]), state, self._found))
        return None
