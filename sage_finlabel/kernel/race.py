"""Runs several searches against each other, by state counts and never by the clock."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage_finlabel.budget import current
from sage_finlabel.kernel.backend import core

_NO_LIMIT = 1 << 62
_FIRST_ROUND = 32
_LAST_EVEN_ROUND = 256  # after it, the search with the smallest share of waiting states leads
_LEAD = 8


def advance(explorer: core.Explorer, allowance: int = _NO_LIMIT) -> bool:
    """Run a search under the current budget until it ends, or has found more than ``allowance`` states."""
    budget = current()
    budget.count_states = explorer.found
    allowed = min(allowance, budget.max_states or allowance)
    is_over = explorer.run(allowed, budget)
    if allowed < allowance:
        budget.check_states(explorer.found())
    budget.count_states = None
    return is_over


def finish(explorer: core.Explorer) -> core.Graph:
    """Run a search to its end under the current budget."""
    advance(explorer)
    return explorer.take_graph()


class Race:
    """Searches that take turns under a doubling allowance. Each is started at its first turn."""

    def __init__(self, starters: Sequence[Callable[[], core.Explorer]]) -> None:
        self._starters = starters
        self._explorers: list[core.Explorer] = []
        self._allowance = _FIRST_ROUND

    def run(self, patience: int = _NO_LIMIT) -> tuple[int, core.Graph] | None:
        """Return the first search to end and its graph, or ``None`` once the allowance is past ``patience``."""
        while self._allowance <= patience:
            leader = self.leader() if self._allowance > _LAST_EVEN_ROUND else None
            for number, start in enumerate(self._starters):
                if number == len(self._explorers):
                    self._explorers.append(start())
                explorer = self._explorers[number]
                if advance(explorer, self._allowance if leader in (None, number) else self._allowance // _LEAD):
                    return number, explorer.take_graph()
            self._allowance *= 2
        return None

    def leader(self) -> int:
        """Return the search that looks nearest to its end."""
        shares = [explorer.waiting() / explorer.found() for explorer in self._explorers]
        return shares.index(min(shares))
