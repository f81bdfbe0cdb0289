"""What a company with many scenarios, segments and treaties needs of the report."""

import re
from itertools import combinations
from types import SimpleNamespace

from schemas.tables.results.events import IeScenarioRow
from tasks.report.charts import axes
from tasks.report.charts.plots import HALF, Plot
from tasks.report.contents import Contents
from tasks.report.page import Beside
from tasks.report.sections.events import _scenarios
from tasks.report.sections.fit import fit


def test_no_event_scenario_is_cut_for_larger_ones_of_the_portfolio():
    listed = [("portfolio", f"P{n}", 100.0 + n) for n in range(60)]
    listed += [("own", f"own {n}", 50.0) for n in range(40)] + [("damage", "HAIL", 1.0)]
    frame = IeScenarioRow.TABLE.frame(
        {"component": "IE1", "kind": kind, "scenario": name, "frequency": 0.01, "severity": loss}
        for kind, name, loss in listed
    )
    grid = _scenarios(SimpleNamespace(rows=lambda row: row.all_in(frame)))
    names = [cell.split(" (")[0] for cell in grid.columns[1].cells]
    assert set(names) > {name for kind, name, _ in listed if kind != "portfolio"}
    assert "P59" in names
    assert "Of the 60 portfolio scenarios" in grid.note


def test_parts_that_would_show_as_none_are_folded(run_of, read):
    rows = read(run_of("awkward")).table("Contributions to the ES")
    folded = [row for row in rows if re.fullmatch(r"\d+ (others|in all), each below 0.5%", row[0])]
    assert folded
    assert sum(row[2] in ("0%", "<1%") for row in rows) <= len(folded) + 8


def test_the_names_of_close_points_stay_apart_and_within_the_chart():
    plot = Plot(axes.linear([100]), axes.linear([1]), "x", "y")
    plot.names([(95 + n, 0.02 * n, f"scenario {n}") for n in range(6)])
    texts = [each for each in plot.figure("").shapes if each.attributes["class"] == "point"]
    assert len(texts) == 6
    heights = [float(each.attributes["y"]) for each in texts]
    assert all(abs(a - b) >= 10 for a, b in combinations(heights, 2))
    assert all(float(each.attributes["x"]) < HALF for each in texts)


def test_each_exceedance_chart_names_its_largest_scenario_and_the_linear_one_shows_the_tail(run_of):
    contents = Contents(run_of("example"))
    linear, logarithmic = next(b for b in fit(contents).blocks if isinstance(b, Beside)).blocks
    rows = contents.rows(IeScenarioRow, component="IE1", in_scope=True)
    largest = max(rows, key=lambda row: row.severity).scenario
    for chart in (linear, logarithmic):
        assert largest in [each.text for each in chart.shapes]
    ticks = [each for each in linear.shapes if each.attributes.get("text-anchor") == "end"]
    top = max(float(each.text) for each in ticks if each.attributes["class"] == "tick")
    assert top < sum(row.frequency for row in rows) / 4
    assert "The tail alone" in linear.note
