from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from standre import GenPareto, InputError
from standre.scenarios.portfolio import Exposure, portfolio_scenarios
from standre.scenarios.programmes import (
    Contract,
    ExceedanceCurve,
    Programme,
    fit_tower,
    layer_losses,
)

PARETO = ExceedanceCurve(1.0, GenPareto(10, 2, 2))  # (10 / x)²


def scenarios(*programmes, retained=lambda gross: gross):
    exposures = [Exposure(str(i), p, PARETO, retained) for i, p in enumerate(programmes)]
    return portfolio_scenarios(exposures, 0.75)


@given(st.floats(0.01, 20), st.floats(0.5, 4), st.floats(0.8, 5), st.integers(3, 6))
def test_a_tower_priced_from_known_parameters_is_fitted_back(frequency, initial, tail, count):
    def curve(x):
        return frequency * (1 + initial / tail * (x / 5 - 1)) ** -tail

    edges = [5 * 2.5**k for k in range(count + 1)]
    layers = [
        Contract(low, high - low, 0.3, integrate.quad(curve, low, high, epsrel=1e-13)[0])
        for low, high in pairwise(edges)
    ]
    fit = fit_tower(layers, 1.4)
    fitted = (fit.frequency, fit.severity.alpha_initial, fit.severity.alpha_tail)
    assert fitted == pytest.approx((frequency, initial, tail), rel=1e-4)


def test_one_layer_keeps_the_starting_alphas_and_two_get_the_pareto_that_prices_them():
    layers = [Contract(10, 10, 1, 5.0), Contract(20, 20, 1, 2.5)]
    assert fit_tower(layers[:1], 1.4).severity.alpha_tail == pytest.approx(1.4)
    fit = fit_tower(layers, 1.4)
    assert (fit.frequency, fit.severity.alpha_tail) == pytest.approx((1, 2))


def test_a_programmes_losses_are_the_same_singly_and_at_once():
    programme = Programme([Contract(None, 100, 0.1), Contract(10, 20, 0.5)], 0.5)
    amounts, by_hand = [0, 15, 40, 80, 500], [0, 1.5, 4 + 5, 8 + 10, 10 + 10]
    assert [programme.loss(each) for each in amounts] == pytest.approx(by_hand)
    assert programme.losses(np.array(amounts, dtype=float)) == pytest.approx(by_hand)


def test_the_second_scenario_sums_the_programmes_that_can_reach_it_less_the_first():
    first, second = scenarios(
        Programme([Contract(10, 40, 0.5)]),
        Programme([Contract(20, 16, 1.0)]),
        Programme([Contract(10, 14, 1.0)]),
    )
    assert (first.severity, first.frequency) == pytest.approx((20, (10 / 50) ** 2))
    expected = (10 / 40) ** 2 + (10 / 35) ** 2 - (10 / 50) ** 2
    assert (second.severity, second.frequency) == pytest.approx((15, expected))


def test_a_layer_without_a_share_takes_the_generalised_inverse():
    tower = [Contract(10, 15, 1), Contract(25, 25, 0), Contract(50, 5, 1), Contract(55, 45, 0)]
    first, second = scenarios(Programme(tower))
    assert first.frequency == pytest.approx((10 / 55) ** 2)
    assert first.frequency + second.frequency == pytest.approx((10 / 25) ** 2)


def test_a_quota_share_before_the_layers_shifts_the_frequency():
    # 0.1·y + (0.5·y − 10) = 22.5 at y = 54.17, of which the layer sees half.
    first, second = scenarios(Programme([Contract(None, 100, 0.1), Contract(10, 20, 1)], 0.5))
    assert (first.severity, first.frequency) == pytest.approx((30, (10 / 50) ** 2))
    assert first.frequency + second.frequency == pytest.approx((10 / (0.5 * 32.5 / 0.6)) ** 2)


def test_a_netgross_severity_starts_where_the_retention_is_reached():
    first, second = scenarios(Programme([Contract(10, 40, 1)]), retained=lambda x: min(x, 8))
    assert (first.severity, first.gross, first.frequency) == pytest.approx((8, 8, (10 / 18) ** 2))
    assert (second.severity, second.gross) == pytest.approx((6, 6))


def test_a_loss_below_the_start_of_the_curve_is_refused():
    with pytest.raises(InputError, match="where its curve starts"):
        scenarios(Programme([Contract(None, 8, 1), Contract(10, 1, 0.1)]))


def test_the_loss_at_the_very_start_of_the_curve_has_the_curves_frequency():
    curve = ExceedanceCurve(0.8, GenPareto(10, 2, 2))
    exposure = Exposure("quota share", Programme([Contract(None, 100, 0.5)]), curve)
    assert exposure.frequency(5) == pytest.approx(0.8)


def test_a_layer_from_the_ground_up_pays_the_mean_loss():
    curve = ExceedanceCurve(0.5, GenPareto(10, 2, 2))
    assert layer_losses(curve, [Contract(0, 40, 1)]) == pytest.approx([0.5 * (20 - 100 / 40)])
