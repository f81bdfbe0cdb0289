"""The mean excess and the alphas by threshold, of a severity's scenarios and of its model."""

import math
from collections.abc import Iterator
from statistics import median

from schemas.tables.results.events import TailDiagnosticRow
from standre.events.tail_diagnostics import CONFIDENCE
from tasks.report.charts import axes
from tasks.report.charts.plots import Plot
from tasks.report.charts.shapes import Figure
from tasks.report.page import Beside, Block

# The last alphas rest on three scenarios, and would press all else onto the axis.
_OVER_THE_MEDIAN, _OVER_THE_MODEL = 2.0, 1.5
_HEIGHT = 170


def tail_charts(subject: str, rows: list[TailDiagnosticRow], unit: str) -> Iterator[Block]:
    """Nothing where there are too few scenarios for two thresholds."""
    if len(rows) > 1:
        yield Beside([_mean_excess(subject, rows, unit), _alphas(subject, rows, unit)])


def _mean_excess(subject: str, rows: list[TailDiagnosticRow], unit: str) -> Figure:
    scenarios = [(row.threshold, row.mean_excess) for row in rows]
    model = [(row.threshold, row.model_mean_excess) for row in rows]
    plot = Plot(
        axes.linear(row.threshold for row in rows),
        axes.linear(excess for _, excess in (*scenarios, *model)),
        f"Threshold, {unit}",
        "Mean excess",
        height=_HEIGHT,
    )
    plot.dots(scenarios, "Scenarios", "accent")
    plot.line(model, "Model", "dark")
    return plot.figure(
        f"{subject}: mean excess by threshold",
        "A Pareto tail rises in a straight line: the steeper, the heavier. Few scenarios tend to "
        "show too little of it.",
    )


def _alphas(subject: str, rows: list[TailDiagnosticRow], unit: str) -> Figure:
    scenarios = [(row.threshold, row.alpha) for row in rows]
    model = [(row.threshold, row.model_alpha) for row in rows]
    usual = median([alpha for _, alpha in scenarios if math.isfinite(alpha)] or [1.0])
    plot = Plot(
        axes.logarithmic(row.threshold for row in rows),
        axes.linear([_OVER_THE_MEDIAN * usual, *(_OVER_THE_MODEL * alpha for _, alpha in model)]),
        f"Threshold, {unit} (log scale)",
        "Pareto alpha above it",
        height=_HEIGHT,
    )
    above = sum(alpha > plot.y.high for _, alpha in scenarios)
    ranges = ((row.threshold, row.alpha_low, row.alpha_high) for row in rows)
    plot.interval(ranges, f"{CONFIDENCE:.0%} interval")
    plot.dots(scenarios, "Scenarios", "accent")
    plot.line(model, "Model", "dark")
    return plot.figure(
        f"{subject}: alphas by threshold",
        f"From {rows[0].observations:,} scenarios at the left to {rows[-1].observations:,} at the "
        "right. A model above the interval has too light a tail."
        + f" Dots above this chart: {above}."
        * bool(above),
    )
