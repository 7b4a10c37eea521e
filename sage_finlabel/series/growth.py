"""The exact growth rate of a rational function with nonnegative terms."""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

from sage.rings.qqbar import AA
from sage.rings.real_mpfi import RealIntervalField

from sage_finlabel.runtime.budget import current
from sage_finlabel.series.rational import POLYNOMIALS


class GrowthRate(NamedTuple):
    """An element of ``AA``, its nearest float, and its minimal polynomial from x^0."""

    exact: Any
    approximation: float
    polynomial: tuple[int, ...]

    @staticmethod
    def of(root: Any, minimal: Any) -> GrowthRate:
        root = AA(-minimal[0] / minimal[1]) if minimal.degree() == 1 else root
        return GrowthRate(root, float(root.interval(RealIntervalField(100)).center()), tuple(map(int, minimal.list())))


# The classes of a survey share few denominators, and fewer factors.
@functools.lru_cache(maxsize=1 << 14)
def growth_rate(denominator: tuple[int, ...]) -> GrowthRate:
    """Return the inverse of the radius of convergence, which is itself a pole by Pringsheim's theorem."""
    roots = [root for factor, _ in POLYNOMIALS(list(denominator[::-1])).factor() if (root := _largest_root(factor))]
    return max(roots, key=lambda root: root.exact, default=GrowthRate(AA(0), 0.0, (0, 1)))


@functools.lru_cache(maxsize=4096)
def _largest_root(irreducible: Any) -> GrowthRate | None:
    current().check()
    roots = irreducible.roots(AA, multiplicities=False)
    return GrowthRate.of(max(roots), irreducible) if roots else None
