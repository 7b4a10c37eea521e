"""A system of inflations as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from sage_finlabel.formats.formulas import sum_text
from sage_finlabel.kernel.inflations import Inflations
from sage_finlabel.patterns.basis import pattern_text


def simples_text(system: Inflations) -> str:
    return ", ".join(["1", *map(pattern_text, system.simples)])


def inflation_lines(system: Inflations) -> Iterator[str]:
    """Yield the equations, each with the simple permutations that it inflates."""
    yield f"F = 1 + S{len(system.equations) - 1}"
    for number, terms in enumerate(system.equations):
        products = Counter("*".join(f"S{each}" for each in term.factors) or "x" for term in terms)
        simples = ", ".join(dict.fromkeys(pattern_text(term.simple) for term in terms if term.simple[1:]))
        right = sum_text(((times, product) for product, times in products.items()), "*")
        yield f"S{number} = {right}{f'  (inflations of {simples})' * bool(simples)}"
