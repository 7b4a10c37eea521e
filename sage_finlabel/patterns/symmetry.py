"""The eight symmetries of permutations."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import NamedTuple

from sage_finlabel.patterns.basis import Basis, Pattern, shortlex


def inverse(pattern: Pattern) -> Pattern:
    """Return the positions of the values 1, 2, ..."""
    positions = [0] * len(pattern)
    for position, value in enumerate(pattern, 1):
        positions[value - 1] = position
    return tuple(positions)


class Symmetry(NamedTuple):
    """Invert, then complement, then reverse, each where its flag is set."""

    inverse: bool
    complement: bool
    reverse: bool

    @property
    def name(self) -> str:
        """The steps, in the order in which they are taken."""
        return "-".join(step for step, taken in zip(self._fields, self, strict=True) if taken) or "identity"

    def apply(self, pattern: Pattern) -> Pattern:
        """Return the image of a permutation."""
        return self._flip(inverse(pattern) if self.inverse else pattern)

    def undo(self, pattern: Pattern) -> Pattern:
        """Return the permutation with this image."""
        return inverse(self._flip(pattern)) if self.inverse else self._flip(pattern)

    def image(self, basis: Basis) -> Basis:
        """Return the image of a basis, in normal form."""
        return Basis(sorted(map(self.apply, basis), key=shortlex))

    def _flip(self, pattern: Pattern) -> Pattern:
        if self.complement:
            pattern = tuple([len(pattern) + 1 - value for value in pattern])
        return pattern[::-1] if self.reverse else pattern


SYMMETRIES = tuple(Symmetry(*flags) for flags in product((False, True), repeat=3))
IDENTITY, REVERSE = SYMMETRIES[:2]
Orientation = tuple[Symmetry, Basis]


def orientations(basis: Basis) -> list[Orientation]:
    """
    Return the images of a basis that are worth trying, the basis itself first.

    Reversal only mirrors the cells, so it changes neither criterion nor the cost.
    These images therefore stand for all eight.
    """
    found, seen = [], set()
    for symmetry in SYMMETRIES:
        if not symmetry.reverse and (image := symmetry.image(basis)) not in seen:
            found.append((symmetry, image))
            seen |= {image, REVERSE.image(image)}
    return found


def symmetry_classes(length: int, size: int) -> Iterator[Basis]:
    """Yield the least basis in each symmetry class of sets of ``size`` patterns of one length."""
    patterns = list(permutations(range(1, length + 1)))
    index = {pattern: number for number, pattern in enumerate(patterns)}
    moves = [[index[symmetry.apply(pattern)] for pattern in patterns] for symmetry in SYMMETRIES[1:]]
    for chosen in map(list, combinations(range(len(patterns)), size)):
        if all(chosen <= sorted([move[number] for number in chosen]) for move in moves):
            yield Basis(patterns[number] for number in chosen)
