"""An enumeration scheme as a recurrence, in text and LaTeX, and as versioned JSON."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from sage_finlabel.errors import FinLabelError
from sage_finlabel.formats.envelope import damaged, is_integers, opened, sealed
from sage_finlabel.formats.formulas import capital, form_text
from sage_finlabel.kernel.letters import KEEPS_LEFT, KEEPS_RIGHT, MIDDLE
from sage_finlabel.kernel.parametric import Branch, constant, plus, value, variable
from sage_finlabel.kernel.schemes import Moves, Scheme, run_of
from sage_finlabel.patterns.basis import Basis
from sage_finlabel.patterns.reader import read_basis
from sage_finlabel.patterns.symmetry import IDENTITY, SYMMETRIES

_ARGUMENTS = "bcdefghjpqrklmn"
_TERMS_PER_LINE = 3


def scheme_text(basis: Basis, scheme: Scheme) -> str:
    """Write the recurrence under a title."""
    image = scheme.symmetry.image(basis).name("Av")
    through = "" if scheme.symmetry == IDENTITY else f", through its {scheme.symmetry.name} {image}"
    lines = [f"Enumeration scheme for {basis.name('Av')}{through}", "a(n) = A(n) for n >= 1"]
    return "\n".join(lines + [f"{left} = {' + '.join(terms)}" for left, terms in _equations(scheme.moves, False)])


def scheme_latex(scheme: Scheme) -> str:
    """Set the recurrence."""
    rows = [r"a(n) & = & A(n) \quad (n \geq 1)"]
    for left, terms in _equations(scheme.moves, True):
        for start in range(0, len(terms), _TERMS_PER_LINE):
            head = r"& & \displaystyle {} + " if start else rf"{left} & = & \displaystyle "
            rows.append(head + " + ".join(terms[start : start + _TERMS_PER_LINE]))
    return "\\begin{array}{rcl}\n" + " \\\\\n".join(rows) + "\n\\end{array}"


def _equations(moves: Moves, latex: bool) -> Iterator[tuple[str, list[str]]]:
    """Yield, for each skeleton with groups, its number of fillings and the terms that this equals."""
    numbers = [skeleton for skeleton, groups in enumerate(moves) if groups]
    names = {skeleton: capital(index) for index, skeleton in enumerate(numbers)}
    if latex:
        names = {skeleton: re.sub(r"([0-9]+)", r"_{\1}", name) for skeleton, name in names.items()}
    for skeleton in numbers:
        arguments = _ARGUMENTS[-len(moves[skeleton]) :]
        terms: Counter[str] = Counter()
        for group in range(len(arguments)):
            for prefix, branch, suffix in _terms(moves, skeleton, group, latex):
                forms = [(*form, step) for form, step in zip(branch.first, branch.step, strict=True)]
                call = forms and f"{names[branch.target]}({', '.join(form_text(f, arguments + 'i') for f in forms)})"
                terms[f"{prefix}{call or ''}{suffix}".strip().removesuffix(r"\,")] += 1
        listed = [term if times == 1 else f"{times} {term}" for term, times in terms.items()]
        yield f"{names[skeleton]}({', '.join(arguments)})", listed or ["0"]


def _terms(moves: Moves, skeleton: int, group: int, latex: bool) -> Iterator[tuple[str, Branch, str]]:
    """The least entry goes in a group of g entries, with i to its left. A term that carries on the sum joins it."""
    arity = len(moves[skeleton])
    arguments, size, space = _ARGUMENTS[-arity:], variable(group, arity), r"\," if latex else " "
    alone, right, left, split = (
        run_of(moves, skeleton, group, sides, 0, -1, size) for sides in (0, KEEPS_RIGHT, KEEPS_LEFT, MIDDLE)
    )
    name, low, high = arguments[group], 1, plus(size, -2)
    if split:
        if right and (right.target, right.first) == (split.target, split.first):
            right, low = None, 0
        if left and (left.target, left.first) == (split.target, split.at(plus(size, -1))):
            at_one = tuple(plus(form, plus(constant(1, arity), size, -1), form[group + 1]) for form in split.first)
            if low or (alone and (alone.target, alone.first) == (split.target, at_one)):
                left, high, alone = None, plus(size, -1), alone if low else None
    yield from (
        (f"[{name} {test} 1]{space}", each, "") for test, each in (("=", alone), (">", right), (">", left)) if each
    )
    if split and any(split.step):
        end = form_text(high, arguments)
        yield (rf"\sum_{{i={low}}}^{{{end}}} ", split, "") if latex else ("sum(", split, f", i={low}..{end})")
    elif split:
        count = plus(high, 1 - low)
        guard = f"[{name} > 1]{space}" if value(count, [1] * arity) < 0 else ""
        factor = f"({form_text(count, arguments)})" if count[0] else name
        yield f"{guard}{factor}{space}", split, ""


def scheme_to_json(basis: Basis, scheme: Scheme) -> str:
    return sealed("EnumerationScheme", 1, basis=basis.to_json(), **scheme.to_json())


def scheme_from_json(text: str | bytes) -> tuple[Basis, Scheme]:
    """Read what ``scheme_to_json`` wrote."""
    data = opened(text, "EnumerationScheme", "an enumeration scheme", [("basis", "symmetry", "moves")])
    try:
        basis = read_basis(data["basis"])
    except FinLabelError as error:
        raise damaged(str(error)) from None
    if data["symmetry"] not in [each.name for each in SYMMETRIES] or not _are_moves(data["moves"]):
        raise damaged("it needs a symmetry, and four moves for each group of each skeleton")
    return basis, Scheme.from_json(data)


def _are_moves(moves: Any) -> bool:
    def is_move(move: Any, cells: int, group: int, sides: int) -> bool:
        if not (isinstance(move, list) and len(move) == 2 and is_integers(move[:1]) and is_integers(move[1])):
            return move is None
        closed = [group + side for side, keeps in enumerate((KEEPS_LEFT, KEEPS_RIGHT)) if not sides & keeps]
        return (
            0 <= move[0] < len(moves)
            and len(move[1]) == cells
            and closed == [cell for cell, fused in enumerate(move[1]) if fused == -1]
            and set(move[1]) - {-1} == set(range(len(moves[move[0]])))
        )

    return (
        isinstance(moves, list)
        and all(isinstance(groups, list) and len(groups) <= len(_ARGUMENTS) for groups in moves)
        and [len(groups) for groups in moves[:1]] == [1]
        and all(
            isinstance(four, list)
            and len(four) == 4
            and all(is_move(move, len(groups) + 1, group, sides) for sides, move in enumerate(four))
            for groups in moves
            for group, four in enumerate(groups)
        )
    )
