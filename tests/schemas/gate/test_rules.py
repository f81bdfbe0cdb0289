"""Each rule against a fault of its kind in `worked`, which has no finding of its own."""

from dataclasses import replace
from pathlib import Path

import pytest

from schemas.gate.catalogue import RULES
from schemas.gate.evidence import Evidence
from schemas.gate.rule import CaseRule
from schemas.gate.run import suites_of
from schemas.gate.suites import validate
from tests.schemas.gate.faults import derived, events, own_suites, plausibility, tables, treaties
from tests.schemas.gate.faults.parts import LIABILITY, NAN, STORM, second, storms

FAULTS = [
    *tables.FAULTS,
    *events.FAULTS,
    *plausibility.FAULTS,
    *derived.FAULTS,
    *own_suites.FAULTS,
    *treaties.FAULTS,
]

# What comes close to a fault of the rule, and is in order.
IN_ORDER = [
    ("missing_fx_rate", lambda d: d.drop("fx_rates", "currency == 'CHF'")),
    (
        "pattern_sum",
        lambda d: d.add("currency_shares", *(("earned", c, 0.333) for c in ("CHF", "EUR", "USD"))),
    ),
    (
        "missing_deviation",
        lambda d: d.cell("aer_segments", "", cv=NAN).cell(
            "aer_reserves", "segment == 'small books'", best_estimate=0
        ),
    ),
    (
        "missing_as_if",
        lambda d: d.cell("as_if", "year == 2019", exposure=0, reporting_threshold=NAN),
    ),
    ("threshold_below_reporting", lambda d: d.set("ie1.segments.motor.threshold", 3.3798)),
    (
        "inconsistent_event",
        lambda d: d.cell(
            "large_losses", "segment == 'building'", use="event", frequency_segment="building"
        ),
    ),
    ("inconsistent_programme", second("lob", "Commercial Property")),
    (
        "scenario_severity",
        lambda d: d.set("ie1.segments", {"damage": STORM}).cell(
            "scenarios", "scenario == 'TR'", segment=""
        ),
    ),
    ("return_period", lambda d: d.cell("scenarios", "gross == 12.1", return_period=NAN)),
    (
        "event_deviation",
        storms(
            "event_losses",
            ("", "1", "storm", 0.1, 5, 10, 25),
            ("", "2", "storm", 0.1, 0, 0),
            ("", "3", "storm", 0.1, 5, 99),
        ),
    ),
    (
        "year_weight",
        storms("year_losses", *((s, "1", e, "storm", 5, 0.6) for s in "ab" for e in "12")),
    ),
    (
        "restated_history",
        lambda d: d.cell("fx_rates", "currency == 'USD'", rate=lambda r: r * 1.1).cell(
            "triangles", LIABILITY, cumulative=lambda c: c * 1.1
        ),
    ),
    ("as_if_not_rebased", lambda d: d.cell("as_if", "", severity_factor=1)),
    ("dropped_rows", lambda d: d.drop("large_losses", "year == 2015")),
]


def found(rule, edited, worked):
    """The findings of one rule. Of the suites, only its expectations on edited tables are run."""
    if isinstance(RULES[rule], CaseRule):
        return list(RULES[rule].findings(Evidence.of(edited.case, earlier=worked.case)))
    findings = []
    for suite in suites_of(edited.case):
        table = edited.case.tables[suite.table]
        own = tuple(each for each in suite.expectations if each.rule == rule)
        if own and (rule == "own_expectation" or table is not worked.case.tables[suite.table]):
            findings += validate(replace(suite, expectations=own), table).findings
    return findings


@pytest.mark.parametrize(
    ("rule", "place", "text", "fault"), FAULTS, ids=[f"{f[0]}-{f[1]}" for f in FAULTS]
)
def test_a_fault_is_found_at_its_place(worked, rule, place, text, fault):
    findings = found(rule, fault(worked), worked)
    there = [f for f in findings if f"{f.table}.{f.column}" == place and text in f.message]
    assert there, findings
    assert {(f.severity, f.file, f.row) for f in there} == {(RULES[rule].severity, "", None)}


@pytest.mark.parametrize(("rule", "edit"), IN_ORDER, ids=[rule for rule, _ in IN_ORDER])
def test_what_is_in_order_is_not_reported(worked, rule, edit):
    assert found(rule, edit(worked), worked) == []


def test_a_trifling_cell_may_move_and_a_material_one_may_not(worked):
    def restated(before, now):
        cell = f"{LIABILITY} and origin == 2016 and development == 0"
        drafts = (worked.cell("triangles", cell, cumulative=value) for value in (now, before))
        return found("restated_history", *drafts)

    assert not restated(0.001, 0.0009)
    assert restated(1, 0.9)


def test_every_rule_is_shown_to_fire():
    assert {rule for rule, *_ in FAULTS} == set(RULES)


def test_the_netgross_floor_is_what_the_layers_leave_of_the_reporting_threshold(draft):
    # Of a reporting threshold of 10, a 70% share of 14 xs 6 leaves 7.2.
    high = draft("data/netgross").cell(
        "as_if", "year < 2026", reporting_threshold=10, severity_factor=1
    )
    below, at = (high.set("ie1.segments.property.threshold", t) for t in (7.1, 7.2))
    (finding,) = found("threshold_below_reporting", below, high)
    assert "7.2 million netgross" in finding.message
    assert found("threshold_below_reporting", at, high) == []


def test_a_netgross_threshold_at_the_retention_misses_unlisted_losses_within_the_layer(worked):
    within = worked.set("ie1.basis", "netgross").set("retrocession.0.aggregate_deductible", 0)
    within = within.cell(
        "as_if", "model_segment == 'damage' and year < 2026", reporting_threshold=12
    )
    at, above = (within.set("ie1.segments.damage.threshold", t) for t in (10, 10.01))
    assert len(found("threshold_below_reporting", at, above)) == 1


def test_a_table_that_is_wrong_throughout_gets_a_count(worked):
    rows = (("", str(event), "storm", -1, 5) for event in range(2500))
    findings = found("out_of_bounds", worked.add("event_losses", *rows), worked)
    assert len(findings) == 201
    assert findings[-1].message.startswith("2300 more rows")


def test_the_manual_lists_every_rule_as_it_is_declared():
    manual = (Path(__file__).parents[3] / "docs" / "gate.md").read_text(encoding="utf-8")
    for rule in RULES.values():
        waivable = "yes" if rule.waivable else "no"
        assert f"| `{rule.name}` | {rule.severity} | {waivable} | {rule.doc} |" in manual
