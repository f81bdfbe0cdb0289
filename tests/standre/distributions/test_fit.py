from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from standre import GenPareto, InputError, fit_gen_pareto
from standre.distributions.fit import INITIAL_BOUNDS, TAIL_BOUNDS, fit_within

DANISH = pd.read_csv(Path(__file__).parents[2] / "data" / "danish_fire_from_10.csv")["total"]


def shape_and_scale(fit):
    """§6.14.2.4."""
    return 1 / fit.alpha_tail, fit.threshold / fit.alpha_initial


def test_the_danish_fire_losses_give_mcneils_fit():
    shape, scale = shape_and_scale(fit_gen_pareto(DANISH, 10))
    assert shape == pytest.approx(0.497, abs=5e-4)
    assert scale == pytest.approx(6.97, abs=0.01)


def test_the_reference_fits_are_reproduced(shared):
    losses = {
        "danish_fire": pd.read_csv(shared / "data" / "danish_fire.csv")["total"],
        "secura": pd.read_csv(shared / "data" / "secura.csv")["size"],
    }
    reference = pd.read_csv(shared / "data" / "gpd_reference.csv")
    for row in reference[reference["data"].isin(losses)].itertuples():
        # The reference counts the losses strictly above its threshold.
        above = losses[row.data][losses[row.data] > row.threshold]
        fitted = shape_and_scale(fit_gen_pareto(above, row.threshold))
        assert fitted == pytest.approx((row.mle_xi, row.mle_sigma), rel=1e-4)


def test_a_weight_of_two_is_a_loss_counted_twice():
    weights = np.resize([1, 2, 3], len(DANISH))
    shape, _, scale = stats.genpareto.fit(np.repeat(DANISH, weights), floc=10)
    fitted = shape_and_scale(fit_gen_pareto(DANISH, 10, weights / 7))
    assert fitted == pytest.approx((shape, scale), rel=1e-3)


def test_losses_at_a_cap_count_as_censored():
    capped = GenPareto(10, 1.2, 2.0, cap=60).quantile((np.arange(4000) + 0.5) / 4000)
    fit = fit_within(capped, np.ones(4000), 10, INITIAL_BOUNDS, TAIL_BOUNDS, cap=60)
    assert (fit.alpha_initial, fit.alpha_tail) == pytest.approx((1.2, 2.0), rel=0.01)


def test_a_held_alpha_stays_and_the_other_is_fitted_to_it():
    _, _, scale = stats.genpareto.fit(DANISH, fc=1 / 3, floc=10)
    fit = fit_within(DANISH.to_numpy(), np.ones(len(DANISH)), 10, INITIAL_BOUNDS, (3, 3))
    assert shape_and_scale(fit) == pytest.approx((1 / 3, scale), rel=1e-4)


@pytest.mark.parametrize(
    "arguments",
    [([], 1), ([5, 0.5], 1), ([2, 3], 0), ([2, np.nan], 1), ([2, 3], 1, [1]), ([2, 3], 1, [1, -1])],
)
def test_what_cannot_be_fitted_is_refused(arguments):
    with pytest.raises(InputError):
        fit_gen_pareto(*arguments)
