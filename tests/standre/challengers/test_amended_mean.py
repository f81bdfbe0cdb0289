"""Figures from M. Fackler, Premium rating without losses, sections 3 to 5."""

import numpy as np
import pytest

from standre.challengers.amended_mean import (
    AMENDING_FUNCTIONS,
    amended_sample_mean,
    volume_weighted_years,
)
from standre.challengers.layer_rating import bordereau_premium_bound, layer_premium
from standre.errors import InputError

PUBLISHED = {
    "plus1": [1, 2, 3, 4, 5],
    "min": [0.5, 1, 2, 3, 4],
    "max2": [0.889, 1.333, 2, 3, 4],
    "so2": [0.624, 1.185, 2, 3, 4],
    "max3": [1.266, 1.688, 2.25, 3, 4],
    "so3": [0.859, 1.390, 2.109, 3, 4],
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_table_of_amending_functions(name):
    values = [amended_sample_mean(count, 1, name) for count in range(5)]
    assert values == pytest.approx(PUBLISHED[name], abs=5.001e-4)


def test_exact_fractions_of_section_4_4():
    assert amended_sample_mean(0, 1, "so2") == pytest.approx(4096 / 6561)
    assert amended_sample_mean(0, 1, "max3") == pytest.approx(81 / 64)


def test_only_plus1_is_not_admissible():
    assert [name for name, g in AMENDING_FUNCTIONS.items() if g.faults()] == ["plus1"]


@pytest.mark.parametrize("name", [name for name in PUBLISHED if name != "plus1"])
def test_values_copied_from_the_table_pass_as_an_own_function(name):
    assert amended_sample_mean(0, 2, PUBLISHED[name]) == PUBLISHED[name][0] / 2


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ([], "positive"),
        ([0.4], "double"),
        ([0.6], "no larger a factor"),
        ([1.3, 1.2], "rise with every loss"),
        ([0.45, 0.9], "below the count"),
        ([0.6, 1.1, 2.4], "faster than the count"),
    ],
)
def test_an_own_function_is_refused_with_the_condition_that_it_breaks(values, fault):
    with pytest.raises(InputError, match=fault):
        amended_sample_mean(0, 5, values)


@pytest.mark.parametrize(
    "arguments",
    [(-1, 5), (1.5, 5), (0, 0), (0, np.nan), (0, np.inf), (None, 5), ([1, 2], 5), (0, 5, "max9")],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        amended_sample_mean(*arguments)


@pytest.mark.parametrize(("growth", "years", "weighted"), [(0.1, 7, 4.9), (0.2, 10, 4.2)])
def test_volume_weighted_years_of_example_3_3(growth, years, weighted):
    volumes = (1 + growth) ** np.arange(years + 1)
    assert round(volume_weighted_years(volumes[:-1], volumes[-1]), 1) == weighted


def test_lag_factors_make_the_sample_mean_unbiased_and_amending_adds_to_it():
    volumes, lag_factors = np.array([5.0, 6, 8, 10]), [0.3, 0.6, 0.9]
    random = np.random.default_rng(1)
    occurred = random.poisson(0.1 * volumes, (200_000, 4))
    known = random.binomial(occurred, [1, 0.9, 0.6, 0.3]).sum(axis=1)
    years = volume_weighted_years(volumes, 12, lag_factors)
    assert known.mean() / years == pytest.approx(1.2, rel=0.006)
    assert AMENDING_FUNCTIONS["min"](known.astype(float)).mean() / years > 1.22


def test_lag_factors_in_the_wrong_order_are_refused():
    with pytest.raises(InputError, match="latest year"):
        volume_weighted_years([1, 1], 1, [1.0, 0.5])


@pytest.mark.parametrize(("losses", "years", "premium"), [(0, 10, 5.46), (1, 11, 7.45)])
def test_catastrophe_layer_of_5_2_1(losses, years, premium):
    frequency = amended_sample_mean(losses, years)
    assert round(layer_premium(frequency, 50, 0.8, attachment=50, cover=100), 2) == premium


@pytest.mark.parametrize(("alpha", "premium"), [(1.3, 0.394), (1.0, 0.579)])
def test_fire_layer_of_5_2_2(alpha, premium):
    frequency = amended_sample_mean(1, volume_weighted_years([0.8, 1.0, 1.2], 1.35))
    assert round(layer_premium(frequency, 0.6, alpha, attachment=1, cover=4), 3) == premium


def test_a_layer_below_the_threshold_is_refused():
    with pytest.raises(InputError, match="above the attachment"):
        layer_premium(0.1, 2, 1.3, attachment=1, cover=4)


@pytest.mark.parametrize("tariff_level", [1e-3, 3e-3])
def test_bordereau_of_5_3_at_any_tariff_level(tariff_level):
    """The last rate is printed as 1.25, but its premium and the sums are those of 1.35."""
    bound = bordereau_premium_bound(
        0.889 / 5.8,
        units=[1, 1, 2, 3, 5, 75, 165, 490],
        sizes=[1e6, 8e5, 5e5, 2e5, 1e5, 5e4, 3e4, 2e4],
        rates=tariff_level * np.array([0.7, 1.0, 0.8, 0.9, 1.5, 1.12, 1.2, 1.35]),
        constant_loss=4000,
        loss_degree=0.25,
        prudence=5,
    )
    assert round(bound) == 6011
