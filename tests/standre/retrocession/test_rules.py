import math
from dataclasses import replace

import pytest

from standre.errors import InputError
from standre.retrocession.rules import check
from standre.retrocession.treaties import RetroYear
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

MOST = RetroYear("most", (0.25, 0.75), (0.5, 0.75))
HALF = RetroYear("half", (0.5, 0.5), (0, 1))
TOO_MUCH = "could recover more than that loss"
REFUSED = [
    ([xol(10, 10, "flood")], "flood is not one; choose from fire, motor, storm"),
    ([quota_share(0.5, "fire")], "needs AEP model segments"),
    ([xol(10, 10, "fire+fire")], "each of its segments once"),
    ([xol(10, 10, name="A"), xol(10, 20, name="A")], "another treaty is called A"),
    ([stop_loss(10, 10, order=0), xol(10, 10)], "known only by year"),
    ([stop_loss(10, 10, order=0), quota_share(0.5, event_limit=9)], "known only by year"),
    ([quota_share(0.5, "fire")], "name it in event_segments"),
    ([stop_loss(9, 9, event_segments=("property",))], "needs IE1 or NE model segments"),
    ([xol(10, 10, name=y.name, retro_year=y) for y in (EARLY, LATE, MOST)], "early, late and most"),
    ([quota_share(0.1, name=y.name, retro_year=y) for y in (EARLY, MOST)], "calendars"),
    (
        [
            stop_loss(9, 9, name=y.name, retro_year=replace(y, selected_annual_share=0.6))
            for y in (OLD, NEW)
        ],
        "sum to 1.2",
    ),
    # One period under two names.
    ([xol(30, 1, retro_year=NEW), xol(30, 2, retro_year=replace(NEW, name="x"))], TOO_MUCH),
    (
        [quota_share(0.6, retro_year=HALF), quota_share(0.7, retro_year=replace(HALF, name="x"))],
        TOO_MUCH,
    ),
    ([stop_loss(10, 10, order=1), xol(10, 10)], "could pay twice for the same loss"),
    ([xol(30, 10), xol(30, 15)], TOO_MUCH),
    ([xol(30, 10), xol(30, 15, retro_year=NEW)], TOO_MUCH),
    ([quota_share(0.6), quota_share(0.5)], TOO_MUCH),
    ([quota_share(0.5, order=1), xol(30, 10)], TOO_MUCH),
    ([quota_share(0.1, order=3), stop_loss(math.inf, 100)], TOO_MUCH),
    ([stop_loss(50, 100, name=name, prior_losses=90) for name in "AB"], TOO_MUCH),
    # Only an event that hits both segments shows this one.
    ([xol(10, 0), xol(10, 0, "storm"), xol(99, 10, "fire+storm")], TOO_MUCH),
]
ACCEPTED = [
    [quota_share(0.5, order=0, retro_year=NEW), xol(10, 10)],
    [xol(10, 10, retro_year=NEW), xol(10, 20, retro_year=EARLY)],
    [quota_share(0.1, retro_year=NEW), stop_loss(9, 9, retro_year=EARLY)],
    [xol(9, 9, retro_year=EARLY), xol(9, 1, order=2, retro_year=replace(MOST, calendar="July"))],
    [xol(30, 0, share=0.6, franchise=30), xol(30, 0, name="half", share=0.4)],
    [xol(30, 20), xol(100, 50), quota_share(0.5), stop_loss(60, 330)],
    [xol(30, 10, share=0.4), xol(30, 10, name="other reinsurer", share=0.6)],
    [xol(15, 10), xol(math.inf, 25, "fire+storm")],
    [xol(30, 10), xol(30, 15, order=2)],
    [xol(30, 1, name=year.name, retro_year=year) for year in (OLD, NEW)],
    [*(xol(15, 10, name=year.name, retro_year=year) for year in (OLD, NEW)), xol(50, 25)],
    [xol(30, 1, reinstatements=(1,)), xol(30, 1, name="back-up", aggregate_deductible=60)],
    [quota_share(0.2, order=1), xol(30, 20)],
    [quota_share(0.5, order=0), xol(30, 20)],
    [stop_loss(10, 10, "casualty", order=0), xol(10, 10)],
    [xol(10, 10, retro_year=NEW), quota_share(0.5, retro_year=EARLY)],
    [quota_share(0.5, "marine")],
]


@pytest.mark.parametrize(("treaties", "reason"), REFUSED)
def test_what_cannot_be_honoured_is_refused_with_its_place(treaties, reason):
    with pytest.raises(InputError, match=reason) as refusal:
        check([], treaties, AEP_SEGMENT_OF)
    assert refusal.value.findings[0].column.startswith(("retrocession.", "retro_years."))


@pytest.mark.parametrize("treaties", ACCEPTED)
def test_usual_programmes_are_accepted_on_either_side(treaties):
    assert check([], treaties, AEP_SEGMENT_OF, ["marine"]) is None
    assert check(treaties, [], AEP_SEGMENT_OF, ["marine"]) is None


@pytest.mark.parametrize("order", [0, 1])
def test_a_stop_loss_before_or_beside_a_tower_gets_one_refusal_that_names_all(order):
    tower = [xol(10, 10, name="first"), xol(10, 20, name="second")]
    with pytest.raises(InputError, match="first and second") as refusal:
        check([], [stop_loss(10, 10, order=order), *tower], AEP_SEGMENT_OF)
    assert len(refusal.value.findings) == 1


def test_an_inward_stop_loss_leaves_no_events_for_an_outward_layer():
    with pytest.raises(InputError, match=r"inward\.0\.order.*known only by year"):
        check([stop_loss(10, 10)], [xol(10, 10)], AEP_SEGMENT_OF)
