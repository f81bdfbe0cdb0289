"""Accident and underwriting years (§2.12.1.2)."""

import numpy as np
import pytest

UNDERWRITING = "attritional.years=underwriting"
# The history's loss ratios without the fire, on equal premiums.
ATTRITIONAL = np.array([0.5, 0.55, 0.47, 0.53, 0.49, 0.56, 0.51, 0.48, 0.54, 0.52])


def underwritten_in_2024(losses):
    header, *rows = losses.strip().splitlines()
    years = (",2024" if row.startswith("fire 2025-1") else "," for row in rows)
    return "\n".join([f"{header},underwriting_year", *map(str.__add__, rows, years)])


@pytest.mark.parametrize(
    ("settings", "rules"),
    [
        ([UNDERWRITING], []),
        ([], ["years_not_stated"]),
        (["attritional={years: accident, history_years: underwriting}"], ["mixed_years"]),
    ],
)
def test_a_large_loss_leaves_the_history_in_its_underwriting_year(calculate, settings, rules):
    case = calculate("underwriting_year", *settings, large_losses=underwritten_in_2024)
    cv = case.row("aep_benchmark")["cv"]
    assert cv == pytest.approx(ATTRITIONAL.std(ddof=1) / ATTRITIONAL.mean())
    assert round(cv, 3) == 0.059
    possible = ("years_not_stated", "mixed_years", "no_underwriting_year")
    assert [rule for rule in possible if case.found(rule, "adjustments")] == rules


def test_by_accident_year_it_leaves_in_its_year_of_occurrence(calculate):
    accident = "attritional.years=accident"
    case = calculate("underwriting_year", accident, large_losses=underwritten_in_2024)
    assert round(case.row("aep_benchmark")["cv"], 3) == 0.153
    assert case.found("underwriting_year_unused", "aep_benchmark")


def test_by_underwriting_year_a_loss_without_one_is_a_warning(calculate):
    case = calculate("underwriting_year", UNDERWRITING)
    (finding,) = case.found("no_underwriting_year", "aep_benchmark")
    assert finding.key["event"] == "fire 2025-1"


@pytest.mark.parametrize(("years", "count"), [("underwriting", 1), ("accident", 0)])
def test_underwriting_years_may_understate_a_shrinking_book(calculate, years, count):
    history = "segment,year,premium,loss_ratio\nproperty,2025,600,0.5"
    case = calculate("simple", f"attritional.years={years}", aep_history=history)
    assert len(case.found("underwriting_years_understate", "adjustments")) == count
