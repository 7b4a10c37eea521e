"""A survey's rows as JSON Lines, CSV or a LaTeX table."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Callable, Iterable
from typing import Any, TextIO

from sage_finlabel.formats.formulas import function_text
from sage_finlabel.formats.latex import escaped, named_latex
from sage_finlabel.patterns.basis import Basis

Row = dict[str, Any]  # the object of ``--json``, with ``input``

_COLUMNS = ("input", "basis", "method", "symmetry", "labels", "generating_function", "growth_rate", "terms", "error")
# What a spreadsheet would take for a formula, or would rewrite as a number or a date.
_NOT_TEXT = re.compile(r"\s*[-=+@＝＋－＠].*|[\t\r].*|[-0-9.,:/eE]+", re.DOTALL)  # noqa: RUF001
_PRINTED_TERMS = 12


def _function(row: Row, latex: bool = False) -> str:
    parts = row["generating_function"]
    return function_text(**parts, latex=latex) if parts else ""


def write_jsonl(rows: Iterable[Row], file: TextIO) -> None:
    """Write one object a line."""
    for row in rows:
        file.write(json.dumps(row) + "\n")


def write_csv(rows: Iterable[Row], file: TextIO) -> None:
    """Write a table whose terms share one cell of text, so that none is rounded."""
    writer = csv.DictWriter(file, _COLUMNS, quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    for row in rows:
        cells = {
            **row,
            "basis": None if row["basis"] is None else f"Av({Basis.from_json(row['basis']).text()})",
            "generating_function": _function(row),
            "terms": ", ".join(map(str, row["terms"])),
        }
        writer.writerow(
            {name: f"'{cell}" if isinstance(cell, str) and _NOT_TEXT.fullmatch(cell) else cell
             for name, cell in cells.items()}
        )  # fmt: skip


def write_latex(rows: Iterable[Row], file: TextIO) -> None:
    """Write a ``longtable``, with the first terms where there is no function."""
    file.write("% needs \\usepackage{longtable}\n\\begin{longtable}{lll}\n")
    file.write("class & growth rate & generating function, or terms from length 0 \\\\\n\\hline\n\\endhead\n")
    for row in rows:
        name = escaped(row["input"][:60]) if row["basis"] is None else named_latex("Av", Basis.from_json(row["basis"]))
        terms = "".join(f"{term}, " for term in row["terms"][:_PRINTED_TERMS])
        result = _function(row, latex=True) or (terms + r"\ldots" if terms else r"\mbox{no result}")
        rate = "" if row["growth_rate"] is None else f"{row['growth_rate']:.6g}"
        file.write(f"${name}$ & {rate} & ${result}$ \\\\[1ex]\n")
    file.write("\\end{longtable}\n")


WRITERS: dict[str, Callable[[Iterable[Row], TextIO], None]] = {
    "jsonl": write_jsonl,
    "csv": write_csv,
    "latex": write_latex,
}
