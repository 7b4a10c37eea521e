"""Permutations as words: each entry's letter, and the permutation that a sequence of moves builds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage_finlabel.kernel.letters import KEEPS_LEFT, KEEPS_RIGHT, cell_of, letter_of
from sage_finlabel.patterns.basis import Pattern

State = Any  # opaque and hashable; its type depends on the backend
Move = tuple[int, Sequence[int]]  # a letter, and the cells dropped after it


def split_cells(cells: list[int], move: Move, name: int) -> None:
    """Follow one move in a list that names the cells; the right half of the split cell gets ``name``."""
    letter, dropped = move
    cells.insert(cell_of(letter) + 1, name)
    for cell in reversed(dropped):
        del cells[cell]


def assemble(moves: Sequence[Move]) -> Pattern:
    """Return the permutation that the moves build. A cell is named by the entry to its left."""
    cells, following = [0], [0] * (len(moves) + 1)
    for value, move in enumerate(moves, 1):
        left = cells[cell_of(move[0])]
        following[value], following[left] = following[left], value
        split_cells(cells, move, value)
    entries = [0]
    for _ in moves:
        entries.append(following[entries[-1]])
    return tuple(entries[1:])


def insertions(permutation: Pattern) -> list[tuple[int, int]]:
    """Return for each value its nearest smaller entry to the left, and the sides on which larger entries touch it."""
    padded, smaller = (0, *permutation, 0), [0]
    found = [(0, 0)] * len(permutation)
    for before, value, after in zip(padded, permutation, padded[2:], strict=False):
        while smaller[-1] > value:
            smaller.pop()
        found[value - 1] = smaller[-1], KEEPS_LEFT * (before > value) + KEEPS_RIGHT * (after > value)
        smaller.append(value)
    return found


def slot_word(permutation: Pattern) -> list[int]:
    """Return its insertion encoding."""
    cells, word = [0], []
    for value, (left, kind) in enumerate(insertions(permutation), 1):
        word.append(letter_of(slot := cells.index(left), kind))
        cells[slot : slot + 1] = [left] * bool(kind & KEEPS_LEFT) + [value] * bool(kind & KEEPS_RIGHT)
    return word
