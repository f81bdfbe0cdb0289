import numpy as np
import pytest
from scipy import stats

from standre.challengers.calibration import Prior
from standre.challengers.prior_model import calibrate_severity, implied_model
from standre.distributions.fit import fit_gen_pareto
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


@pytest.mark.parametrize(("tail", "prior_variance"), [(0.8, 0.5), (1.6, 1), (4, 0.2)])
def test_a_few_losses_get_the_credibility_that_the_variance_of_their_logarithm_gives(
    tail, prior_variance
):
    excess = stats.genpareto(1 / tail, scale=5 / 3)
    mean = excess.expect(np.log)
    variance = excess.expect(lambda x: (np.log(x) - mean) ** 2)
    losses = np.array([6, 14, 90])
    credibility = 3 / (3 + variance / prior_variance)
    factor = np.exp(credibility * (np.log(losses - 5).mean() - mean))
    fitted = calibrate_severity(GenPareto(5, 3, tail), losses, [1, 2, 3], 4, Prior(prior_variance))
    assert fitted.alpha_initial == pytest.approx(3 / factor, rel=1e-6)


def test_a_short_layer_has_its_total_losses_at_the_end_of_the_layer():
    # 30 xs 10 on a Pareto 2 from 10: the losses from 10 on, as equally likely ones.
    cedant_losses = 20 / np.sqrt((np.arange(100_000) + 0.5) / 100_000)
    expected = fit_gen_pareto(np.minimum(cedant_losses - 10, 30), 10)
    fitted = implied_model([Exposure("short", Programme([Contract(10, 30, 1)]), CURVE)], 10)
    assert fitted.severity.alpha_initial == pytest.approx(expected.alpha_initial, rel=1e-4)
