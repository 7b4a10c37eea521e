"""The rational function, in x and a variable for each statistic, of a weighted graph. It is solved for, not guessed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_finlabel.kernel.weights import Weighted
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.threads import require_main

_CONSTANT = -1


def refined_function(graph: Weighted, names: Sequence[str]) -> Any:
    """Eliminate the nodes one by one from ``W = [it accepts] + x * (the weighted sum of W over its edges)``."""
    require_main("a function in several variables")
    from sage.libs.pari import pari

    x, *marks = variables = [pari("x"), *(pari(f"finlabel{number}") for number in range(1, len(names)))]
    rows = {node: {_CONSTANT: pari(int(accepts))} for node, (accepts, _) in enumerate(graph)}
    parents: dict[int, set[int]] = {node: set() for node in (_CONSTANT, *rows)}
    for node, (_, edges) in enumerate(graph):
        for target, gains in edges:
            rows[node][target] = rows[node].get(target, 0) + x * math.prod(map(pow, marks, gains))
            parents[target].add(node)
    while rows:
        node = min(rows, key=lambda each: (not each, len(rows[each]) * len(parents[each])))
        current().stage = f"solving for {len(rows):,} more states"
        row = rows.pop(node)
        loops = 1 - row.pop(node, 0)
        row = {target: weight / loops for target, weight in row.items()}
        for target in row:
            parents[target].discard(node)
        for parent in parents[node] - {node}:
            current().check()
            factor = rows[parent].pop(node)
            for target, weight in row.items():
                rows[parent][target] = rows[parent].get(target, 0) + factor * weight
                parents[target].add(parent)
    # The denominator divides a determinant that is 1 at x = 0, so this scaling leaves polynomials.
    whole, ring = row[_CONSTANT], PolynomialRing(QQ, list(names))
    bottom = whole.denominator() if whole.type() == "t_RFRAC" and whole.variable() == x else pari(1)
    bottom /= bottom.subst(x, 0)
    return ring.fraction_field()(ring(_terms(whole * bottom, variables)), ring(_terms(bottom, variables)))


def _terms(polynomial: Any, variables: Sequence[Any]) -> dict[tuple[int, ...], Any]:
    terms: dict[tuple[int, ...], Any] = {(): polynomial.simplify()}
    for each in variables:
        terms = {
            (*powers, power): coefficient.simplify()
            for powers, part in terms.items()
            for power in range(int(part.poldegree(each)) + 1 if part else 0)
            if (coefficient := part.polcoef(power, each))
        }
    return {powers: QQ(number) for powers, number in terms.items()}
