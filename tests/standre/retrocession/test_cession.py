"""A layer keeps only the years in which it is reached, and loses nothing by that."""

from dataclasses import dataclass

import numpy as np
import pytest

from standre import IE1, GenPareto, IE1Segment, Model, simulate
from standre.retrocession.events import Parts
from standre.retrocession.treaties import ExcessOfLoss
from tests.standre.retrocession.terms import AEP_SEGMENT_OF, xol
from tests.standre.retrocession.test_programme import events_of, settle


@dataclass(frozen=True, kw_only=True)
class WithNoClaimsBonus(ExcessOfLoss):
    def premium_due(self, counted):
        return np.where(counted > 0, 0.0, -2.0)


def five_years(*layers):
    years, losses = np.array([3, 0, 3, 1]), np.array([25.0, 12.0, 60.0, 8.0])
    events = events_of(years, np.full(4, 0.5), {"fire": losses}, 5)
    return settle({}, events, [], layers, {"fire": AEP_SEGMENT_OF["fire"]})


def test_the_layers_of_a_tower_keep_their_own_years_in_whatever_order_they_come():
    layers = xol(10, 10), xol(30, 20), xol(50, 100)
    expected = [[2, 0, 0, 20, 0], [0, 0, 0, 35, 0], [0] * 5]
    for order in (layers, layers[::-1]):
        settled = five_years(*order)
        paid = {each.treaty: each.recovery.tolist() for each in settled.outward}
        assert [paid[layer] for layer in layers] == expected
        assert sorted(each.recovery.size for each in settled.ceded) == [0, 1, 2]


def test_a_kind_that_charges_in_quiet_years_keeps_them_all():
    layer = WithNoClaimsBonus(name="XL", segments=("fire",), attachment=10, cover=10)
    assert five_years(layer).outward[0].variable_premium.tolist() == [0, -2, -2, 0, -2]


def test_a_layer_that_prior_losses_have_exhausted_is_so_in_every_year():
    segment = IE1Segment("fire", GenPareto(5, 2, 2), "property")
    layer = xol(10, 10, reinstatements=(), prior_losses=10)
    model = Model(ie1=IE1(0.5, (segment,), np.ones((1, 1), bool), np.ones(1)), outward=(layer,))
    (found,) = simulate(model, years=2000).treaties.values()
    assert (found.expected_recovery, found.exhaustion_probability) == pytest.approx((0, 1))


@pytest.mark.parametrize("events", [[4, 5, 6, 7], [1, 5, 6, 30], [30, 1, 6, 5], [6], []])
def test_a_segments_losses_are_found_by_event(events):
    amounts = np.arange(1.0, len(events) + 1)
    parts = Parts(np.array(events, dtype=np.int64), np.zeros(len(events), int), amounts)
    loss_of = dict(zip(events, amounts, strict=True))
    for wanted in ([*range(40)], [0, 6, 29, 30, 99], [7], []):
        found = parts.of_events(np.array(wanted, dtype=np.int64), amounts)
        assert found.tolist() == [loss_of.get(event, 0.0) for event in wanted]
