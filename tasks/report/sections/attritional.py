"""Reserve risk and premium risk: the selected CVs against their benchmarks."""

import math
from collections.abc import Iterator

from schemas.tables.results.attritional import AttritionalRow
from schemas.tables.results.selections import SelectionRow
from tasks.report.charts.bars import Bar, Marker, percent_tick, strip
from tasks.report.charts.shapes import Key
from tasks.report.contents import Contents
from tasks.report.formats import ratio
from tasks.report.grid import Grid, Strip, amounts, numbers, percents, words
from tasks.report.page import Block, Paragraph, Section, section
from tasks.report.wording import COMPONENTS

_MOST_PAIRS = 10


def attritional(contents: Contents) -> Section:
    return section("attritional", "Reserve and premium risk", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    for component, table in {"AER": "aer_segments", "AEP": "aep_segments"}.items():
        if contents[table].empty:
            yield Paragraph(f"{COMPONENTS[component]}: the case has no segments.")
    stated = contents.settings.attritional
    history = (
        f", and the loss ratios by {stated.history_years} year" if stated.history_years else ""
    )
    yield Paragraph(f"Both are modelled by {stated.years or 'accident'} year{history} (§2.12.1).")
    yield reserve_cvs(contents)
    yield _reserve_comparison(contents)
    yield premium_cvs(contents)
    yield _lognormals(contents)
    yield _correlations(contents)


def _chosen(contents: Contents, component: str, names: list[str]) -> list[tuple[float, float]]:
    """The value and the proposal of each segment. One without losses needs neither."""
    parameter = "cv" if component == "AER" else "loss_ratio_sd"
    rows = contents.rows(SelectionRow, component=component, parameter=parameter)
    found = {row.segment: (row.value, row.proposal) for row in rows}
    return [found.get(name, (math.nan, math.nan)) for name in names]


def _against_benchmark(cvs: list[tuple[float, float]]) -> Strip:
    return strip(
        "Coefficient of variation (CV)",
        ([Bar(used), Marker(benchmark)] for used, benchmark in cvs),
        (Key("Used", "mid"), Key("Benchmark", "accent", "diamond")),
        percent_tick,
    )


def reserve_cvs(contents: Contents) -> Grid:
    reserves = contents["aer_reserves"].groupby("segment")["best_estimate"].sum()
    reserves = reserves.sort_values(ascending=False, kind="stable")
    cvs = _chosen(contents, "AER", list(reserves.index))
    return Grid(
        "Reserve risk: CVs against the CL-BF benchmark (§5.6.1)",
        [
            words("Parameter segment", reserves.index),
            amounts("Net best estimate", reserves),
            percents("CV used", (used for used, _ in cvs)),
            percents("Benchmark", (benchmark for _, benchmark in cvs)),
        ],
        "The benchmark combines chain ladder (CL) and Bornhuetter-Ferguson (BF). It is a "
        "reconstruction, not FINMA's own tool; without BF years it is the Merz-Wüthrich formula. "
        "A dash means that the segment has none. Best estimates are not discounted.",
        strip=_against_benchmark(cvs),
    )


def _reserve_comparison(contents: Contents) -> Grid:
    table = contents["aer_comparison"].sort_values("best_estimate", ascending=False, kind="stable")
    return Grid(
        "The benchmark's reserve against the booked one (§5.6.1.1)",
        [
            words("Parameter segment", table["segment"]),
            amounts("Booked", table["best_estimate"]),
            amounts("From the triangle", table["benchmark_reserve"]),
            percents("Ratio", table["ratio"], 0),
        ],
        "The further the ratio is from 100%, the less the benchmark says about the booked reserve.",
    )


def premium_cvs(contents: Contents) -> Grid:
    plan = contents["aep_plan"]
    sums = plan.assign(losses=plan["premium"] * plan["loss_ratio"]).groupby("segment")
    plan = sums[["premium", "losses"]].sum().sort_values("premium", ascending=False, kind="stable")
    loss_ratios = [ratio(*pair) for pair in zip(plan["losses"], plan["premium"], strict=True)]
    deviations = _chosen(contents, "AEP", list(plan.index))
    cvs = [
        (ratio(used, loss_ratio), ratio(benchmark, loss_ratio))
        for (used, benchmark), loss_ratio in zip(deviations, loss_ratios, strict=True)
    ]
    return Grid(
        "Premium risk: CVs against the historical estimator (§5.6.2)",
        [
            words("Parameter segment", plan.index),
            amounts("Premium", plan["premium"]),
            percents("Loss ratio", loss_ratios),
            percents("CV used", (used for used, _ in cvs)),
            percents("Benchmark", (benchmark for _, benchmark in cvs)),
        ],
        "The planned loss ratio is without large losses and natural catastrophes. The CV is its "
        "standard deviation over that ratio.",
        strip=_against_benchmark(cvs),
    )


def _lognormals(contents: Contents) -> Grid:
    rows = contents.rows(AttritionalRow)
    return Grid(
        "The lognormal distributions that enter the aggregation (§5.2)",
        [
            words("Component", (COMPONENTS[row.component] for row in rows)),
            words("Model segment", (row.model_segment for row in rows)),
            amounts("Expected loss", (row.mean for row in rows), contents.places),
            amounts("Standard deviation", (row.sd for row in rows), contents.places),
            percents("CV", (ratio(row.sd, row.mean) for row in rows)),
            numbers("Discount factor", (row.discount_factor for row in rows)),
        ],
        "AER is discounted. AEP is not: it is discounted after the treaties (§7.4).",
    )


def _correlations(contents: Contents) -> Grid:
    table = contents["aep_correlations"]
    top = table.sort_values("correlation", ascending=False, kind="stable").head(_MOST_PAIRS)
    rest = f"The {len(top)} highest of {len(table):,} pairs; the workbook has all."
    return Grid(
        "Correlations between the model segments of premium risk (§5.8.1)",
        [
            words("Model segment", top["segment_a"]),
            words("With", top["segment_b"]),
            percents("Correlation", top["correlation"]),
        ],
        rest if len(top) < len(table) else "",
    )
