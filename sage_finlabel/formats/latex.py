"""LaTeX for bases and rules. It is for math mode, needs only amssymb, and suits MathJax too."""

from __future__ import annotations

import re

from sage_finlabel.formats.labels import Label, Rule, label_text
from sage_finlabel.patterns.basis import Basis, pattern_text
from sage_finlabel.patterns.mesh import Mesh, meshes_of

_MOST_PATTERNS = 30
_CHILDREN_PER_LINE = 60  # characters
_ESCAPES = {
    **{character: "\\" + character for character in "_%#$&{} "},
    **{character: f"{{{character}}}" for character in "<>'+=*:;,"},
    "\\": r"{\backslash}",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "-": r"\mbox{-}",
}


def escaped(text: str) -> str:
    """Set text so that none of it is taken as a command. Characters outside ASCII appear by their code."""
    parts = (_ESCAPES.get(each, each) if " " <= each <= "~" else f"[U{{+}}{ord(each):04X}]" for each in text)
    return rf"\mathtt{{{''.join(parts)}}}"


def _label(label: Label) -> str:
    text = label_text(label)
    return "(" + (text.replace(" ", r"\,") if re.fullmatch(r"[-0-9 ,()]*", text) else escaped(text)) + ")"


def mesh_latex(mesh: Mesh) -> str:
    """Set a pattern. Adjacent entries are underlined."""
    if not mesh.shaded:
        return pattern_text(mesh.pattern).replace(" ", r"\,") or r"\varepsilon"
    if blocks := mesh.blocks():
        return "".join(rf"\underline{{{b}}}" if b[1:] else b for b in blocks).replace(r"}\u", r"}\,\u")
    return mesh.text().replace("{}", r"\emptyset").replace("{", r"\{").replace("}", r"\}")


def named_latex(symbol: str, basis: Basis) -> str:
    """Set a name such as Av(132, 3241)."""
    patterns = list(map(mesh_latex, meshes_of(basis[:_MOST_PATTERNS])))
    return rf"\mathrm{{{symbol}}}(" + ", ".join(patterns + [r"\ldots"] * (len(basis) > _MOST_PATTERNS)) + ")"


def rules_latex(rules: list[Rule], total: int | None) -> str:
    """Set the first rules of a system with ``total`` labels, or with an unknown number."""
    if not rules:
        return r"\emptyset"
    rows = [rf"\mbox{{root}} & & {_label(rules[0].label)}"]
    for label, children in rules:
        row, width = rf"{_label(label)} & \leadsto & " + ("" if children else r"\emptyset"), 0
        for child in children:
            if width > _CHILDREN_PER_LINE:
                rows.append(row)
                row, width = "& & ", 0
            row, width = row + _label(child), width + len(label_text(child)) + 2
        rows.append(row)
    if total != len(rules):
        rows.append(r"& \vdots & " + (rf"\mbox{{{total} labels in all}}" if total else ""))
    return "\\begin{array}{rcl}\n" + " \\\\\n".join(rows) + "\n\\end{array}"
