import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import standre
from flows.runner.tracker import Watcher
from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from standre import InputError
from standre_app.analyses.attribution import CODE_VERSION, attribute
from standre_app.analyses.changes import changes
from standre_app.analyses.diff_page import diff_page
from standre_app.analyses.groups import GROUPS, OTHER, mixed, table_group
from tasks.pipeline.run import Run
from tasks.pipeline.step import Resources
from tasks.report.charts.bars import Stage, waterfall
from tests import company

pytestmark = pytest.mark.xdist_group("explain")


def diff(before, after):
    found = attribute(before, after, after.store, Resources(), Watcher())
    whole = found.after - found.before
    assert sum(step.es for step in found.steps.values()) == pytest.approx(whole.es, abs=1e-9)
    assert sum(step.mvm for step in found.steps.values()) == pytest.approx(whole.mvm, abs=1e-9)
    for step in found.steps.values():
        assert sum(step.components.values()) == pytest.approx(step.es, abs=1e-6)
        assert step.one_year_risk == pytest.approx(step.es - step.expected_result, abs=1e-9)
    return found


def replacing(old, new):
    return lambda text: text.replace(old, new)


def test_only_tables_that_move_no_figure_are_without_a_group():
    rest = {name for name in INPUT_TABLES if table_group(name, "AER") == OTHER}
    assert rest <= {"portfolio", "waivers", "carried_over", "own_expectations"}
    columns = {
        table_group(n, "AER", c.name) for n, table in INPUT_TABLES.items() for c in table.columns
    }
    assert columns <= set(GROUPS)


@pytest.mark.parametrize(
    ("overrides", "edits", "group", "named"),
    [
        (
            [],
            {"yield_curves": replacing("CHF,1,0", "CHF,1,0.02")},
            "interest rates",
            "yield_curves.rate",
        ),
        ([], {"aer_reserves": replacing("900", "1000")}, "reserves", "aer_reserves.best_estimate"),
        ([], {"aer_segments": replacing("0.06", "0.09")}, "parameters", "aer_segments.cv"),
        (
            ["ie1.segments.property.alpha_tail=2"],
            {},
            "parameters",
            "ie1.segments.property.alpha_tail",
        ),
        (["retrocession.1.cover=50"], {}, "retrocession", "retrocession.layer 2.cover"),
        (["simulation.seed=2"], {}, "simulation settings", "simulation.seed"),
    ],
)
def test_a_single_changed_input_gets_all_of_the_change(run_of, overrides, edits, group, named):
    found = diff(run_of("tower"), run_of("tower", *overrides, **edits))
    assert [change.input for change in found.changes] == [named]
    assert list(found.steps) == [group]
    assert found.steps[group].es != 0


def test_each_step_is_the_difference_between_two_real_runs(run_of):
    reserves = {"aer_reserves": replacing("900", "1000")}
    cv = {"aer_segments": replacing("0.06", "0.09")}
    runs = [
        run_of("tower"),
        run_of("tower", **reserves),
        run_of("tower", **reserves, **cv),
        run_of("tower", "retrocession=[]", **reserves, **cv),
    ]
    shortfalls = [run.table("risk").set_index("scope")["es"]["total"] for run in runs]
    found = diff(runs[0], runs[-1])
    assert {name: step.es for name, step in found.steps.items()} == {
        name: shortfalls[index + 1] - shortfalls[index]
        for index, name in enumerate(["reserves", "parameters", "retrocession"])
    }


def test_groups_that_share_a_renamed_segment_move_together_and_no_others(run_of):
    renamed = run_of(
        "tower",
        "ie2.alpha_tail=2.5",
        case=lambda text: text.replace("    property: {", "    <b>fire: {").replace(
            "xol\n  segments: [property]", "xol\n  segments: [<b>fire]"
        ),
    )
    before = run_of("tower")
    found = diff(before, renamed)
    assert list(found.steps) == ["large losses + retrocession", "parameters"]
    assert "&lt;b&gt;fire" in diff_page(before, renamed, found).html()


def test_a_year_later_with_the_same_data_only_the_real_change_counts(run_of):
    def a_year_on(text):
        return re.sub(r"(?<![\d.])20[12]\d(?![\d.])", lambda year: str(int(year[0]) + 1), text)

    later = run_of(
        "worked",
        everywhere=a_year_on,
        aer_reserves=replacing("198.569", "220"),
        large_losses=replacing("building,4.575", "building,45.75"),
    )
    found = diff(run_of("worked"), later)
    assert list(found.steps) == ["reserves", "large losses"]
    assert "current_year" in [change.input for change in found.changes]


def test_what_the_inputs_do_not_explain_is_put_down_to_the_code(run_of):
    before, other = run_of("tower"), run_of("tower", "simulation.seed=2")
    # The same inputs with other results: what another release would have stored.
    after = Run(other.store, other.manifest.model_copy(update={"case": before.manifest.case}))
    found = diff(before, after)
    assert list(found.steps) == [CODE_VERSION]
    assert found.steps[CODE_VERSION].es != 0


def test_runs_in_two_currencies_are_refused(run_of):
    in_euros = run_of("simple", "sst_currency=EUR", fx_rates=lambda _: "currency,rate\nCHF,1.07")
    with pytest.raises(InputError, match="cannot be compared"):
        diff(run_of("simple"), in_euros)


RESERVES = "segment,lob,region,contract_type,best_estimate{}\nreserves,Motor,Europe,prop,{}"
IN_DOLLARS = {
    "aer_segments": lambda _: "segment,currency,cv\nreserves,USD,0.06",
    "payment_patterns": lambda text: re.sub(r"AER,[^,]*", "AER,reserves", text),
    "yield_curves": lambda text: text + "USD,1,0\n",
}


def at_the_rate(run_of, rate, reserves):
    rates = f"currency,rate\nCHF,1\nEUR,0.93\nUSD,{rate}"
    return run_of("tower", **IN_DOLLARS, fx_rates=lambda _: rates, aer_reserves=lambda _: reserves)


@pytest.mark.parametrize(
    "reserves",
    [
        lambda rate: RESERVES.format(",currency", "1000,USD"),
        lambda rate: RESERVES.format("", 1000 * rate),
    ],
    ids=["in dollars", "converted by hand"],
)
def test_a_pure_change_of_exchange_rates_lands_on_its_own_line(run_of, reserves):
    found = diff(*(at_the_rate(run_of, rate, reserves(rate)) for rate in (0.8, 0.9)))
    assert [change.input for change in found.changes] == ["fx_rates.rate"]
    assert list(found.steps) == ["exchange rates"]
    step = found.steps["exchange rates"]
    assert step.es > 0
    assert max(step.components, key=step.components.get) == "AER"


def test_exchange_rates_and_reserves_that_move_together_get_a_line_each(run_of):
    runs = [
        at_the_rate(run_of, rate, RESERVES.format(",currency", f"{dollars},USD"))
        for rate, dollars in ((0.8, 1000), (0.9, 1000), (0.9, 1200))
    ]
    first, middle, last = (run.table("risk").set_index("scope")["es"]["total"] for run in runs)
    steps = {name: step.es for name, step in diff(runs[0], runs[2]).steps.items()}
    assert steps == pytest.approx({"exchange rates": middle - first, "reserves": last - middle})


def test_the_expected_result_moves_the_one_year_risk_alone(run_of):
    before, after = (run_of("tower", f"expected_result={result}") for result in (10, 25))
    step = diff(before, after).steps["expected result"]
    assert (step.es, step.mvm, step.one_year_risk) == pytest.approx((0, 0, -15))


def test_the_largest_changes_are_named_first():
    before = read_case(Path(__file__).parents[2] / "cases" / "worked")
    losses = before.tables["large_losses"]
    moves = pd.Series(0.01, losses.index).mask(losses.index == 200, 7.0)
    after = replace(
        before,
        tables={**before.tables, "large_losses": losses.assign(amount=losses["amount"] + moves)},
    )
    (change,) = changes([before], after)[0]
    assert change.detail.startswith(f"{len(losses)} rows changed: {losses['event'][200]} ")
    assert change.amount == pytest.approx(7)


def test_the_waterfall_is_scaled_to_the_moves_and_not_to_the_totals():
    stages = [
        Stage("a", 500, total=True),
        Stage("b", 4),
        Stage("c", -1),
        Stage("d", 503, total=True),
    ]
    cells = waterfall("", stages, "", from_first=True).strip.cells
    widths = [float(s.attributes["width"][:-1]) for row in cells for s in row if s.tag == "rect"]
    assert widths == pytest.approx([88, 22, 66])


def test_a_renamed_treaty_takes_its_commission_along(tmp_path):
    def case(year):
        folder = company.write(tmp_path / str(year), year)
        result = f"result: {{other_costs: {year}, commissions: {{XL {year}/{year - 1999}: 0.1}}}}"
        (folder / "case.yaml").write_text(company.settings(year) + result, encoding="utf-8")
        return read_case(folder)

    result = mixed(case(2026), case(2027), {"retrocession"}).settings.result
    assert (result.commissions, result.other_costs) == ({"XL 2027/28": 0.1}, 2026)


def test_across_two_years_large_losses_leave_the_history_in_their_own_year(tmp_path):
    """The attritional loss ratios only move on by a year, so they explain nothing of the change."""

    def run(year):
        ratios = dict(zip(range(year - 4, year), (0.5, 0.6, 0.55, 0.7), strict=True))
        history = [f"book,{y},100,{ratio + 0.3 * (y == 2024)}" for y, ratio in ratios.items()]
        as_if = [f"fire,fire,{y},1,1,2" for y in range(year - 4, year + 1)]
        tables = {
            "fx_rates": ["currency,rate", "CHF,1"],
            "aer_segments": ["segment,currency"],
            "aer_reserves": ["segment,lob,region,contract_type,best_estimate"],
            "aep_segments": ["segment,currency,model_segment", "book,CHF,book"],
            "aep_plan": [
                "segment,lob,region,contract_type,premium,loss_ratio",
                "book,Property,Europe,prop,100,0.6",
            ],
            "aep_history": ["segment,year,premium,loss_ratio", *history],
            "payment_patterns": ["component,segment,year,share", "AEP,book,1,1"],
            "yield_curves": ["currency,term,rate", "CHF,1,0"],
            "large_losses": [
                "event,year,reporting_year,segment,amount,aep_segment",
                "mill,2024,2024,fire,30,book",
            ],
            "as_if": [
                "segment,model_segment,year,severity_factor,exposure,reporting_threshold",
                *as_if,
            ],
        }
        folder = tmp_path / str(year)
        folder.mkdir()
        for name, lines in tables.items():
            (folder / f"{name}.csv").write_text("\n".join(lines))
        (folder / "case.yaml").write_text(
            f"{{format: 1, company: A, current_year: {year}, sst_currency: CHF, "
            "expected_result: 1, simulation: {years: 2000}, ie1: {segments: {fire: "
            "{aep_segment: book, threshold: 3, alpha_initial: 2, alpha_tail: 2}}}}"
        )
        return standre.open_case(folder).run(tmp_path / "out", tracked=False)

    moves = run(2026).diff(run(2027)).table.set_index("group")["es"]
    assert moves.get("plan", 0.0) == pytest.approx(0, abs=1e-6)
