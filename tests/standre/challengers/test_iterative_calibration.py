"""Example C.3 of S. Bernegger, Generic framework for a coherent integration of experience and
exposure rating in reinsurance."""

import numpy as np
import pytest

from standre.challengers.calibration import Prior
from standre.challengers.claims_generator import CALIBRATED_FEATURES, generate_claims
from standre.challengers.iterative_calibration import calibrate_features
from standre.errors import InputError

YEARS = np.arange(-12.0, 0)
# Table C.4: the means in the first and last year, of the process and of the prior model.
TABLE_C4 = {
    "count": ((10, 30), (20, 40)),
    "incurred": ((1e8, 1.5e8), (2e8, 2.5e8)),
    "reporting_lag": ((4.5, 3.5), (3, 3)),
    "incurred_lag": ((2.5, -1.5), (0, 0)),
    "paid_lag": ((15, 10), (18, 18)),
    "adjustments": ((5, 8), (10, 10)),
    "payments": ((10, 5), (12, 12)),
}


def means(side, volume=1):
    model = {
        feature: (np.linspace if feature == "incurred_lag" else np.geomspace)(*ends[side], 12)
        for feature, ends in TABLE_C4.items()
    }
    return model | {"count": volume * model["count"]}


def calibrated(seed, volume=1, **options):
    history = generate_claims(means(0, volume), 1, np.random.default_rng(1000 + seed))
    observed = {feature: values[0] for feature, values in history.items()}
    return calibrate_features(
        generate_claims,
        means(1, volume),
        observed,
        CALIBRATED_FEATURES,
        YEARS,
        prior=Prior(1, 0.1),
        seed=seed,
        **options,
    )


def errors(model, volume=1):
    """Log ratios to the process, by feature and year; years for the incurred lag."""
    return np.array(
        [
            model[name] - true if name == "incurred_lag" else np.log(model[name] / true)
            for name, true in means(0, volume).items()
        ]
    )


def test_the_process_of_table_c4_is_recovered_on_average_at_its_own_volume():
    fits = np.array([errors(calibrated(seed, histories=100)) for seed in range(12)])
    assert np.abs(errors(means(1))).max(axis=1).min() > 0.4
    assert np.abs(fits.mean(axis=0)).max() < 0.2


def test_one_large_history_recovers_every_feature_and_those_that_are_only_watched():
    model = calibrated(0, volume=100, histories=20, iterations=15)
    assert np.abs(errors(model, 100)).max() < 0.1
    fitted, true = (
        generate_claims(side, 5, np.random.default_rng(1)) for side in (model, means(0, 100))
    )
    for watched in ("closed", "paid"):
        assert fitted[watched].mean() == pytest.approx(true[watched].mean(), rel=0.05)


def test_one_round_is_not_enough_because_the_features_interact():
    assert np.abs(errors(calibrated(0, volume=100, histories=20, iterations=1), 100)).max() > 0.3


def test_a_feature_without_observations_is_named():
    with pytest.raises(InputError, match="count"):
        calibrate_features(generate_claims, means(1), {}, CALIBRATED_FEATURES, YEARS, prior=Prior())
