"""Charts with two axes: curves, dots and columns."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from tasks.report.charts import axes
from tasks.report.charts.axes import Axis
from tasks.report.charts.shapes import TONES, Figure, Key, Shape, Tone, shape

HALF, WHOLE = 400, 820
_HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 250, 64, 18, 10, 42
Points = Iterable[tuple[float, float]]


# A point's name is cut to this many letters. The two sizes are in pixels.
_LONGEST_NAME = 22
_LETTER_WIDTH, _LINE_HEIGHT = 5.2, 11
# A name avoids the curves only if one of this many nearest places allows that.
_NEAR_PLACES = 14


class _Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "_Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def contains(self, other: "_Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.top <= other.top and other.bottom <= self.bottom


def _boxes_around(x: float, y: float, width: float) -> Iterator[_Box]:
    """Places for a name, the nearest first. The curves fall, so upper right and lower left lead."""
    for lines in range(1, 12):
        gap, rise = 4 + 3 * lines, _LINE_HEIGHT * lines
        right, left, above, below = (
            x + gap,
            x - gap - width,
            y - rise - 3,
            y + rise - _LINE_HEIGHT + 3,
        )
        for start, top in ((right, above), (left, below), (left, above)):
            yield _Box(start, top, start + width, top + _LINE_HEIGHT)


@dataclass
class Plot:
    """A chart in the making. What lies outside its axes is left out."""

    x: Axis
    y: Axis
    x_title: str
    y_title: str
    width: int = HALF
    x_tick: Callable[[float], str] = axes.label
    y_tick: Callable[[float], str] = axes.label
    height: int = _HEIGHT
    _shapes: list[Shape] = field(default_factory=list, init=False)
    _legend: list[Key] = field(default_factory=list, init=False)

    def line(self, points: Points, label: str, tone: Tone, *, dashed: bool = False) -> None:
        if len(placed := self._svg_points(points)) > 1:
            style = f"line {tone}{' dashes' if dashed else ''}"
            self._shapes.append(shape("polyline", style, points=" ".join(placed)))
            self._legend.append(Key(label, tone, "dashes" if dashed else "line"))

    def dots(self, points: Points, label: str, tone: Tone) -> None:
        # One path of round line ends stays small for thousands of losses.
        path = "".join(f"M{point}h0" for point in dict.fromkeys(self._svg_points(points)))
        self._shapes.append(shape("path", f"dots {tone}", d=path))
        self._legend.append(Key(label, tone, "dot"))

    def names(self, points: Iterable[tuple[float, float, str]]) -> None:
        """Name these points, each at the nearest place that no other name or point takes."""
        placed = [
            (self._x_pixel(x), self._y_pixel(y), text)
            for x, y, text in points
            if _is_on_axis(self.x, x) and _is_on_axis(self.y, y)
        ]
        taken = [_Box(x - 3, y - 3, x + 3, y + 3) for x, y, _ in placed]
        curves = [
            _Box(x - 1, y - 1, x + 1, y + 1)
            for each in self._shapes
            for pair in each.attributes.get("points", "").split()
            for x, y in [map(float, pair.split(","))]
        ]
        for x, y, text in placed:
            text = text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
            room = _Box(_LEFT + 2, _TOP, self.width - 1, self.height - _BOTTOM - 1)
            width = _LETTER_WIDTH * (len(text) + 0.35 * sum(map(str.isupper, text)))
            free = [
                box
                for box in _boxes_around(x, y, width)
                if room.contains(box) and not any(map(box.overlaps, taken))
            ]
            if free:
                near = free[:_NEAR_PLACES]
                box = next((b for b in near if not any(map(b.overlaps, curves))), free[0])
                taken.append(box)
                end = box.left if box.left > x else box.right
                self._shapes += [
                    shape("line", "leader", x1=x, y1=y, x2=end, y2=(box.top + box.bottom) / 2),
                    shape(
                        "text",
                        "point",
                        text,
                        x=end,
                        y=box.bottom - 2,
                        text_anchor="start" if box.left > x else "end",
                    ),
                ]

    def area(self, points: Sequence[tuple[float, float]], label: str, tone: Tone) -> None:
        outline = self._svg_points([(points[0][0], 0), *points, (points[-1][0], 0)])
        self._shapes.append(shape("polygon", f"area {tone}", points=" ".join(outline)))
        self._legend.append(Key(label, tone))

    def interval(self, ranges: Iterable[tuple[float, float, float]], label: str) -> None:
        """Shade from a lower to an upper value at each place, as far as the axis reaches."""
        known = [(x, low, min(high, self.y.high)) for x, low, high in ranges if low < self.y.high]
        outline = [*((x, low) for x, low, _ in known), *((x, high) for x, _, high in known[::-1])]
        if placed := self._svg_points(outline):
            self._shapes.append(shape("path", "interval light", d=f"M{' '.join(placed)}Z"))
            self._legend.append(Key(label, "light"))

    def columns(self, series: Mapping[str, Mapping[int, float]]) -> None:
        """One stack a year, of at most as many series as there are tones."""
        stack_tops: dict[tuple[int, bool], float] = {}
        half_width = min(0.38 * (self._x_pixel(1) - self._x_pixel(0)), 22)
        tones = TONES[: len(series)] if len(series) > 1 else ("mid",)
        for (label, values), tone in zip(series.items(), tones, strict=True):
            for year, value in values.items():
                start = stack_tops.get((year, value > 0), 0.0)
                stack_tops[year, value > 0] = start + value
                top, bottom = sorted((self._y_pixel(start), self._y_pixel(start + value)))
                box = {"x": self._x_pixel(year) - half_width, "y": top, "height": bottom - top}
                self._shapes.append(shape("rect", f"area {tone}", "", width=2 * half_width, **box))
            self._legend.append(Key(label, tone))

    def band(self, start: float) -> None:
        """Shade all that lies to the right of `start`."""
        box = {"x": self._x_pixel(start), "y": _TOP, "height": self.height - _BOTTOM - _TOP}
        self._shapes.append(shape("rect", "band", "", width=self.width - _RIGHT - box["x"], **box))

    def steps(self, points: Sequence[tuple[float, float]], tone: Tone) -> None:
        """A thin staircase that keeps each point's height back to the point before."""
        corners = [p for (left, _), (x, y) in pairwise(points) for p in ((left, y), (x, y))]
        placed = dict.fromkeys(self._svg_points([*points[:1], *corners]))
        self._shapes.append(shape("polyline", f"steps {tone}", points=" ".join(placed)))

    def flag(self, at: float, text: str, row: int = 0) -> None:
        """A vertical line with its name; `row` keeps the names of close ones apart."""
        x, y = self._x_pixel(at), _TOP + 14 + 18 * row
        side, gap = ("end", -4) if self.x.place(at) > 0.8 else ("start", 4)
        self._shapes += [
            shape("line", "flag", x1=x, x2=x, y1=y - 11, y2=self.height - _BOTTOM),
            shape("text", "name", text, x=x + gap, y=y, text_anchor=side),
        ]

    def figure(self, title: str, note: str = "") -> Figure:
        return Figure(
            title, self.width, self.height, [*self._frame(), *self._shapes], self._legend, note
        )

    def _frame(self) -> Iterable[Shape]:
        right, floor = self.width - _RIGHT, self.height - _BOTTOM
        for tick in self.x.ticks:
            x = self._x_pixel(tick)
            yield shape("line", "rule", x1=x, x2=x, y1=_TOP, y2=floor + 4)
            yield shape("text", "tick", self.x_tick(tick), x=x, y=floor + 16, text_anchor="middle")
        for tick in self.y.ticks:
            y = self._y_pixel(tick)
            yield shape("line", "rule" if tick else "zero", x1=_LEFT, x2=right, y1=y, y2=y)
            yield shape("text", "tick", self.y_tick(tick), x=_LEFT - 6, y=y + 4, text_anchor="end")
        yield shape("line", "zero", x1=_LEFT, x2=right, y1=floor, y2=floor)
        yield shape("text", "axis", self.x_title, x=(_LEFT + right) / 2, y=self.height - 7)
        turned = f"translate(12 {(_TOP + floor) / 2}) rotate(-90)"
        yield shape("text", "axis", self.y_title, transform=turned)

    def _x_pixel(self, value: float) -> float:
        return _LEFT + (self.width - _LEFT - _RIGHT) * self.x.place(value)

    def _y_pixel(self, value: float) -> float:
        return self.height - _BOTTOM - (self.height - _BOTTOM - _TOP) * self.y.place(value)

    def _svg_points(self, points: Points) -> list[str]:
        return [
            f"{self._x_pixel(x):.1f},{self._y_pixel(y):.1f}"
            for x, y in points
            if _is_on_axis(self.x, x) and _is_on_axis(self.y, y)
        ]


def by_year(
    series: Mapping[str, Mapping[int, float]], x_title: str, y_title: str, width: int = WHOLE
) -> Plot:
    """Stacked columns, on axes that fit them."""
    years = sorted({year for values in series.values() for year in values})
    stacks = [
        sum(side(values.get(year, 0.0), 0.0) for values in series.values())
        for year in years
        for side in (min, max)
    ]
    x = axes.yearly(years[0], years[-1], 20 if width == WHOLE else 8)
    plot = Plot(x, axes.linear(stacks), x_title, y_title, width, str)
    plot.columns(series)
    return plot


def _is_on_axis(axis: Axis, value: float) -> bool:
    if not math.isfinite(value) or (axis.logarithmic and value <= 0):
        return False
    return -1e-4 <= axis.place(value) <= 1 + 1e-4
