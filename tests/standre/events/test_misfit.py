import numpy as np
import pytest
from scipy import optimize, stats

from standre.distributions.fit import INITIAL_BOUNDS, LEAST_SHARE_OF_CURVE, fit_to_curve
from standre.distributions.gen_pareto import GenPareto
from standre.events.misfit import SIGNIFICANCE, Scenarios

TAIL = (1.1, 50.0)


def scenarios(severities, frequencies, observed, events=None):
    size = len(severities)
    return Scenarios(
        np.array(severities, dtype=float),
        np.full(size, frequencies, dtype=float),
        np.full(size, observed),
        np.arange(size) if events is None else np.array(events),
    )


@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_least_frequency_is_that_at_which_the_count_is_just_significant(count):
    (least,) = scenarios([9] * count, 0.1, True).least_frequencies(np.array([9.0]))
    assert stats.poisson.sf(count - 1, 10 * least) == pytest.approx(SIGNIFICANCE)


def test_with_many_losses_or_stated_scenarios_only_materiality_counts():
    at = np.array([9.0])
    assert scenarios([9] * 100, 0.1, True).least_frequencies(at) == pytest.approx([5])
    assert scenarios([9], 0.02, False).least_frequencies(at) == pytest.approx([0.01])


def test_a_stated_scenario_counts_in_full_beside_an_observed_one():
    both = scenarios([9, 12], [0.1, 0.02], [True, False])
    expected = [0.02 - 0.1 * np.log(1 - SIGNIFICANCE), 0.01]
    assert both.least_frequencies(both.severities) == pytest.approx(expected)


def test_a_loss_that_is_split_is_one_observation():
    split, at = scenarios([9, 12], [0.03, 0.07], True, events=[0, 0]), np.array([9.0])
    whole = scenarios([9], 0.1, True)
    assert split.least_frequencies(at) == pytest.approx(whole.least_frequencies(at))


def test_a_true_model_seldom_falls_short_and_a_far_lighter_one_mostly_does():
    rng, alarms = np.random.default_rng(1), []
    for _ in range(600):
        losses = 1 + rng.pareto(1.5, rng.poisson(50))
        least = scenarios(losses, 0.1, True).least_frequencies(losses)
        alarms.append([(5 * losses**-alpha < least).any() for alpha in (1.5, 3.0)])
    false_alarms, power = np.mean(alarms, axis=0)
    assert false_alarms < 0.08
    assert power > 0.95


@pytest.mark.parametrize("cap", [None, 30.0])
def test_the_curve_fit_recovers_the_severity_on_whose_curve_the_scenarios_lie(cap):
    truth, losses = GenPareto(2, 1.2, 2.6), np.array([2, 3, 7, 20, 30, 90.0])
    fit = fit_to_curve(
        losses, -np.diff(truth.exceedance(losses), append=0), 2, INITIAL_BOUNDS, TAIL, cap
    )
    assert (fit.alpha_initial, fit.alpha_tail) == pytest.approx((1.2, 2.6), rel=1e-5)


def test_the_curve_fit_is_the_minimum_that_a_general_optimiser_finds():
    losses = np.array([1.1, 1.3, 1.6, 2, 3, 4.5, 16, 20])
    weights = np.array([0.1] * 6 + [0.1, 0.001])
    curve = np.cumsum(weights[::-1])[::-1] / weights.sum()
    edges = np.log([1, *losses, losses[-1]])

    def gaps(alphas):
        return np.log(GenPareto(1, *alphas).exceedance(losses) / curve)

    best = optimize.minimize(
        lambda alphas: (edges[2:] - edges[:-2]) @ gaps(alphas) ** 2,
        [1, 2],
        bounds=[INITIAL_BOUNDS, TAIL],
        constraints={"type": "ineq", "fun": lambda a: gaps(a) - np.log(LEAST_SHARE_OF_CURVE)},
        tol=1e-12,
    )
    fit = fit_to_curve(losses, weights, 1, INITIAL_BOUNDS, TAIL)
    assert (fit.alpha_initial, fit.alpha_tail) == pytest.approx(best.x, rel=1e-3)
    assert gaps(best.x).min() == pytest.approx(np.log(LEAST_SHARE_OF_CURVE))


@pytest.mark.parametrize("losses", [[1.0], [5.0], [5.0, 5.0], [1.0, 1.0, 1e4]])
def test_the_curve_fit_stays_within_its_bounds_on_degenerate_scenarios(losses):
    fit = fit_to_curve(np.array(losses), np.ones(len(losses)), 1, INITIAL_BOUNDS, TAIL)
    assert TAIL[0] <= fit.alpha_tail <= TAIL[1]
    assert fit.exceedance(max(losses)) > 0.1 / len(losses)
