"""What INFL covers. Without interest, INFL B raises Property's payments by closed-form factors."""

import pytest

WHOLE = "scenarios.inflation.whole=true"
# At the end of the current year, and of any later one: shocks of 4.5% and 1%, impact factor 1.1.
FIRST, LATER = 1.1 * 0.045, (1 + 1.1 * 0.045) * (1 + 1.1 * 0.01) - 1
PARETO = (
    "ie1={frequency: 2, segments: {fire: "
    "{aep_segment: property, threshold: 10, alpha_initial: 2, alpha_tail: 2}}}"
)
URR = "mvm.urr={best_estimate: 50, earning_pattern: [1]}"


@pytest.fixture
def simple(calculate):
    return lambda *settings, **tables: calculate(
        "simple",
        PARETO,
        *settings,
        yield_curves="currency,term,rate\nCHF,1,0\nEUR,1,0",
        payment_patterns="component,segment,year,share\nAER,reserves,1,1\nAEP,property,1,1",
        **tables,
    )


def part(case, name):
    return case.row("inflation_parts", scenario="INFL_B", part=name)


def severity(case):
    return case.row("inflation_scenarios", scenario="INFL_B")["net"]


def test_the_whole_adds_large_losses_and_the_unexpired_risk_a_year_later(simple):
    assert severity(simple(WHOLE, URR)) - severity(simple(URR)) == pytest.approx(
        2 * 20 * FIRST + 50 * LATER
    )


def test_expenses_are_a_share_of_all_losses(simple):
    case = simple(WHOLE, URR, "scenarios.inflation.expense_share=0.1")
    assert severity(case) == pytest.approx(1.1 * severity(simple(WHOLE, URR)))


def test_by_underwriting_year_the_unexpired_risk_is_not_counted_twice(simple):
    case = simple(WHOLE, URR, "attritional.years=underwriting")
    assert part(case, "unexpired risk")["payments"] == 0


def test_large_losses_and_nat_cat_count_net_of_the_layers(simple):
    case = simple(
        WHOLE,
        "nat_cat.segments={storm: {aep_segment: property}}",
        "retrocession=[{name: XL, kind: xol, segments: [fire, storm], attachment: 20, cover: 80}]",
        event_losses="event,segment,rate,amount\n1,storm,0.1,15\n2,storm,0.01,300",
    )
    fire = 2 * (20 - 100 * (1 / 20 - 1 / 100))
    assert part(case, "large losses")["payments"] == pytest.approx(fire + 1.5 + 2.2, rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "rule"),
    [
        ("{}", "inflation_incomplete"),
        ("{aep_factor: 1.2}", None),
        ("{aep_factor: 1.2, expense_share: 0.1}", "inflation_expenses_unused"),
        ("{whole: true}", "inflation_without_expenses"),
        ("{whole: true, expense_share: 0}", None),
        ("{whole: true, aep_factor: 1.2}", "inflation_counted_twice"),
    ],
)
def test_what_is_left_out_or_counted_twice_is_said(simple, settings, rule):
    case = simple(f"scenarios.inflation={settings}")
    case["inflation_parts"]
    assert [f.rule for f in case.findings if f.rule.startswith("inflation")] == [rule] * bool(rule)


def test_nothing_is_said_where_little_is_left_out_or_the_severities_are_given(simple):
    assert not simple("ie1.frequency=0.1").found("inflation_incomplete", "inflation_parts")
    given = "scenario,component,net\nINFL_A,IE2,90\nINFL_B,IE2,80"
    assert not simple(scenarios=given).found("inflation_incomplete", "inflation_parts")
