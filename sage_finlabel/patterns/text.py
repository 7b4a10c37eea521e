"""Reads patterns from text, in the spellings of papers and of other programs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from sage_finlabel.errors import InvalidBasisError, quote
from sage_finlabel.patterns.pieces import Piece, checked, enforce_count, from_digits, is_permutation
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.limits import MAX_BASIS_TEXT, MAX_LENGTH, enforce

_PLAIN_CHARACTERS: dict[int, int | str] = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"), " "),  # invisible marks
    **dict.fromkeys(map(ord, "\u201c\u201d"), '"'),
    **dict.fromkeys(map(ord, "\u2018\u2019"), "'"),
    ord("\u3001"): ",",
}
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\(?:operatorname|mathrm|mathcal|mathsf|text|textrm)\{Av\}|\\Av\b", "Av"),
        (r"\\(?:left|right)\b", ""),
        (r"\\([{}])", r"\1"),
        (r"\\[,;:! ()\[\]]|\$|~|[^\S\n ]", " "),
        (r"\"([^\"\n]*)\"|'([^'\n]*)'", r";\1\2;"),
        (r"\band\b|[_:]", ";"),
    )
]
_TOKEN = re.compile(
    r"""(?P<wrapper>(?i:Av)\ *[(\[{])
      | (?P<numbers>(?:[0-9]+[\s,;]+){1,1000})
      | (?P<long>[0-9]*(?:\([1-9][0-9]+\)[0-9]*)+)
      | (?P<open>(?:Basis|Permutation|Perm)\(|[(\[{])
      | (?P<close>[)\]}])
      | (?P<gap>[\s,;]+)
      | (?P<word>[^\s,;()\[\]{}]+)""",
    re.VERBOSE,
)
_LONG_ENTRY = re.compile(r"\(([0-9]+)\)|([0-9])")
_NUMBER = re.compile(r"[0-9]+")
_DEEPEST_BRACKETS = 100
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# Separators, the strongest first. A comma is usually stronger than a space, but not in "1,3,2 3,2,4,1".
_SEPARATORS = (("\n", ";", ",", " "), ("\n", ";", " ", ","))


@dataclass
class _Group:
    """The inside of one pair of brackets, or the whole text."""

    opener: str
    depth: int  # the brackets around it, its own included; those of Av(...) do not count
    run: list[str] = field(default_factory=list)  # numbers and separators since the last bracket
    is_empty: bool = True


def plain_lines(text: str) -> list[str]:
    """Return the lines without their comments, and with look-alike characters made plain."""
    return [line.partition("#")[0].strip() for line in text.translate(_PLAIN_CHARACTERS).splitlines()]


def read_text(text: str) -> list[Piece]:
    """Return the patterns in ``text``."""
    enforce(len(text), MAX_BASIS_TEXT, "the number of characters in the basis")
    text = "\n".join(plain_lines(text))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    if not text.strip(" \n,;"):
        raise InvalidBasisError("the basis is blank; for the class of all permutations write []")
    pieces: list[Piece] = []
    stack = [_Group("", 0)]
    stray_brackets = ""
    budget = current()
    for token in _TOKEN.finditer(text):
        budget.check()
        enforce_count(len(pieces))
        enforce(len(stack), _DEEPEST_BRACKETS, "the depth of the brackets")
        kind, group = token.lastgroup, stack[-1]
        _check_token(token)
        if kind in ("numbers", "word", "gap"):
            group.run.append(token[0])
        elif kind == "long":
            pieces += _read_run(group) + _read_long(token[0])
        elif kind == "close":
            if _CLOSERS.get(group.opener[-1:]) != token[0]:
                raise InvalidBasisError(f"the bracket that ends {quote(text[: token.end()][-40:])} closes nothing")
            if group.is_empty and group.depth > 1:
                pieces.append(Piece((), "[]"))
            elif group.is_empty:
                stray_brackets = group.opener + token[0]
            pieces += _read_run(stack.pop(), one_pattern=group.depth > 1 or (group.depth == 1 and bool(pieces)))
        else:
            pieces += _read_run(group)
            stack.append(_Group(token[0], group.depth + (kind == "open")))
        group.is_empty &= kind == "gap"
    if len(stack) > 1:
        raise InvalidBasisError(f"the bracket {quote(stack[-1].opener)} is never closed")
    pieces += _read_run(stack[0])
    if stray_brackets and pieces:
        raise InvalidBasisError(f"{quote(stray_brackets)} stands beside other patterns; the empty pattern is [[]]")
    return pieces


def _check_token(token: re.Match[str]) -> None:
    """Refuse a word that is not a number, and a number that touches a bracket from outside."""
    word, text = token[0], token.string
    if token.lastgroup == "word" and not _NUMBER.fullmatch(word):
        marked = re.search(r"[0-9][-\u0304\u0305\u2010-\u2015\u2212]|bar|line", word)
        hint = "only classical patterns are supported" if marked else "its entries must be whole numbers"
        raise InvalidBasisError(f"{quote(word)} is not a pattern: {hint}")
    before, after = text[token.start() - 1 : token.start()], text[token.end() : token.end() + 1]
    if word[0].isdigit() and (before in _CLOSERS.values() or (word.isdigit() and after in _CLOSERS)):
        around = text[max(0, token.start() - 10) : token.end() + 10]
        raise InvalidBasisError(f"{quote(around)} has brackets inside a pattern: only classical patterns are supported")


def _read_long(word: str) -> list[Piece]:
    """Read ``(10)123456789``. With no bare digit the brackets hold whole patterns, as in ``(132)``."""
    entries = _LONG_ENTRY.findall(word)
    enforce(len(entries), MAX_LENGTH, "the number of entries")
    if not any(digit for _, digit in entries):
        return [from_digits(number) for number, _ in entries]
    return [checked([_value(number or digit) for number, digit in entries], word)]


def _value(digits: str) -> int:
    """Return the number, or a value that no permutation holds if it is not written as one."""
    return int(digits) if len(digits) < 10 and (digits == "0" or digits[0] != "0") else 10**9


def _read_run(group: _Group, one_pattern: bool = False) -> list[Piece]:
    """Read, and clear, the numbers that the group has collected."""
    run = "".join(group.run).strip(" \n,;")
    group.run.clear()
    numbers = _NUMBER.findall(run)
    if one_pattern and any(len(number) == 1 for number in numbers):
        return [checked([_value(number) for number in numbers], run)]
    try:
        return _split(run, _SEPARATORS[0])
    except InvalidBasisError as error:
        try:
            return _split(run, _SEPARATORS[1])
        except InvalidBasisError:
            raise error from None


def _split(run: str, separators: tuple[str, ...]) -> list[Piece]:
    """Read a flat list: one pattern if its numbers are a permutation, and otherwise part by part."""
    current().check()
    numbers = _NUMBER.findall(run)
    if len(numbers) < 2:
        return [from_digits(number) for number in numbers]
    parts = [part for part in run.split(separators[0]) if part.strip(" \n,;")]
    if len(parts) > MAX_LENGTH:  # too many for one permutation as well
        enforce_count(len(parts))
    if len(parts) == 1:
        return _split(run, separators[1:])
    values = [_value(number) for number in numbers]
    # Entries such as 2 or 7 are no patterns, so a list that is mostly made of them was meant as one.
    mostly_entries = len(parts) == len(numbers) and 2 * sum(1 < value < 10 for value in values) > len(values)
    if is_permutation(values) or mostly_entries:
        return [checked(values, run.strip(" \n,;"))]
    return [piece for part in parts for piece in _split(part, separators[1:])]
