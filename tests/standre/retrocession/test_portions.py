"""Retro years that renew apart, on single years that can be followed on paper."""

from dataclasses import replace

import numpy as np
import pytest

from standre.retrocession.treaties import RetroYear
from tests.standre.retrocession.terms import quota_share, stop_loss, xol
from tests.standre.retrocession.test_programme import one_year, recoveries

QUARTERS = (0.25, 0.25, 0.5)
TO_MARCH, FROM_APRIL = (
    RetroYear("to March", QUARTERS, (1, 0, 0)),
    RetroYear("April", QUARTERS, (0, 1, 1)),
)
TO_JUNE, FROM_JULY = (
    RetroYear("to June", QUARTERS, (1, 1, 0)),
    RetroYear("July", QUARTERS, (0, 0, 1)),
)
UY25, UY26 = (
    RetroYear("UY25", (0.5, 0.5), (0.75, 0.25)),
    RetroYear("UY26", (0.5, 0.5), (0.25, 0.75)),
)
REST = 1e6


def test_one_period_under_two_names_is_one_period():
    treaties = [
        quota_share(0.5, retro_year=FROM_JULY),
        stop_loss(REST, 0, retro_year=replace(FROM_JULY, name="another name")),
    ]
    assert recoveries(one_year([], treaties, attritional=100), treaties) == [25, 25]


def test_an_annual_treaty_is_net_of_another_where_their_periods_overlap():
    treaties = [quota_share(0.4, retro_year=TO_JUNE), stop_loss(REST, 0, retro_year=FROM_APRIL)]
    assert recoveries(one_year([], treaties, attritional=100), treaties) == [20, 0.6 * 25 + 50]


@pytest.mark.parametrize(("date", "paid"), [(0.1, [0, 80]), (0.3, [30, 50]), (0.9, [30, 0])])
def test_layers_that_renew_apart_inure_only_while_both_are_in_force(date, paid):
    treaties = [xol(30, 10, retro_year=FROM_APRIL), xol(99, 20, retro_year=TO_JUNE, order=2)]
    assert recoveries(one_year([(date, {"fire": 100})], treaties), treaties) == paid


def test_risks_attaching_quota_shares_inure_to_a_layer_by_the_date_of_the_event():
    treaties = [
        quota_share(0.3, retro_year=UY25, order=0),
        quota_share(0.4, retro_year=UY26, order=0),
        xol(99, 20),
    ]
    settled = one_year([(0.2, {"fire": 100})], treaties, attritional=10)
    assert recoveries(settled, treaties) == [0.3 * (75 + 5), 0.4 * (25 + 5), 100 - 32.5 - 20]


def test_a_losses_occurring_layer_inures_to_each_risks_attaching_one_pro_rata():
    treaties = [
        xol(40, 10, retro_year=FROM_APRIL),
        *(xol(99, 5, name=year.name, retro_year=year, order=2) for year in (UY25, UY26)),
    ]
    assert recoveries(one_year([(0.3, {"fire": 100})], treaties), treaties) == [40, 45 - 5, 15 - 5]


@pytest.mark.parametrize(("calendar", "second"), [("", 20), ("July", 20 - 0.2 * 30)])
def test_years_are_disjoint_within_a_calendar_and_independent_between(calendar, second):
    other = RetroYear("other", (1,), (0.2,), calendar=calendar)
    treaties = [xol(30, 0, retro_year=UY25), xol(99, 0, retro_year=other, order=2)]
    assert recoveries(one_year([(0.1, {"fire": 100})], treaties), treaties) == [30, second]


@pytest.mark.parametrize("date", [0.1, 0.9])
def test_an_annual_treaty_after_the_last_layer_does_not_ask_for_dates(date):
    treaties = [xol(40, 10), quota_share(0.5, retro_year=FROM_JULY)]
    assert recoveries(one_year([(date, {"fire": 100})], treaties), treaties) == [40, 15]


def test_a_layer_that_never_pays_leaves_the_mean_of_the_treaties_around_it():
    first = quota_share(0.8, retro_year=FROM_JULY, order=0)
    last = stop_loss(REST, 0, retro_year=FROM_JULY)
    for treaties in ([first, last], [first, last, xol(1, REST)]):
        years = [one_year([(date, {"fire": 100})], treaties) for date in (0.2, 0.7)]
        means = np.mean([[year.outward[n].recovery[0] for n in (0, -1)] for year in years], axis=0)
        assert means == pytest.approx([40, 10])


def test_selected_annual_shares_keep_nested_years_nested():
    april, july = (
        replace(y, selected_annual_share=s) for y, s in ((FROM_APRIL, 0.9), (FROM_JULY, 0.7))
    )
    treaties = [quota_share(0.5, retro_year=july), stop_loss(REST, 0, retro_year=april)]
    assert recoveries(one_year([], treaties, attritional=100), treaties) == [35, 90 - 35]


def test_a_selected_annual_share_keeps_the_odds_of_the_overlap():
    # Evenly spread, UY25 has 1/8 in the second half and 3/8 in the first: a cross ratio of 1/9.
    july = replace(FROM_JULY, selected_annual_share=0.6)
    treaties = [quota_share(1, retro_year=UY25), stop_loss(REST, 0, retro_year=july)]
    only_july = one_year([], treaties, attritional=1).outward[1].recovery[0]
    both = 0.6 - only_july
    assert both * (0.5 - only_july) / (only_july * (0.5 - both)) == pytest.approx(1 / 9)


def test_selected_annual_shares_may_leave_a_part_uncovered():
    july = replace(FROM_JULY, selected_annual_share=0.3)
    treaties = [quota_share(0.5, retro_year=july), stop_loss(REST, 0, retro_year=TO_JUNE)]
    assert recoveries(one_year([], treaties, attritional=100), treaties) == [15, 50]


def test_an_inward_quota_share_of_one_period_passes_on_events_by_date():
    inward, outward = quota_share(0.5, retro_year=TO_MARCH), xol(99, 10)
    settled = one_year([(0.1, {"fire": 100}), (0.6, {"fire": 80})], [outward], [inward], 40)
    assert recoveries(settled, [inward, outward]) == [50 + 5, 40]
