import math

import pytest
from scipy import stats

from standre.distributions.lognormal import Lognormal
from standre.errors import InputError


def test_it_has_the_given_moments_and_scipys_quantiles():
    ours = Lognormal(220, 150)
    theirs = stats.lognorm(ours.sigma, scale=float(ours.quantile(0.5)))
    assert (theirs.mean(), theirs.std()) == pytest.approx((220, 150))
    assert ours.quantile([0.01, 0.99]) == pytest.approx(theirs.ppf([0.01, 0.99]))
    tail_mean = theirs.expect(lb=theirs.ppf(0.99), conditional=True)
    assert ours.stratum_means(1000)[-10:].mean() == pytest.approx(tail_mean)
    assert ours.stratum_means(1000).mean() == pytest.approx(220)


@pytest.mark.parametrize("mean", [0, 7])
def test_without_spread_it_is_a_constant(mean):
    assert Lognormal(mean, 0).quantile([0, 0.5, 1]).tolist() == [mean] * 3
    assert Lognormal(mean, 0).stratum_means(2).tolist() == [mean] * 2


@pytest.mark.parametrize("moments", [(-1, 1), (1, -1), (0, 1), (math.nan, 1)])
def test_impossible_moments_are_refused(moments):
    with pytest.raises(InputError):
        Lognormal(*moments)
