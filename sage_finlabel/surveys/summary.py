"""What a survey found: its bases by method, and their Wilf classes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from sage_finlabel.patterns.basis import Pattern
from sage_finlabel.surveys.store import open_store
from sage_finlabel.surveys.wilf import Member, WilfTable, alike, by_function, split

_SHOWN, _BASES_SHOWN = 10, 4
Group = list[tuple[Pattern, ...]]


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
        unsolved = "CASE WHEN error IS NULL AND term_count THEN 'terms only' ELSE 'unfinished' END"
        self.methods: dict[str, int] = dict(
            self._query(f"SELECT coalesce(method, {unsolved}), count(*) FROM classes GROUP BY 1 ORDER BY 2 DESC, 1")
        )
        self.bases = sum(self.methods.values())
        sequences, by_size, proved, agreeing, errors = (
            Counter[int](),
            Counter[int](),
            _Section(),
            _Section(),
            _Section(),
        )
        for _, members in alike(self._db, terms):
            sequences[len(members)] += 1
            for group in split(members):
                by_size.update({0, *(each.size or -1 for each in group)})
            for section, groups in ((proved, _proved(members)), (agreeing, _agreeing(members))):
                for group in groups:
                    section.add(_group_text(group) if section.count < _SHOWN else "")
        for error in self._errors():
            errors.add(error)
        self.sequences, self.errors = dict(sorted(sequences.items())), errors.count
        sizes = [f"  with {size} patterns: {count:,}" for size, count in sorted(by_size.items()) if size > 0]
        self._text = "\n".join(
            [
                f"bases: {self.bases:,}",
                *(f"  {method}: {count:,}" for method, count in self.methods.items()),
                f"distinct sequences up to length {terms}: {sum(sequences.values()):,}",
                f"Wilf classes: {by_size[0]:,}",
                *(line.replace(" 1 patterns", " 1 pattern") for line in sizes if sizes[2:]),
                *proved.lines("groups proved equal (same generating function)"),
                *agreeing.lines(f"groups that agree up to length {terms}, not proved equal"),
                *(errors.lines("errors") if errors.count else []),
            ]
        )

    def wilf_classes(self) -> WilfTable:
        r"""
        Return the table with a row for each Wilf class, single ones too. Bases that lack terms are left out.

        EXAMPLES::

            sage: survey(["123", "132", "1324"], tmp_filename(ext=".sqlite"), terms=6, jobs=1).wilf_classes()
            1. Av(123), Av(132): proved equal
               terms: 1, 1, 2, 5, 14, 42, 132
               function: (1 - sqrt(1 - 4*x))/(2*x)
               growth rate: 4
            2. Av(1324)
               terms: 1, 1, 2, 6, 23, 103, 513
        """
        return WilfTable(self._db, self._terms)

    def proved_equal(self) -> Iterator[Group]:
        r"""
        Yield each group of two or more bases with the same generating function. A basis is a tuple of tuples.

        EXAMPLES::

            sage: summary = survey(["132 3241", "123 3214", "123"], db=tmp_filename(ext=".sqlite"), jobs=1)
            sage: list(summary.proved_equal())
            [[((1, 3, 2), (3, 2, 4, 1)), ((1, 2, 3), (3, 2, 1, 4))]]
        """
        return self._groups(_proved)

    def agreeing(self) -> Iterator[Group]:
        r"""
        Yield each group of bases whose terms agree as far as they were asked for, and of which some have no function.

        EXAMPLES::

            sage: summary = survey(["1342", "2413", "123"], db=tmp_filename(ext=".sqlite"), jobs=1)
            sage: list(summary.agreeing())
            [[((1, 3, 4, 2),), ((2, 4, 1, 3),)]]
        """
        return self._groups(_agreeing)

    def __repr__(self) -> str:
        return vars(self).get("_text") or repr(Summary(self._db, self._terms))  # an old pickle has no text

    def _query(self, query: str) -> Iterator[Any]:
        with open_store(self._db, create=False) as store:
            yield from store.snapshot(query)

    def _groups(self, choose: Callable[[list[Member]], list[list[Member]]]) -> Iterator[Group]:
        groups = (group for _, members in alike(self._db, self._terms) for group in choose(members))
        return ([tuple(each.basis) for each in group] for group in groups)

    def _errors(self) -> Iterator[str]:
        rows = self._query(
            """SELECT coalesce(entries.error, 'line ' || line || ': ' || classes.error) AS reason
               FROM entries LEFT JOIN classes ON classes.id = class_id WHERE reason IS NOT NULL ORDER BY entries.id"""
        )
        return (reason for (reason,) in rows)


def _proved(members: list[Member]) -> list[list[Member]]:
    return [group for function, group in by_function(members).items() if function and group[1:]]


def _agreeing(members: list[Member]) -> list[list[Member]]:
    return [members] if members[1:] and not all(each.function for each in members) else []


def _group_text(group: list[Member]) -> str:
    rest = [f"and {len(group) - _BASES_SHOWN:,} more"] if len(group) > _BASES_SHOWN else []
    return ", ".join([each.basis.name("Av") for each in group[:_BASES_SHOWN]] + rest)


class _Section:
    """A number of items, and the first few."""

    def __init__(self) -> None:
        self.count, self._first = 0, list[str]()

    def add(self, item: str) -> None:
        self._first += [f"  {item}"] * (self.count < _SHOWN)
        self.count += 1

    def lines(self, title: str) -> list[str]:
        rest = [f"  ... and {self.count - _SHOWN:,} more"] if self.count > _SHOWN else []
        return [f"{title}: {self.count:,}", *self._first, *rest]
