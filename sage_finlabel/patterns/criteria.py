"""Which bases have finitely many labels, a regular insertion encoding, or a finite class."""

from __future__ import annotations

from itertools import product

from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.patterns.symmetry import inverse

_DIRECTIONS = {"increasing": 1, "decreasing": -1}


def _run(word: Pattern, sign: int) -> int:
    """Return the length of the longest prefix that is monotone in the given direction."""
    length = min(1, len(word))
    while length < len(word) and (word[length] - word[length - 1]) * sign > 0:
        length += 1
    return length


def missing_for_labels(basis: Basis) -> list[str]:
    """
    Name the kinds of pattern that a finitely labeled tree needs and the basis lacks.

    Vatter's theorem asks for a child of an increasing and a child of a decreasing permutation.
    """
    positions = [inverse(pattern) for pattern in basis]
    return [
        f"child of {'an' if sign > 0 else 'a'} {direction} permutation (one that is {direction} without its maximum)"
        for direction, sign in _DIRECTIONS.items()
        if not any(_run(word, sign) >= len(word) - 1 for word in positions)
    ]


def missing_for_regularity(basis: Basis) -> list[str]:
    """
    Name the kinds of pattern that a regular insertion encoding needs and the basis lacks.

    Albert, Linton and Ruškuc ask, for each pair of directions, for a pattern whose values
    below some threshold run in the first direction and whose other values run in the second.
    """
    positions = [inverse(pattern) for pattern in basis]
    return [
        f"pattern whose smaller values are {lower} and whose larger values are {upper}"
        for lower, upper in product(_DIRECTIONS, repeat=2)
        if not any(
            _run(word, _DIRECTIONS[lower]) + _run(word[::-1], -_DIRECTIONS[upper]) >= len(word) for word in positions
        )
    ]


def length_bound(basis: Basis) -> int | None:
    """Return a length that no member of a finite class exceeds (Erdős and Szekeres), or ``None`` if it is infinite."""
    bound = 1
    for sign in _DIRECTIONS.values():
        lengths = [len(pattern) for pattern in basis if _run(pattern, sign) == len(pattern)]
        if not lengths:
            return None
        bound *= max(0, min(lengths) - 1)
    return bound
