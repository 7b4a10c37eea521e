"""Enumeration schemes: the search for their skeletons, and their reading as rules with parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from sage_finlabel.kernel.backend import compiled
from sage_finlabel.kernel.letters import KEEPS_LEFT, KEEPS_RIGHT, MIDDLE, letter_of
from sage_finlabel.kernel.parametric import INFINITE, Branch, Form, Parametric, Shape, constant, plus, variable
from sage_finlabel.kernel.race import OpenSearch
from sage_finlabel.kernel.system import Table
from sage_finlabel.kernel.unfolding import Unfolding
from sage_finlabel.kernel.words import assemble
from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.patterns.symmetry import SYMMETRIES, Symmetry
from sage_finlabel.runtime.budget import current

_WORK_PER_STATE = 1 << 13  # about as long as the classical engine takes for one

Move = tuple[int, tuple[int, ...]] | None  # the child, and its group for each cell after the split, or -1
Moves = tuple[tuple[tuple[Move, ...], ...], ...]  # by skeleton, then group, then the sides that stay open


class SkeletonSearch(OpenSearch):
    """The search for one orientation, with slots or with active sites."""

    moves: Moves

    def __init__(self, basis: Basis, are_slots: bool) -> None:
        patterns = [[entry - 1 for entry in pattern] for pattern in basis.searchable()]
        self._search = compiled().SkeletonSearch(patterns, are_slots)

    def search(self, allowance: int) -> bool:
        most = min(allowance, 1 << 40)
        if is_over := self._search.run(most, most * _WORK_PER_STATE, current()):
            flat = iter(self._search.moves)
            self.moves = _frozen([[list(islice(flat, 4)) for _ in range(groups)] for groups in self._search.groups])
        return is_over


def _frozen(moves: Any) -> Moves:
    return tuple(tuple(tuple(each and (each[0], tuple(each[1])) for each in four) for four in rows) for rows in moves)


def run_of(moves: Moves, skeleton: int, group: int, sides: int, left: int, total: int, length: Form) -> Branch | None:
    """
    Return the children from splitting a group of size k into ``left + i`` and the rest of ``k + total``.

    If only one side stays open it gets all. A size may be that of cells or of entries: either adds up when groups fuse.
    """
    if not (move := moves[skeleton][group][sides]):
        return None
    arity = len(moves[skeleton])
    sizes = [(variable(each, arity), 0) for each in range(arity)]
    halves = [(constant(left, arity), 1), (plus(sizes[group][0], total - left), -1)]
    sizes[group : group + 1] = halves if sides == MIDDLE else [(plus(sizes[group][0], total), 0)] * 2
    first, step = [constant(0, arity)] * len(moves[move[0]]), [0] * len(moves[move[0]])
    for fused, (size, change) in zip(move[1], sizes, strict=True):
        if fused >= 0:
            first[fused], step[fused] = plus(first[fused], size), step[fused] + change
    return Branch(move[0], tuple(first), tuple(step), length, constant(1, arity))


def tree_system(moves: Moves) -> Parametric:
    """Return the rules on the numbers of active sites, from the empty permutation. Children come by site."""
    shapes = []
    for skeleton, arity in enumerate(map(len, moves)):
        runs = (run_of(moves, skeleton, group, MIDDLE, 1, 1, variable(group, arity)) for group in range(arity))
        shapes.append(Shape(True, constant(0, arity), tuple(filter(None, runs))))
    return Parametric(tuple(shapes), (0, 1))


class Scheme(NamedTuple):
    """The skeletons of slots for an image of a class. The first is that of the empty permutation."""

    symmetry: Symmetry
    moves: Moves

    def to_json(self) -> dict[str, Any]:
        def listed(item: Any) -> Any:
            return list(map(listed, item)) if isinstance(item, tuple) else item

        return {"symmetry": self.symmetry.name, "moves": listed(self.moves)}

    @staticmethod
    def from_json(data: dict[str, Any]) -> Scheme:
        return Scheme({each.name: each for each in SYMMETRIES}[data["symmetry"]], _frozen(data["moves"]))

    def system(self) -> Parametric:
        """Return the rules on the numbers of slots. The empty permutation is no walk of theirs."""
        shapes = (
            Shape(not groups, (0, *[1] * len(groups)), tuple(branch for branch, _, _ in self._branches(skeleton)))
            for skeleton, groups in enumerate(self.moves)
        )
        return Parametric(tuple(shapes), (0, 1))

    def sampler(self, length: int) -> Callable[[Callable[[int], int]], Pattern | None]:
        """Return a way to draw a member of a positive length, from a way to draw a number below a bound."""
        unfolding = Unfolding.whole(self.system(), length)
        table, branches = Table(unfolding, length), [list(self._branches(each)) for each in range(len(self.moves))]

        def draw(below: Callable[[int], int]) -> Pattern | None:
            if not table.count:
                return None
            moves = []
            for (skeleton, *sizes), number, place in unfolding.walk(table, below(table.count)):
                _, (group, kind), first = branches[skeleton][number]
                slot = sum(sizes[:group]) + (first + place) % sizes[group]
                closed = [slot + side for side, keeps in enumerate((KEEPS_LEFT, KEEPS_RIGHT)) if not kind & keeps]
                moves.append((letter_of(slot, kind), closed))
            return self.symmetry.undo(assemble(moves))

        return draw

    def _branches(self, skeleton: int) -> Iterator[tuple[Branch, tuple[int, int], int]]:
        """Yield each branch with its group and kind of letter, and the slot of that group in which its run begins."""
        arity = len(self.moves[skeleton])
        one = constant(1, arity)
        for group in range(arity):
            for kind in range(4):
                left, right = bool(kind & KEEPS_LEFT), bool(kind & KEEPS_RIGHT)
                total, size = left + right - 1, variable(group, arity)
                # The sides that stay open; the slots on the left at first; the run; the sizes that allow it; its slot.
                cases = [(MIDDLE, 1, plus(size, total - 1), (1, INFINITE), int(not left))]
                cases += [(KEEPS_RIGHT, 0, one, (1 - total, INFINITE), 0)] * (not left)
                cases += [(KEEPS_LEFT, 0, one, (1 - total, INFINITE), -1)] * (not right)
                cases += [(0, 0, one, (1, 1), 0)] * (not kind)
                for sides, before, length, sizes, slot in cases:
                    if branch := run_of(self.moves, skeleton, group, sides, before, total, length):
                        where = tuple(sizes if each == group else (0, INFINITE) for each in range(arity))
                        yield branch._replace(where=where), (group, kind), slot
