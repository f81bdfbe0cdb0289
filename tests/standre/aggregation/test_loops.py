"""The compiled shortcuts of the engine, each against the library function that it stands for."""

import numpy as np
import pytest
from scipy import special

from standre.aggregation.beta_quantiles import _by_halleys_method, beta_exceeded_with
from standre.aggregation.event_table import _pieces_at
from standre.aggregation.histogram import BINS, Bins
from standre.aggregation.powers import losses_exceeded_with, powers
from standre.distributions.gen_pareto import GenPareto

STRATIFIED = (np.arange(20_001) + 0.3) / 20_001


def log_uniform(random, low, high, count=4000):
    return np.exp(random.uniform(np.log(low), np.log(high), count))


@pytest.mark.parametrize("exponent", [-20.0, -1 / 1.1, -0.25, 0.0, 0.5, 2.0, 11.0])
def test_powers_are_numpys_in_any_order(exponent):
    mixed = np.append(STRATIFIED[::-1], np.random.default_rng(1).permutation(STRATIFIED))
    for bases in (STRATIFIED, mixed, STRATIFIED[:1], STRATIFIED[:0]):
        expected = 3 * bases**exponent
        assert powers(bases, exponent, 3, 0) == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("cap", [None, 40.0])
def test_the_engines_losses_are_the_severitys_own(cap):
    severity, levels = GenPareto(5, 1.3, 1.8, cap), np.append(0.0, STRATIFIED)
    expected = severity.exceeded_with(levels)
    assert losses_exceeded_with(severity, levels) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("tail", ["upper", "middle", "lower"])
def test_beta_quantiles_are_scipys_for_any_shapes(tail):
    random = np.random.default_rng(2)
    a, b = log_uniform(random, 1e-4, 1e7), log_uniform(random, 1e-4, 1e7)
    rare = log_uniform(random, 1e-15, 0.5)
    levels = {"upper": rare, "middle": random.random(a.size), "lower": 1 - rare}[tail]
    expected = special.betainccinv(a, b, levels)
    assert beta_exceeded_with(a, b, levels) == pytest.approx(expected, rel=1e-7, abs=1e-20)


def test_halleys_method_itself_answers_for_the_shapes_of_cat_models():
    random = np.random.default_rng(3)
    a, b, levels = (log_uniform(random, *ends) for ends in [(0.05, 30), (2, 1e4), (1e-9, 0.5)])
    found = _by_halleys_method(a, b, levels)
    assert special.betaincc(a, b, found) == pytest.approx(levels, rel=1e-8, abs=0)


def test_a_beta_with_a_shape_of_one_has_the_closed_form():
    b, levels = np.array([0.3, 1.0, 7.0, 500.0]), np.array([0.9, 0.5, 1e-12, 0.01])
    expected = 1 - levels ** (1 / b)
    assert beta_exceeded_with(np.ones(4), b, levels) == pytest.approx(expected, rel=1e-11)


def test_pieces_are_found_as_by_a_search_in_any_order():
    random = np.random.default_rng(4)
    edges = np.append(0.0, np.cumsum(random.random(500) ** 8 * (random.random(500) > 0.1)))
    places = np.concatenate([STRATIFIED * edges[-1], random.random(500) * edges[-1], edges])
    expected = np.searchsorted(edges, places, side="right").clip(max=500) - 1
    assert _pieces_at(places, edges).tolist() == expected.tolist()


def test_a_loss_goes_into_the_bin_between_whose_edges_it_lies():
    random, bins = np.random.default_rng(5), Bins(centre=300.0, scale=20.0)
    far = np.sinh(random.uniform(-8, 12, 100_000)) * 20
    losses, weights = 300 + np.append(far, [0.0, 1e300, -1e300]), random.random(100_003)
    inner_edges = [bins.edges(number)[0] for number in range(1, BINS)]
    expected = np.searchsorted(inner_edges, losses - 300, side="right")
    assert set(expected.tolist()) == set(range(BINS))
    found = bins.sums(losses, weights, -np.inf)
    assert found.bins.tolist() == expected.tolist()
    assert found.weights == pytest.approx(np.bincount(expected, weights))
    assert found.deviations == pytest.approx(np.bincount(expected, weights * (losses - 300)))
    high = bins.sums(losses, weights, 300.0)
    assert high.weights.sum() == pytest.approx(weights[losses >= 300].sum())


def test_a_loss_that_is_no_number_is_not_dropped():
    found = Bins(centre=0.0, scale=1.0).sums(np.array([1.0, np.nan]), np.ones(2), 0.0)
    assert np.isnan(found.deviations.sum())
