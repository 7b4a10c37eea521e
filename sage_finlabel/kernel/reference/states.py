"""States and the three moves on them: split a cell, drop cells, reduce the boxes."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from itertools import accumulate, groupby
from typing import NamedTuple

from sage_finlabel.kernel.reference.boxes import Box, grow, keep_maximal, lift, loosen, trim
from sage_finlabel.kernel.reference.tops import Top, Tops
from sage_finlabel.runtime.budget import Budget


class State(NamedTuple):
    """The future of a node: its open cells, and the arrangements of later entries that are forbidden."""

    cells: int
    boxes: tuple[Box, ...]


def split(tops: Tops, state: State, cell: int) -> tuple[State, set[int]]:
    """Put the next entry in a cell, which becomes two. Also return the cells that can now take no entry."""
    boxes: list[Box] = []
    dead: set[int] = set()

    def play_smallest(top: Top, lo: Sequence[int], hi: Sequence[int]) -> None:
        """Let the new entry be the smallest of an obstruction, which leaves the rest of it on either side."""
        rest = Box(
            top.next,
            (*lo[: top.low], *(max(bound, cell) + 1 for bound in lo[top.low + 1 :])),
            (*(min(bound, cell + 1) for bound in hi[: top.low]), *(bound + 1 for bound in hi[top.low + 1 :])),
        )
        if top.next >= 0:
            boxes.append(rest)
        else:
            dead.update(range(rest.lo[0], rest.hi[0]))

    for seed in tops.seeds:
        play_smallest(seed, [0] * seed.length, [state.cells] * seed.length)
    for box in state.boxes:
        boxes.append(_renumber(box, lambda bound: bound + (bound > cell)))
        top = tops[box.top]
        if box.lo[top.low] <= cell < box.hi[top.low]:
            play_smallest(top, box.lo, box.hi)
    return State(state.cells + 1, tuple(boxes)), dead


def drop(state: State, dropped: Set[int]) -> State:
    """Remove some cells, and with them every obstruction that touches one."""
    number = list(accumulate((cell not in dropped for cell in range(state.cells)), initial=0))
    moved = (_renumber(box, number.__getitem__) for box in state.boxes)
    return State(number[-1], tuple(box for box in moved if all(map(int.__lt__, box.lo, box.hi))))


def reduce(tops: Tops, state: State, in_reach: Callable[[Box], bool], budget: Budget) -> State:
    """Tidy the boxes of each top against those of shorter tops, and forget the boxes that are out of reach."""
    boxes: list[Box] = []
    kept: dict[int, list[Box]] = {}
    for top, group in groupby(sorted(filter(in_reach, state.boxes)), key=lambda box: box.top):
        budget.check()
        covers = [
            lift(cover, positions, top, tops[top].length)
            for shorter, positions in tops.embeddings(top)
            for cover in kept.get(shorter, ())
        ]
        reduced = sorted(filter(in_reach, _reduce_group(list(group), state.cells, covers)))
        boxes += reduced
        kept[top] = [loosen(box) for box in reduced]
    return State(state.cells, tuple(boxes))


def _reduce_group(group: list[Box], cells: int, covers: list[Box]) -> list[Box]:
    group = _trim_group(group, covers)
    all_covers = covers + [loosen(box) for box in group]
    grown = [grow(box, cells, all_covers) for box in group]
    return group if grown == group else _trim_group(keep_maximal(grown), covers)


def _trim_group(group: list[Box], covers: list[Box]) -> list[Box]:
    return keep_maximal([trimmed for box in group if (trimmed := trim(box, covers))])


def _renumber(box: Box, number: Callable[[int], int]) -> Box:
    return Box(box.top, tuple(map(number, box.lo)), tuple(map(number, box.hi)))
