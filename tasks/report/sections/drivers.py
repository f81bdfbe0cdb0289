"""What drives the expected shortfall."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from schemas.tables.results.aggregation import AllocationRow, LineAllocationRow
from standre.aggregation.histogram import TAIL
from standre.arrays import FloatArray
from tasks.report.charts import axes
from tasks.report.charts.bars import Bar, Stage, strip, waterfall
from tasks.report.charts.plots import Plot
from tasks.report.charts.shapes import Figure, Key
from tasks.report.contents import Contents
from tasks.report.formats import ratio
from tasks.report.grid import Grid, amounts, percents, words
from tasks.report.page import Beside, Block, Section, section
from tasks.report.wording import COMPONENTS

_PARTS = COMPONENTS | {"retrocession": "Retrocession"}
_BINS = 60
_NEGLIGIBLE_SHARE = 0.005
_LONGEST_RETURN_PERIOD = 1000


def drivers(contents: Contents) -> Section:
    blocks: list[Block] = [_waterfall(contents), *_distribution(contents), _measures(contents)]
    blocks += [_allocation(contents), _by_line(contents)]
    return section("drivers", "What drives the risk", blocks)


def contributions(contents: Contents) -> dict[str, float]:
    """The Euler allocation of the ES, by component."""
    by_part = {name: contents.rows(AllocationRow, component=name) for name in _PARTS}
    return {
        name: sum(row.es for row in rows)
        for name, rows in by_part.items()
        if any(row.es or row.mean for row in rows)
    }


def _waterfall(contents: Contents) -> Grid:
    risk, items, settings = contents.risk, contents.sst_input, contents.settings
    stages = [Stage(COMPONENTS[name], risk[name].es) for name in contents.components]
    standalone, gross, net = sum(s.value for s in stages), risk["gross"].es, risk["total"].es
    stages += [
        Stage("Sum of the standalone risks", standalone, total=True),
        Stage("Diversification", gross - standalone),
    ]
    note = "Each component's own centred ES at 99%, discounted. Figures are rounded one by one."
    if len(contents["treaties"]):
        stages += [Stage("Gross ES", gross, total=True), Stage("Retrocession", net - gross)]
        note += " Gross means before the current year's treaties; AER and IE2 are always net."
    if settings.ie1.basis == "netgross":
        note += " Large losses are netgross: the per-event terms of the layers are in them."
    stages += [
        Stage("Net ES", net, total=True),
        Stage("Less the expected result", -items["expected_result"]),
        Stage("One-year risk", items["one_year_risk"], total=True),
    ]
    return waterfall("From the standalone risks to the one-year risk", stages, contents.unit, note)


def _distribution(contents: Contents) -> Iterator[Block]:
    table = contents["distribution"]
    losses = -table["x"].to_numpy()[::-1]
    probabilities = np.diff(table["F(x)"].to_numpy(), prepend=0)[::-1]
    # Half of each point's probability lies on either side of it.
    below = np.cumsum(probabilities) - probabilities / 2
    if contents.risk["total"].es > 0 and len(losses) > 1:
        yield Beside([_density(contents, losses, below), _return_periods(contents, losses, below)])


def _density(contents: Contents, losses: FloatArray, below: FloatArray) -> Figure:
    total = contents.risk["total"]
    low, high = np.interp([0.0005, 0.9995], below, losses)
    x = axes.linear([low, min(max(high, 1.1 * total.es), 2 * total.es), total.var], 7)
    edges = np.linspace(x.low, x.high, _BINS + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    heights = np.diff(np.interp(edges, losses, below, left=0, right=1)) / np.diff(edges)
    plot = Plot(
        x,
        axes.linear(100 * heights, 4),
        f"Loss above its mean, {contents.unit}",
        f"Probability, % per {contents.unit}",
    )
    start = (total.var, float(np.interp(total.var, centres, 100 * heights)))
    points = list(zip(centres, 100 * heights, strict=True))
    plot.band(total.var)
    plot.area([*(p for p in points if p[0] < total.var), start], "99% of years", "light")
    plot.area([start, *(p for p in points if p[0] > total.var)], "The worst 1%", "deep")
    plot.flag(total.var, f"VaR {contents.amount(total.var)}", row=1)
    plot.flag(total.es, f"ES {contents.amount(total.es)}", row=4)
    return plot.figure(
        "Distribution of the net loss",
        "The shaded tail starts at the value at risk (VaR). Its mean is the ES, which counts the "
        "years beyond this axis too.",
    )


def _return_periods(contents: Contents, losses: FloatArray, below: FloatArray) -> Figure:
    total = contents.risk["total"]
    periods = np.geomspace(2, _LONGEST_RETURN_PERIOD, 80)
    quantiles = np.interp(1 - 1 / periods, below, losses)
    plot = Plot(
        axes.Axis(2, _LONGEST_RETURN_PERIOD, (2, 10, 25, 100, 250, 1000), logarithmic=True),
        axes.linear([*np.maximum(quantiles, 0), total.es]),
        "Return period, years (log scale)",
        f"Loss above its mean, {contents.unit}",
    )
    plot.line(zip(periods, quantiles, strict=True), "Net loss", "dark")
    plot.line([(1 / TAIL, total.es), (periods[-1], total.es)], "ES", "accent", dashed=True)
    plot.flag(1 / TAIL, "VaR")
    marks = {period: np.interp(1 - 1 / period, below, losses) for period in (10, 250, 1000)}
    listed = "; ".join(f"{period:,} years: {contents.amount(q)}" for period, q in marks.items())
    return plot.figure("The loss that is exceeded once in so many years", f"Once in {listed}.")


def _measures(contents: Contents) -> Grid:
    labels = contents.scopes
    rows, places = [contents.risk[scope] for scope in labels], contents.places
    note = "Discounted. VaR and ES are at 99%, less the mean. AEP, IE1 and NE are gross."
    if any(np.isinf(row.sd) for row in rows):
        note += (
            " Under an uncapped tail alpha of 2 or less the standard deviation is infinite; "
            "the ES is not."
        )
    return Grid(
        "Risk measures",
        [
            words("Scope", labels.values()),
            amounts("Expected loss", (row.mean for row in rows), places),
            amounts("Standard deviation", (row.sd for row in rows), places),
            amounts("VaR", (row.var for row in rows), places),
            amounts("ES", (row.es for row in rows), places),
            amounts("Sampling error of the ES", (row.es_se for row in rows), places + 1),
        ],
        note,
        totals={0},
    )


def _with_small_ones_pooled(rows: list[AllocationRow], total: float) -> list[tuple[str, float]]:
    """Each name with its contribution. Those whose share would show as none are added up."""
    small = [row for row in rows if abs(row.es) < _NEGLIGIBLE_SHARE * total]
    if len(small) < 2:
        return [(row.name, row.es) for row in rows]
    others = f"{len(small)} {'others' if len(small) < len(rows) else 'in all'}"
    return [
        *((row.name, row.es) for row in rows[: -len(small)]),
        (f"{others}, each below {_NEGLIGIBLE_SHARE:.1%}", sum(row.es for row in small)),
    ]


def _allocation(contents: Contents) -> Grid:
    """Each component, followed by its model segments or treaties, the largest first."""
    lines: list[tuple[str, str, float]] = []
    for component, es in contributions(contents).items():
        rows = sorted(contents.rows(AllocationRow, component=component), key=lambda r: -abs(r.es))
        only = rows[0].name if len(rows) == 1 and rows[0].name != "all" else ""
        lines.append((_PARTS[component], only, es))
        if len(rows) > 1:
            lines += [
                ("", *part) for part in _with_small_ones_pooled(rows, contents.risk["total"].es)
            ]
    total = sum(es for part, _, es in lines if part)
    lines.append(("Net ES", "", total))
    note = (
        "A part's mean loss in the worst 1% of years, less its mean in all years. Segments add up "
        "to their component, and components to the ES. The workbook lists every part."
    )
    if contents.settings.retrocession:
        note += (
            " All parts are measured in the worst net years, which are not the worst gross ones: "
            "that is why retrocession differs from the waterfall, and a treaty from its relief."
        )
    return Grid(
        "Contributions to the ES (Euler allocation)",
        [
            words("Component", (part for part, _, _ in lines)),
            words("Segment or treaty", (name for _, name, _ in lines)),
            amounts("Amount", (es for _, _, es in lines), contents.places),
            percents("Share", (ratio(es, total) for _, _, es in lines), 0),
        ],
        note,
        totals={row for row, (part, _, _) in enumerate(lines) if part},
        strip=strip(
            contents.unit, ([Bar(es, tone="dark" if part else "light")] for part, _, es in lines)
        ),
    )


def _by_line(contents: Contents) -> Grid:
    """The contributions of AER and AEP to the ES, with the largest line first."""
    by_line: dict[str, dict[str, float]] = defaultdict(lambda: {"AER": 0.0, "AEP": 0.0})
    for row in contents.rows(LineAllocationRow):
        by_line[row.lob][row.component] += row.es
    lines = sorted(by_line.items(), key=lambda line: -sum(line[1].values()))
    bars = [
        [Bar(aer, tone="dark"), Bar(aer + aep, start=aer, tone="light")]
        for aer, aep in (parts.values() for _, parts in lines)
    ]
    if lines:
        lines.append(("All lines", {c: sum(p[c] for _, p in lines) for c in ("AER", "AEP")}))
        bars.append([])
    both, total = [sum(parts.values()) for _, parts in lines], contents.risk["total"].es
    return Grid(
        "Reserve and premium risk by line of business",
        [
            words("Line", (name for name, _ in lines)),
            amounts("Reserve risk (AER)", (parts["AER"] for _, parts in lines), contents.places),
            amounts("Premium risk (AEP)", (parts["AEP"] for _, parts in lines), contents.places),
            amounts("Both", both, contents.places),
            percents("Share of the ES", (ratio(es, total) for es in both), 0),
        ],
        "The contributions of AER and of each AEP model segment above, shared among their lines by "
        "each line's covariance with the whole. AEP is gross. The workbook has the parameter "
        "segments too.",
        totals={len(lines) - 1},
        strip=strip(contents.unit, bars, (Key("AER", "dark"), Key("AEP", "light"))),
    )
