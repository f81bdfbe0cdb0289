"""Each term against a closed form.

Fires are Poisson with 2 a year and Pareto with the threshold 10 and alpha 2, so that (10 / x)² of
them exceed x, and the layer from a to b has the annual mean 200 × (1 / a − 1 / b).
"""

import math

import numpy as np
import pytest
from scipy import stats

from standre.aggregation.batch import Batch
from standre.aggregation.engine import simulate
from standre.aggregation.model import AEP, NatCatCurve
from standre.aggregation.years import YearSampler
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.retrocession.programme import Programme
from standre.retrocession.treaties import LossCorridor, RetroYear, Segment, StopLoss
from tests.standre.aggregation.models import model, nat_cat, one_segment
from tests.standre.retrocession.terms import (
    AEP_SEGMENT_OF,
    EARLY,
    NEW,
    OLD,
    quota_share,
    stop_loss,
    xol,
)
from tests.standre.retrocession.test_programme import fires, one_year, random_events, recoveries

PARETO, ALWAYS_100 = GenPareto(10, 2, 2), GenPareto(100, 1, 1, cap=100)
ATTRITIONAL = AEP({"property": Lognormal(80, 20)}, [[1]])


def result_of(treaty, severity=PARETO, **components):
    components = {"ie1": one_segment(2, severity)} | components
    return simulate(model(outward=(treaty,), **components), years=200_000).treaties[treaty.name]


def attritional_above(amount):
    """E[max(0, S − amount)] of the lognormal."""
    sigma = math.sqrt(math.log1p(0.25**2))
    score = math.log(80 / amount) / sigma + sigma / 2
    return 80 * stats.norm.cdf(score) - amount * stats.norm.cdf(score - sigma)


def test_a_franchise_pays_from_the_attachment_once_it_is_reached():
    expected = 2 * (10 / 30) ** 2 * (30 - 15) + 200 * (1 / 30 - 1 / 65)
    found = result_of(xol(50, 15, franchise=30))
    assert found.expected_recovery == pytest.approx(expected, rel=0.003)
    assert found.attachment_probability == pytest.approx(1 - math.exp(-2 / 9), rel=0.01)


def test_a_loss_of_just_the_franchise_recovers():
    layer = xol(50, 0, franchise=30)
    assert recoveries(one_year(fires(29.99, 30), [layer]), [layer]) == [30]


def test_an_aggregate_limit_follows_the_aggregate_deductible():
    counts = np.arange(40)
    expected = stats.poisson.pmf(counts, 2) @ np.clip(30 * counts - 10, 0, 70)
    found = result_of(xol(30, 20, aggregate_deductible=10, aggregate_limit=70), ALWAYS_100)
    assert found.expected_recovery == pytest.approx(expected, rel=0.005)
    assert found.exhaustion_probability == pytest.approx(stats.poisson.sf(2, 2), rel=0.01)


def test_cover_beyond_the_aggregate_limit_is_not_reinstated():
    layer = xol(30, 0, premium=6, reinstatements=(1, 1), aggregate_limit=45)
    (cession,) = one_year(fires(30, 30), [layer]).outward
    assert (cession.recovery, cession.variable_premium) == pytest.approx((45, 6 * 15 / 30))


@pytest.mark.parametrize(
    ("year", "length", "left"), [(None, 1, 1), (NEW, 0.75, 1), (OLD, 0.25, 0.25)]
)
def test_a_reinstatement_pro_rata_to_time_is_charged_at_the_first_loss(year, length, left):
    # The first loss comes after an exponential time T, and costs (left − T) of the premium.
    chance = 1 - math.exp(-2 * length)
    mean_time = chance / 2 - length * (1 - chance)
    layer = xol(30, 20, premium=6, reinstatements=(1,), pro_rata_time=True, retro_year=year)
    premium = result_of(layer, ALWAYS_100).expected_variable_premium
    assert premium == pytest.approx(6 * (left * chance - mean_time), rel=0.01)


def test_each_event_pays_for_its_own_reinstatement_and_time():
    terms = {"premium": 6, "reinstatements": (1, 0.5), "pro_rata_time": True, "period": (0, 2)}
    events = [(0.8, {"fire": 30}), (0.2, {"fire": 20})]
    (cession,) = one_year(events, [xol(30, 0, **terms)]).outward
    assert cession.variable_premium == pytest.approx(6 * (20 * 0.9 + (10 + 0.5 * 20) * 0.6) / 30)


@pytest.mark.parametrize(
    "terms", [{"retro_year": EARLY}, {"period": (2026, 2027)}, {"period": (1, 0)}]
)
def test_time_cannot_be_priced_without_a_period(terms):
    with pytest.raises(InputError, match="period"):
        xol(30, 0, premium=6, reinstatements=(1,), pro_rata_time=True, **terms)


def test_a_season_has_its_own_period():
    assert RetroYear("wind", (0.4, 0.5, 0.1), (0, 1, 0)).period == pytest.approx((0.4, 0.9))


def test_an_event_limit_caps_each_event_and_not_the_attritional_losses():
    found = result_of(quota_share(0.4, event_limit=50), aep=ATTRITIONAL)
    assert found.expected_recovery == pytest.approx(
        0.4 * (80 + 20 + 200 * (1 / 10 - 1 / 50)), rel=0.002
    )


def test_an_event_limit_holds_for_the_sum_of_the_segments_and_inures_as_it_pays():
    treaties = [quota_share(0.5, order=0, event_limit=40), xol(99, 0, "storm")]
    settled = one_year([(0.5, {"fire": 20, "storm": 60, "motor": 99})], treaties)
    assert recoveries(settled, treaties) == [20, 60 - 15]


def test_event_segments_are_covered_without_their_attritional_losses():
    storms = nat_cat(NatCatCurve("storm", "storm", 0.5, ALWAYS_100))
    treaty = StopLoss(name="storms", event_segments=("storm",), attachment=150, cover=math.inf)
    counts = np.arange(30)
    expected = stats.poisson.pmf(counts, 0.5) @ np.maximum(100 * counts - 150, 0)
    found = result_of(treaty, aep=ATTRITIONAL, nat_cat=storms)
    assert found.expected_recovery == pytest.approx(expected, rel=0.02)


def test_a_corridor_keeps_a_layer_of_the_annual_loss():
    treaty = quota_share(0.5, premium=100, loss_corridor=LossCorridor(0.85, 1.1, share=0.6))
    expected = 0.5 * (80 - 0.6 * (attritional_above(85) - attritional_above(110)))
    found = result_of(treaty, ie1=None, aep=ATTRITIONAL)
    assert found.expected_recovery == pytest.approx(expected, rel=1e-4)


def test_a_corridor_comes_back_for_annual_treaties_and_commissions_but_not_for_layers():
    terms = {
        "premium": 100,
        "loss_corridor": LossCorridor(0.7, 0.9),
        "sliding_scale": ((0, 1), (1, 0)),
    }
    treaties = [quota_share(0.5, order=0, **terms), xol(99, 10), stop_loss(999, 0)]
    settled = one_year(fires(60), treaties, attritional=40)
    assert recoveries(settled, treaties) == [40, 20, 40]
    assert settled.outward[0].variable_premium == pytest.approx(-0.5 * 100 * 0.2)


@pytest.mark.parametrize(("first", "paid"), [("fire", 50), ("motor", 20)])
def test_a_shared_deductible_is_used_up_by_date_for_an_annual_treaty_too(first, paid):
    events = [(0.1 if name == first else 0.9, {name: 50}) for name in ("fire", "motor")]
    treaties = [xol(30, 20, "fire+motor", aggregate_deductible=30), stop_loss(999, 0)]
    assert recoveries(one_year(events, treaties), treaties) == [30, paid]


def test_tracing_gives_each_events_net_loss_and_changes_no_annual_figure():
    inward, outward = [quota_share(0.8)], [xol(30, 10, reinstatements=()), stop_loss(20, 30)]
    events = random_events(1)
    plain, traced = (
        Programme(inward, outward, AEP_SEGMENT_OF, names).settle({}, events)
        for names in ([], ["fire"])
    )
    paid = sum(each.by_segment[Segment("fire")] for each in plain.outward)
    assumed, net = traced.event_losses("fire")
    fire = events.parts["fire"]
    assert assumed == pytest.approx(0.8 * fire.amounts)
    assert fire.by_year(50, net) == pytest.approx(plain.assumed[Segment("fire")] - paid, abs=1e-9)


def test_years_that_are_drawn_once_serve_any_programme():
    book = {"ie1": one_segment(2, PARETO, contract_events=(0.5, 0.5)), "aep": ATTRITIONAL}
    drawn = YearSampler(model(**book)).draw(Batch(1, 0, 1000))
    for outward in (
        [xol(9, 9, retro_year=NEW), quota_share(0.3, order=0)],
        [stop_loss(50, 120)],
        [],
    ):
        sampler = YearSampler(model(outward=outward, **book))
        reused, anew = sampler.settle(drawn), sampler.sample(Batch(1, 0, 1000))
        assert (reused.scopes["total"].losses == anew.scopes["total"].losses).all()
