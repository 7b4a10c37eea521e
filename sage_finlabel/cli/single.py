"""``finlabel BASIS``: the report on one class."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

import sage_finlabel
from sage_finlabel.budget import current, limited
from sage_finlabel.cli.analysis import analyse, load_sage
from sage_finlabel.cli.arguments import limits_of
from sage_finlabel.errors import InvalidInputError, ResourceLimitError
from sage_finlabel.kernel.enumeration import Enumeration, enumeration_of
from sage_finlabel.kernel.modes import TREE
from sage_finlabel.limits import MAX_BASIS_TEXT, natural
from sage_finlabel.output.report import Report
from sage_finlabel.patterns.basis import Basis, named
from sage_finlabel.patterns.files import read_file
from sage_finlabel.patterns.reader import read_basis

_PICTURE_TYPES = (".png", ".svg", ".pdf")


def report_on_class(options: argparse.Namespace) -> None:
    """Print the report. At a limit or on Ctrl-C, print what was finished and pass the error on."""
    length, text = natural(options.terms, "--terms"), _basis_text(options)
    if options.plot is not None:
        _check_picture(options)
    report, rules = None, ""
    try:
        with limited(**limits_of(options)):
            enumeration = enumeration_of(read_basis(text))
            report = Report(enumeration.basis)
            analyse(enumeration, length, report)
            if not options.json:
                rules = _rules(enumeration, options.latex)
            if options.plot is not None:
                _draw(enumeration.basis, options)
    except (ResourceLimitError, KeyboardInterrupt) as error:
        if report:
            report.error = str(error) or "interrupted"
        raise
    finally:
        if report and options.json:
            print(json.dumps(report.to_json()), flush=True)
        elif report:
            print(report.to_latex(rules) if options.latex else report.to_text(rules), flush=True)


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
    load_sage()
    with current().uncharged():
        return sage_finlabel.GenerationTree(basis)


def _rules(enumeration: Enumeration, latex: bool) -> str:
    """Show the rules of the basis's own tree if it is finitely labeled, or else of the tree that was used."""
    routes = [route for route in enumeration.finite_routes[:1] if not any(route.symmetry)] + [enumeration.route()]
    for symmetry, encoding in routes:
        if encoding.mode == TREE:
            rules, name = _tree(encoding.basis).succession_rules(), named("T", encoding.basis)
            name += f", the tree of the {symmetry.name} of the basis" if any(symmetry) else ""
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
