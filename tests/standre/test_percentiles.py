import numpy as np
import pytest
from scipy import stats

from standre import GenPareto, percentiles
from standre.distributions.lognormal import Lognormal


def test_an_amount_has_the_percentile_of_its_lognormal():
    sigma = np.sqrt(np.log(1 + 0.2**2))
    expected = stats.lognorm(sigma, scale=50 * np.exp(-(sigma**2) / 2)).cdf(61)
    assert percentiles.of_amount(Lognormal(50, 10), 61) == pytest.approx(expected)
    assert percentiles.of_amount(Lognormal(50, 10), -3) == 0
    assert [percentiles.of_amount(Lognormal(50, 0), x) for x in (49, 50, 51)] == [0, 0.5, 1]


@pytest.mark.parametrize(
    ("variance", "counts"), [(None, stats.poisson(4)), (12, stats.nbinom(2, 1 / 3))]
)
def test_a_count_that_can_occur_exactly_counts_half(variance, counts):
    for actual in (0, 3, 11):
        expected = counts.cdf(actual) - counts.pmf(actual) / 2
        assert percentiles.of_count(4, actual, variance) == pytest.approx(expected)


@pytest.mark.parametrize("rank", [3, 5])
def test_a_ranked_loss_has_the_percentile_that_simulation_gives(rank):
    severity = GenPareto(2, 1.4, 2.2)
    ranked = np.sort(severity.quantile(np.random.default_rng(1).random((40_000, 5))))[:, rank - 1]
    assert percentiles.of_ranked_loss(severity, 4, rank, 5) == pytest.approx(
        (ranked < 4).mean(), abs=0.01
    )
    median = percentiles.median_ranked_loss(severity, rank, 5)
    assert median == pytest.approx(np.median(ranked), rel=0.02)
