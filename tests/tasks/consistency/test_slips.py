"""Each slip is an edit of the example. It stops a strict run under rule set 2, and not under 1."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest

from flows.runner.findings import Ledger
from schemas.gate.judgements import review
from schemas.reading.case import read_case
from standre.attritional.outputs import aggregate
from tasks.consistency.correlations import part_of
from tasks.pipeline.rerun import leading_to, rerun
from tasks.pipeline.step import Inputs
from tasks.steps import STEPS
from tests.schemas.gate.conftest import Draft

pytestmark = pytest.mark.slow

DATA = Path(__file__).parents[3] / "data"
NEEDED = leading_to(STEPS, ["consistency", "selections", "adjustments"])
LIABILITY, FIRE = "segment == 'US liability'", "segment == 'fire'"
RESERVES = "position == 'reinsurance_reserves'"


@cache
def computed(name):
    """An example, and its tables as far as the rules here need them."""
    case = read_case(DATA / name)
    tables = dict(case.tables)
    for step in NEEDED:
        tables |= step(tables, case.settings)[0]
    return Draft(case), Inputs(tables, case.settings)


def after(edit, name="example"):
    """The edited example, its tables, and the findings of the review and of the consistency."""
    draft, before = computed(name)
    case = edit(draft).case
    tables = rerun(NEEDED, before, case.tables, case.settings).whole().tables
    (consistency,) = (step for step in NEEDED if step.name == "consistency")
    findings = [*consistency(tables, case.settings)[1], *review(case, tables["selections"])]
    return case, tables, findings


def stopping(case, findings, rule_set=2):
    ledger = Ledger(Draft(case).set("gate.rule_set", rule_set).case, strict=True)
    ledger.add("step", findings)
    return [finding.rule for finding in ledger.barring()]


def times(factor):
    return lambda values: values * factor


def position(name, factor):
    return lambda d: d.cell("balance_sheet", f"position == '{name}'", amount=times(factor))


def setting(name, value):
    return lambda d: d.set(name, value)


def without_rationales(draft, group):
    kept = {
        path: text for path, text in draft.case.rationales.items() if not path.startswith(group)
    }
    return Draft(replace(draft.case, rationales=kept))


def correlated(*rows):
    return lambda d: d.add("correlations", *rows).cell("correlations", "", rationale="Judged.")


def all_correlations_lowered_by(amount, component):
    """Each pair of segments that share no StandRe segment gets its own correlation, less this."""

    def edit(draft):
        inputs = computed("example")[1]
        table = inputs[f"{component.lower()}_parts"]
        parts = [replace(part_of(row), model_segment=row.segment) for row in table.itertuples()]
        between = aggregate(inputs.prescribed, component, parts, {}).correlations
        covered = {name: {p.standre for p in parts if p.segment == name} for name in table.segment}
        return correlated(
            *(
                (component, a, b, between[a, b] - amount)
                for a, b in combinations(sorted(covered), 2)
                if not covered[a] & covered[b]
            )
        )(draft)

    return edit


SLIPS = {
    "implausible_expected_result": {
        "a result of 2000": setting("expected_result", 2000),
        "a result of 200": setting("expected_result", 200),
        "a loss of 2000": setting("expected_result", -2000),
    },
    "selection_far_from_benchmark": {
        "a CV of 0.011": lambda d: d.cell("aer_segments", LIABILITY, cv=0.011, rationale=""),
        "the same beside its old rationale": lambda d: d.cell("aer_segments", LIABILITY, cv=0.011),
        "ten times a CV": lambda d: d.cell("aer_segments", "segment == 'employers'", cv=0.7),
        "a tenth of a deviation": lambda d: d.cell("aep_segments", LIABILITY, loss_ratio_sd=0.0125),
        "a tenth of one without benchmark": lambda d: d.cell(
            "aep_segments", FIRE, loss_ratio_sd=0.008
        ),
        "ten times the IE2 threshold": setting("ie2.threshold", 80),
    },
    "unexplained_selection": {
        "a lower CV": lambda d: d.cell("aer_segments", LIABILITY, cv=0.08, rationale=""),
        "a lower deviation": lambda d: d.cell(
            "aep_segments", LIABILITY, loss_ratio_sd=0.09, rationale=""
        ),
        "a lighter tail": lambda d: without_rationales(d, "ie1.segments.damage").set(
            "ie1.segments.damage",
            {"aep_segment": "property", "threshold": 4, "alpha_initial": 5, "alpha_tail": 5},
        ),
    },
    "unconfirmed_proposal": {
        "a blank CV": lambda d: d.cell("aer_segments", LIABILITY, cv=float("nan"), rationale=""),
    },
    "unexplained_relief": {
        "an exemption": lambda d: without_rationales(d, "scenarios.not_applicable"),
        "no inflation": lambda d: d.cell("aer_reserves", "", inflation_free_share=1.0),
        "a tenth of INFL": setting("scenarios.inflation.aer_factor", 0.1),
        "all of FM ceded": lambda d: d.cell("fm_exposures", "", ceded_share=1.0),
        "RETROR left out": setting("scenarios.retror_in_credit_model", True),
        "nothing is material": setting("compliance.materiality", 1),
        "independent parts": lambda d: d.add("correlations", ("AER", "US auto", "US auto QS", 0)),
    },
    "premium_differs_from_portfolio": {
        "a third deleted": lambda d: d.drop("aep_plan", f"{FIRE} and contract_type == 'non-prop'"),
        "a third off each row": lambda d: d.cell("aep_plan", "", premium=times(2 / 3)),
        "half of the portfolio": lambda d: d.cell("portfolio", "", premium=times(0.5)),
    },
    "loss_ratio_far_from_history": {
        "a tenth of it": lambda d: d.cell("aep_plan", LIABILITY, loss_ratio=0.075),
    },
    "balance_sheet_differs": {
        "reserves doubled": position("reinsurance_reserves", 2),
        "reserves a third short": lambda d: d.cell("balance_sheet", RESERVES, amount=times(0.7)),
        "recoverables tripled": position("retro_recoverables", 3),
        "a tenth of the earned share": lambda d: d.cell(
            "balance_sheet", RESERVES, earned_share=times(0.1)
        ),
        "model and portfolio both too small": lambda d: d.cell(
            "aer_reserves", "", best_estimate=times(0.7)
        ).cell("portfolio", "", reserves=times(0.7)),
    },
    "implausible_position": {
        "ten times the deposits": position("reinsurance_deposits", 10),
        "ten times the receivables": position("premium_receivables", 10),
    },
    "missing_unexpired_risk": {
        "no URR": setting("mvm.urr", None),
        "a URR of 0": setting("mvm.urr.best_estimate", 0),
    },
    "implausible_unexpired_risk": {
        "a tenth of it": setting("mvm.urr.best_estimate", 6),
        "ten times it": setting("mvm.urr.best_estimate", 600),
        "split off without risk": lambda d: d.set("mvm.urr", None).set(
            "mvm.urr_spec",
            {"best_estimate": 60, "earning_pattern": [1], "payment_pattern": [1]}
            | {"risk_intensity": 0},
        ),
    },
    "implausible_credit_risk": {
        "no capital": setting("mvm.credit_risk.capital", 0),
        "no run-off": setting("mvm.credit_risk.run_off", [0]),
        "more than is owed": setting("mvm.credit_risk.capital", 350),
    },
    "unusual_cost_of_capital": {"a tenth of it": setting("mvm.cost_of_capital", 0.006)},
    "short_payment_pattern": {
        "all reserves paid at once": lambda d: d.drop(
            "payment_patterns", "component == 'AER' and year > 1"
        ).cell("payment_patterns", "component == 'AER'", share=1.0),
    },
    "scenarios_out_of_scope": {
        "a thirtieth of them": lambda d: d.cell("scenarios", "", gross=times(1 / 30)),
        "a tenth of IE2's": lambda d: d.cell("scenarios", "component == 'IE2'", net=times(0.1)),
    },
    "implausible_alpha": {
        "ten times that of IE1": setting("ie1.segments.damage.alpha_tail", 18),
        "ten times that of IE2": setting("ie2.alpha_initial", 9),
        "ten times that of a peril": setting("nat_cat.segments.earthquake.alpha_tail", 16),
    },
    "implausible_cover": {
        "ten times a top layer": setting("retrocession.2.cover", 500),
        "ten times a cat layer": setting("retrocession.3.cover", 900),
        "ten times a stop loss": setting("retrocession.5.cover", 400),
        "an unlimited stop loss": setting("retrocession.5.cover", "unlimited"),
    },
    "short_observation_period": {
        "the first years left out": lambda d: (
            d.set("ie1.observation_period", (2018, 2025))
            .drop("large_losses", "year < 2018")
            .drop("as_if", "year < 2018")
        ),
    },
    "programmes_below_losses": {
        "a tenth of each share": lambda d: d.cell("programmes", "", share=times(0.1)),
    },
    "negative_correlation": {
        "within AER": correlated(("AER", "US auto", "US auto QS", -0.9)),
        "slightly, within AEP": correlated(("AEP", "US auto", "US auto QS", -0.1)),
    },
    "correlations_lowered": {
        "all of AER a little": all_correlations_lowered_by(0.045, "AER"),
        "all of AEP a little": all_correlations_lowered_by(0.045, "AEP"),
    },
    "exposure_jump": {
        "a tenth of it": lambda d: d.cell(
            "as_if", "segment == 'building' and year == 2026", exposure=times(0.1)
        ),
    },
    "falling_severity_factors": {
        "inverted": lambda d: d.cell(
            "as_if", "segment == 'motor'", severity_factor=lambda factors: 1 / factors
        ),
    },
    "implausible_scenario_volume": {
        "a tenth of FM": lambda d: d.cell("fm_exposures", "", expected_loss=times(0.1)),
        "a tenth of RETROR": lambda d: d.cell("retrocessionaires", "", ceded_reserves=times(0.1)),
        "ten times BOINJ": lambda d: d.cell("boinj_exposures", "", reserves=times(10)),
    },
}

# What comes close to a slip, and is in order.
IN_ORDER = {
    "twice a top layer": setting("retrocession.2.cover", 100),
    "a poor year": setting("expected_result", -40),
    "a lower CV with its reason": lambda d: d.cell("aer_segments", LIABILITY, cv=0.06),
    "a prudent CV without one": lambda d: d.cell("aer_segments", LIABILITY, cv=0.2, rationale=""),
    "a rounded CV without one": lambda d: d.cell("aer_segments", LIABILITY, cv=0.1, rationale=""),
    "a portfolio net of the treaties": lambda d: d.cell("portfolio", "", premium=times(0.86)),
    "a portfolio with growth": lambda d: d.cell("portfolio", "", premium=times(1.4)).set(
        "mvm.urr.best_estimate", 150
    ),
    "reserves with expenses": position("reinsurance_reserves", 1.05),
    "a judged correlation": correlated(("AER", "US auto", "US auto QS", 0.5)),
    "rounded correlations": all_correlations_lowered_by(0.004, "AER"),
    "raised correlations": all_correlations_lowered_by(-0.04, "AER"),
    "nothing unearned": lambda d: (
        d.cell("balance_sheet", RESERVES, amount=times(0.85))
        .cell("balance_sheet", "earned_share > 0", earned_share=1.0)
        .set("mvm.urr", None)
    ),
    "by underwriting year": lambda d: (
        d.set("attritional.years", "underwriting")
        .set("mvm.urr", None)
        .cell("balance_sheet", RESERVES, amount=times(0.85), earned_share=0.6)
    ),
    "a slip in a trifling segment": lambda d: d.cell(
        "aep_plan", "segment == 'US auto'", premium=0.1, loss_ratio=0.08
    ).cell("aep_segments", "segment == 'US auto'", loss_ratio_sd=0.017),
}


@pytest.mark.parametrize(
    ("rule", "slip"), [(rule, slip) for rule, slips in SLIPS.items() for slip in slips]
)
def test_a_slip_gives_one_warning_which_stops_only_rule_set_2(rule, slip):
    case, _, findings = after(SLIPS[rule][slip])
    assert stopping(case, findings) == [rule]
    assert stopping(case, findings, rule_set=1) == []
    waived = Draft(case).add("waivers", (rule, "", "", "Actuary", "Meant")).case
    assert stopping(waived, findings) == []


@pytest.mark.parametrize("name", IN_ORDER)
def test_what_is_in_order_draws_no_warning(name):
    case, _, findings = after(IN_ORDER[name])
    assert stopping(case, findings) == []


@pytest.mark.parametrize(
    ("table", "where", "net", "left"),
    [
        # The layer takes 70% of 14, from an as-if loss of 84.84 × 1.219 and from a scenario of 64.
        ("large_losses", "event == 'fire 2016-1'", 8.0, "93.62"),
        ("scenarios", "scenario == 'paper mill fire'", 20.0, "54.2"),
        ("scenarios", "scenario == 'paper mill fire'", 40.0, None),
    ],
)
def test_a_given_net_is_held_against_what_the_layers_leave(table, where, net, left):
    _, _, findings = after(lambda d: d.cell(table, where, net=net), "netgross")
    found = [finding for finding in findings if finding.rule == "net_below_treaties"]
    assert [f"leave {left} of it" in each.message for each in found] == [True] * bool(left)


@pytest.mark.parametrize("name", ["example", "startup", "netgross"])
def test_the_examples_agree_with_themselves(name):
    assert computed(name)[1]["consistency"]["agrees"].all()


def test_lowered_correlations_are_an_adjustment_with_their_effect_on_the_model():
    before = computed("example")[1]["aer_model"]["sd"].item()
    _, tables, _ = after(SLIPS["correlations_lowered"]["all of AER a little"])
    row = tables["consistency"].set_index("subject").loc["AER"]
    assert (row["value"], row["reference"]) == pytest.approx((tables["aer_model"]["sd"][0], before))
    assert tables["adjustments"]["adjustment"].tolist() == ["correlations.AER"]
