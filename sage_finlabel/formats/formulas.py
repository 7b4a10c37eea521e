"""Polynomials, rational functions and recurrences as text, from their coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

Coefficients = Sequence[int]  # from x^0


def sum_text(terms: Iterable[tuple[int, str]], times: str) -> str:
    """Write a sum of names with integer coefficients."""
    text = ""
    for coefficient, name in terms:
        if coefficient:
            size = abs(coefficient)
            body = name if size == 1 and name else f"{size}{times if name else ''}{name}"
            text += f" {'-' if coefficient < 0 else '+'} {body}" if text else "-" * (coefficient < 0) + body
    return text or "0"


def form_text(form: Sequence[int], names: Sequence[str]) -> str:
    """Write a constant and a coefficient for each name, tightly: ``2k-i+1``."""
    terms = sorted([*zip(form[1:], names, strict=True), (form[0], "")], key=lambda term: term[0] < 0)
    return sum_text(terms, "").replace(" ", "")


def capital(number: int) -> str:
    """Return a name from A, B, ..., Z, A1, B1, ..."""
    return f"{chr(ord('A') + number % 26)}{number // 26 or ''}"


def polynomial_text(coefficients: Coefficients, latex: bool = False) -> str:
    """Write a polynomial in x by increasing powers."""
    power = "x^{{{}}}" if latex else "x^{}"
    names = ["", "x", *map(power.format, range(2, len(coefficients)))]
    return sum_text(zip(coefficients, names, strict=False), "" if latex else "*")


def function_text(numerator: Coefficients, denominator: Coefficients) -> str:
    """Write a fraction as Sage input, without factoring it, and so without Sage."""
    top, bottom = polynomial_text(numerator), polynomial_text(denominator)
    return top if bottom == "1" else f"({top})/({bottom})" if " " in top else f"{top}/({bottom})"
