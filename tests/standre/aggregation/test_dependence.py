"""Reordering keeps the marginals, and reaches each copula."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from standre.aggregation import event_total
from standre.aggregation.attritional import ROWS, AttritionalSampler
from standre.aggregation.batch import Batch
from standre.aggregation.copulas import ascending_order
from standre.aggregation.individual_events import IE1Sampler
from standre.aggregation.model import AEP
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from tests.standre.aggregation.models import TOWER, aep, model, two_segments

FIRE, MOTOR = GenPareto(5, 1.3, 1.8), GenPareto(4, 3.5, 2.6)


def both_in_the_top(first, second, level):
    """P[one is in its top `level` | the other is], which tends to the tail dependence."""
    return np.mean(second[first > np.quantile(first, 1 - level)] > np.quantile(second, 1 - level))


def t_copula_in_the_top(correlation, level):
    edge = stats.t(4).isf(level)

    def density_and_chance(x):
        spread = math.sqrt((4 + x**2) * (1 - correlation**2) / 5)
        return stats.t.pdf(x, 4) * stats.t.sf((edge - correlation * x) / spread, 5)

    return integrate.quad(density_and_chance, edge, math.inf)[0] / level


@given(st.lists(st.floats(width=32, allow_nan=False)))
def test_the_quick_order_sorts(values):
    assert np.array(values)[ascending_order(np.array(values))].tolist() == sorted(values)


def test_reordering_keeps_the_marginals():
    sample = AttritionalSampler(TOWER).sample(Batch(1, 0, 1000))
    assert (np.sort(sample.aer) == np.sort(TOWER.aer.stratum_means(ROWS))).all()
    for name, marginal in TOWER.aep.segments.items():
        assert (np.sort(sample.aep[name]) == np.sort(marginal.stratum_means(ROWS))).all()


@pytest.mark.parametrize("stratified", [True, False])
@pytest.mark.parametrize("correlation", [-0.4, 0.25, 0.8])
def test_both_t_copulas_have_their_tau_and_tail_dependence(correlation, stratified):
    sampler = AttritionalSampler(model(aer=TOWER.aer, aep=aep(correlation)))
    samples = [sampler.sample(Batch(1, number, 1000, stratified)) for number in range(16)]
    aer = np.concatenate([each.aer for each in samples])
    first, second = (np.concatenate([s.aep[name] for s in samples]) for name in TOWER.aep.segments)
    for pair, rho in (((first, second), correlation), ((first + second, aer), 0.23)):
        tau = stats.kendalltau(*pair).statistic
        assert tau == pytest.approx(2 / math.pi * math.asin(rho), abs=0.005)
        assert both_in_the_top(*pair, 0.01) == pytest.approx(
            t_copula_in_the_top(rho, 0.01), abs=0.03
        )


def test_a_singular_matrix_moves_its_segments_as_one():
    segments = {"c": Lognormal(1, 1), "a": Lognormal(5, 1), "b": Lognormal(9, 2)}
    correlation = np.array([[1, 1, 0.3], [1, 1, 0.3], [0.3, 0.3, 1]])
    sample = AttritionalSampler(model(aep=AEP(segments, correlation))).sample(Batch(1, 0, 1000)).aep
    assert stats.kendalltau(sample["a"], sample["c"]).statistic > 0.9999
    assert stats.kendalltau(sample["a"], sample["b"]).statistic == pytest.approx(0.194, abs=0.01)


@pytest.mark.parametrize("stratified", [True, False])
def test_ie1_has_its_patterns_marginals_and_flipped_clayton_copula(stratified):
    sampler = IE1Sampler(two_segments(10, FIRE, MOTOR), theta=0.5)
    draws, _ = sampler.sample(Batch(1, 0, 50_000, stratified))
    led_by_fire, only_motor = draws[::2] if stratified else draws  # without the added events
    (_, fire), (joint, motor) = led_by_fire.losses["fire"], led_by_fire.losses["motor"]
    counts = [fire.size - joint.size, only_motor.years.size, joint.size]
    assert np.array(counts) / 500_000 == pytest.approx([0.5, 0.2, 0.3], abs=0.003)
    for losses, severity in ((fire, FIRE), (motor, MOTOR)):
        assert stats.kstest(severity.exceedance(losses), "uniform").statistic < 0.005
    assert stats.kendalltau(fire[joint], motor).statistic == pytest.approx(0.2, abs=0.005)
    clayton = (2 * 0.005**-0.5 - 1) ** -2 / 0.005  # 25% in the limit
    assert both_in_the_top(fire[joint], motor, 0.005) == pytest.approx(clayton, abs=0.04)
    assert both_in_the_top(-fire[joint], -motor, 0.005) < 0.03


def test_the_event_total_agrees_with_integrating_the_copula():
    def both(amount):
        def given_fire(u):
            v = float(MOTOR.exceedance(amount - FIRE.exceeded_with(u)))
            return u**-1.5 * (u**-0.5 + v**-0.5 - 1) ** -3

        certain = float(FIRE.exceedance(amount - MOTOR.threshold))
        by_logarithm = integrate.quad(
            lambda s: math.exp(s) * given_fire(math.exp(s)), math.log(certain), 0
        )
        return certain + by_logarithm[0]

    ie1, amounts = two_segments(1, FIRE, MOTOR), np.array([3, 9, 15, 50, 300, 3000])
    expected = 0.5 * FIRE.exceedance(amounts) + 0.2 * MOTOR.exceedance(amounts)
    expected += 0.3 * np.array([both(amount) for amount in amounts])
    found = event_total.exceedance([FIRE, MOTOR], ie1.patterns, ie1.probabilities, 0.5, amounts)
    assert found == pytest.approx(expected, rel=0.002)
