"""The solver: it chooses between the methods, by work and never by the clock, and owns the results of a class."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from sage_finlabel.errors import UnsolvedError
from sage_finlabel.kernel.backend import compiled
from sage_finlabel.kernel.checkpoint import Checkpoint
from sage_finlabel.kernel.race import Race
from sage_finlabel.kernel.schemes import Scheme
from sage_finlabel.methods.counting import FIRST_STEP, Counting
from sage_finlabel.methods.listing import Listing
from sage_finlabel.methods.method import Method, Sampler
from sage_finlabel.methods.regular import Insertion, Shaded, Tree
from sage_finlabel.methods.route import Route
from sage_finlabel.methods.scheme import Schemes
from sage_finlabel.methods.simples import FewSimples
from sage_finlabel.methods.solution import Solution
from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.patterns.criteria import length_bound
from sage_finlabel.patterns.mesh import require_classical
from sage_finlabel.patterns.refusals import no_growth_rate, no_rational_function
from sage_finlabel.patterns.symmetry import orientations
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.effort import Effort
from sage_finlabel.runtime.limits import MAX_HORIZON, enforce
from sage_finlabel.runtime.startup import starting_sage
from sage_finlabel.runtime.threads import is_main, require_main

if TYPE_CHECKING:
    from sage_finlabel.series.algebraic import Algebraic, Proof
    from sage_finlabel.series.growth import GrowthRate
    from sage_finlabel.series.rational import RationalFunction

# The earlier wins a tie, and ``Counting`` serves until one has won.
REGULAR: list[type[Method]] = [Tree, Insertion]  # these always end, where they apply
HOPEFUL: list[type[Method]] = [Schemes, FewSimples, Shaded]  # for the other classes; they may have to give up

_DIRECT_TERMS = 100  # past this length, terms come quicker from a function than from a method
_SHORT_PATTERNS = 5
_ORDER_PATIENCE = 2048
_HOPEFUL_SHARE = 8  # while counting, each hopeful try gets this fraction of the states
_LEAST_GRACE = 256  # once one has ended, the others may go on to this many states, or twice as far
_SCHEME_TERMS, _RATIONAL_TERMS = 200, 80  # the same for a hopeful method; and how many must look rational
_RANKED_LENGTH = 16  # up to it, a random member is found by its rank


@functools.cache
def load_algebra() -> None:
    """Start Sage, and import what works with functions."""
    with starting_sage():
        import sage_finlabel.series.singularity  # noqa: F401


class Solver:
    """Every method works under the current budget. Whatever stops it, ``solution`` keeps what was finished."""

    def __init__(self, basis: Basis) -> None:
        self.solution = Solution(basis)
        self._basis, self._images = basis, orientations(basis)
        self._counting = Counting(self._images, self.solution.terms)
        self._starters = [start for method in REGULAR for start in method.starters(self._images)]
        self._winner: Method | None = None
        self._prover: Method | None = None
        self._proof: Proof | None = None
        self._failed: set[tuple[int, bool]] = set()

    def resume(self, path: str) -> None:
        """Take up the count in a checkpoint file, and keep that up to date."""
        checkpoint = self._counting.checkpoint = Checkpoint(path, self._basis)
        self.solution.terms += checkpoint.terms[len(self.solution.terms) :]
        if not checkpoint.terms:
            checkpoint.save(self.solution.terms)  # a file that cannot be written is found at once

    def contains(self, permutation: Pattern) -> bool:
        """Say whether a permutation avoids the basis. A regular encoding keeps the slots few, however long it is."""
        symmetry, encoding = max(self._counting.routes, key=lambda route: route.encoding.is_finite)
        return encoding.trace(symmetry.apply(permutation)) is not None

    @functools.cached_property
    def listing_route(self) -> Route:
        """The route that orders the levels. Users keep ranks, so nothing that decides it may ever change."""
        if starters := Tree.starters(self._images) + Insertion.starters(self._images):
            race = Race(starters)
            return (race.run(_ORDER_PATIENCE) or race.leader()).route
        return self._counting.route

    def describe(self) -> Solution:
        """Return the solution, with its method and symmetry."""
        (self._solve() if self._starters else self._counting).describe(self.solution)
        return self.solution

    def scheme(self) -> Scheme:
        """Return the enumeration scheme that is cheapest to count with."""
        require_classical(self._basis, "an enumeration scheme")
        if self.solution.scheme is None:
            compiled()
            for method in islice(_ended(self._hopeful[Schemes], current().patience()), 1):
                method.describe(self.solution)
        if self.solution.scheme is None:
            failure = f"no enumeration scheme was found for {self._basis.name('Av')}"
            raise current().unsolved(failure, "counts(n) works for every basis")
        return self.solution.scheme

    def sampler(self, length: int) -> Sampler | None:
        """Return a way to draw members, unless they are best drawn by rank."""
        method = not self._starters and _RANKED_LENGTH < length <= MAX_HORIZON and self._hope(current().patience())
        return method.sampler(length) if method else None

    def proof(self) -> Proof:
        """Return the proof of the function, rational or not."""
        if not self._starters:
            require_main("the search for an algebraic function")
        if not (proof := self._prove(is_thorough=True)):
            compiled()
            failure = f"no generating function was proved for {self._basis.name('Av')}"
            raise current().unsolved(failure, "counts(n) works for every basis, and guess(n) may suggest one")
        return proof

    def has_function(self) -> bool:
        """Search for the function, and say whether it is proved."""
        return bool(self.solution.algebraic or self._prove(is_thorough=True))

    def algebraic(self) -> Algebraic:
        """Return the function, with its constant term."""
        return self.solution.algebraic or self.proof().function

    def function(self) -> RationalFunction:
        """Return it if it is rational. The refusal is quick, unless the terms look rational."""
        if not self.solution.algebraic and not self._prove(is_thorough=False) and self._looks_rational():
            self._prove(is_thorough=True)
        if function := self.solution.function:
            return function
        raise no_rational_function(self._basis, bool(self.solution.algebraic))

    def growth(self) -> GrowthRate:
        """Return the exact growth rate."""
        require_main("an exact growth rate")
        if not self.has_function():
            raise no_growth_rate(self._basis)
        from sage_finlabel.series.singularity import growth_of

        self.solution.growth = self.solution.growth or growth_of(self.algebraic())
        return self.solution.growth

    def find_recurrence(self) -> None:
        """Add the recurrence to the solution, if that has a function."""
        if function := self.solution.algebraic:
            from sage_finlabel.series.recurrence import recurrence_of

            self.solution.recurrence = recurrence_of(function)

    def counts(self, length: int) -> list[int]:
        """Return the terms from length 0."""
        if self._wants_function(length):
            self._count(0 if self.solution.algebraic else _DIRECT_TERMS)
            function = self.algebraic()
            from sage_finlabel.series.recurrence import terms_of

            self._record(map(int, islice(terms_of(function), len(self.solution.terms), length + 1)))
        self._count(length)
        return self.solution.terms[: length + 1]

    def count(self, length: int) -> int:
        """Return one term."""
        if (bound := length_bound(self._basis)) is not None and length > bound:
            return 0
        if not self._wants_function(length):
            return self.counts(length)[length]
        function = self.algebraic()
        from sage_finlabel.series.recurrence import term_of

        return term_of(function, length)

    def complete(self, length: int, terms_only: bool = False, on_terms: Callable[[], None] = lambda: None) -> None:
        """Find all that a report shows, the terms first. The first terms need no Sage."""
        if not self._starters:
            self.solution.method = "counting"
        (self._count if terms_only else self.counts)(length)
        on_terms()
        if not terms_only or self._winner or not self._starters:
            self.describe()
        if terms_only:
            return
        if not self._starters and self._hopeful[Schemes]:
            with suppress(UnsolvedError):
                self.scheme()
        proof = self._prove(is_thorough=True)
        if not self._starters and (method := self._prover or self._hope(current().patience())):
            method.describe(self.solution)
        if proof:
            self.growth()

    @functools.cached_property
    def _hopeful(self) -> dict[type[Method], list[Callable[[], Method]]]:
        """Each try is started once, so that a later race takes it up where it was left."""
        return {method: [functools.cache(start) for start in method.starters(self._images)] for method in HOPEFUL}

    @functools.cached_property
    def _listing(self) -> Listing:
        return Listing(self._basis)

    def _solve(self) -> Method:
        """Return the regular method that wins."""
        self._winner = self._winner or Race(self._starters).run()
        assert self._winner
        return self._winner

    def _hope(self, patience: int) -> Method | None:
        """Return the best hopeful method, if any ends in time."""
        self._winner = self._winner or next(_ended(list(chain(*self._hopeful.values())), patience), None)
        return self._winner

    def _prove(self, is_thorough: bool) -> Proof | None:
        """Ask the regular winner, or else each hopeful method that ends, with less effort for the later ones."""
        patience = current().patience()
        if self._proof or (patience, is_thorough) in self._failed or not (self._starters or is_main()):
            return self._proof
        methods = [self._solve()] if self._starters else _ended(list(chain(*self._hopeful.values())), patience)
        effort = (Effort.thorough if is_thorough else Effort.quick)(patience)
        for number, method in enumerate(methods, 1):
            load_algebra()
            if proof := method.proof(effort.share(number**2)):
                self._prover, self.solution.algebraic, self._proof = method, proof.function, proof
                return proof
        self._failed.add((patience, is_thorough))
        return None

    def _looks_rational(self) -> bool:
        if not is_main() or not (method := self._hope(current().patience())) or method.cost[0] > 4:
            return False
        from sage_finlabel.series.guessing import looks_rational

        return looks_rational(self.counts(_RATIONAL_TERMS))

    def _wants_function(self, length: int) -> bool:
        if length < len(self.solution.terms):
            return False
        if self._starters or self.solution.function:
            return length > _DIRECT_TERMS or bool(self.solution.algebraic)
        if length > _SCHEME_TERMS and not self.solution.algebraic:
            self._prove(is_thorough=length > 2 * _SCHEME_TERMS)
        return length > _DIRECT_TERMS and bool(self.solution.algebraic) and is_main()

    def _count(self, length: int) -> None:
        """Between the rungs of counting the other methods race on, with about as many states as the last took."""
        terms, race, patience = self.solution.terms, Race(self._starters), 64
        if not self._starters:
            enforce(length, MAX_HORIZON, f"without a regular insertion encoding, the length {length:,}")
        if not terms and self._basis.classical.searchable().longest <= _SHORT_PATTERNS:  # states cost less than a rung
            self._winner = self._winner or race.run(min(patience, current().max_states or patience))
        terms[:1] = [int(not self._basis.is_void)]
        while len(terms) <= length:
            if not self._winner and self._listing.is_cheap(patience):
                self._record(self._listing.terms(len(terms), length))
                continue
            if len(terms) <= 2 * FIRST_STEP:  # the first rungs are nearly free
                method = self._winner
            elif self._starters:
                method = self._winner = self._winner or race.run(min(patience, current().max_states or patience))
            else:
                method = self._hope(min(patience // _HOPEFUL_SHARE, current().patience()))
            self._record((method or self._counting).terms(len(terms), length))
            patience = max([2 * patience] + [states for _, states in self._counting.rungs[-1:]])
            if (checkpoint := self._counting.checkpoint) and len(terms) > len(checkpoint.terms):
                checkpoint.save(terms)

    def _record(self, further: Iterable[int]) -> None:
        budget, terms = current(), self.solution.terms
        budget.stage = f"counted up to length {len(terms) - 1}" if terms else budget.stage
        for term in further:
            terms.append(term)
            budget.stage = f"counted up to length {len(terms) - 1}"
            budget.check()


def _ended(starters: Sequence[Callable[[], Method]], patience: int) -> Iterator[Method]:
    """Race hopeful tries, and yield all that end: the cheapest first, of those that end at about the same time."""
    race = Race(starters, is_even=True)
    if race.run(patience):
        early = [each for start in starters if (each := start()).advance(max(_LEAST_GRACE, 2 * race.allowance))]
        yield from sorted(early, key=lambda method: method.cost) if early[1:] else early
        yield from (each for start in starters if (each := start()) not in early and each.advance(patience))


_in_use: WeakValueDictionary[Basis, Solver] = WeakValueDictionary()


def solver_of(basis: Basis) -> Solver:
    """Return the one solver of a class, which its tree shares."""
    return _in_use.get(basis) or _in_use.setdefault(basis, Solver(basis))
