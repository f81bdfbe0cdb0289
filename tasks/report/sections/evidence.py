"""The evidence behind each CV of reserve risk: factors, residuals and the cells that drive it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from schemas.tables.inputs.attritional import AerSegmentRow
from schemas.tables.results.attritional import AerBenchmarkRow
from schemas.tables.results.proposals import (
    DevelopmentFactorRow,
    ExclusionEffectRow,
    TriangleResidualRow,
)
from schemas.tables.results.selections import SelectionRow
from tasks.report import formats
from tasks.report.charts import axes
from tasks.report.charts.plots import Plot
from tasks.report.charts.shapes import Figure
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, amounts, numbers, percents, words
from tasks.report.page import Beside, Block, Fold, Paragraph, Section, section

_DRIVERS = 5
_FURTHEST_RESIDUAL = 5
_ACROSS = {"origin": "Origin", "development": "Development year", "calendar_year": "Calendar year"}


def evidence(contents: Contents) -> Section:
    return section("evidence", "The evidence for reserve risk", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    reserves = contents["aer_reserves"].groupby("segment")["best_estimate"].sum()
    names = list(reserves.sort_values(ascending=False, kind="stable").index)
    cells: dict[str, list[TriangleResidualRow]] = defaultdict(list)
    for cell in contents.rows(TriangleResidualRow):
        cells[cell.segment].append(cell)
    yield _overview(contents, names, cells)
    yield from _exclusions(contents)
    if cells:
        yield Paragraph(
            "Each triangle's factors and residuals follow. A residual is an increment less its "
            "expected value, in standard deviations. A slope or a run of one sign by calendar year "
            "points to inflation or a change of practice, which the benchmark does not allow for."
        )
    for name in (name for name in names if name in cells):
        yield Fold(name, triangle_evidence(contents, cells[name]))


def triangle_evidence(contents: Contents, cells: list[TriangleResidualRow]) -> list[Block]:
    """The residuals of one triangle's `cells`, those that drive its CV, and its factors."""
    plots = [_residuals(cells, across) for across in _ACROSS]
    factors = _factors(contents, cells[0].segment)
    return [Beside(plots[:2]), Beside([plots[2], _drivers(cells)]), factors]


def _overview(
    contents: Contents, names: list[str], cells: dict[str, list[TriangleResidualRow]]
) -> Grid:
    used = {r.segment: r for r in contents.rows(SelectionRow, component="AER", parameter="cv")}
    benchmarks = {row.segment: row.cv for row in contents.rows(AerBenchmarkRow)}
    kinds = {row.segment: row.triangle for row in contents.rows(AerSegmentRow)}
    reasons = dict(contents["aer_segments"][["segment", "rationale"]].to_numpy())
    names = [name for name in names if name in used]

    def basis(name: str) -> str:
        count = formats.counted(sum(not c.excluded for c in cells.get(name, ())), "increment")
        triangle = f"{count} of its {kinds[name]} triangle".replace("  ", " ")
        if used[name].source != "selected":
            return triangle
        if name in cells:
            return f"A selection, beside {triangle}"
        return f"A selection: {reasons[name]}" if reasons[name] else "Nothing that the case shows"

    def extrapolated(name: str) -> float:
        single = contents.rows(DevelopmentFactorRow, segment=name, cells=1)
        return sum(row.variance_share for row in single) if name in cells else math.nan

    largest = [max((c.variance_share for c in cells.get(n, ())), default=math.nan) for n in names]
    return Grid(
        "What each CV rests on",
        [
            words("Parameter segment", names),
            percents("CV used", (used[name].value for name in names)),
            percents("Benchmark", (benchmarks.get(name, math.nan) for name in names)),
            percents("Largest cell", largest, 0),
            percents("Extrapolated", map(extrapolated, names), 0),
            words("Evidence", map(basis, names)),
        ],
        "The last two figures are shares of the benchmark's variance: that of its most influential "
        "cell, and that of development years with a single cell, whose variance is extrapolated.",
        alerts={(row, 5) for row, n in enumerate(names) if n not in cells and not reasons[n]},
    )


def _exclusions(contents: Contents) -> Iterator[Block]:
    single, diagonals = contents["excluded_cells"], contents["excluded_diagonals"]
    listed = [
        (segment, f"Origin {origin}, development {development}", reason)
        for segment, origin, development, reason in single[
            ["segment", "origin", "development", "rationale"]
        ].to_numpy()
    ] + [
        (segment, f"The diagonal of {year}", reason)
        for segment, year, reason in diagonals[["segment", "calendar_year", "rationale"]].to_numpy()
    ]
    heads = ("Parameter segment", "Excluded", "Rationale")
    yield Grid(
        "Left out of the estimates",
        [words(head, (row[at] for row in sorted(listed))) for at, head in enumerate(heads)],
    )
    effects = contents.rows(ExclusionEffectRow)
    yield Grid(
        "What the exclusions do to the benchmark",
        [
            words("Parameter segment", (row.segment for row in effects)),
            Column("Increments", [str(row.cells) for row in effects], "number"),
            percents("CV with all cells", (row.cv_with_all for row in effects)),
            percents("CV without these", (row.cv for row in effects)),
        ],
    )


def _residuals(cells: list[TriangleResidualRow], across: str) -> Figure:
    """An excluded cell can lie any distance out, and is drawn at the edge."""
    known = [cell for cell in cells if math.isfinite(cell.residual)]
    points = {
        cell: (
            getattr(cell, across),
            max(-_FURTHEST_RESIDUAL, min(cell.residual, _FURTHEST_RESIDUAL)),
        )
        for cell in known
    }
    years = [getattr(cell, across) for cell in cells]
    plot = Plot(
        axes.yearly(min(years), max(years)),
        axes.linear([-2, 2, *(residual for _, residual in points.values())]),
        _ACROSS[across],
        "Standardised residual",
        x_tick=str,
    )
    by_year = defaultdict(list)
    for year, residual in (point for cell, point in points.items() if not cell.excluded):
        by_year[year].append(residual)
    plot.dots((point for cell, point in points.items() if not cell.excluded), "Cell", "mid")
    if excluded := [point for cell, point in points.items() if cell.excluded]:
        plot.dots(excluded, "Excluded", "deep")
    plot.line(((year, fmean(by_year[year])) for year in sorted(by_year)), "Mean", "accent")
    return plot.figure(f"Residuals by {_ACROSS[across].lower()}")


def _drivers(cells: list[TriangleResidualRow]) -> Grid:
    top = sorted(cells, key=lambda cell: -cell.variance_share)[:_DRIVERS]
    places = formats.decimals(cell.increment for cell in top)
    return Grid(
        "The cells that drive the CV",
        [
            words("Origin, dev.", (f"{cell.origin}, {cell.development}" for cell in top)),
            amounts("Increment", (cell.increment for cell in top), places),
            amounts("Expected", (cell.expected for cell in top), places),
            percents("Share", (cell.variance_share for cell in top), 0),
            percents("CV without", (cell.cv_without for cell in top)),
        ],
        "Its share of the one-year variance, and the benchmark's CV if it were excluded.",
    )


def _factors(contents: Contents, segment: str) -> Grid:
    rows = contents.rows(DevelopmentFactorRow, segment=segment)
    return Grid(
        "Development factors",
        [
            words("To development", (row.development for row in rows)),
            words("Method", (row.method for row in rows)),
            amounts("Factor", (row.factor for row in rows), 4),
            numbers("Sigma", (row.sigma for row in rows)),
            Column("Cells", [str(row.cells) for row in rows], "number"),
            percents("Share of the variance", (row.variance_share for row in rows)),
        ],
        "A chain ladder (CL) factor multiplies the cumulative. A Bornhuetter-Ferguson (BF) factor "
        "is the share of the prior ultimate that is added.",
    )
