"""The bases of a survey: from a file, from Python objects, or a whole family."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sage_finlabel.errors import FinLabelError, quote
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.patterns.symmetry import symmetry_classes
from sage_finlabel.runtime.limits import MAX_FAMILY_LENGTH, MAX_FAMILY_SETS, enforce, natural
from sage_finlabel.surveys.files import Unreadable, items_of


class Entry(NamedTuple):
    """One line of input. It has a basis, or else the reason why not."""

    line: int
    text: str
    repeat: int  # how many earlier lines have the same text
    basis: Basis | None
    error: str | None = None


def family(length: int, size: int) -> Iterator[Entry]:
    """Return one basis for each symmetry class of sets of ``size`` patterns of one length."""
    length = natural(length, "the length of the patterns", least=1, most=MAX_FAMILY_LENGTH)
    size = natural(size, "the size of the bases", least=1)
    enforce(math.comb(math.factorial(length), size), MAX_FAMILY_SETS, "the number of such sets")
    return (Entry(line, basis.text(), 0, basis) for line, basis in enumerate(symmetry_classes(length, size), 1))


def from_objects(bases: Iterable[Any]) -> Iterator[Entry]:
    """Return an entry for each object."""
    return _entries(enumerate(bases, 1))


def from_text(text: str) -> Iterator[Entry]:
    """Return the entries of a file."""
    return _entries(items_of(text))


def _entries(items: Iterable[tuple[int, Any]]) -> Iterator[Entry]:
    seen: Counter[str] = Counter()
    for line, item in items:
        basis, reason = None, item.reason if isinstance(item, Unreadable) else None
        if reason is None:
            try:
                basis = read_basis(item)
            except FinLabelError as error:
                reason = str(error)
        if isinstance(item, (str, Unreadable)):
            text = item if isinstance(item, str) else item.text
        else:
            text = quote(item) if basis is None else basis.text() or "[]"
        yield Entry(line, text, seen[text], basis, reason and f"line {line}: {reason}")
        seen[text] += 1
