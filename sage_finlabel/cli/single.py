"""``finlabel BASIS``: the report on one class."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from sage_finlabel.cli.arguments import limits_of
from sage_finlabel.errors import InvalidInputError, ResourceLimitError
from sage_finlabel.formats.report import report_latex, report_text
from sage_finlabel.methods.solution import Solution
from sage_finlabel.methods.solver import Solver, solver_of
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.criteria import missing_for_labels
from sage_finlabel.patterns.files import read_file
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.patterns.symmetry import IDENTITY
from sage_finlabel.runtime.budget import current, limited
from sage_finlabel.runtime.limits import MAX_BASIS_TEXT, natural
from sage_finlabel.runtime.startup import starting_sage

_PICTURE_TYPES = (".png", ".svg", ".pdf")


def report_on_class(options: argparse.Namespace) -> None:
    """Print the report. At a limit or on Ctrl-C, print what was finished and pass the error on."""
    length, text = natural(options.terms, "--terms"), _basis_text(options)
    if options.plot is not None:
        _check_picture(options)
    solution, rules, proof, stopped = None, "", None, None
    try:
        with limited(**limits_of(options)):
            solver = solver_of(read_basis(text))
            solution = solver.solution
            solver.complete(length)
            if not options.json:
                solver.find_recurrence()
                rules = _rules(solution, options.latex)
            if options.proof:
                proof = _proof(solver)
            if options.plot is not None:
                _draw(solution.basis, options)
    except (ResourceLimitError, KeyboardInterrupt) as error:
        stopped = str(error) or "interrupted"
        raise
    finally:
        if solution and options.json:
            print(
                json.dumps(solution.to_json(length, stopped) | ({"proof": proof} if options.proof else {})), flush=True
            )
        elif solution:
            print((report_latex if options.latex else report_text)(solution, length, rules), flush=True)
            if options.proof and not stopped:
                text = proof or "There is no proof to show: no generating function was found."
                print(f"\\begin{{verbatim}}\n{text}\n\\end{{verbatim}}" if options.latex else f"\n{text}", flush=True)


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


def _rules(solution: Solution, latex: bool) -> str:
    """Show the rules of the basis's own tree if it is finitely labeled, or else of the tree that was used."""
    used = solution.symmetry if solution.method == "generating-tree" else None
    for symmetry in (IDENTITY, used or IDENTITY):
        if not missing_for_labels(image := symmetry.image(solution.basis)):
            rules, name = _tree(image).succession_rules(), image.name("T")
            name += "" if symmetry == IDENTITY else f", the tree of the {symmetry.name} of the basis"
            if latex:
                return f"% the rules of {name}\n{rules._latex_()}"
            return "\n  ".join([f"rules of {name}:", *repr(rules).splitlines()])
    return ""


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
