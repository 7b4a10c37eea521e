"""What a survey found: its bases by method, and their Wilf classes."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice
from os import PathLike
from pathlib import Path
from typing import Any

from sage_finlabel.patterns.basis import Basis, Pattern
from sage_finlabel.surveys.store import open_store

_GROUPS_SHOWN, _BASES_SHOWN, _ERRORS_SHOWN = 10, 4, 10
Group = list[tuple[Pattern, ...]]

_PREFIX = "prefix(terms, :count)"


class Summary:
    r"""
    The state of a survey's database. It prints the summary of the command.

    ``bases`` is the number of distinct bases, ``methods`` counts them by method, ``errors`` is the number of
    lines with an error, and ``sequences`` maps each k to the number of sequences that exactly k bases share.

    EXAMPLES::

        sage: summary = survey(length=3, size=2, db=tmp_filename(ext=".sqlite"), jobs=1)
        sage: summary.bases, summary.sequences
        (5, {1: 2, 3: 1})
    """

    def __init__(self, db: str | PathLike[str], terms: int) -> None:
        self._db, self._terms = Path(db).absolute(), terms
        self.methods: dict[str, int] = dict(
            self._query("SELECT coalesce(method, 'unfinished'), count(*) FROM classes GROUP BY 1 ORDER BY 2 DESC, 1")
        )
        self.bases = sum(self.methods.values())
        sizes = self._query(f"SELECT count(*) FROM classes WHERE term_count >= :count GROUP BY {_PREFIX}")
        self.sequences = dict(sorted(Counter(size for (size,) in sizes).items()))
        self.errors = sum(1 for _ in self._errors())

    def proved_equal(self) -> Iterator[Group]:
        r"""
        Yield each group of two or more bases with the same generating function. A basis is a tuple of tuples.

        EXAMPLES::

            sage: summary = survey(["132 3241", "123 3214", "123", "132"], db=tmp_filename(ext=".sqlite"), jobs=1)
            sage: list(summary.proved_equal())
            [[((1, 3, 2), (3, 2, 4, 1)), ((1, 2, 3), (3, 2, 1, 4))]]
        """
        return self._groups("generating_function", "generating_function IS NOT NULL", "basis")

    def agreeing(self) -> Iterator[Group]:
        r"""
        Yield each group of bases whose terms agree as far as they were asked for, without one function for all.

        EXAMPLES::

            sage: summary = survey(["132 3241", "123 3214", "123", "132"], db=tmp_filename(ext=".sqlite"), jobs=1)
            sage: list(summary.agreeing())
            [[((1, 2, 3),), ((1, 3, 2),)]]
        """
        return self._groups(_PREFIX, "term_count >= :count", "coalesce(generating_function, basis)")

    def __repr__(self) -> str:
        lines = [f"bases: {self.bases:,}", *(f"  {method}: {count:,}" for method, count in self.methods.items())]
        lines.append(f"distinct sequences up to length {self._terms}: {sum(self.sequences.values()):,}")
        for title, groups in (
            ("groups proved equal (same generating function)", self.proved_equal()),
            (f"groups that agree up to length {self._terms}, not proved equal", self.agreeing()),
        ):
            lines += _section(title, map(_group_text, groups), _GROUPS_SHOWN)
        if self.errors:
            lines += _section("errors", self._errors(), _ERRORS_SHOWN)
        return "\n".join(lines)

    def _query(self, query: str) -> Iterator[Any]:
        with open_store(self._db, create=False) as store:
            store.connection.create_function("prefix", 2, _prefix, deterministic=True)
            yield from store.snapshot(query, {"count": self._terms + 1})

    def _groups(self, key: str, condition: str, member: str) -> Iterator[Group]:
        """Yield the groups under ``key`` that have two or more values of ``member``, in the order of the input."""
        rows = self._query(
            f"""SELECT first, basis FROM (
                    SELECT id, basis, min(id) OVER alike AS first,
                           min({member}) OVER alike != max({member}) OVER alike AS varies
                    FROM classes WHERE {condition} WINDOW alike AS (PARTITION BY {key}))
                WHERE varies ORDER BY first, id"""
        )
        for _, group in groupby(rows, key=lambda row: row[0]):
            yield [tuple(Basis.from_json(json.loads(basis))) for _, basis in group]

    def _errors(self) -> Iterator[str]:
        rows = self._query(
            """SELECT coalesce(entries.error, 'line ' || line || ': ' || classes.error) AS reason
               FROM entries LEFT JOIN classes ON classes.id = class_id WHERE reason IS NOT NULL ORDER BY entries.id"""
        )
        return (reason for (reason,) in rows)


def _prefix(terms: str, count: int) -> str:
    return ",".join(terms.strip("[]").split(",")[:count])


def _group_text(group: Group) -> str:
    rest = [f"and {len(group) - _BASES_SHOWN:,} more"] if len(group) > _BASES_SHOWN else []
    return ", ".join([Basis(basis).name("Av") for basis in group[:_BASES_SHOWN]] + rest)


def _section(title: str, items: Iterator[str], most: int) -> list[str]:
    shown = [f"  {item}" for item in islice(items, most)]
    hidden = sum(1 for _ in items)
    return [f"{title}: {len(shown) + hidden:,}", *shown, *([f"  ... and {hidden:,} more"] if hidden else [])]
