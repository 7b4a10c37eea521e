"""Lays out trees and rules. Lengths are in inches, so that the labels' room is known."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from sage_finlabel.errors import InvalidInputError, quote
from sage_finlabel.formats.canvas import BLACK, GREY, WHITE, Colour, Drawing, Line, Words, width
from sage_finlabel.formats.labels import Rule, label_text

_ROW, _RULE_ROW, _WIDEST = 0.75, 1.15, 12
_LONGEST_LABEL = 24
# Okabe and Ito's palette, which is safe for colour blindness.
_PALETTE = [
    tuple(part / 255 for part in bytes.fromhex(code))
    for code in ["56b4e9", "e69f00", "009e73", "cc79a7", "0072b2", "d55e00", "f0e442"]
]


class TreeNode(NamedTuple):
    """A node to draw. The nodes of a tree are listed level by level, from left to right."""

    text: str
    parent: int  # its index in the list, or -1
    label: str | None = None  # nodes with equal labels get one colour


def _style(number: int) -> tuple[Colour, Colour | None]:
    """Return a fill and an edge. Past the palette the colours come again, each time with another edge."""
    fill = tuple(0.35 + 0.65 * part for part in _PALETTE[number % len(_PALETTE)])
    edges: list[Colour | None] = [None, BLACK, *_PALETTE[4:6], GREY]
    return fill, edges[number // len(_PALETTE) % len(edges)]


def tree_drawing(nodes: Sequence[TreeNode], layout: str | None = None) -> Drawing:
    """Draw a tree downwards from its root, or round it if that would be too wide, above a legend."""
    spots, whole = _spots(nodes, [width(node.text) for node in nodes])
    if layout == "radial" or (layout is None and whole > _WIDEST):
        spots, whole = _spots(nodes, [0.24] * len(nodes))
        depth = max((level for _, level in spots), default=0) or 1
        ring = max(width(nodes[-1].text) + 0.35 if nodes else 0, (whole / math.tau + width("1" * depth) / 2) / depth)
        angles = [360 * middle / whole for middle, _ in spots]
        places = [
            cmath.rect(ring * level, math.radians(angle)) for (_, level), angle in zip(spots, angles, strict=True)
        ]
        angles = [(angle + 90) % 180 - 90 if level else 0 for (_, level), angle in zip(spots, angles, strict=True)]
    else:
        angles, edges = [0.0] * len(nodes), [(node.parent, n) for n, node in enumerate(nodes) if n]
        places = [complex(middle, -_ROW * level) for middle, level in spots]
        places = places if layout in (None, "layers") else _by_sage(layout, [node.text for node in nodes], edges)
    labels = list(dict.fromkeys(node.label for node in nodes if node.label is not None))
    drawing: list[Line | Words] = [Line([places[node.parent], places[n]]) for n, node in enumerate(nodes) if n]
    for node, place, angle in zip(nodes, places, angles, strict=True):
        fill, edge = (WHITE, None) if node.label is None else _style(labels.index(node.label))
        drawing.append(Words(node.text, place, fill, edge, angle))
    if labels:
        left, right = min(place.real for place in places), max(place.real for place in places)
        cell = max(width(f"({label})") for label in labels) + 0.05
        corner, columns = (
            complex(left, min(place.imag for place in places) - 0.8),
            max(2, int((right - left) / cell) - 1),
        )
        drawing.append(Words("labels:", corner))
        for number, label in enumerate(labels):
            row, column = divmod(number, columns)
            drawing.append(
                Words(f"({label})", corner + complex(0.45 + (column + 0.5) * cell, -0.3 * row), *_style(number))
            )
    return drawing


def _spots(nodes: Sequence[TreeNode], widths: list[float]) -> tuple[list[tuple[float, int]], float]:
    """Return the middle of each node's subtree with its level, and the width of the whole."""
    rooms = [0.0] * len(nodes)
    for number in reversed(range(len(nodes))):
        rooms[number] = max(rooms[number], widths[number])
        if number:
            rooms[nodes[number].parent] += rooms[number]
    spots: list[tuple[float, int]] = []
    free: list[float] = []  # where the next child of each node begins
    for node, room in zip(nodes, rooms, strict=True):
        left, level = (free[node.parent], spots[node.parent][1] + 1) if spots else (0.0, 0)
        if spots:
            free[node.parent] += room
        spots.append((left + room / 2, level))
        free.append(left)
    return spots, sum(rooms[:1])


def _digraph(size: int, edges: Sequence[tuple[int, int]]) -> Any:
    from sage.graphs.digraph import DiGraph

    return DiGraph([range(size), [(a, b) for a, b in edges if a != b]], format="vertices_and_edges")


def _by_sage(layout: Any, texts: Sequence[str], edges: Sequence[tuple[int, int]]) -> list[complex]:
    """Return the places of one of Sage's layouts, spread out so that the words have room."""
    graph = _digraph(len(texts), edges).to_undirected()
    if not isinstance(layout, str) or (not hasattr(graph, f"layout_{layout}") and layout != "circular"):
        raise InvalidInputError(f"layout must be 'layers', or one of Sage's such as 'circular', not {quote(layout)}")
    found = graph.layout(layout=layout, **({"tree_root": 0} if layout == "tree" else {}))
    places = [complex(*found[number]) for number in range(len(texts))]
    gaps = [abs(one - other) for n, one in enumerate(places) for other in places[:n]]
    scale = min((max(map(width, texts)) + 0.5) / (min(gaps) or 1e-9), 2 * _WIDEST / max(gaps)) if gaps else 1
    return [place * scale for place in places]


def _layers(texts: Sequence[str], edges: Sequence[tuple[int, int]]) -> list[complex]:
    """Labels that lead to each other go by their distance, and below all that only lead to them."""
    graph = _digraph(len(texts), edges)
    components, level = graph.strongly_connected_components_digraph(), dict[int, int]()
    for component in components.topological_sort():
        first = min(component)
        top = max((level[each] + 1 for n in component for each in graph.neighbors_in(n) if each in level), default=0)
        level |= {n: top + steps for n, steps in graph.subgraph(component).shortest_path_lengths(first).items()}
    places, cell = [0j] * len(texts), max(map(width, texts), default=0) + 0.9
    for depth in sorted(set(level.values())):
        row = [n for n in range(len(texts)) if level[n] == depth]
        row.sort(key=lambda n: sum(places[each].real for each in graph.neighbors_in(n)) / (graph.in_degree(n) or 1))
        for place, n in enumerate(row):
            places[n] = complex(cell * (place - (len(row) - 1) / 2), -_RULE_ROW * depth)
    return places


def rules_drawing(rules: Sequence[Rule], total: int, layout: str | None = None) -> Drawing:
    """Draw the first rules of a system with ``total`` labels. An edge and its multiplicity have its source's colour."""
    texts = [label_text(rule.label) for rule in rules]
    texts = [f"({text})" if len(text) <= _LONGEST_LABEL else f"({text[:_LONGEST_LABEL]}...)" for text in texts]
    index = {rule.label: number for number, rule in enumerate(rules)}
    edges = Counter((n, index[child]) for n, rule in enumerate(rules) for child in rule.children if child in index)
    places = (_layers if layout in (None, "layers") else partial(_by_sage, layout))(texts, list(edges))
    drawing: list[Line | Words] = [Words(*each, *_style(n)) for n, each in enumerate(zip(texts, places, strict=True))]
    lines = {(a, b): _loop(places[a], texts[a]) if a == b else _curve(a, b, places, texts) for a, b in edges}
    taken = list(_outlines(places, texts))
    for (source, target), times in edges.items():
        colour, path = _PALETTE[source % len(_PALETTE)], lines[source, target]
        drawing.append(Line(path, tuple(0.85 * part for part in colour), is_arrow=True))
        if times > 1:
            others = [point for line in lines.values() if line is not path for point in line]
            spots = [path[len(path) // 2]] if source == target else path[2:-3] or path
            taken.append(max(spots, key=lambda spot: (_room(spot, taken, 0.3), _room(spot, others, 0.2))))
            drawing.append(Words(str(times), taken[-1], WHITE, colour))
    if rules:
        shown = f"; the first {len(rules)} of {total:,} labels" if total > len(rules) else ""
        drawing.append(Words(f"root {texts[0]}{shown}", complex(0, min(place.imag for place in places) - 0.7)))
    return drawing


def _room(spot: complex, others: Sequence[complex], enough: float) -> float:
    return min([enough, *(abs(spot - other) for other in others)])


def _outlines(places: Sequence[complex], texts: Sequence[str]) -> Iterator[complex]:
    return (place + width(text) * n / 5 for place, text in zip(places, texts, strict=True) for n in range(-2, 3))


def _loop(place: complex, text: str) -> list[complex]:
    centre = place + width(text) / 2 + 0.12
    return [centre - cmath.rect(0.19, -math.tau * step / 24) for step in range(3, 23)]


def _curve(source: int, target: int, places: Sequence[complex], texts: Sequence[str]) -> list[complex]:
    """Bend as little as keeps the edge off the other labels, and stop at the edges of the two that it joins."""
    start, end = places[source], places[target]

    def touches(point: complex, n: int, margin: float = 0) -> bool:
        return (
            abs((point - places[n]).real) < width(texts[n]) / 2 + margin
            and abs((point - places[n]).imag) < 0.13 + margin
        )

    def path(bend: float) -> list[complex]:
        control, steps = (start + end) / 2 + (end - start) * bend * 1j, 12 + int(8 * abs(end - start))
        points = (
            (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in (n / steps for n in range(steps))
        )
        return [point for point in points if not touches(point, source) and not touches(point, target)]

    others = [n for n in range(len(places)) if n not in (source, target)]
    paths = (path(bend) for bend in (0.1, -0.2, 0.25, -0.35, 0.4, -0.5, 0.55))
    best = min(paths, key=lambda points: sum(touches(point, n, 0.1) for point in points for n in others))
    return best if best[2:] else [start, (start + end) / 2, end]
