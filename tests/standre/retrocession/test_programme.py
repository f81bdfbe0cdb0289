"""Single years whose recoveries can be followed on paper, and laws that hold for all years."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from standre.errors import InputError
from standre.retrocession.events import Events, Parts, disaggregated
from standre.retrocession.programme import Programme
from standre.retrocession.rules import check
from standre.retrocession.treaties import ProfitCommission, RetroYear, Segment
from tests.standre.retrocession.terms import (
    AEP_SEGMENT_OF,
    EARLY,
    LATE,
    NEW,
    OLD,
    quota_share,
    stop_loss,
    xol,
)


def events_of(years, dates, losses, year_count):
    parts = {}
    for name, amounts in losses.items():
        hit = np.flatnonzero(amounts)
        parts[name] = Parts(hit, years[hit], amounts[hit])
    return Events(year_count, years, dates, parts)


def settle(attritional, events, inward, outward, aep_segment_of):
    return Programme(inward, outward, aep_segment_of).settle(attritional, events)


def one_year(events, outward, inward=(), attritional=0.0):
    """Events are (date, {segment: loss})."""
    losses = {n: np.array([e.get(n, 0.0) for _, e in events], float) for n in AEP_SEGMENT_OF}
    dates = np.array([date for date, _ in events], float)
    check(inward, outward, AEP_SEGMENT_OF)
    year = events_of(np.zeros(len(events), int), dates, losses, 1)
    return settle({"property": np.array([attritional])}, year, inward, outward, AEP_SEGMENT_OF)


def recoveries(settled, treaties):
    paid = {each.treaty: each.recovery[0] for each in (*settled.inward, *settled.outward)}
    return pytest.approx([paid[treaty] for treaty in treaties])


def fires(*losses):
    return [(number / len(losses), {"fire": loss}) for number, loss in enumerate(losses)]


def test_a_layer_pays_after_its_aggregate_deductible_and_charges_each_reinstatement():
    terms = {"aggregate_deductible": 5, "premium": 8, "reinstatements": (0, 0.5, 1), "share": 0.5}
    (cession,) = one_year(fires(9, 18, 40, 40, 16), [xol(15, 10, **terms)]).outward
    assert cession.recovery == pytest.approx(0.5 * (8 + 15 + 15 + 6 - 5))
    assert cession.variable_premium == pytest.approx(0.5 * 8 * (0.5 + 9 / 15))


def test_the_last_limit_is_not_reinstated():
    (cession,) = one_year(fires(*[99] * 5), [xol(15, 10, premium=8, reinstatements=(1, 1))]).outward
    assert (cession.recovery, cession.variable_premium) == pytest.approx((45, 16))


def test_prior_losses_have_used_up_deductible_limit_and_reinstatements():
    terms = {"aggregate_deductible": 5, "premium": 6, "reinstatements": (1, 0.5)}
    layer, cover = xol(10, 10, prior_losses=12, **terms), stop_loss(50, 100, prior_losses=110)
    settled = one_year(fires(20, 20, 20), [layer, cover], attritional=20)
    assert recoveries(settled, [layer, cover]) == [30 - 7, 50 - 10]
    assert settled.outward[0].variable_premium == pytest.approx(6 * (0.3 + 0.5))


def test_a_layer_over_several_segments_sees_the_sum_and_returns_it_pro_rata():
    events = [(0.1, {"fire": 15, "storm": 45}), (0.2, {"fire": 15}), (0.3, {"motor": 99})]
    (cession,) = one_year(events, [xol(30, 20, "fire+storm")]).outward
    assert cession.by_segment == {Segment("fire"): 7.5, Segment("storm"): 22.5}


def test_a_quota_share_that_inures_scales_what_the_layer_sees():
    treaties = [quota_share(0.4, order=0), xol(30, 20), stop_loss(99, 80)]
    settled = one_year(fires(50, 30), treaties, attritional=100)
    assert recoveries(settled, treaties) == [72, 10, 108 - 10 - 80]


def test_a_later_layer_sees_the_events_that_came_too_late_for_the_first():
    treaties = [xol(10, 10, reinstatements=()), xol(99, 25, order=2)]
    early_large = [(0.9, {"fire": 20}), (0.1, {"fire": 40})]
    late_large = [(0.1, {"fire": 20}), (0.9, {"fire": 40})]
    assert recoveries(one_year(early_large, treaties), treaties) == [10, 5]
    assert recoveries(one_year(late_large, treaties), treaties) == [10, 15]


def test_variable_premiums_stay_out_of_a_later_subject_loss():
    treaties = [xol(10, 10, premium=100, reinstatements=(1,)), stop_loss(999, 0)]
    assert recoveries(one_year(fires(30), treaties), treaties) == [10, 20]


@pytest.mark.parametrize(
    ("loss", "rate"), [(30, 0.3 + 0.2 * 0.35), (60, 0.25 + 0.2 * 0.1), (90, 0.2)]
)
def test_commissions_slide_and_share_the_profit(loss, rate):
    scale, profit = ((0.5, 0.3), (0.7, 0.2)), ProfitCommission(0.2, expenses=0.05)
    treaty = quota_share(0.5, premium=100, sliding_scale=scale, profit_commission=profit)
    (cession,) = one_year([], [treaty], attritional=loss).outward
    assert cession.variable_premium == pytest.approx(-50 * rate)


def test_retro_years_share_events_by_date_and_aggregates_by_length():
    layers = [xol(99, 10, name=year.name, retro_year=year) for year in (OLD, NEW)]
    treaties = [*layers, stop_loss(999, 50, retro_year=NEW)]
    settled = one_year([(0.2, {"fire": 30}), (0.3, {"fire": 45})], treaties, attritional=100)
    assert recoveries(settled, treaties) == [20, 35, 0.75 * 120 - 50]


def test_a_selected_annual_share_replaces_the_mean_of_the_shares():
    treaty = quota_share(1, retro_year=RetroYear("new", NEW.intervals, NEW.shares, 0.6))
    assert recoveries(one_year([], [treaty], attritional=100), [treaty]) == [60]


def test_a_recovery_inures_only_to_its_own_retro_year():
    treaties = [
        xol(10, 10, retro_year=EARLY),
        xol(99, 20, name="after it", retro_year=EARLY, order=2),
        xol(99, 20, name="beside it", retro_year=LATE, order=2),
    ]
    assert recoveries(one_year(fires(100), treaties), treaties) == [10, 20, 30]
    treaties = [
        quota_share(0.4, retro_year=OLD),
        stop_loss(999, 0, name="after it", retro_year=OLD, share=0.5),
        stop_loss(999, 0, name="beside it", retro_year=NEW, share=0.2),
        stop_loss(999, 0, name="on the rest", order=4),
    ]
    settled = one_year([], treaties, attritional=100)
    assert recoveries(settled, treaties) == [10, 7.5, 15, 67.5]


def test_outward_treaties_apply_to_what_the_inward_ones_pay():
    inward, outward = xol(100, 20, share=0.5, reinstatements=()), xol(99, 15)
    events = [(0.1, {"fire": 100, "motor": 7}), (0.5, {"fire": 100})]
    settled = one_year(events, [outward], [inward])
    assert (settled.assumed[Segment("fire")], settled.assumed[Segment("motor")]) == (50, 7)
    assert recoveries(settled, [outward]) == [25]


def random_events(seed, year_count=50, count=300):
    random = np.random.default_rng(seed)
    losses = {
        name: 5 * random.random(count) ** -0.8 * (random.random(count) < 0.6)
        for name in AEP_SEGMENT_OF
    }
    years, dates = random.integers(year_count, size=count), random.random(count)
    return events_of(years, dates, losses, year_count)


amounts, shares = st.sampled_from([5, 20, 60]), st.sampled_from([0.3, 0.5, 1.0])
covers = st.sampled_from([10, 40, math.inf])
common = {"name": st.uuids().map(str), "retro_year": st.sampled_from([None, None, OLD, NEW])}
on_aep = st.sampled_from(["property", "casualty", "property+casualty"])
treaties = st.one_of(
    st.builds(
        xol,
        st.sampled_from([10, 40]),
        amounts,
        st.sampled_from(["fire", "storm", "fire+storm", "fire+motor"]),
        share=shares,
        order=st.integers(1, 3),
        aggregate_deductible=st.sampled_from([0, 15]),
        prior_losses=st.sampled_from([0, 25]),
        reinstatements=st.sampled_from([None, (), (1.0,)]),
        **common,
    ),
    st.builds(quota_share, shares, on_aep, order=st.sampled_from([0, 4]), **common),
    st.builds(stop_loss, covers, amounts, on_aep, share=shares, order=st.integers(4, 5), **common),
)


@given(
    st.lists(treaties, max_size=2), st.lists(treaties, min_size=1, max_size=5), st.integers(0, 9)
)
def test_recoveries_add_up_and_exceed_no_limit_and_no_loss(inward, outward, seed):
    try:
        check(inward, outward, AEP_SEGMENT_OF)
    except InputError:
        assume(False)
    events, attritional = random_events(seed), {"property": np.linspace(1, 99, 50)}
    settled = settle(attritional, events, inward, outward, AEP_SEGMENT_OF)
    for cession in (*settled.inward, *settled.outward):
        treaty = cession.treaty
        assert sum(cession.by_segment.values()) == pytest.approx(cession.recovery, abs=1e-9)
        assert cession.recovery.min() >= 0
        assert cession.recovery.max() <= treaty.share * treaty.annual_limit + 1e-9
    occurred, gross = sum(settled.occurred.values()), sum(settled.assumed.values())
    assert (gross <= occurred + 1e-9).all()
    assert (sum(each.recovery for each in settled.outward) <= gross + 1e-9).all()

    # What an unlimited last cover on everything gets is the net loss: gross = net + recoveries.
    rest = stop_loss(math.inf, 0, "property+casualty", order=9)
    whole = settle(attritional, events, inward, [*outward, rest], AEP_SEGMENT_OF)
    assert sum(each.recovery for each in whole.outward) == pytest.approx(gross, abs=1e-9)


@pytest.mark.parametrize("same_date", [False, True])
def test_contract_events_sum_to_their_event_and_follow_their_distribution(same_date):
    events = random_events(1, year_count=10**9, count=20_000)  # a year names its event
    plans = {"fire": ((0.2, 0.5, 0.3), same_date), "storm": ((0, 1), False)}
    cut = disaggregated(events, plans, lambda name: np.random.default_rng(len(name)))
    before, after = events.parts["fire"], cut.parts["fire"]
    _, event, counts = np.unique(after.years, return_inverse=True, return_counts=True)
    by_year = before.amounts[np.argsort(before.years)]
    assert np.bincount(event, after.amounts) == pytest.approx(by_year)
    assert np.bincount(counts)[1:] / counts.size == pytest.approx([0.2, 0.5, 0.3], abs=0.015)
    assert np.unique(after.events).size == after.events.size
    assert (cut.years[after.events] == after.years).all()
    assert np.unique(cut.dates_of(after)).size == (counts.size if same_date else counts.sum())
    # P[U1 / (U1 + U2) < 1/4] = P[U1 < U2 / 3]
    halves = (after.amounts / by_year[event])[counts[event] == 2]
    assert (halves < 0.25).mean() == pytest.approx(1 / 6, abs=0.01)
