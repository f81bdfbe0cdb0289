"""The OEP and AEP curves of each peril, and their losses by return period."""

from collections.abc import Iterator

from schemas.tables.results.nat_cat import NatCatCurveRow
from standre.aggregation.return_periods import ALL_PERILS
from tasks.report import formats
from tasks.report.charts import axes
from tasks.report.charts.plots import Plot
from tasks.report.charts.shapes import Figure, Tone
from tasks.report.contents import Contents
from tasks.report.grid import Grid, amounts, words
from tasks.report.page import Beside, Block

_TABLED_PERIODS = (10, 50, 100, 200, 250, 500, 1000)
_CURVES = ("OEP", "AEP")


def perils(contents: Contents) -> Iterator[Block]:
    """Nothing for a run without nat cat, or of a release that had no such curves."""
    segments = dict.fromkeys(row.segment for row in contents.rows(NatCatCurveRow))
    names = sorted(segments, key=lambda name: (name != ALL_PERILS, -_worst(contents, name), name))
    charts = [_chart(contents, name) for name in names if _worst(contents, name) > 0]
    # In pairs, so that a printed page can end between them.
    yield from (Beside(charts[first : first + 2]) for first in range(0, len(charts), 2))
    if names:
        yield _return_periods(contents, names)


def _worst(contents: Contents, name: str) -> float:
    return max(row.gross for row in contents.rows(NatCatCurveRow, segment=name))


def _bases(contents: Contents) -> dict[str, Tone]:
    return {"gross": "mid", "net": "dark"} if contents.settings.retrocession else {"gross": "dark"}


def _chart(contents: Contents, name: str) -> Figure:
    rows = contents.rows(NatCatCurveRow, segment=name)
    plot = Plot(
        axes.logarithmic(row.return_period for row in rows),
        axes.linear(row.gross for row in rows),
        "Return period, years (log scale)",
        f"Loss, {contents.unit}",
    )
    for basis, tone in _bases(contents).items():
        for curve in _CURVES:
            points = [(r.return_period, getattr(r, basis)) for r in rows if r.curve == curve]
            plot.line(sorted(points), f"{curve}, {basis}", tone, dashed=curve == "OEP")
    return plot.figure(f"OEP and AEP: {name}")


def _return_periods(contents: Contents, names: list[str]) -> Grid:
    losses = {(r.segment, r.curve, r.return_period): r for r in contents.rows(NatCatCurveRow)}
    lines = [(n, curve, basis) for n in names for curve in _CURVES for basis in _bases(contents)]
    places = formats.decimals([row.gross for row in losses.values()])
    return Grid(
        "Nat cat losses by return period",
        [
            words("Peril", (name for name, _, _ in lines)),
            words("Curve", (f"{curve}, {basis}" for _, curve, basis in lines)),
            *(
                amounts(
                    f"{period:,} years",
                    (getattr(losses[name, curve, period], basis) for name, curve, basis in lines),
                    places,
                )
                for period in _TABLED_PERIODS
            ),
        ],
        "OEP is the year's largest event, and AEP here the sum of its events. The losses are not "
        "discounted. Net is after all retrocession, with annual treaties shared pro rata, and "
        "without reinstatement premiums.",
    )
