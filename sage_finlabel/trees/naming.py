"""Names each label of a tree after its shortest, then lexicographically least, node."""

from __future__ import annotations

from typing import NamedTuple

from sage_finlabel.budget import current
from sage_finlabel.kernel.encoding import Encoding
from sage_finlabel.kernel.modes import UNBOUNDED
from sage_finlabel.kernel.words import State
from sage_finlabel.patterns.basis import Pattern


class _Candidate(NamedTuple):
    entries: Pattern
    sites: tuple[int, ...]  # for each cell, the number of entries before it

    def child(self, cell: int, dropped: tuple[int, ...]) -> _Candidate:
        site = self.sites[cell]
        sites = (*self.sites[: cell + 1], *(later + 1 for later in self.sites[cell:]))
        return _Candidate(
            (*self.entries[:site], len(self.entries) + 1, *self.entries[site:]),
            tuple(kept for index, kept in enumerate(sites) if index not in dropped),
        )

    def beats(self, larger: _Candidate) -> bool:
        """
        Say whether the same insertions always keep this one the smaller.

        A new maximum counts against whichever has it first, and only up to their first difference.
        """
        difference = next(i for i, entry in enumerate(self.entries) if entry != larger.entries[i])
        return all(mine >= theirs for mine, theirs in zip(self.sites, larger.sites, strict=True) if mine <= difference)


class Names:
    """
    The names of a finitely labeled tree's blocks, found one length at a time as they are asked for.

    Every ancestor of a shortest node is a shortest node of its own state, so only those are followed.
    """

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._system = encoding, encoding.system()
        self._least: dict[int, tuple[Pattern, int]] = {}  # for each block, its name and that node's state number
        self._frontier: dict[int, tuple[State, list[_Candidate]]] = {
            0: (encoding.engine.root(), [_Candidate((), (0,))])
        }

    def name(self, node: int) -> Pattern:
        """Return the name of the label of a node of the graph."""
        return self._find(node)[0]

    def named_node(self, node: int) -> int:
        """Return the node of the graph that this node's label is named after."""
        return self._find(node)[1]

    def _find(self, node: int) -> tuple[Pattern, int]:
        block = self._system.blocks[node]
        while block not in self._least:
            self._descend()
        return self._least[block]

    def _descend(self) -> None:
        budget, graph = current(), self._system.graph
        last = max(self._frontier)  # nodes are numbered by depth, so the later ones are new
        reached: dict[int, tuple[State, list[_Candidate]]] = {}
        for node, (state, candidates) in self._frontier.items():
            budget.check()
            steps = self._encoding.engine.children(state, UNBOUNDED, budget)
            for target, (letter, child, dropped) in zip(graph.targets(node), steps, strict=True):
                if target > last:
                    found = reached.setdefault(target, (child, []))[1]
                    found += (candidate.child(letter // 4, dropped) for candidate in candidates)
        least: dict[int, tuple[Pattern, int]] = {}
        for node, (_, candidates) in reached.items():
            budget.check()
            kept: list[_Candidate] = []
            for candidate in sorted(candidates):
                if not any(smaller.beats(candidate) for smaller in kept):
                    kept.append(candidate)
            candidates[:] = kept
            block, offer = self._system.blocks[node], (kept[0].entries, node)
            least[block] = min(least.get(block, offer), offer)
        self._least, self._frontier = least | self._least, reached
