"""Invented models for the tests of the engine."""

import numpy as np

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
from standre.prescribed.load import prescribed
from tests.standre.retrocession.terms import stop_loss, xol

COPULAS = prescribed().copulas


def model(**components):
    return Model(copulas=COPULAS, **components)


def one_segment(frequency, severity, count_variance=None, **terms):
    segment = IE1Segment("fire", severity, "property", **terms)
    return IE1(frequency, (segment,), np.ones((1, 1), bool), np.ones(1), count_variance)


def two_segments(frequency, fire, motor, probabilities=(0.5, 0.2, 0.3)):
    segments = (IE1Segment("fire", fire, "property"), IE1Segment("motor", motor, "casualty"))
    patterns = np.array([[1, 0], [0, 1], [1, 1]], bool)
    return IE1(frequency, segments, patterns, np.array(probabilities))


def nat_cat(*sources):
    return NatCat({name: "property" for each in sources for name in each.segments}, sources)


def aep(correlation=0.25):
    segments = {"property": Lognormal(220, 30.8), "casualty": Lognormal(180, 18)}
    return AEP(segments, np.array([[1, correlation], [correlation, 1]]))


TOWER = model(
    aer=Lognormal(900, 54),
    aep=aep(),
    ie1=one_segment(4.0, GenPareto(5, 1.3, 1.8)),
    ie2=IE2(0.12, GenPareto(40, 1.5, 2.2)),
    discount_factor=0.95,
    outward=(
        xol(30, 20, premium=6, reinstatements=(1, 1)),
        xol(100, 50, premium=5, reinstatements=(1,)),
        stop_loss(60, 330),
    ),
)
STORMS = nat_cat(
    EventLossTable(
        "storms",
        ("storm", "surge"),
        rates=np.array([0.5, 0.03, 0.004]),
        losses=np.array([[5.0, 0], [60, 20], [200, 150]]),
        sds=np.array([[2.0, 0], [30, 0], [60, 70]]),
        max_losses=np.array([[np.inf, np.inf], [300, 300], [500, np.inf]]),
    ),
    YearLossTable(
        "quakes",
        ("quake",),
        weights=np.array([0.05, 0.008]),
        years=np.array([1, 0, 1]),
        losses=np.array([[150.0], [30], [90]]),
    ),
    NatCatCurve("hail", "storm", 0.2, GenPareto(10, 1.5, 3)),
)
