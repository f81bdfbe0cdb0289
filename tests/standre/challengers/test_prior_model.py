import numpy as np
import pytest

from standre.challengers.calibration import Prior
from standre.challengers.prior_model import calibrate_severity, implied_model
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError
from standre.scenarios.portfolio import Exposure
from standre.scenarios.programmes import Contract, ExceedanceCurve, Programme

CURVE = ExceedanceCurve(0.8, GenPareto(10, 2, 2))


def test_half_of_a_very_long_layer_implies_the_pareto_excess():
    # The loss is (X - 10) / 2, which reaches 5 when X reaches 20; then it is 5 + (X - 20) / 2.
    exposure = Exposure("long", Programme([Contract(10, 3000, 0.5)]), CURVE)
    model = implied_model([exposure, exposure], threshold=5)
    assert model.frequency == pytest.approx(2 * 0.8 / 4)
    assert model.severity.alpha_initial == pytest.approx(1, rel=0.01)
    assert model.severity.alpha_tail == pytest.approx(2, rel=0.01)


def test_an_unpriced_programme_matters_only_if_it_can_reach_the_threshold():
    priced = Exposure("priced", Programme([Contract(10, 30, 1)]), CURVE)
    unpriced = Exposure("new", Programme([Contract(10, 4, 1)]), None)
    assert implied_model([priced, unpriced], 10).frequency == pytest.approx(0.2)
    with pytest.raises(InputError, match="priced layer in new"):
        implied_model([priced, unpriced], 3)


def test_many_losses_recover_the_scale_and_its_trend():
    random = np.random.default_rng(1)
    years = random.integers(2010, 2026, 100_000)
    excesses = GenPareto(5, 1.2, 1.6).quantile(random.random(len(years))) - 5
    losses = 5 + excesses * 1.04 ** (years - 2026)
    fitted = calibrate_severity(GenPareto(5, 3, 1.6), losses, years, 2026, Prior(1, 0.1))
    assert fitted.alpha_initial == pytest.approx(1.2, rel=0.03)
    assert fitted.alpha_tail == 1.6


def test_a_confident_prior_hardly_moves():
    fitted = calibrate_severity(GenPareto(5, 3, 2), [5, 90, 400], [1, 2, 3], 4, Prior(1e-4))
    assert 2.99 < fitted.alpha_initial < 3
