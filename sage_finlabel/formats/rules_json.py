"""Succession rules as versioned JSON, in both directions."""

from __future__ import annotations

import json
import zlib
from typing import Any

from sage_finlabel.errors import InvalidInputError, quote
from sage_finlabel.formats.labels import Label, PermutationLabel, Rule
from sage_finlabel.patterns.files import decode
from sage_finlabel.runtime.limits import MAX_LABEL_DEPTH, MAX_RULES_TEXT, enforce
from sage_finlabel.stored import check_version

FORMAT, VERSION = "sage_finlabel.SuccessionRules", 1


def rules_to_json(rules: list[Rule]) -> str:
    """Write a whole system, whose first rule is the root's."""
    index = {rule.label: number for number, rule in enumerate(rules)}
    labels = [_write_label(rule.label, 0) for rule in rules]
    children = [[index[child] for child in rule.children] for rule in rules]
    content = {"labels": labels, "children": children, "checksum": _checksum(labels, children)}
    return json.dumps({"format": FORMAT, "version": VERSION, **content})


def rules_from_json(text: str | bytes) -> list[Rule]:
    """Read what ``rules_to_json`` wrote."""
    if not isinstance(text, (str, bytes)):
        raise InvalidInputError(f"saved rules must be JSON text, not {quote(text)}")
    enforce(len(text), MAX_RULES_TEXT, "the number of characters in the saved rules")
    try:
        data = json.loads(decode(text) if isinstance(text, bytes) else text.lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise _damaged(f"it is not JSON ({error})") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InvalidInputError(f"this JSON does not hold succession rules: its format is not {FORMAT!r}")
    check_version(data.get("version"), VERSION, "the JSON text")
    written, children = data.get("labels"), data.get("children")
    if not (isinstance(written, list) and isinstance(children, list) and len(written) == len(children)):
        raise _damaged("it needs lists of labels and of children, equally long")
    labels = [_read_label(label, 0) for label in written]
    for row in children:
        if not (_is_integers(row) and all(0 <= child < len(labels) for child in row)):
            raise _damaged(f"{quote(row)} is not a list of label numbers")
    if data.get("checksum") != _checksum(written, children):
        raise _damaged("its checksum does not match")
    return [Rule(label, [labels[child] for child in row]) for label, row in zip(labels, children, strict=True)]


def _checksum(labels: list[Any], children: list[list[int]]) -> int:
    """A changed digit would otherwise load as other, equally plausible rules."""
    return zlib.crc32(json.dumps([labels, children], separators=(",", ":")).encode())


def _damaged(reason: str) -> InvalidInputError:
    return InvalidInputError(f"the JSON text is damaged: {reason}")


def _is_integers(value: Any) -> bool:
    return isinstance(value, list) and all(type(item) is int for item in value)


def _write_label(label: Label, depth: int) -> Any:
    if isinstance(label, PermutationLabel):
        return {"permutation": list(label.entries)}
    if isinstance(label, tuple) and depth < MAX_LABEL_DEPTH:
        return [_write_label(part, depth + 1) for part in label]
    if type(label) in (int, str):
        return label
    raise InvalidInputError(
        f"the label {quote(label)} has no JSON form: use integers, strings, permutations or tuples of them, or save()"
    )


def _read_label(value: Any, depth: int) -> Label:
    if isinstance(value, dict) and list(value) == ["permutation"]:
        entries = value["permutation"]
        if _is_integers(entries) and sorted(entries) == list(range(1, len(entries) + 1)):
            return PermutationLabel(tuple(entries))
    elif isinstance(value, list) and depth < MAX_LABEL_DEPTH:
        return tuple(_read_label(part, depth + 1) for part in value)
    elif type(value) in (int, str):
        return value
    raise _damaged(f"{quote(value)} is not a label")
