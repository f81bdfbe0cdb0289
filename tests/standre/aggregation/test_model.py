"""A model that is made by hand takes plain lists, and refuses nonsense when it is made."""

import math
from dataclasses import replace

import pytest

from standre.aggregation.engine import simulate
from standre.aggregation.model import (
    AEP,
    IE1,
    IE2,
    EventLossTable,
    IE1Segment,
    Model,
    NatCat,
    NatCatCurve,
    YearLossTable,
)
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from tests.standre.aggregation.models import TOWER, aep, nat_cat, one_segment, two_segments
from tests.standre.retrocession.terms import NEW, quota_share, stop_loss, xol

CURVE = GenPareto(5, 1.3, 1.8)
FIRE = IE1Segment("fire", CURVE, "property")
HAIL = NatCatCurve("hail", "hail", 1, CURVE)


def test_lists_and_the_default_copulas_give_the_same_results():
    by_hand = Model(
        aer=TOWER.aer,
        aep=AEP(TOWER.aep.segments, [[1, 0.25], [0.25, 1]]),
        ie1=IE1(4, [FIRE], [[1]], [1]),
        ie2=TOWER.ie2,
        discount_factor=0.95,
        outward=[replace(each, segments=list(each.segments)) for each in TOWER.outward],
    )
    assert simulate(by_hand, years=1e3).risk == simulate(TOWER, years=1000).risk


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: Lognormal("9", 1), "needs a mean"),
        (lambda: IE2(-1, CURVE), "frequency: -1 is not zero or more"),
        (lambda: IE2(1, Lognormal(1, 1)), "severity: needs GenPareto"),
        (lambda: one_segment(4, CURVE, count_variance=3), "must not be below its mean"),
        (lambda: one_segment(4, CURVE, contract_events=(0.5, 0.4)), "must sum to 1"),
        (lambda: two_segments(4, CURVE, CURVE, (0.5, 0.2, 0.2)), "sum to 1"),
        (lambda: IE1(1, [FIRE], [[1, 0]], [1]), "patterns: must have the shape"),
        (lambda: IE1(1, [FIRE], [[0.5]], [1]), "0.5 is not true or false"),
        (lambda: IE1(1, [FIRE, FIRE], [[1, 1]], [1]), "fire is named 2 times"),
        (lambda: aep(1.2), "positive semi-definite"),
        (lambda: AEP({"a": 100}, [[1]]), "segments: needs Lognormal"),
        (lambda: EventLossTable("t", "storm", [1], [[1]]), "segments: must be a list"),
        (lambda: EventLossTable("t", ["a"], [1], [[math.nan]]), "losses: must not be missing"),
        (lambda: EventLossTable("t", ["a"], [1], [[5]], [[1]], [[4]]), "above its max_loss"),
        (lambda: YearLossTable("t", ["a"], [0.7, 0.7], [0, 1], [[1], [1]]), "sum to 1.4"),
        (lambda: YearLossTable("t", ["a"], [0.1], [1], [[1]]), "the first is 0"),
        (lambda: NatCat({}, [HAIL]), "has losses to hail"),
        (lambda: nat_cat(HAIL, HAIL), "are called hail"),
        (lambda: replace(TOWER, nat_cat=NatCat({"fire": "property"}, [])), "both an IE1 and an NE"),
        (lambda: Model(aer=900), "aer: needs Lognormal"),
        (lambda: Model(discount_factor=0), "discount_factor: 0 is not positive"),
        (lambda: Model(outward=xol(1, 1)), "outward: must be a list"),
        (lambda: xol(-5, 1, name="XL"), "treaty XL, cover: -5 is not positive"),
        (lambda: xol(5, 1, reinstatements=2), "reinstatements: must be a list"),
        (lambda: xol(math.inf, 1, reinstatements=[1]), "unlimited cover"),
        (lambda: xol(5, 1, retro_year="new"), "retro_year: needs RetroYear"),
        (lambda: quota_share(30), "share: 30 is not from 0 to 1"),
        (lambda: quota_share(1, sliding_scale=[(0.5, 0.3), (0.7, 0.2)]), "needs a premium"),
        (lambda: quota_share(1, premium=9, sliding_scale=[(0.7, 0.3), (0.5, 0.2)]), "rising"),
        (lambda: stop_loss(5, math.inf), "attachment: must not be missing or infinite"),
        (lambda: replace(NEW, intervals=(3, 9)), "intervals: 3 is not from 0 to 1"),
        (lambda: replace(NEW, intervals=(0.3, 0.3)), "sum to 0.6"),
        (lambda: replace(NEW, shares=(1,)), "shares: must have the shape"),
    ],
)
def test_nonsense_is_refused(make, reason):
    with pytest.raises(InputError, match=reason):
        make()
