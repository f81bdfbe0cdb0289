"""Bar charts and waterfalls.

Each is a table with a drawing in every row. The browser then wraps long names and breaks a long
chart over pages, and the figures stand beside their bars.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from tasks.report import formats
from tasks.report.charts import axes
from tasks.report.charts.shapes import Key, Shape, Tone, shape
from tasks.report.grid import Column, Grid, Strip, words

# In per cent of the column: room for half a tick's label at each end.
_MARGIN = 6


@dataclass(frozen=True)
class Bar:
    """A bar from `start` to `end`. One that is blank or infinite is not drawn."""

    end: float
    start: float = 0.0
    tone: Tone = "mid"


@dataclass(frozen=True)
class Marker:
    """A diamond, for what a bar is compared with."""

    at: float


@dataclass(frozen=True)
class Link:
    """A hairline from a row's bar up or down to its neighbour's."""

    at: float
    upwards: bool


Piece = Bar | Marker | Link


@dataclass(frozen=True)
class Stage:
    """A row of a waterfall: a change, or with `total` a level."""

    label: str
    value: float
    total: bool = False


def strip(
    unit: str,
    rows: Iterable[Sequence[Piece]],
    legend: Sequence[Key] = (),
    tick: Callable[[float], str] = axes.label,
) -> Strip:
    """The chart of a `Grid`: the pieces of each row, on one axis.

    A tornado chart has two bars in a row, one for each direction.
    """
    drawn = [[piece for piece in row if all(map(math.isfinite, _positions(piece)))] for row in rows]
    axis = axes.linear(value for row in drawn for piece in row for value in _positions(piece))

    def x_percent(value: float) -> float:
        return _MARGIN + (100 - 2 * _MARGIN) * axis.place(value)

    ticks = [(value, f"{x_percent(value):.2f}%") for value in axis.ticks]
    rules = [
        shape("line", "rule" if value else "zero", x1=x, x2=x, y1="0", y2="100%")
        for value, x in ticks
    ]
    return Strip(
        unit,
        [shape("text", "tick", tick(value), x=x, y=11, text_anchor="middle") for value, x in ticks],
        [[*rules, *(_draw(piece, x_percent) for piece in row)] for row in drawn],
        legend,
    )


def waterfall(
    title: str, stages: Sequence[Stage], unit: str, note: str = "", *, from_first: bool = False
) -> Grid:
    """Each change starts where the row above it ends. A total stands on zero.

    With `from_first`, the axis counts from the first total, so that small changes can be seen. A
    later total is then drawn as the change so far.
    """
    rows: list[list[Piece]] = []
    level, base = 0.0, stages[0].value if from_first else 0.0
    for stage in stages:
        links: list[Piece] = [Link(level, upwards=True)] if rows else []
        if stage.total:
            bar = Bar(stage.value - base, tone="dark")
        else:
            bar = Bar(level + stage.value, level, "accent" if stage.value > 0 else "light")
        level = bar.end
        if len(rows) < len(stages) - 1:
            links.append(Link(level, upwards=False))
        rows.append(links if from_first and not rows else [*links, bar])
    places = formats.decimals(stage.value for stage in stages)
    values = [formats.amount(stage.value, places, signed=not stage.total) for stage in stages]
    whole = Key("Whole change" if from_first else "Total", "dark")
    legend = (Key("Increase", "accent"), Key("Decrease", "light"), whole)
    return Grid(
        title,
        [words("", (stage.label for stage in stages)), Column("Amount", values, "number")],
        note,
        totals={row for row, stage in enumerate(stages) if stage.total},
        strip=strip(unit, rows, legend),
    )


def percent_tick(value: float) -> str:
    return axes.label(100 * value) + "%"


def _positions(piece: Piece) -> tuple[float, ...]:
    return (piece.start, piece.end) if isinstance(piece, Bar) else (piece.at,)


def _draw(piece: Piece, x_percent: Callable[[float], float]) -> Shape:
    left, *rest = sorted(map(x_percent, _positions(piece)))
    x = f"{left:.2f}%"
    if isinstance(piece, Bar):
        return shape("rect", f"bar {piece.tone}", x=x, y="50%", width=f"{rest[0] - left:.2f}%")
    if isinstance(piece, Marker):
        return shape("rect", "marker accent", x=x, y="50%")
    return shape("line", "link", x1=x, x2=x, y1="50%", y2="0" if piece.upwards else "100%")
