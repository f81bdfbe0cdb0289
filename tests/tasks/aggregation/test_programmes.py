"""Whole cases with the programmes that people buy, from their settings to their results."""

from dataclasses import replace

import pytest

from schemas.gate.catalogue import RULES
from schemas.gate.evidence import Evidence
from standre.aggregation.engine import simulate
from tasks.aggregation.model import MODEL_TABLES, model_of
from tasks.pipeline.step import Inputs

YEARS = "simulation.years=200000"


@pytest.fixture
def accepted(calculate):
    """A case whose treaties pass the gate without a finding."""

    def of(name, *overrides, **tables):
        case = calculate(name, YEARS, *overrides, **tables)
        for rule in ("treaties", "treaties_overlap", "gap_in_tower", "treaty_term_without_effect"):
            assert list(RULES[rule].findings(Evidence.of(case.case))) == []
        return case

    return of


def model(case):
    return model_of(Inputs({name: case[name] for name in MODEL_TABLES}, case.case.settings))


def recoveries(case):
    return dict(zip(case["treaties"]["treaty"], case["treaties"]["expected_recovery"], strict=True))


def test_one_period_under_two_names_recovers_once(accepted):
    total = accepted("treaties/retro_overlap").row("risk", scope="total")
    assert total["es"] == pytest.approx(429.1, abs=4 * total["es_se"] + 0.2)
    one_name = accepted("treaties/retro_overlap", "retrocession.1.retro_year=QS 2026/27")
    assert total["es"] == one_name.row("risk", scope="total")["es"]


def test_layers_that_renew_apart_recover_what_each_would_alone(accepted):
    case = accepted("treaties/two_renewals")
    whole, together = model(case), recoveries(case)
    for layer in (treaty for treaty in whole.outward if treaty.per_event):
        alone = simulate(replace(whole, outward=[layer]), years=200_000).treaties[layer.name]
        assert together[layer.name] == pytest.approx(alone.expected_recovery, rel=1e-12)


def test_risks_attaching_quota_shares_inure_to_the_layers(accepted):
    case = accepted("treaties/inuring_quota_share", "retrocession.1.reinstatements=null")
    severity, found = model(case).ie1.segments[0].severity, recoveries(case)
    subject = 220 + 4 * severity.mean
    assert (found["QS UY25"], found["QS UY26"]) == pytest.approx(
        (0.15 * subject, 0.2 * subject), rel=0.002
    )
    # The quota shares leave 67.5% of a loss in the first half of the year, and 62.5% afterwards.
    layer = sum(
        2 * kept * severity.layer_mean(attachment=50 / kept, cover=100 / kept)
        for kept in (0.675, 0.625)
    )
    assert found["layer 2"] == pytest.approx(layer, rel=0.01)


def test_a_shared_layer_uses_its_annual_terms_by_date(accepted):
    found = recoveries(accepted("treaties/shared_layer", "simulation.years=1000000"))
    assert found["sl"] == pytest.approx(41.99, abs=0.12)  # pro rata, it would be 41.49


def test_a_treaty_in_another_currency_is_the_converted_treaty(accepted):
    terms = {
        "attachment": 20,
        "cover": 30,
        "premium": 6,
        "franchise": 24,
        "aggregate_deductible": 4,
    }
    terms |= {"aggregate_limit": 70, "prior_losses": 2}
    own = accepted("tower", *(f"retrocession.0.{name}={value}" for name, value in terms.items()))
    foreign = accepted(
        "tower",
        "retrocession.0.currency=usd",
        *(f"retrocession.0.{name}={2 * value}" for name, value in terms.items()),
        fx_rates=lambda text: text + "USD,0.5\nJPY,0.005",
    )
    assert model(foreign).outward == model(own).outward
    assert foreign["treaty_rates"].to_numpy().tolist() == [["USD", 0.5]]


def test_every_new_term_reaches_the_library(accepted):
    case = accepted(
        "tower",
        "retro_years={intervals: [0.5, 0.5], shares: {A: [0.75, 0.25], B: [0.5, 0.9]}, "
        "calendars: {July: [B]}}",
        "retrocession=[{name: QS, kind: quota_share, event_segments: [property], share: 0.3,"
        " order: 0, event_limit: 80, premium: 60, loss_corridor: {lower: 0.8, upper: 1.0},"
        " retro_year: A},"
        " {name: XL, kind: xol, segments: [property], attachment: 20, cover: 30, premium: 6,"
        " reinstatements: [1.0], pro_rata_time: true, period: [-0.5, 0.5], retro_year: B}]",
    )
    share, layer = model(case).outward
    assert (share.segments, share.event_segments, share.event_limit) == ((), ("property",), 80)
    assert vars(share.loss_corridor) == {"lower": 0.8, "upper": 1.0, "share": 1.0}
    assert (layer.pro_rata_time, layer.period, layer.retro_year.calendar) == (
        True,
        (-0.5, 0.5),
        "July",
    )


def test_other_data_is_net_of_the_layers_and_before_commissions(accepted):
    scale = "[{loss_ratio: 0.5, commission: 0.3}, {loss_ratio: 0.7, commission: 0.2}]"
    terms = f"segments: [casualty], share: 0.5, premium: 300, sliding_scale: {scale}"
    case = accepted("tower", f"retrocession.3={{name: QS, kind: quota_share, {terms}}}")
    whole = model(case)
    other = case["other_data"].set_index("item")

    layers = [treaty for treaty in whole.outward if treaty.per_event]
    alone = simulate(replace(whole, aep=None, outward=layers), years=200_000).risk["CY"]
    large = other.loc["large claims"]
    assert (large["mean"], large["es"]) == pytest.approx((alone.mean, alone.es), rel=1e-4)
    assert large["basis"] == "netgross"

    fixed = [
        treaty if treaty.name != "QS" else replace(treaty, sliding_scale=())
        for treaty in whole.outward
    ]
    losses = simulate(replace(whole, outward=fixed), years=200_000).risk
    assert other["mean"][["insurance risk", "new claims risk"]].tolist() == pytest.approx(
        [losses["total"].mean, losses["CY"].mean]
    )
    assert case.row("risk", scope="CY")["mean"] < losses["CY"].mean - 25
