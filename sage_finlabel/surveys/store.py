"""
The SQLite file of a survey. Only the process that runs the survey writes to it.

It keeps SQLite's rollback journal, since a write-ahead log does not work on a network file system.
A reader then blocks the writer, so our readers copy what they need and let go, and everyone waits for a lock.
"""

from __future__ import annotations

import json
import math
import re
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from sage_finlabel.errors import InvalidInputError, OutsideError
from sage_finlabel.formats.tables import Row
from sage_finlabel.stored import check_version
from sage_finlabel.surveys.inputs import Entry

SCHEMA_VERSION = 1
_APPLICATION = 0x46494E4C  # "FINL"
_SCHEMA = f"""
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
"""
_PAGE = 1000
_WAIT_SECONDS, _QUIET_WAITS = 1, 5
# The parts of a ``Solution`` that have a column each, and the columns that hold JSON.
_FOUND = ("method", "symmetry", "labels", "generating_function", "growth_rate")
_JSON = ("basis", "generating_function", "terms")


Result = tuple[Row, str | None]  # a row, and the name of the limit that stopped it


class _DiskError(OutsideError, InvalidInputError):
    """Programs have caught this as bad input, so it still is that too."""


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

    def execute(self, statement: str, parameters: Any = ()) -> sqlite3.Cursor:
        """Run a statement, however long another program holds the file. Short waits let Ctrl-C through."""
        waited = 0
        while True:
            try:
                return self.connection.execute(statement, parameters)
            except sqlite3.OperationalError as error:
                if "database is locked" not in str(error):
                    raise
                if (waited := waited + 1) == _QUIET_WAITS:
                    print("finlabel: waiting for another program to let go of the database", file=sys.stderr)

    def snapshot(self, query: str, parameters: Any = ()) -> sqlite3.Cursor:
        """Return the rows of a query from a private copy, so that taking them slowly holds no lock."""
        self.execute("DROP TABLE IF EXISTS temp.snapshot")
        self.execute(f"CREATE TEMP TABLE snapshot AS {query}", parameters)
        return self.execute("SELECT * FROM temp.snapshot ORDER BY rowid")

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Run a transaction that has every lock from its start."""
        self.execute("BEGIN EXCLUSIVE")
        with self.connection:
            yield self.connection

    def register(self, source: str, entries: Iterable[Entry]) -> None:
        """Add the entries that are new, and forget the source's bad lines that have gone."""
        with self.writing() as database:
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
        while page := self.execute(query, (last, job.terms, _PAGE)).fetchall():
            last = page[-1][0]
            for _, basis, error, *progress in page:
                if error is None or job.may_get_further(*progress):
                    yield json.loads(basis)

    def save(self, job: Job, results: Iterable[Result]) -> None:
        """Store results. Nothing that is already known is lost."""
        with self.writing() as database:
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
        cursor = self.snapshot(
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
        with closing(sqlite3.connect(Path(path).absolute(), _WAIT_SECONDS, isolation_level=None)) as connection:
            store = Store(connection)
            if create and not store.execute("SELECT 1 FROM sqlite_master").fetchall():
                with store.writing():
                    if not connection.execute("SELECT 1 FROM sqlite_master").fetchall():
                        for statement in _SCHEMA.split(";\n"):
                            connection.execute(statement)
            if store.execute("PRAGMA application_id").fetchall() != [(_APPLICATION,)]:
                raise InvalidInputError(f"{path} is not a finlabel survey")
            check_version(store.execute("PRAGMA user_version").fetchall()[0][0], SCHEMA_VERSION, str(path))
            yield store
    except (sqlite3.Error, json.JSONDecodeError) as error:
        if re.search("disk is full|disk I/O|readonly", str(error)):
            raise _DiskError(f"cannot write {path}: {error}; what was stored before is kept") from None
        raise InvalidInputError(f"cannot use {path} as a survey: {error}") from None
