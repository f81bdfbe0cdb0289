import math
import subprocess
import sys
from dataclasses import replace

import pytest

from schemas.gate.run import check_case, gate_settings
from standre.errors import Finding

LIABILITY = "segment == 'US liability'"


def summary(findings):
    return [(finding.severity, finding.rule, finding.table) for finding in findings]


@pytest.mark.parametrize(
    "folder", ["tests/cases/simple", "tests/cases/tower", "tests/cases/worked", "data/example"]
)
def test_a_sound_case_has_no_finding_even_against_itself(draft, folder):
    case = draft(folder).case
    assert check_case(case, earlier=case) == []


def test_faults_across_tables_are_listed_in_one_pass_and_each_once(worked):
    faulty = (
        worked.cell("aep_plan", LIABILITY, loss_ratio=65)
        .cell("aer_segments", LIABILITY, cv=-0.1)
        .add("payment_patterns", ("AER", "US liability", 1, 0.1572))
        .cell("large_losses", "event == 'fire 001' and segment == 'contents'", segment="content")
        .set("ie1.segments.motor.threshold", 3)
        .add("currency_shares", ("earned", "CHF", 0.9))
    )
    assert summary(check_case(faulty.case)) == [
        ("critical", "out_of_bounds", "aer_segments"),
        ("critical", "duplicate", "payment_patterns"),
        ("critical", "unknown_reference", "large_losses"),
        ("critical", "pattern_sum", "currency_shares"),
        ("critical", "threshold_below_reporting", "settings"),
        ("warning", "implausible_value", "aep_plan"),
    ]


def test_a_key_with_a_blank_part_is_a_key_like_any_other(worked):
    again = worked.add("scenarios", {"scenario": "TF", "component": "IE2", "net": 1.0})
    assert summary(check_case(again.case)) == [("critical", "duplicate", "scenarios")]


def test_an_unreadable_table_silences_only_the_rules_that_need_it(worked):
    refusals = tuple(Finding("unreadable.", table=t) for t in ("aer_segments", "as_if", "fx_rates"))
    faulty = worked.drop("aer_segments", LIABILITY).drop("as_if").drop("fx_rates")
    faulty = faulty.drop("aep_plan", LIABILITY).cell("scenarios", "net == 67.5", component="IE3")
    assert summary(check_case(replace(faulty.case, findings=refusals))) == [
        ("critical", "unusable_value", "scenarios"),
        ("critical", "missing_volume", "aep_segments"),
    ]


@pytest.mark.parametrize(
    ("number", "whole", "text"),
    [(math.nan, None, ""), (0, 0, "{0}"), (-1, 2026, None), (1e15, 10**15, None)],
)
def test_nonsense_in_every_table_is_refused_without_a_crash(draft, number, whole, text):
    def spoil(frame):
        for column, kind in frame.dtypes.astype(str).items():
            value = {"float64": number, "Int64": whole}.get(kind, text)
            if column not in ("file", "row") and (value is not None or kind == "Int64"):
                frame.loc[frame.index[:2], column] = value
        return frame

    example = spoilt = draft("data/example")
    for name in example.case.tables:
        spoilt = spoilt.table(name, spoil)
    assert check_case(spoilt.case, earlier=example.case)[0].severity == "critical"


@pytest.mark.parametrize(
    ("setting", "value", "reruns"),
    [
        ("ie1.segments.motor.alpha_tail", 2.0, False),
        ("ie2.alpha_initial", 2.0, False),
        ("simulation.seed", 2, False),
        ("simulation.years", 5000, False),
        ("expected_result", 1.0, False),
        ("mvm.cost_of_capital", 0.05, False),
        ("ie1.segments.motor.threshold", 5.0, True),
        ("retrocession.2.segments", ["property"], True),
        ("current_year", 2027, True),
    ],
)
def test_only_what_the_rules_read_reruns_the_gate(worked, setting, value, reruns):
    before, after = (gate_settings(d.case.settings) for d in (worked, worked.set(setting, value)))
    assert (before != after) == reruns


def test_a_check_prints_nothing_and_writes_nothing(worked, tmp_path, monkeypatch, capfd, caplog):
    monkeypatch.chdir(tmp_path)
    assert check_case(worked.cell("aep_plan", "", loss_ratio=65).case)
    assert (*capfd.readouterr(), caplog.records, list(tmp_path.iterdir())) == ("", "", [], [])


def test_importing_the_gate_does_not_import_great_expectations():
    code = "import sys, schemas.gate.run; sys.exit('great_expectations' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
