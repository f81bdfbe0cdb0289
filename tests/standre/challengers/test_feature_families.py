"""One round of the iterative calibration, on a generator without chance."""

import numpy as np
import pytest

from standre.challengers.calibration import Prior, calibrate_counts
from standre.challengers.iterative_calibration import calibrate_features


def factor_after_one_round(family, simulated, observed):
    years = np.arange(len(observed), dtype=float)
    model = calibrate_features(
        lambda *_: {"x": np.array(simulated, dtype=float)},
        {"x": np.ones(len(years))},
        {"x": np.array(observed, dtype=float)},
        {"x": family},
        years,
        prior=Prior(),
        iterations=1,
    )
    return model["x"][0]


def test_a_year_without_simulated_claims_leaves_the_others_their_overdispersion():
    expected = calibrate_counts([9], [4], [0], family="negative_binomial", panjer_factor=8 / 4)
    factor = factor_after_one_round("count", [[2, 0], [6, 0]], [9, 0])
    assert np.log(factor) == pytest.approx(expected.scale)


def test_two_simulated_values_are_enough_for_a_year_to_count():
    # The logarithms have mean 1 and variance 2, so 4 is believed by a third.
    factor = factor_after_one_round("lognormal", np.exp([[0], [2]]), np.exp([4]))
    assert np.log(factor) == pytest.approx((4 - 1) / 3)
