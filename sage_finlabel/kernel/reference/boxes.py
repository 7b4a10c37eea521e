"""
Boxes: sets of obstructions with one pattern and an interval of cells for each entry.

A box holds every weakly increasing choice of cells with ``lo[j] <= cell[j] < hi[j]``.
In a state, ``lo`` and ``hi`` are weakly increasing too, so no box is empty.
A *cover* is a box whose obstructions are already ruled out. It leaves out the bounds that its others imply.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

NO_BOUND = 1 << 30


class Box(NamedTuple):
    """The number of a top, and the bounds of its entries."""

    top: int
    lo: tuple[int, ...]
    hi: tuple[int, ...]


def is_inside(box: Box, cover: Box) -> bool:
    """Say whether the cover holds all of the box."""
    return all(map(int.__ge__, box.lo, cover.lo)) and all(map(int.__le__, box.hi, cover.hi))


def oversteps(box: Box, cover: Box) -> int:
    """Return how many bounds of the cover the box oversteps; more than 1 if the two do not meet."""
    if any(map(int.__le__, box.hi, cover.lo)) or any(map(int.__ge__, box.lo, cover.hi)):
        return 2
    return sum(map(int.__lt__, box.lo, cover.lo)) + sum(map(int.__gt__, box.hi, cover.hi))


def cap(box: Box, entry: int, hi: int) -> Box:
    """Keep an entry, and so those before it, below the cell ``hi``."""
    return Box(box.top, box.lo, tuple(min(old, hi) if j <= entry else old for j, old in enumerate(box.hi)))


def prop(box: Box, entry: int, lo: int) -> Box:
    """Keep an entry, and so those after it, in the cell ``lo`` or later."""
    return Box(box.top, tuple(max(old, lo) if j >= entry else old for j, old in enumerate(box.lo)), box.hi)


def loosen(box: Box) -> Box:
    """Return the box as a cover."""
    lo = tuple(0 if j and bound == box.lo[j - 1] else bound for j, bound in enumerate(box.lo))
    hi = tuple(NO_BOUND if (bound,) == box.hi[j + 1 : j + 2] else bound for j, bound in enumerate(box.hi))
    return Box(box.top, lo, hi)


def lift(cover: Box, positions: Sequence[int], top: int, length: int) -> Box:
    """Return the obstructions of a longer top that have one of the cover's at these positions."""
    lo, hi = [0] * length, [NO_BOUND] * length
    for j, position in enumerate(positions):
        lo[position], hi[position] = cover.lo[j], cover.hi[j]
    return Box(top, tuple(lo), tuple(hi))


def cut(box: Box, cover: Box) -> Box:
    """Take off the box its part in a cover of which it oversteps just one bound."""
    j = next(j for j, lo in enumerate(box.lo) if lo < cover.lo[j] or box.hi[j] > cover.hi[j])
    return cap(box, j, cover.lo[j]) if box.lo[j] < cover.lo[j] else prop(box, j, cover.hi[j])


def trim(box: Box, covers: Sequence[Box]) -> Box | None:
    """Cut the box until no cover cuts it, or return ``None`` if nothing is left. The order of cuts does not matter."""
    while True:
        before = box
        for cover in covers:
            count = oversteps(box, cover)
            if count == 0:
                return None
            if count == 1:
                box = cut(box, cover)
        if box is before:
            return box


def grow(box: Box, cells: int, covers: Sequence[Box]) -> Box:
    """
    Widen the box for as long as the slab that it gains is already ruled out.

    This forbids nothing new. It makes equal sets of obstructions come out as equal boxes,
    without which the search finds many copies of each state.
    """
    length = len(box.lo)
    for j in range(length):
        while box.lo[j] > (box.lo[j - 1] if j else 0):
            wider = Box(box.top, (*box.lo[:j], box.lo[j] - 1, *box.lo[j + 1 :]), box.hi)
            if trim(cap(wider, j, box.lo[j]), covers):
                break
            box = wider
    for j in reversed(range(length)):
        while box.hi[j] < (box.hi[j + 1] if j + 1 < length else cells):
            wider = Box(box.top, box.lo, (*box.hi[:j], box.hi[j] + 1, *box.hi[j + 1 :]))
            if trim(prop(wider, j, box.hi[j]), covers):
                break
            box = wider
    return box


def keep_maximal(boxes: Sequence[Box]) -> list[Box]:
    """Drop repeats, and each box that lies inside another."""
    distinct = set(boxes)
    return [box for box in distinct if not any(other != box and is_inside(box, other) for other in distinct)]


def most_cells(box: Box) -> int:
    """Return the most distinct cells that one obstruction of the box can occupy."""
    count = free = 0
    for lo, hi in zip(box.lo, box.hi, strict=True):
        if (cell := max(lo, free)) < hi:
            count, free = count + 1, cell + 1
    return count
