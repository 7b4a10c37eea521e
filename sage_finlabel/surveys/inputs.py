"""The bases of a survey: from a file, from Python objects, or a whole family."""

from __future__ import annotations

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from sage_finlabel.errors import FinLabelError, quote
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.patterns.symmetry import symmetry_classes
from sage_finlabel.patterns.text import plain_lines
from sage_finlabel.runtime.limits import MAX_FAMILY_LENGTH, MAX_FAMILY_SETS, enforce, natural

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 100  # lines
_LINE_ENDS = re.compile(r"\r\r\n|\r\n|[\r\n\x85\u2028\u2029]")


class Entry(NamedTuple):
    """One line of input. It has a basis, or else the reason why not."""

    line: int
    text: str
    repeat: int  # how many earlier lines have the same text
    basis: Basis | None
    error: str | None = None


class _Unreadable(NamedTuple):
    text: str
    reason: str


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
    """Return the entries of a file: a table with a ``basis`` column, or else one basis a line."""
    lines = _LINE_ENDS.split(text)
    for number, line in enumerate(lines[:_HEADER_WITHIN], 1):
        headers = [(_header(line, delimiter), delimiter) for delimiter in _DELIMITERS]
        if found := [(names, delimiter) for names, delimiter in headers if "basis" in names]:
            names, delimiter = max(found, key=lambda header: len(header[0]))
            if sum(map(bool, names)) > 1:
                return _entries(_cells(lines, number, delimiter, names))
            return _entries(_lines(lines, number))
    # Words before the first basis are a heading, unless they come with what could be a pattern.
    start = next((index for index, line in enumerate(lines) if re.search(r"\d\d|^\W*\d|\[\W", _plain(line))), 0)
    return _entries(_lines(lines, start))


def _plain(text: str) -> str:
    return " ".join(plain_lines(text)).strip(" \t\"',;|")


def _header(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []
    # A column may be called "#", but a line that starts with "# " is a comment.
    if line.lstrip().startswith("#") and cells[0].strip() != "#":
        return []
    return [cell.strip() if cell.strip() == "#" else _plain(cell).lower() for cell in cells]


def _lines(lines: list[str], start: int) -> Iterator[tuple[int, str]]:
    return ((number, line.strip()) for number, line in islice(enumerate(lines, 1), start, None) if _plain(line))


def _cells(lines: list[str], start: int, delimiter: str, names: list[str]) -> Iterator[tuple[int, str | _Unreadable]]:
    column = names.index("basis")
    while start < len(lines):
        first, line = start + 1, lines[start].strip()
        if not _plain(line):
            start += 1
            continue
        rest = (lines[index].rstrip(" \xa0") + "\n" for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:
            cells = []
        # A quoted cell may span lines, but one that never closes must not swallow the rows below.
        is_open = reader.line_num > 1 and "".join(lines[start : start + reader.line_num]).count('"') % 2
        start += 1 if is_open or not cells else reader.line_num
        if is_open or not cells:
            yield first, _Unreadable(line, "the row has a quotation mark that is never closed")
        elif any(map(str.strip, cells[len(names) :])):
            yield first, _Unreadable(line, "the row has more cells than the header; put the basis in quotation marks")
        elif column < len(cells) and _plain(cells[column]):
            yield first, cells[column].strip()
        elif not cells[0].startswith("#"):
            yield first, _Unreadable(line, "the row has no basis")


def _entries(items: Iterable[tuple[int, Any]]) -> Iterator[Entry]:
    seen: Counter[str] = Counter()
    for line, item in items:
        basis, reason = None, item.reason if isinstance(item, _Unreadable) else None
        if reason is None:
            try:
                basis = read_basis(item)
            except FinLabelError as error:
                reason = str(error)
        if isinstance(item, (str, _Unreadable)):
            text = item if isinstance(item, str) else item.text
        else:
            text = quote(item) if basis is None else basis.text() or "[]"
        yield Entry(line, text, seen[text], basis, reason and f"line {line}: {reason}")
        seen[text] += 1
