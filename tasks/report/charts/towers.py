"""A retrocession programme as towers: one for each set of segments, on a scale of its own."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from schemas.settings.treaties import TreatyTerms
from schemas.settings.treaties.base import as_given, per_cent
from tasks.report.charts.shapes import Figure, Shape, shape

_WIDTH, _HEIGHT, _LEFT, _TOP, _FLOOR = 230, 170, 38, 8, 164
_LETTER, _LINE = 5.0, 11
# How far an unlimited cover is drawn, and a gap below the lowest layer at most, against the rest.
_UNLIMITED, _MOST_RETAINED = 1.5, 0.5


class _Layer(NamedTuple):
    terms: TreatyTerms
    bottom: float
    top: float


def towers(treaties: Sequence[TreatyTerms], marked: Collection[str] = ()) -> list[Figure]:
    """The treaties that are layers. A layer is as wide as its share; the `marked` stand out."""
    groups: dict[tuple[bool, frozenset[str], str | None], list[_Layer]] = {}
    for terms in treaties:
        if not terms.is_proportional:
            group = (not terms.per_event, frozenset(terms.all_segments), terms.currency)
            groups.setdefault(group, []).append(_Layer(terms, *terms.treaty(None).layer))
    return [_tower(groups[group], marked) for group in sorted(groups, key=lambda each: each[0])]


def _tower(layers: list[_Layer], marked: Collection[str]) -> Figure:
    edges = sorted({0.0, *(edge for each in layers for edge in each[1:] if edge < math.inf)})
    highest = edges[-1] or 1.0
    highest *= _UNLIMITED if any(each.top == math.inf for each in layers) else 1
    lowest = min(each.bottom for each in layers)
    retained = min(lowest, _MOST_RETAINED * (highest - lowest))

    def down(amount: float) -> float:
        height = min(amount, highest) - lowest + retained if amount else 0
        return _FLOOR - (_FLOOR - _TOP) * height / (highest - lowest + retained)

    shapes: list[Shape] = []
    labelled = math.inf
    for edge in edges:
        y = down(edge)
        shapes.append(shape("line", "rule" if edge else "zero", x1=_LEFT, x2=_WIDTH, y1=y, y2=y))
        if labelled - y >= _LINE - 2:
            text, labelled = as_given(edge), y
            shapes.append(shape("text", "tick", text, x=_LEFT - 4, y=y + 3.5, text_anchor="end"))
    columns = _side_by_side(layers)
    pitch = (_WIDTH - _LEFT) / len(columns)
    for number, column in enumerate(columns):
        for terms, bottom, top in column:
            is_alone = sum(each.bottom < top and bottom < each.top for each in layers) == 1
            width = _WIDTH - _LEFT if is_alone else pitch
            box = {"x": _LEFT + number * pitch, "y": down(top), "height": down(bottom) - down(top)}
            tone = "accent" if terms.name in marked else "light"
            shapes.append(shape("rect", "node", "", width=width - 2, **box))
            shapes.append(shape("rect", f"area {tone}", "", width=terms.share * (width - 2), **box))
            shapes += _name(terms, box, width)
    first = layers[0].terms
    note = "Each event" if first.per_event else "The year's loss"
    note += f", in {first.currency}" if first.currency else ""
    note += "; the retention is not to scale" if retained < lowest else ""
    return Figure(_title(first.all_segments), _WIDTH, _HEIGHT, shapes, note=note)


def _side_by_side(layers: list[_Layer]) -> list[list[_Layer]]:
    """Layers that overlap, such as those of two retro years, stand beside one another."""
    columns: list[list[_Layer]] = []
    for layer in sorted(layers, key=lambda each: each.bottom):
        column = next((each for each in columns if each[-1].top <= layer.bottom), None)
        if column is None:
            columns.append(column := [])
        column.append(layer)
    return columns


def _name(terms: TreatyTerms, box: dict[str, float], width: float) -> list[Shape]:
    if box["height"] < _LINE - 2:
        return []
    text = terms.name + (f", {per_cent(terms.share)}" if terms.share < 1 else "")
    room = max(int((width - 6) / _LETTER), 3)
    text = text if len(text) <= room else f"{text[: room // 2 - 1]}…{text[-room // 2 :]}"
    return [shape("text", "layer", text, x=box["x"] + 4, y=box["y"] + box["height"] / 2 + 3.3)]


def _title(segments: Sequence[str]) -> str:
    return ", ".join(segments) if len(segments) <= 3 else f"{len(segments)} segments"
