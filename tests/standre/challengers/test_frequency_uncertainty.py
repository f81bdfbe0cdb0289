"""Sections 3.2 and 3.3 of FINMA, StandRe model background."""

import numpy as np
import pytest
from scipy import stats

from standre.challengers.frequency_uncertainty import negative_binomial_moments, uplift_coverage
from standre.errors import InputError


def test_the_mean_and_the_extra_variance_are_unbiased():
    weights, means = np.array([0.1, 0.25, 0.6]), np.array([20, 6, 2])
    histories = np.random.default_rng(1).poisson(means, (4000, 3))
    moments = np.array([negative_binomial_moments(np.repeat(weights, n)) for n in histories])
    assert moments[:, 0].mean() == pytest.approx(weights @ means, rel=0.012)
    assert np.diff(moments).mean() == pytest.approx(weights**2 @ means, rel=0.02)


def test_without_experience_the_message_says_what_is_needed():
    with pytest.raises(InputError, match="at least 1"):
        negative_binomial_moments([])


@pytest.mark.parametrize("mean", [0.3, 2, 6, 57])
def test_coverage_of_one_segment_is_a_poisson_tail(mean):
    least = next(count for count in range(100) if count + count**0.5 >= mean)
    assert uplift_coverage([0.1], [mean]) == pytest.approx(
        stats.poisson.sf(least - 1, mean), abs=0.005
    )


def test_coverage_rises_to_84_percent_with_the_exposure():
    weights, means = np.array([18.4, 23, 46]), np.array([0.35, 0.15, 0.07])
    chances = [uplift_coverage(weights / scale, means * scale) for scale in (1, 10, 10_000)]
    assert chances[0] == pytest.approx(1 - np.exp(-means.sum()), abs=0.005)
    assert chances == sorted(chances)
    assert chances[-1] == pytest.approx(stats.norm.cdf(1), abs=0.005)
