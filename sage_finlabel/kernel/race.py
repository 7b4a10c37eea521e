"""Runs several searches against each other, by state counts and never by the clock."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from sage_finlabel.kernel.backend import core
from sage_finlabel.runtime.budget import current

NO_LIMIT = 1 << 62
_FIRST_ROUND = 32
_LAST_EVEN_ROUND = 256  # after it, the search with the smallest share of waiting states leads
_LEAD = 8


class Search:
    """Work that can be paused and taken up again. This one has nothing to do."""

    def advance(self, allowance: int) -> bool:
        """Work under the current budget until the end, or past ``allowance`` states. Say whether it has ended."""
        return True

    def distance(self) -> float:
        """Guess how far the end is, from 0 to 1."""
        return 0


class GraphSearch(Search):
    def __init__(self, explorer: core.Explorer) -> None:
        self.explorer = explorer

    def advance(self, allowance: int) -> bool:
        budget = current()
        budget.count_states = self.explorer.found
        allowed = min(allowance, budget.max_states or allowance)
        is_over = self.explorer.run(allowed, budget)
        if allowed < allowance:
            budget.check_states(self.explorer.found())
        budget.count_states = None
        return is_over

    def distance(self) -> float:
        return self.explorer.waiting() / self.explorer.found()


class OpenSearch(Search):
    """A search that may never end. Its verdict on an allowance is the same however far it has already gone."""

    _has_ended, _spent = False, _FIRST_ROUND // 2

    def advance(self, allowance: int) -> bool:
        while not self._has_ended and self._spent < allowance:
            self._has_ended, self._spent = self.search(self._spent * 2), self._spent * 2
        return self._has_ended and self._spent < 2 * allowance

    def search(self, allowance: int) -> bool:
        """Go on for as much work as ``allowance`` states take in all, and say whether it has ended."""
        raise NotImplementedError


def finish(explorer: core.Explorer) -> core.Graph:
    """Run a search to its end under the current budget."""
    GraphSearch(explorer).advance(NO_LIMIT)
    return explorer.take_graph()


S = TypeVar("S", bound=Search)


class Race(Generic[S]):
    """Searches that take turns under a doubling allowance. Each is started at its first turn."""

    def __init__(self, starters: Sequence[Callable[[], S]], is_even: bool = False) -> None:
        self._starters, self._is_even, self.allowance = starters, is_even, _FIRST_ROUND
        self.searches: list[S] = []

    def run(self, patience: int = NO_LIMIT) -> S | None:
        """Return the first search to end, or ``None`` once the allowance is past ``patience``."""
        while self._starters and self.allowance <= patience:
            leader = self.leader() if self.allowance > _LAST_EVEN_ROUND and not self._is_even else None
            for number, start in enumerate(self._starters):
                if number == len(self.searches):
                    self.searches.append(start())
                search = self.searches[number]
                if search.advance(self.allowance if leader in (None, search) else self.allowance // _LEAD):
                    return search
            self.allowance *= 2
        return None

    def leader(self) -> S:
        """Return the search that looks nearest to its end."""
        return min(self.searches, key=lambda search: search.distance())
