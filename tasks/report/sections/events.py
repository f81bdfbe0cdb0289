"""The data of the individual events: historical losses, scenarios and natural catastrophes."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas.tables.inputs.events import AsIfRow
from schemas.tables.results.aggregation import AllocationRow
from schemas.tables.results.events import AsIfLossRow, Ie1FrequencyRow, IeScenarioRow, TrendRow
from schemas.tables.results.reporting import ScenarioCatalogueRow
from tasks.events.by_segment import by_observation
from tasks.report.charts import axes
from tasks.report.charts.plots import HALF, Plot, by_year
from tasks.report.charts.shapes import Figure
from tasks.report.contents import Contents
from tasks.report.formats import as_given, percent, ratio, significant
from tasks.report.grid import Column, Grid, amounts, percents, words, yes_no
from tasks.report.page import Beside, Block, Heading, Paragraph, Section, section
from tasks.report.sections.perils import perils
from tasks.report.wording import SCENARIOS

_FREQUENCY_ITEMS = {
    "experience": "From the historical losses, with those not yet reported",
    "uplift": "Uplift for the error of that estimate",
    "frequency": "IE1 frequency in the model",
    "non_experience": "Of which portfolio, damage and own scenarios",
}
_MOST_PORTFOLIO_SCENARIOS = 12


def events(contents: Contents) -> Section:
    return section("events", "Large losses and scenarios", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    yield Heading("Historical losses at the current year's level")
    losses = _experience(contents)
    if losses.empty:
        yield Paragraph("No historical loss is in the scope of IE1.")
    else:
        yield Beside([_counts(contents, losses), _severities(contents, losses)])
    yield _trends(contents)
    if contents.settings.ie1.segments:
        yield _frequency(contents)
    yield Heading("Scenarios")
    if not (scenarios := _scenarios(contents)).length:
        yield Paragraph("The case has no scenarios beside its historical losses.")
    yield scenarios
    yield _missing_scenarios(contents)
    if contents.settings.nat_cat.segments:
        yield Heading("Natural catastrophes")
        yield _nat_cat(contents)
        yield from perils(contents)


def _experience(contents: Contents) -> pd.DataFrame:
    """The events of the trend tests, each with its weight at the current year's exposure."""
    parts = contents["experience_scenarios"]
    parts = parts[parts["in_scope"] & (parts["use"] == "event")]
    losses = by_observation(parts).set_index("observation")[["year", "severity"]].sort_index()
    exposure = {(row.segment, row.year): row.exposure for row in contents.rows(AsIfRow)}
    segment = {row.event: row.frequency_segment for row in contents.rows(AsIfLossRow)}
    now = contents.settings.current_year
    weights = [
        exposure[segment[str(event)], now] / exposure[segment[str(event)], year]
        for event, year in losses["year"].items()
    ]
    return losses.assign(weight=weights)


def _years(contents: Contents, losses: pd.DataFrame) -> range:
    """The observation period, so that years without a loss are seen."""
    now = contents.settings.current_year
    listed = [row.year for row in contents.rows(AsIfRow) if row.year < now] or [now]
    span = [*(contents.settings.ie1.observation_period or listed), *losses["year"]]
    return range(min(span), max(span) + 1)


def _trend(contents: Contents, quantity: str) -> TrendRow | None:
    return next(iter(contents.rows(TrendRow, model_segment="all", quantity=quantity)), None)


def _trend_label(trend: TrendRow) -> str:
    return f"Trend, {percent(trend.annual_change, signed=True)} a year"


def _counts(contents: Contents, losses: pd.DataFrame) -> Figure:
    years = np.array(_years(contents, losses))
    counts = losses.groupby("year")["weight"].sum()
    series = {"Events": {int(year): float(counts.get(year, 0.0)) for year in years}}
    plot = by_year(series, "Year of occurrence", "Number of events", HALF)
    if trend := _trend(contents, "frequency"):
        growth = (1 + trend.annual_change) ** (years - years.mean())
        line = zip(years, growth * counts.sum() / growth.sum(), strict=True)
        plot.line(line, _trend_label(trend), "dark", dashed=True)
    return plot.figure(
        "As-if number of events by year",
        "Scaled to the current year's exposure. The latest years lack losses that are not yet "
        "reported; the trend allows for that.",
    )


def _severities(contents: Contents, losses: pd.DataFrame) -> Figure:
    years, severities = _years(contents, losses), losses["severity"]
    plot = Plot(
        axes.yearly(years[0], years[-1]),
        axes.logarithmic(severities),
        "Year of occurrence",
        f"Loss, {contents.unit} (log scale)",
        x_tick=str,
    )
    plot.dots(zip(losses["year"], severities, strict=True), "Event", "mid")
    if trend := _trend(contents, "severity"):
        level, middle = math.exp(np.log(severities).mean()), losses["year"].mean()
        line = [(year, level * (1 + trend.annual_change) ** (year - middle)) for year in years]
        plot.line(line, _trend_label(trend), "dark", dashed=True)
    return plot.figure(
        "As-if losses by year",
        f"Events in the scope of IE1: {len(losses):,}. Each is shown with its loss over all "
        f"model segments, on the {contents.settings.ie1.basis} basis.",
    )


def _trends(contents: Contents) -> Grid:
    tests = {(row.model_segment, row.quantity): row for row in contents.rows(TrendRow)}
    counts = {segment: row.events for (segment, _), row in tests.items()}
    columns = [
        words("Model segment", counts),
        Column("Events", [f"{count:,}" for count in counts.values()], "number"),
    ]
    for quantity in ("frequency", "severity"):
        rows = [tests.get((segment, quantity)) for segment in counts]
        changes = (row.annual_change if row else math.nan for row in rows)
        columns += [
            percents(f"Change in {quantity} a year", changes, signed=True),
            amounts("p-value", (row.p_value if row else math.nan for row in rows), 3),
        ]
    return Grid(
        "Tests for a trend (§6.6.10)",
        columns,
        "The as-if adjustments should leave no trend. A small p-value suggests that they do not "
        "remove it.",
    )


def _frequency(contents: Contents) -> Grid:
    values = {row.item: row.value for row in contents.rows(Ie1FrequencyRow)}
    return Grid(
        "How the frequency of large losses is made up (§6.7)",
        [
            words("", _FREQUENCY_ITEMS.values()),
            amounts("Events a year", (values[item] for item in _FREQUENCY_ITEMS)),
        ],
        ""
        if math.isclose(values["frequency"], values["experience"] + values["uplift"])
        else "The model does not use the standard's sum: a selection or a challenger sets it.",
        totals={list(_FREQUENCY_ITEMS).index("frequency")},
    )


def _scenarios(contents: Contents) -> Grid:
    """All of FINMA's and the company's own scenarios, and the largest portfolio scenarios."""
    rows = [row for row in contents.rows(IeScenarioRow) if row.kind != "experience"]
    rows.sort(key=lambda row: (row.component, -row.severity))
    portfolio = [row for row in rows if row.kind == "portfolio"]
    kept = portfolio[:_MOST_PORTFOLIO_SCENARIOS]
    shown = [row for row in rows if row.kind != "portfolio"] + kept
    shown.sort(key=lambda row: row.component)
    note = (
        "The severity is on the basis of the model. A scenario that is out of scope counts in no "
        "frequency and in no fit."
    )
    if len(shown) < len(rows):
        note += (
            f" Of the {len(portfolio):,} portfolio scenarios, these are the {len(kept)} largest; "
            "the workbook has all."
        )
    return Grid(
        "Portfolio, event and own scenarios (§6.8 to §6.10, §9)",
        [
            words("Component", (row.component for row in shown)),
            words("Scenario", (_named(row.scenario) for row in shown)),
            words("Kind", (row.kind for row in shown)),
            amounts("Return period, years", (ratio(1, row.frequency) for row in shown), 1),
            amounts("Severity", (row.severity for row in shown)),
            yes_no("In scope", (row.in_scope for row in shown)),
        ],
        note,
    )


def _named(scenario: str) -> str:
    return f"{scenario} ({SCENARIOS[scenario]})" if scenario in SCENARIOS else scenario


def _missing_scenarios(contents: Contents) -> Grid:
    """Those with the same reason share a row."""
    codes_by_reason: dict[tuple[str, str], list[str]] = {}
    for row in contents.rows(ScenarioCatalogueRow, calculated=False):
        codes_by_reason.setdefault((row.mandatory, row.reason), []).append(_named(row.scenario))
    reasons = sorted(codes_by_reason, reverse=True)
    return Grid(
        "FINMA's scenarios that the case does not calculate (§9)",
        [
            words("Scenarios", (", ".join(codes_by_reason[reason]) for reason in reasons)),
            words("Mandatory", (mandatory for mandatory, _ in reasons)),
            words("Why", (reason for _, reason in reasons)),
        ],
        alerts={(row, 1) for row, (mandatory, _) in enumerate(reasons) if mandatory == "yes"},
    )


def _nat_cat(contents: Contents) -> Grid:
    segments = contents.settings.nat_cat.segments
    means = {row.name: row.mean for row in contents.rows(AllocationRow, component="NE")}
    rows = {
        table: contents[table]["segment"].value_counts().to_dict()
        for table in ("event_losses", "year_losses")
    }

    def source(name: str) -> str:
        model = segments[name]
        parts = [f"{table}, {found[name]:,} rows" for table, found in rows.items() if name in found]
        if model.frequency is not None:
            severity = {"threshold", "alpha_initial", "alpha_tail", "cap"}
            given = model.model_dump(include=severity, exclude_none=True)
            terms = ", ".join(f"{term} {as_given(value)}" for term, value in given.items())
            parts.append(f"{significant(model.frequency)} events a year; {terms}")
        return "; ".join(parts)

    return Grid(
        "The model segments of NE (§2.11)",
        [
            words("Model segment", segments),
            words("Basis", (segment.basis for segment in segments.values())),
            words("Losses from", map(source, segments)),
            amounts("Expected loss", (means.get(name, 0.0) for name in segments)),
        ],
        "The expected loss is annual and discounted.",
    )
