"""Pictures of trees and of rules. Lengths are in inches, so that the labels' room is known."""

from __future__ import annotations

import cmath
import colorsys
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage_finlabel.errors import FinLabelError
from sage_finlabel.formats.labels import Rule, label_text
from sage_finlabel.runtime.startup import start_sage
from sage_finlabel.runtime.threads import require_main

_FONT_SIZE = 10
_CHARACTER = 0.09
_ROW = 0.75
_LONGEST_LABEL = 24
_GREY = (0.45, 0.45, 0.45)


class TreeNode(NamedTuple):
    """A node to draw. The nodes of a tree are listed level by level, from left to right."""

    text: str
    parent: int  # its index in the list, or -1
    label: str | None = None  # nodes with equal labels get one colour


class _Canvas:
    def __init__(self) -> None:
        require_main("drawing")
        start_sage()
        try:
            from sage.plot import arrow, graphics, line, point, text
        except ImportError:
            raise FinLabelError("pictures need Sage's plotting: pip install passagemath-plot") from None
        self._arrow, self._line, self._point, self._text = arrow.arrow2d, line.line2d, point.point2d, text.text
        self._graphics = graphics.Graphics()
        self._corners = [0j]

    def line(self, points: Sequence[complex], colour: Any = _GREY, arrow: bool = False) -> None:
        pairs = [(point.real, point.imag) for point in points]
        self._add(self._line(pairs[: -1 if arrow else None], color=colour, thickness=0.8, zorder=1), *points)
        if arrow:
            self._add(self._arrow(pairs[-2], pairs[-1], color=colour, width=0.8, arrowsize=2.2, zorder=1))

    def dot(self, place: complex, colour: Any) -> None:
        self._add(self._point([(place.real, place.imag)], color=colour, size=45, zorder=3), place)

    def text(
        self, words: str, place: complex, fill: Any = "white", colour: Any = "black", size: int = _FONT_SIZE
    ) -> None:
        box = {"boxstyle": "round,pad=0.2", "fc": fill, "ec": "none"}
        # A dollar sign would start matplotlib's mathematics.
        drawn = self._text(words.replace("$", r"\$"), (place.real, place.imag), color=colour, fontsize=size, zorder=4,
                           bounding_box=box)  # fmt: skip
        half = complex(_width(words) / 2, 0.15)
        self._add(drawn, place - half, place + half)

    def finish(self) -> Any:
        xs, ys = [corner.real for corner in self._corners], [corner.imag for corner in self._corners]
        graphics = self._graphics
        graphics.set_axes_range(min(xs) - 0.1, max(xs) + 0.1, min(ys) - 0.1, max(ys) + 0.1)
        graphics.set_aspect_ratio(1)
        graphics._set_extra_kwds({"axes": False, "figsize": (max(xs) - min(xs) + 0.7, max(ys) - min(ys) + 0.7)})
        return graphics

    def _add(self, drawn: Any, *corners: complex) -> None:
        for primitive in drawn:
            self._graphics.add_primitive(primitive)
        self._corners += corners


def _width(text: str) -> float:
    return len(text) * _CHARACTER + 0.14


def _colour(number: int, lightness: float) -> tuple[float, float, float]:
    """Step round the hues by the golden angle, so that neighbours differ."""
    return colorsys.hls_to_rgb((0.58 + number * 0.381966) % 1, lightness - 0.06 * (number % 3), 0.7)


def tree_picture(nodes: Sequence[TreeNode]) -> Any:
    """Draw a tree downwards from its root, with a key to the colours below it."""
    canvas = _Canvas()
    rooms = [0.0] * len(nodes)  # the width of each subtree
    for number in reversed(range(len(nodes))):
        rooms[number] = max(rooms[number], _width(nodes[number].text))
        if number:
            rooms[nodes[number].parent] += rooms[number]
    labels = list(dict.fromkeys(node.label for node in nodes if node.label is not None))
    places: list[complex] = []
    free: list[float] = []  # where the next child of each node begins
    for node, room in zip(nodes, rooms, strict=True):
        left, height = (free[node.parent], places[node.parent].imag - _ROW) if places else (0.0, 0.0)
        place = complex(left + room / 2, height)
        if places:
            free[node.parent] += room
            canvas.line([places[node.parent] - 0.1j, place + 0.1j])
        places.append(place)
        free.append(left)
        canvas.text(node.text, place, "white" if node.label is None else _colour(labels.index(node.label), 0.86))
    if labels:
        cell, top = max(_width(f"({label})") for label in labels), places[-1].imag - 0.6
        columns = max(2, int(rooms[0] / cell) - 1)
        canvas.text("labels:", complex(0.3, top))
        for number, label in enumerate(labels):
            row, column = divmod(number, columns)
            canvas.text(f"({label})", complex(0.7 + (column + 0.5) * cell, top - 0.3 * row), _colour(number, 0.86))
    return canvas.finish()


def rules_picture(rules: Sequence[Rule], total: int) -> Any:
    """Draw the first rules of a system with ``total`` labels, clockwise round a circle from the root."""
    canvas = _Canvas()
    texts = [label_text(rule.label) for rule in rules]
    texts = [f"({text})" if len(text) <= _LONGEST_LABEL else f"({text[:_LONGEST_LABEL]}...)" for text in texts]
    index = {rule.label: number for number, rule in enumerate(rules)}
    radius = max(1.0, len(rules) * max(map(_width, ["(1234)", *texts])) / (2 * math.pi))
    outwards = [-cmath.exp(-2j * math.pi * number / len(rules)) for number in range(len(rules))]
    taken = [radius * direction for direction in outwards]
    for source, (rule, text, direction) in enumerate(zip(rules, texts, outwards, strict=True)):
        colour, place = _colour(source, 0.42), radius * direction
        children = Counter(index[child] for child in rule.children if child in index)
        for target, times in children.items():
            path = _loop(place, direction) if target == source else _chord(place, radius * outwards[target])
            canvas.line(path, colour, arrow=True)
            if times > 1:
                spots = path[len(path) // 2 :][:1] if target == source else path[4:-6]
                spot = max(spots, key=lambda spot: min(0.45, *(abs(spot - other) for other in taken)))
                taken.append(spot)
                canvas.text(str(times), spot, colour=colour, size=_FONT_SIZE - 1)
        canvas.dot(place, colour)
        reach = 0.55 if source in children else 0.2
        canvas.text(text, place + reach * direction + complex(direction.real * _width(text) / 2, direction.imag * 0.1))
    if rules:
        shown = f"; the first {len(rules)} of {total:,} labels" if total > len(rules) else ""
        canvas.text(f"root {texts[0]}{shown}", -1j * (radius + 1 if len(rules) > 2 else 0.7))
    return canvas.finish()


def _loop(place: complex, direction: complex) -> list[complex]:
    return [place + 0.18 * direction * (1 - cmath.exp(2j * math.pi * step / 32)) for step in range(1, 29)] + [
        place + 0.18 * direction * (1 - cmath.exp(-0.25j))
    ]


def _chord(start: complex, end: complex) -> list[complex]:
    """Bend a little to one side, so that opposite edges stay apart, and stop short of the dot."""
    control = (start + end) / 2 * 0.8 + (end - start) * 0.1j
    last = 1 - 0.05 / abs(end - start)
    times = [step / 30 * (last - 0.1 / abs(end - start)) for step in range(31)] + [last]
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in times]
