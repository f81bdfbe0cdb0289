"""How the models of individual events fit their scenarios."""

import math
from collections.abc import Iterator

import numpy as np

from schemas.tables.results.events import (
    CoOccurrencePairRow,
    CoOccurrenceRow,
    ExceedanceRow,
    IeModelRow,
    SeverityFitRow,
    TailDiagnosticRow,
)
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from tasks.report.charts import axes
from tasks.report.charts.bars import Bar, Marker, percent_tick, strip
from tasks.report.charts.plots import Plot
from tasks.report.charts.shapes import Figure, Key
from tasks.report.contents import Contents
from tasks.report.formats import percent, ratio
from tasks.report.grid import Grid, amounts, numbers, percents, words, yes_no
from tasks.report.page import Beside, Block, Heading, Paragraph, Section, section
from tasks.report.sections.tail import tail_charts
from tasks.report.wording import COMPONENTS
from tasks.selection import given

Curve = tuple[FloatArray, FloatArray]
_MOST_PATTERNS = 15
# A table of exceedances lists this many of the largest severities, and as many of the others.
_LISTED = 6
_CURVE_POINTS = 80
# A linear chart shows this many of the largest severities.
_IN_THE_TAIL = 12
# Of the scenarios that have the same severity, this many are named.
_TIES_NAMED = 2
_METHODS = {"model": "In use", "likelihood": "Likelihood fit", "curve": "Curve fit"}


def fit(contents: Contents) -> Section:
    return section("fit", "Event models against their scenarios", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    models = [row for row in contents.rows(IeModelRow) if row.frequency]
    yield _parameters(contents, models)
    fits = contents.rows(SeverityFitRow)
    yield fits_table(fits)
    curves: dict[tuple[str, str], list[ExceedanceRow]] = {}
    for row in contents.rows(ExceedanceRow):
        curves.setdefault((row.component, row.model_segment), []).append(row)
    for component in ("IE1", "IE2"):
        own = {row.model_segment: row for row in models if row.component == component}
        yield Heading(COMPONENTS[component])
        if not own:
            yield Paragraph(f"The frequency of {component} is 0, so it adds no risk.")
        elif rows := curves.get((component, "all")):
            only = next(iter(own.values())) if len(own) == 1 else None
            yield from comparison(
                contents, "Whole events" if len(own) > 1 else component, rows, only, fits
            )
        else:
            yield Paragraph(
                f"No scenario is in the scope of {component}, so nothing tests its parameters."
            )
        for name, model in own.items() if len(own) > 1 else ():
            if rows := curves.get((component, name)):
                yield from comparison(contents, f"Segment {name}", rows, model, fits)
        if len(own) > 1:
            yield _co_occurrence(contents)


def _parameters(contents: Contents, models: list[IeModelRow]) -> Grid:
    pairs = contents.rows(CoOccurrencePairRow)
    hit = {("IE1", row.segment_a): row.frequency for row in pairs if row.segment_a == row.segment_b}
    frequencies = [hit.get((row.component, row.model_segment), row.frequency) for row in models]
    return Grid(
        "The frequency-severity models (§6.2)",
        [
            words("Component", (row.component for row in models)),
            words("Model segment", (row.model_segment for row in models)),
            numbers("Events a year", (row.frequency for row in models)),
            numbers("Of which in the segment", frequencies),
            amounts("Threshold", (row.threshold for row in models)),
            numbers("Initial alpha", (row.alpha_initial for row in models)),
            numbers("Tail alpha", (row.alpha_tail for row in models)),
            amounts("Cap", (row.cap for row in models)),
        ],
        "Severities are generalised Pareto: the lower an alpha, the heavier the tail. One event "
        "can hit several segments.",
    )


def fits_table(rows: list[SeverityFitRow]) -> Grid:
    def subject(row: SeverityFitRow) -> str:
        if row.method != "model":
            return ""
        if row.component == "IE2":
            return "IE2"
        return "Whole events" if math.isnan(row.alpha_tail) else row.model_segment

    return Grid(
        "Each severity beside the two fits, at the scenario that it follows worst (§6.11.2)",
        [
            words("Severity", map(subject, rows)),
            words("Alphas", (_METHODS[row.method] for row in rows)),
            numbers("Initial alpha", (row.alpha_initial for row in rows)),
            numbers("Tail alpha", (row.alpha_tail for row in rows)),
            words("Scenario", (row.scenario for row in rows)),
            amounts("Loss", (row.amount for row in rows)),
            numbers("Return period, scenarios", (row.scenario_return_period for row in rows)),
            numbers("Return period, model", (row.model_return_period for row in rows)),
            yes_no("Falls short", (row.falls_short for row in rows)),
        ],
        "The likelihood fit follows the many small losses, the curve fit the large ones. A "
        "severity falls short where it has under half of the scenarios' frequency, and chance in "
        "the observed losses does not explain that.",
    )


def comparison(
    contents: Contents,
    subject: str,
    rows: list[ExceedanceRow],
    model: IeModelRow | None,
    fits: list[SeverityFitRow],
) -> Iterator[Block]:
    """The two graphs and the table of §6.11.2, and for a single severity its diagnostics."""
    curve = _model_curve(rows, model)
    others = {
        each.method: _model_curve(rows, model, each)
        for each in fits
        if model
        and (each.component, each.model_segment) == (model.component, model.model_segment)
        and each.method != "model"
        and (each.alpha_initial, each.alpha_tail) != (model.alpha_initial, model.alpha_tail)
    }
    names, curves = _scenario_names(contents, rows), (curve, others)
    yield Beside([_graph(contents, subject, rows, names, curves, log) for log in (False, True)])
    if model:
        own = {"component": model.component, "model_segment": model.model_segment}
        yield from tail_charts(subject, contents.rows(TailDiagnosticRow, **own), contents.unit)
    yield _table(subject, rows, names)


def _model_curve(
    rows: list[ExceedanceRow], model: IeModelRow | None, fitted: SeverityFitRow | None = None
) -> Curve:
    """One severity is drawn from its formula; a sum of them, through the values of the table."""
    severities = np.array([row.amount for row in rows])
    frequencies = np.array([row.model_frequency for row in rows])
    if model is None:
        known = (severities > 0) & (frequencies > 0)
        if not known.any():
            return severities, frequencies
        logs = np.log(severities[known])
        grid = np.linspace(logs[0], logs[-1], _CURVE_POINTS)
        return np.exp(grid), np.exp(np.interp(grid, logs, np.log(frequencies[known])))
    alphas = fitted or model
    severity = GenPareto(model.threshold, alphas.alpha_initial, alphas.alpha_tail, given(model.cap))
    grid = np.geomspace(model.threshold, 1.2 * max(severities[-1], model.threshold), _CURVE_POINTS)
    return grid, ratio(frequencies[0], 1 - rows[0].model_cdf) * severity.exceedance(grid)


def _scenario_names(contents: Contents, rows: list[ExceedanceRow]) -> dict[float, str]:
    """The scenarios that have each severity of a curve."""
    component, segment = rows[0].component, rows[0].model_segment
    if segment == "all":
        table = contents["ie_scenarios"]
        table = table[(table["component"] == component) & table["in_scope"]]
    else:
        table = contents["ie1_severities"]
        table = table[(table["model_segment"] == segment) & (table["use"] != "total_only")]
    severities, scenarios = table["severity"].to_numpy(), table["scenario"].to_numpy()
    names = {}
    for row in rows:
        found = list(dict.fromkeys(scenarios[np.isclose(severities, row.amount, rtol=1e-9)]))
        others = f" +{len(found) - _TIES_NAMED}" if len(found) > _TIES_NAMED else ""
        names[row.amount] = ", ".join(found[:_TIES_NAMED]) + others
    return names


def _graph(
    contents: Contents,
    subject: str,
    rows: list[ExceedanceRow],
    names: dict[float, str],
    curves: tuple[Curve, dict[str, Curve]],
    logarithmic: bool,
) -> Figure:
    model, fits = curves
    scenarios = [(row.amount, row.scenario_frequency) for row in rows]
    # A model that falls far below the rarest scenario would squeeze all else into a corner.
    shown = model[1][model[1] > scenarios[-1][1] / 1000]
    frequencies = [*shown, *(frequency for _, frequency in scenarios)]
    losses, note = [*model[0], *(amount for amount, _ in scenarios)], ""
    if logarithmic:
        x, y, remark = axes.logarithmic(losses), axes.logarithmic(frequencies), " (log scale)"
    else:
        # The many small losses would press the tail, which decides the ES, onto the axis.
        tail = scenarios[-_IN_THE_TAIL:]
        x, y, remark = axes.linear(losses), axes.linear([1.2 * tail[0][1]]), ""
        if above := sum(frequency > y.high for _, frequency in scenarios):
            note = f"The tail alone: the {above:,} smallest severities lie above this chart."
    plot = Plot(x, y, f"Loss, {contents.unit}{remark}", f"Events a year ≥ loss{remark}")
    plot.steps(scenarios, "accent")
    plot.dots(scenarios, "Scenarios", "accent")
    for method, (amounts_of_fit, of_fit) in fits.items():
        within = (of_fit >= min(frequencies)) & (of_fit > 0)
        points = zip(amounts_of_fit[within], of_fit[within], strict=True)
        plot.line(points, _METHODS[method], "mid" if method == "curve" else "deep", dashed=True)
    plot.line(zip(*model, strict=True), "Model", "dark")
    plot.names((loss, at, names[loss]) for loss, at in scenarios[::-1][:_LISTED] if names[loss])
    return plot.figure(
        f"{subject}: exceedance, {'log-log' if logarithmic else 'linear'} axes", note
    )


def _table(subject: str, rows: list[ExceedanceRow], names: dict[float, str]) -> Grid:
    shown, note = rows, "Return periods are in years. Below 100%, the model is the milder."
    if len(rows) > 2 * _LISTED:
        ranks = np.geomspace(len(rows), _LISTED, _LISTED + 1)[:-1].round().astype(int)
        shown = [rows[-rank] for rank in dict.fromkeys([*ranks, *range(_LISTED, 0, -1)])]
        note += (
            f" These are the {_LISTED} largest of {len(rows):,} severities and some others; the "
            "workbook has all."
        )
    return Grid(
        f"{subject}: exceedance at the scenarios' severities (§6.11.2)",
        [
            words("Scenario", (names[row.amount] for row in shown)),
            amounts("Loss", (row.amount for row in shown)),
            numbers("Events a year, scenarios", (row.scenario_frequency for row in shown)),
            numbers("Events a year, model", (row.model_frequency for row in shown)),
            numbers("Return period, scenarios", (row.scenario_return_period for row in shown)),
            numbers("Return period, model", (row.model_return_period for row in shown)),
            percents(
                "Events, model over scenarios",
                (ratio(row.model_frequency, row.scenario_frequency) for row in shown),
                0,
            ),
        ],
        note,
    )


def _co_occurrence(contents: Contents) -> Grid:
    rows = sorted(contents.rows(CoOccurrenceRow), key=lambda row: -row.posterior)
    shown, rest = rows[:_MOST_PATTERNS], rows[_MOST_PATTERNS:]
    note = (
        "The chance that an event hits exactly these segments. The model uses the posterior, "
        "which weighs the prior against what the scenarios show."
    )
    if rest:
        remainder = percent(math.fsum(row.posterior for row in rest))
        note += f" The other {len(rest):,} patterns have {remainder}; the workbook lists them."
    return Grid(
        "Co-occurrence of the model segments (§6.12.3)",
        [
            words("Segments hit", (row.segments.replace("+", " + ") for row in shown)),
            percents("Prior", (row.prior for row in shown)),
            percents("Observed", (row.observed for row in shown)),
            percents("Posterior", (row.posterior for row in shown)),
        ],
        note,
        strip=strip(
            "Probability for one event",
            ([Bar(row.posterior), Marker(row.prior)] for row in shown),
            (Key("Posterior", "mid"), Key("Prior", "accent", "diamond")),
            percent_tick,
        ),
    )
