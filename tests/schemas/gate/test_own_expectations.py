"""A company's own expectations are judged by Great Expectations, and stay data."""

import json
import re
from pathlib import Path

import pytest

from schemas.gate.own_expectations import ALLOWED, own_expectations
from schemas.gate.run import suites_of
from schemas.gate.suites import validate
from schemas.gate.waivers import apply_waivers

BETWEEN = "expect_column_values_to_be_between"
PREMIUM = {"column": "premium"}


def expecting(worked, kind, arguments, table="aep_plan", name="limit", *more):
    text = arguments if isinstance(arguments, str) else json.dumps(arguments)
    return worked.add("own_expectations", (table, name, kind, text, *more))


def judged(draft):
    (suite,) = (each for each in suites_of(draft.case) if each.name.endswith("-own"))
    return validate(suite, draft.case.tables[suite.table]).findings


@pytest.mark.parametrize(
    ("kind", "arguments", "words"),
    [
        (BETWEEN, PREMIUM | {"row_condition": "premium > 1"}, "Remove row_condition"),
        (BETWEEN, PREMIUM | {"row_condition": {"type": "nullity"}}, "Remove row_condition"),
        (BETWEEN, PREMIUM | {"condition_parser": "pandas"}, "Remove condition_parser"),
        (BETWEEN, PREMIUM | {"max_value": {"$PARAMETER": "1 + 1"}}, "must be a number"),
        (BETWEEN, PREMIUM | {"max_value": "2026-01-01"}, "must be a number"),
        (BETWEEN, PREMIUM | {"strict_max": {"$PARAMETER": "x"}}, "true or false"),
        (BETWEEN, {"column": "premium * 2", "max_value": 1}, "one of the columns"),
        (BETWEEN, '{"column": "premium", "max_value": NaN}', "must be a number"),
        (BETWEEN, "column: premium", "as JSON"),
        (BETWEEN, "[" * 100_000, "as JSON"),
        ("expect_column_values_to_be_in_set", PREMIUM | {"value_set": [{"a": 1}]}, "a list of"),
        ("expect_column_values_to_match_regex", PREMIUM | {"regex": "a+"}, "evaluate nothing"),
        ("expect_column_values_to_be_of_type", PREMIUM | {"type_": "int"}, "evaluate nothing"),
        ("expect_query_results_to_match_comparison", {}, "evaluate nothing"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_what_could_be_evaluated_is_refused_and_reaches_no_suite(worked, kind, arguments, words):
    draft = expecting(worked, kind, arguments)
    (finding,) = own_expectations(draft["own_expectations"])
    assert (finding.severity, finding.rule) == ("critical", "unusable_expectation")
    assert words in finding.message
    assert "aep_plan-own" not in [suite.name for suite in suites_of(draft.case)]


def test_a_misspelt_table_is_refused(worked):
    (finding,) = own_expectations(expecting(worked, BETWEEN, {}, "aep_plans")["own_expectations"])
    assert "Did you mean aep_plan?" in finding.message


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [PREMIUM, PREMIUM | {"max_value": 1, "mostly": 7}, {"column": "lob", "max_value": 1}],
)
def test_what_great_expectations_cannot_judge_is_refused(worked, arguments):
    (finding,) = judged(expecting(worked, BETWEEN, arguments))
    assert finding.rule == "unusable_expectation"


@pytest.mark.slow
def test_every_allowed_expectation_gives_a_verdict(worked):
    # The plan fails each of these but the few that are named below.
    values = {
        "column": "premium",
        "column_A": "loss_ratio",
        "column_B": "premium",
        "column_list": ["inflation_free_share", "premium"],
        "min_value": 1e6,
        "value_set": [140],
        "value": 99,
        "threshold": 0.1,
        "double_sided": True,
        "sum_total": 1,
    }
    draft = worked
    for kind, names in ALLOWED.items():
        arguments = {name: values[name] for name in names if name in values}
        arguments |= {"column": "lob"} if "length" in kind or "common" in kind else {}
        draft = expecting(draft, kind, arguments, "aep_plan", kind)
    findings = judged(draft)
    assert {finding.rule for finding in findings} == {"own_expectation"}
    assert ALLOWED.keys() - {finding.key["expectation"] for finding in findings} == {
        "expect_column_to_exist",
        "expect_column_values_to_not_be_null",
        "expect_column_values_to_be_unique",
        "expect_column_distinct_values_to_contain_set",
        "expect_compound_columns_to_be_unique",
    }


@pytest.mark.slow
def test_a_failure_is_one_finding_with_the_companys_words_and_can_be_waived_by_name(worked):
    limit = PREMIUM | {"max_value": 80}
    draft = expecting(worked, BETWEEN, limit, "aep_plan", "limit", "", "Ask {value} first.")
    (finding,) = judged(draft)
    assert finding.severity == "critical"
    assert finding.message.endswith("Ask {value} first. This concerns 2 rows.")
    for subject, is_waived in (("limit", True), ("other", False)):
        waivers = draft.add("waivers", ("own_expectation", "", subject, "CRO", "Agreed"))["waivers"]
        assert bool(apply_waivers([finding], waivers)[0][1]) == is_waived


@pytest.mark.slow
def test_mostly_lets_a_few_rows_fail(worked):
    assert not judged(expecting(worked, BETWEEN, PREMIUM | {"max_value": 100, "mostly": 0.8}))


def test_the_manual_lists_the_allowed_expectations():
    manual = (Path(__file__).parents[3] / "docs" / "gate.md").read_text(encoding="utf-8")
    rows = [re.findall(r"`(\w+)`", line) for line in re.findall(r"(?m)^\| `expect_.*", manual)]
    assert {start + end for start, *ends in rows for end in ends} == set(ALLOWED)
