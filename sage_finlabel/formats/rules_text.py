"""Succession rules as text, in both directions."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator

from sage_finlabel.errors import InvalidInputError, quote
from sage_finlabel.formats.labels import BARE_WORD, NUMBERS, Label, PermutationLabel, Rule, label_text
from sage_finlabel.runtime.budget import current
from sage_finlabel.runtime.limits import MAX_CHILDREN, MAX_LABEL_DEPTH, MAX_RULES_TEXT, enforce

NO_RULES = "no labels: the tree is empty"
SUMMARY_RULES = 40  # more rules than this are summarised by the first half of them

_TOKEN = re.compile(
    rf'\s*(?:(?P<mark>[(),]|#.*)|(?P<quoted>"(?:[^"\\]|\\.)*")|(?P<bare>{BARE_WORD.pattern})|(?P<bad>\S))'
)
ARROWS = ("~>", "->", "⇝", "↝", "→", "↦", r"\leadsto", r"\rightsquigarrow", r"\rightarrow", r"\to")
ROOT_WORDS = ("root", "root:", "axiom", "axiom:")
_POWER = re.compile(r"\^ ?(?:([0-9]{1,9})|\{([0-9]{1,9})\})")


class _Numbers(str):
    """The digits of a label, before it is known whether they are an integer or a permutation."""


def rule_line(rule: Rule) -> str:
    """Write one rule."""
    return f"({label_text(rule.label)}) ~> {''.join(f'({label_text(child)})' for child in rule.children)}".rstrip()


def rules_text(rules: list[Rule], total: int) -> str:
    """Write the first rules of a system with ``total`` labels, the root's first."""
    if not total:
        return NO_RULES
    rest = [f"... and {total - len(rules):,} more rules: {total:,} labels in all"] if total > len(rules) else []
    return "\n".join([f"root ({label_text(rules[0].label)})", *map(rule_line, rules), *rest])


def read_rules(text: str) -> tuple[list[Label], list[Rule]]:
    """
    Return the roots that the text names, and its rules.

    Digits are permutations if every label reads as one and (1) is among them, and otherwise integers.
    """
    enforce(len(text), MAX_RULES_TEXT, "the number of characters in the rules")
    text = text.lstrip("\ufeff")
    if text.strip() == NO_RULES:
        return [], []
    roots: list[Label] = []
    rules: list[Rule] = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            items = _repeated(_items(line))
        except ValueError:
            items = [(False, "")]
        labels = [label for is_label, label in items if is_label]
        words = [(index, str(word)) for index, (is_label, word) in enumerate(items) if not is_label]
        if (len(labels) == 1 and len(words) == 1 and words[0][0] == 0 and words[0][1].lower() in ROOT_WORDS) or (
            len(items) == len(labels) == 1 and not roots and not rules
        ):
            roots += labels
        elif len(words) == 1 and words[0][0] == 1 and words[0][1] in ARROWS:
            rules.append(Rule(labels[0], labels[1:]))
        elif items:
            raise InvalidInputError(f"line {number}, {quote(line)}, is not like 'root (1)' or '(1) ~> (1)(2)'")
    if not rules:
        raise InvalidInputError("the text has no rules; a rule is written like '(1) ~> (1)(2)'")
    heads = [rule.label for rule in rules]
    read = _as_permutation if "1" in heads and all(map(_as_permutation, heads)) else _as_numbers
    return (
        [read(root) or _as_numbers(root) for root in roots],
        [Rule(read(label), [read(child) or _as_numbers(child) for child in children]) for label, children in rules],
    )


def _repeated(items: Iterable[tuple[bool, Label]]) -> list[tuple[bool, Label]]:
    """Write out each child with a power, such as ``(3)^2``."""
    found: list[tuple[bool, Label]] = []
    follows_child = has_arrow = False
    for is_label, item in items:
        if follows_child and not is_label and (power := _POWER.fullmatch(str(item))):
            times = int(power[1] or power[2])
            enforce(len(found) - 3 + times, MAX_CHILDREN, "the number of children of one label")
            current().reserve(100 * times)
            found[-1:] *= times
        else:
            found.append((is_label, item))
        follows_child, has_arrow = is_label and has_arrow, has_arrow or (not is_label and item in ARROWS)
    return found


def _items(line: str) -> Iterator[tuple[bool, Label]]:
    """Yield the labels of a line, and the words between them, each with whether it is a label."""
    budget = current()
    stack: list[list[list[Label]]] = []  # for each open parenthesis, what stands between its commas
    for token in _TOKEN.finditer(line.rstrip()):
        budget.check()
        mark = token["mark"]
        if mark and mark[0] == "#":
            break
        if token["bad"] or len(stack) > MAX_LABEL_DEPTH or (not stack and mark in (")", ",")):
            raise ValueError
        if mark == "(":
            stack.append([[]])
        elif mark == ",":
            stack[-1].append([])
        elif mark == ")":
            label = _closed(stack.pop())
            if stack:
                stack[-1][-1].append(label)
            else:
                yield True, label
        elif not stack:
            yield False, token[0].strip()
        elif token["quoted"]:
            stack[-1][-1].append(json.loads(token["quoted"]))
        else:
            stack[-1][-1].append(_Numbers(token["bare"]) if NUMBERS.fullmatch(token["bare"]) else token["bare"])
    if stack:
        raise ValueError


def _closed(parts: list[list[Label]]) -> Label:
    filled = parts if parts[-1] else parts[:-1]
    if any(len(part) != 1 for part in filled):
        raise ValueError
    return parts[0][0] if len(parts) == len(filled) == 1 else tuple(part[0] for part in filled)


def _as_permutation(label: Label) -> Label:
    if not isinstance(label, _Numbers):
        return None
    entries: Iterable[str] = label.split() if " " in label else label
    if set(entries) != {str(value) for value in range(1, len(list(entries)) + 1)}:
        return None
    return PermutationLabel(tuple(map(int, entries)))


def _as_numbers(label: Label) -> Label:
    if isinstance(label, tuple):
        return tuple(map(_as_numbers, label))
    if not isinstance(label, _Numbers):
        return label
    return int(label) if " " not in label and len(label) < 4000 and str(int(label)) == label else str(label)
