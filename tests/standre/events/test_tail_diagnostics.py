import math

import numpy as np
import pytest
import scipy

from standre.distributions.gen_pareto import GenPareto
from standre.events.tail_diagnostics import model_tail, scenarios_tail, trial_thresholds


def test_the_interval_holds_the_true_alpha_nine_times_in_ten():
    rng, weights, numbers = np.random.default_rng(1), np.ones(8), np.arange(8)
    tails = [scenarios_tail(rng.random(8) ** -0.5, weights, numbers, 1.0) for _ in range(2000)]
    assert np.mean([t.alpha_low < 2 < t.alpha_high for t in tails]) == pytest.approx(0.9, abs=0.02)


def test_a_loss_that_is_split_into_scenarios_counts_once():
    whole = scenarios_tail(np.array([2.0, 3.0, 7.0]), np.ones(3), np.arange(3), 1.5)
    losses, weights = np.array([1.0, 2.0, 3.0, 7.0, 7.0]), np.array([1, 1, 1, 0.25, 0.75])
    split = scenarios_tail(losses, weights, np.array([0, 1, 2, 3, 3]), 1.5)
    assert split == pytest.approx(whole)
    assert (whole.observations, whole.mean_excess) == (3, 2.5)
    assert whole.alpha == pytest.approx(3 / math.log(2 * 3 * 7 / 1.5**3))


@pytest.mark.parametrize("cap", [None, 40.0])
def test_the_models_figures_are_the_integrals_of_its_curve(cap):
    severity = GenPareto(2, 0.9, 2.4, cap)
    reaching, end = float(severity.exceedance(5)), cap or math.inf
    excess = scipy.integrate.quad(severity.exceedance, 5, end)[0] / reaching
    logarithm = scipy.integrate.quad(lambda x: severity.exceedance(x) / x, 5, end)[0] / reaching
    below_cap = 1 - (float(severity.exceedance(cap)) / reaching if cap else 0)
    assert model_tail(severity, 5) == pytest.approx((excess, below_cap / logarithm), rel=1e-5)
    count = 20_000
    losses = severity.quantile((np.arange(count) + 0.5) / count)
    found = scenarios_tail(losses, np.ones(count), np.arange(count), 5, cap)
    assert found.alpha == pytest.approx(below_cap / logarithm, rel=2e-3)


def test_thresholds_end_where_three_observations_are_left():
    losses, numbers = np.array([2.0, 4.0, 9.0, 20.0, 30.0]), np.array([0, 1, 2, 3, 3])
    assert trial_thresholds(losses, numbers, 1.0)[[0, -1]] == pytest.approx([1, 4 ** (19 / 20)])
    assert not trial_thresholds(losses[2:], numbers[2:], 1.0).size
