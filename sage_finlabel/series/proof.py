"""
Finds the minimal polynomial of a graph's accepting vector, and proves it.

The walks of n steps number ``(M^n v)[0]``. A polynomial q with ``q(M) v = 0`` is therefore a
recurrence for all n. It is guessed modulo primes, and accepted only when that identity holds over ZZ.
"""

from __future__ import annotations

import functools
import itertools

from sage_finlabel.kernel.backend import core
from sage_finlabel.kernel.modes import UNBOUNDED
from sage_finlabel.runtime.budget import current

SPARE_BITS = 12  # coefficients this far below the modulus are probably final, and worth the check


@functools.cache
def prime(number: int) -> int:
    """A probable prime is enough for a guess. Sage's own would come from PARI, which needs the main thread."""
    odd = itertools.count(2**62 - number * 2**20 - 1, -2)
    return next(n for n in odd if all(pow(base, n - 1, n) == 1 for base in (2, 3, 5, 7)))


def annihilates(graph: core.Graph, polynomial: list[int]) -> bool:
    """Decide exactly whether ``q(M) v = 0``, by Horner's rule. The coefficients start with the leading 1."""
    budget, vector = current(), core.accepting_vector(graph)
    for coefficient in polynomial[1:]:
        budget.check()
        vector = core.product(graph, vector, UNBOUNDED, coefficient, budget)
    return vector.is_zero()


def minimal_polynomial(graph: core.Graph) -> list[int]:
    """Return the proved polynomial, from its leading 1 down."""
    budget = current()
    budget.stage = f"proving the function of {len(graph):,} labels"
    lifted: list[int] = []
    modulus = 1
    for each in map(prime, itertools.count()):
        budget.check()
        residues = core.modular_recurrence(graph, each, budget)
        # An unlucky prime or projection can only lower the degree.
        if len(residues) < len(lifted):
            continue
        if len(residues) > len(lifted):
            lifted, modulus = [0] * len(residues), 1
        unit = modulus * pow(modulus, -1, each)
        modulus *= each
        half = modulus // 2
        lifted = [(old + (new - old) * unit + half) % modulus - half for old, new in zip(lifted, residues, strict=True)]
        if max(map(abs, lifted)) << SPARE_BITS < modulus and annihilates(graph, lifted):
            break
    return lifted
