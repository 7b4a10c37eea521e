"""``finlabel BASIS``: the report on one class."""

from __future__ import annotations

import argparse
import json
import sys
import threading
from pathlib import Path
from typing import Any

from sage_finlabel.cli.arguments import limits_of
from sage_finlabel.errors import InvalidInputError, ResourceLimitError
from sage_finlabel.formats.latex import named_latex
from sage_finlabel.formats.report import report_head, report_latex, report_text, triangle_latex, triangle_text
from sage_finlabel.methods.refinement import refined_counts
from sage_finlabel.methods.solution import Solution
from sage_finlabel.methods.solver import Solver, solver_of
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.criteria import missing_for_labels
from sage_finlabel.patterns.files import read_file
from sage_finlabel.patterns.mesh import require_classical
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.patterns.statistics import named
from sage_finlabel.patterns.symmetry import IDENTITY
from sage_finlabel.runtime.budget import current, limited
from sage_finlabel.runtime.limits import MAX_BASIS_TEXT, natural
from sage_finlabel.runtime.progress import is_watched
from sage_finlabel.runtime.startup import starting_sage

_PICTURE_TYPES = (".png", ".svg", ".pdf")

_QUIET_SECONDS = 5


def report_on_class(options: argparse.Namespace) -> None:
    """Print the report, the terms first. At a limit or on Ctrl-C, print what was finished and pass the error on."""
    length, text = natural(options.terms, "--terms"), _basis_text(options)
    if options.plot is not None:
        _check_picture(options)
    report, stopped = None, None
    try:
        with limited(**limits_of(options)):
            report = _Report(solver_of(read_basis(text)), length, options)
            report.fill()
    except (ResourceLimitError, KeyboardInterrupt) as error:
        stopped = str(error) or "interrupted"
        raise
    finally:
        if report:
            report.finish(stopped)


class _Report:
    """What has been found for the flags. ``_parts`` has the JSON's further keys, or else passages of text."""

    def __init__(self, solver: Solver, length: int, options: argparse.Namespace) -> None:
        self._solver, self._length, self._options = solver, length, options
        self._statistic = None if options.by is None else named(options.by)
        self._is_brief = options.terms_only or (options.by is not None and not (options.proof or options.all_rules))
        self._parts: dict[str, Any] = {}
        self._has_head = options.json or options.latex
        self._notice = threading.Timer(_QUIET_SECONDS, _say_waiting)
        if options.plot is not None:
            require_classical(solver.solution.basis, "--plot")
        if options.checkpoint is not None:
            solver.resume(options.checkpoint)

    def fill(self) -> None:
        solver, options, parts = self._solver, self._options, self._parts
        solver.complete(self._length, self._is_brief, self._on_terms)
        self._notice.cancel()
        if not (self._is_brief or options.json):
            solver.find_recurrence()
        if options.all_rules or not (self._is_brief or options.json):
            parts["rules"] = _rules(solver.solution, options)
        if self._statistic is not None:
            parts["distribution"] = {"statistic": options.by, "rows": (rows := list[list[int]]())}
            for length in range(self._length + 1):
                found = refined_counts(solver, [self._statistic], length)
                rows.append([found.get((value,), 0) for value in range(max(found, default=(-1,))[0] + 1)])
        if options.proof:
            parts["proof"] = _proof(solver)
        if options.plot is not None:
            _draw(solver.solution.basis, options)

    def finish(self, stopped: str | None) -> None:
        solution, parts, latex = self._solver.solution, self._parts, self._options.latex
        self._show_head()
        self._notice.cancel()
        if self._options.json:
            print(json.dumps(solution.to_json(self._length, stopped) | parts), flush=True)
            return
        rules, is_full = parts.get("rules") or "", "rules" in parts or not self._is_brief
        passages = [report_latex(solution, self._length, rules) if latex else is_full and report_text(solution, rules)]
        if "distribution" in parts:
            passages.append((triangle_latex if latex else triangle_text)(**parts["distribution"]))
        if "proof" in parts:
            proof = parts["proof"] or "There is no proof to show: no generating function was found."
            passages.append(f"\\begin{{verbatim}}\n{proof}\n\\end{{verbatim}}" if latex else f"\n{proof}")
        for passage in filter(None, passages):
            print(passage, flush=True)

    def _show_head(self) -> None:
        if not self._has_head:
            self._has_head = True
            print(report_head(self._solver.solution, self._length), flush=True)

    def _on_terms(self) -> None:
        self._show_head()
        if not self._is_brief:
            self._notice.start()


def _say_waiting() -> None:
    advice = "Ctrl-C stops that, --timeout bounds it, and --terms-only skips it"
    wipe = "\r" * is_watched()  # over the line of progress
    print(f"{wipe}finlabel: the terms are done; waiting for the generating function. {advice}", file=sys.stderr)


def _proof(solver: Solver) -> str | None:
    if not solver.solution.algebraic:
        return None
    from sage_finlabel.formats.proofs import proof_text

    return proof_text(solver.proof())


def _basis_text(options: argparse.Namespace) -> str:
    if options.file is not None and options.basis:
        raise InvalidInputError("give the basis as arguments or with --file, not both")
    if options.file is not None:
        return read_file(options.file, MAX_BASIS_TEXT)
    if not options.basis:
        raise InvalidInputError("no basis was given; try `finlabel 132 3241` or `finlabel --help`")
    # Quoted arguments such as "1 3 2" "2 1" are a pattern each.
    return ("\n" if any(" " in argument for argument in options.basis) else " ").join(options.basis)


def _tree(basis: Basis) -> Any:
    with starting_sage():
        from sage_finlabel.trees.generation_tree import GenerationTree
    return GenerationTree(basis)


def _rules(solution: Solution, options: argparse.Namespace) -> Any:
    """Return the rules of the basis's own tree if it is finitely labeled, or else of the tree that was used."""
    used = solution.symmetry if solution.method == "generating-tree" else None
    for symmetry in (IDENTITY, used or IDENTITY):
        if not missing_for_labels(image := symmetry.image(solution.basis)):
            rules, whose = _tree(image).succession_rules(), f", the tree of the {symmetry.name} of " * any(symmetry)
            if options.json:
                return {"symmetry": symmetry.name, **json.loads(rules.to_json())}
            if options.latex:
                name = f"${named_latex('T', image)}${whose and f'{whose}the basis'}"
                return f"The rules of {name}:\n\\[\n{rules.to_latex() if options.all_rules else rules._latex_()}\n\\]"
            lines = (str if options.all_rules else repr)(rules).splitlines()
            lines += ["(--all-rules prints them all)"] * (len(lines) <= rules.cardinality())
            return "\n  ".join([f"rules of {image.name('T')}{whose and f'{whose}the basis'}:", *lines])
    return None


def _check_picture(options: argparse.Namespace) -> None:
    natural(options.depth, "--depth", least=1)
    path = Path(options.plot)
    if path.suffix.lower() not in _PICTURE_TYPES:
        raise InvalidInputError(f"--plot needs a file that ends in {', '.join(_PICTURE_TYPES)}, not {options.plot!r}")
    if not path.parent.is_dir():
        raise InvalidInputError(f"cannot write {path}: there is no folder {path.parent}")


def _draw(basis: Basis, options: argparse.Namespace) -> None:
    tree = _tree(basis)
    with current().uncharged():
        picture = tree.plot(options.depth, color_by_label=tree.is_finitely_labeled())
    picture.save(options.plot)
