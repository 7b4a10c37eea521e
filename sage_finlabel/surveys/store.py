"""The SQLite file of a survey. Only the process that runs the survey writes to it."""

from __future__ import annotations

import json
import math
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from sage_finlabel.errors import InvalidInputError
from sage_finlabel.formats.tables import Row
from sage_finlabel.stored import check_version
from sage_finlabel.surveys.inputs import Entry

SCHEMA_VERSION = 1
_APPLICATION = 0x46494E4C  # "FINL"
_SCHEMA = f"""
BEGIN;
CREATE TABLE classes (
    id INTEGER PRIMARY KEY,
    basis TEXT NOT NULL UNIQUE,
    method TEXT,
    symmetry TEXT,
    labels INTEGER,
    generating_function TEXT,
    growth_rate REAL,
    terms TEXT NOT NULL DEFAULT '[]',
    term_count INTEGER NOT NULL DEFAULT 0,
    error TEXT,
    limits TEXT  -- the one that it stopped at; NULL if another try may do better whatever the limits
);
CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    input TEXT NOT NULL,
    repeat INTEGER NOT NULL,
    source TEXT NOT NULL,
    line INTEGER,
    class_id INTEGER REFERENCES classes,
    error TEXT,
    UNIQUE (input, repeat)
);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""
_PAGE = 1000
# The parts of a ``Solution`` that have a column each, and the columns that hold JSON.
_FOUND = ("method", "symmetry", "labels", "generating_function", "growth_rate")
_JSON = ("basis", "generating_function", "terms")


Result = tuple[Row, str | None]  # a row, and the name of the limit that stopped it


class Job(NamedTuple):
    """What is asked for each basis."""

    terms: int
    limits: dict[str, Any]  # plain numbers or None

    def may_get_further(self, stopped_at: str | None, term_count: int, method: str | None) -> bool:
        """Say whether to try again a class that has an error."""
        if stopped_at is None or (method == "counting" and term_count > self.terms):
            return True
        return any((self.limits.get(name) or math.inf) > old for name, old in json.loads(stopped_at).items())


def _compact(value: Any) -> str | None:
    return None if value is None else json.dumps(value, separators=(",", ":"))


class Store:
    """Each method that writes is one transaction, so a killed run leaves a sound file."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def register(self, source: str, entries: Iterable[Entry]) -> None:
        """Add the entries that are new, and forget the source's bad lines that have gone."""
        with self.connection as database:
            database.execute("UPDATE entries SET line = NULL WHERE source = ? AND class_id IS NULL", (source,))
            for line, text, repeat, basis, error in entries:
                if basis is not None:
                    database.execute("INSERT OR IGNORE INTO classes (basis) VALUES (?)", (_compact(basis),))
                database.execute(
                    """INSERT INTO entries (input, repeat, source, line, class_id, error)
                       VALUES (?, ?, ?, ?, (SELECT id FROM classes WHERE basis = ?), ?)
                       ON CONFLICT (input, repeat) DO UPDATE SET source = excluded.source, line = excluded.line,
                           class_id = excluded.class_id, error = excluded.error""",
                    (text.encode(errors="replace").decode(), repeat, source, line, _compact(basis), error),
                )
            database.execute("DELETE FROM entries WHERE line IS NULL")

    def pending(self, job: Job) -> Iterator[list[list[int]]]:
        """Yield the bases that this job could add something to."""
        query = """SELECT id, basis, error, limits, term_count, method FROM classes
                   WHERE id > ? AND (term_count <= ? OR error IS NOT NULL) ORDER BY id LIMIT ?"""
        last = 0
        while page := self.connection.execute(query, (last, job.terms, _PAGE)).fetchall():
            last = page[-1][0]
            for _, basis, error, *progress in page:
                if error is None or job.may_get_further(*progress):
                    yield json.loads(basis)

    def save(self, job: Job, results: Iterable[Result]) -> None:
        """Store results. Nothing that is already known is lost."""
        with self.connection as database:
            database.executemany(
                f"""UPDATE classes SET {", ".join(f"{name} = coalesce(:{name}, {name})" for name in _FOUND)},
                       terms = CASE WHEN :count > term_count THEN :terms ELSE terms END,
                       term_count = max(:count, term_count), error = :error, limits = :limits
                   WHERE basis = :basis""",
                (
                    {
                        **row,
                        **{name: _compact(row[name]) for name in _JSON},
                        "count": len(row["terms"]),
                        "limits": _compact({limit: job.limits[limit]}) if limit and job.limits[limit] else None,
                    }
                    for row, limit in results
                ),
            )

    def rows(self) -> Iterator[Row]:
        """Yield the object of ``--json`` with ``input`` for each entry, in the order in which they came."""
        cursor = self.connection.execute(
            f"""SELECT input, basis, {", ".join(_FOUND)}, coalesce(terms, '[]') AS terms,
                   coalesce(entries.error, classes.error,
                            CASE WHEN term_count = 0 THEN 'not computed yet: run the survey again' END) AS error
               FROM entries LEFT JOIN classes ON classes.id = class_id ORDER BY entries.id"""
        )
        names = [column[0] for column in cursor.description]
        for values in cursor:
            row = dict(zip(names, values, strict=True))
            yield row | {name: json.loads(row[name] or "null") for name in _JSON}


@contextmanager
def open_store(path: str | PathLike[str], create: bool) -> Iterator[Store]:
    """Open a survey. A file that holds anything else is refused, and left as it is."""
    if not create and not Path(path).is_file():
        raise InvalidInputError(f"cannot read {path}: there is no such file")
    try:
        with closing(sqlite3.connect(Path(path).absolute(), timeout=30)) as connection:
            if create and not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                connection.executescript(_SCHEMA)
            if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
                raise InvalidInputError(f"{path} is not a finlabel survey")
            check_version(connection.execute("PRAGMA user_version").fetchone()[0], SCHEMA_VERSION, str(path))
            yield Store(connection)
    except (sqlite3.Error, json.JSONDecodeError) as error:
        raise InvalidInputError(f"cannot use {path} as a survey: {error}") from None
