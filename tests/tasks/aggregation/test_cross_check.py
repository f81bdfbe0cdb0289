import subprocess
import sys

import pytest

from flows.runner.status import status
from flows.runner.verify import verify
from schemas.reading.case import read_case
from standre.retrocession.treaties import StopLoss
from tasks.pipeline.graph import model_graph

FEW = "simulation.years=100000"


def test_the_simple_case_has_its_exact_shortfall(calculate):
    case = calculate("simple", FEW)
    assert case.row("cross_check", scope="total")["exact"] == pytest.approx(549.10, abs=0.02)
    assert case.found("simulation_disagrees", "cross_check") == []


@pytest.mark.parametrize("sampling", ["stratified", "plain"])
def test_the_worked_case_agrees_wherever_its_treaties_allow_a_figure(calculate, sampling):
    case = calculate("worked", FEW, f"simulation.sampling={sampling}")
    table = case["cross_check"].set_index("scope")
    assert set(table.index[table["exact"].isna()]) == {"total", "CY"}
    assert case.found("simulation_disagrees", "cross_check") == []


def test_a_simulation_that_is_two_percent_off_is_found_out(calculate):
    case = calculate("simple", FEW)
    risk = case["risk"]
    case.tables["risk"] = risk.assign(es=risk["es"].mask(risk["scope"] == "IE1", risk["es"] * 0.98))
    (finding,) = case.found("simulation_disagrees", "cross_check")
    assert (finding.severity, finding.key) == ("warning", {"scope": "IE1"})


PLAIN = "cross_check.plain_simulation=true"


def test_the_plain_simulation_checks_what_has_no_exact_figure_if_asked(calculate):
    assert calculate("tower", "simulation.years=2000")["cross_check"]["plain"].isna().all()
    case = calculate("tower", "simulation.years=200000", PLAIN)
    table = case["cross_check"].set_index("scope")
    assert set(table.index[table["plain"].notna()]) == {"total", "CY"}
    assert table["difference"].notna().all()
    total = table.loc["total"]
    assert total["plain"] == pytest.approx(483.94, abs=3 * total["plain_se"])
    assert total["tolerance"] < 0.05 * total["plain"]
    assert case.found("plain_simulation_disagrees", "cross_check") == []


def test_a_settlement_that_forgets_an_annual_limit_is_found_out(calculate, monkeypatch):
    monkeypatch.setattr(StopLoss, "payable", lambda self, s: (s - self.attachment).clip(min=0))
    (finding,) = calculate("tower", FEW, PLAIN).found("plain_simulation_disagrees", "cross_check")
    assert finding.severity == "warning"
    assert "for total" in finding.message


def test_a_kind_without_a_plain_payoff_is_named(calculate, monkeypatch):
    monkeypatch.setattr(StopLoss, "plain_payoff", lambda self: None)
    case = calculate("tower", "simulation.years=2000", PLAIN)
    (finding,) = case.found("no_plain_simulation", "cross_check")
    assert "stop loss is of a kind that has no plain payoff" in finding.message


def test_a_strict_run_checks_unasked_and_can_be_verified(space):
    space.edit("case.yaml", "simulation:", "cross_check: {years: 50000}\nsimulation:")
    warnings = {
        f.rule for f in space.run().table("findings").itertuples() if f.severity == "warning"
    }
    lines = "".join(f"{rule},Actuary,known\n" for rule in sorted(warnings))
    (space.case / "waivers.csv").write_text(f"rule,name,reason\n{lines}", "utf-8")
    run = space.run(strict=True)
    assert run.table("cross_check").set_index("scope")["plain"]["total"] > 0
    assert not run.case.settings.cross_check.plain_simulation
    assert "By a second, plain simulation" in (run.folder / "report.html").read_text("utf-8")
    assert verify(run, recompute=True).faults == []
    states = status(read_case(space.case), run.store, model_graph())
    assert {each.state for each in states.values()} == {"fresh"}


def test_the_mid_size_company_has_a_cross_check_of_both_totals(calculate, shared, tmp_path):
    script = shared / "cases" / "midsize.py"
    subprocess.run([sys.executable, script, tmp_path / "case"], check=True, capture_output=True)
    case = calculate(tmp_path / "case", "simulation.years=50000", PLAIN)
    for scope in ("total", "gross"):
        row = case.row("cross_check", scope=scope)
        assert row.plain == pytest.approx(row.simulated, abs=row.tolerance)
        assert row.tolerance < 0.1 * row.simulated
