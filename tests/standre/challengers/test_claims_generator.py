import numpy as np
import pytest

from standre.challengers.claims_generator import CALIBRATED_FEATURES, generate_claims


def test_claims_that_are_reported_at_once_have_the_given_means_and_spread():
    means = {feature: np.array([3.0]) for feature in CALIBRATED_FEATURES}
    means |= {"count": np.array([1.0]), "reporting_lag": np.array([1e-9])}
    claims = generate_claims(means, 40_000, np.random.default_rng(1))
    for feature in ("count", "incurred", "incurred_lag", "paid_lag"):
        assert np.nanmean(claims[feature]) == pytest.approx(means[feature][0], rel=0.02), feature
    single = claims["count"] == 1
    assert claims["incurred_lag"][single].std() == pytest.approx(2, rel=0.03)
    assert claims["paid_lag"][single].std() == pytest.approx(3 / np.sqrt(2), rel=0.03)
