"""Tables 1 and 2 and section 8.2 of M. Fackler, Premium rating without losses."""

import numpy as np
import pytest

from standre.challengers.amended_mean import AMENDING_FUNCTIONS
from standre.challengers.amended_mean_accuracy import (
    BinomialCounts,
    NegativeBinomialCounts,
    PoissonCounts,
    accuracy,
    critical_frequency,
    negative_binomial_bounds,
    worst_accuracy,
)
from standre.errors import InputError

FREQUENCIES = [0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5]
TABLE_1 = {
    "Poisson": {
        "bias": "88.9 75.7 64.0 53.8 45.0 37.4 31.0 25.6 21.0 14.1 9.4 4.1 1.7",
        "mse": ".79 .64 .57 .59 .68 .82 1.01 1.23 1.48 2.02 2.59 3.75 4.86",
        "variance": ".00 .25 .50 .75 1.00 1.25 1.50 1.75 2.00 2.50 3.00 4.00 5.00",
        "delta": ".79 .39 .07 -.16 -.32 -.43 -.49 -.52 -.52 -.48 -.41 -.25 -.14",
    },
    "Binomial": {
        "bias": "88.9 75.6 63.4 52.5 42.8 34.3 26.9 20.7 15.5 8.0 3.5 0.2 0",
        "mse": ".79 .63 .54 .51 .52 .58 .65 .75 .84 1.00 1.06 .79 0",
        "variance": ".00 .24 .45 .64 .80 .94 1.05 1.14 1.20 1.25 1.20 .80 0",
        "delta": ".79 .39 .09 -.13 -.28 -.36 -.40 -.39 -.36 -.25 -.14 -.01 0",
    },
    "NegBin 1": {
        "p0_min": "100 78.0 60.9 47.7 37.4 29.4 23.2 18.3 14.5 9.1 5.8 2.4 1.0",
        "p0_max": "100 78.5 62.4 50.3 41.0 33.7 28.0 23.4 19.8 14.3 10.7 6.3 3.9",
        "p1_min": "0 18.3 27.1 30.1 29.9 28.0 25.3 22.3 19.3 14.0 9.9 4.8 2.2",
        "p1_max": "0 19.4 30.7 36.7 39.5 40.3 39.8 38.6 36.9 32.9 28.9 21.9 16.6",
        "bias": "88.9 76.2 65.7 56.9 49.6 43.4 38.1 33.7 29.8 23.7 19.1 12.8 9.0",
        "mse": ".79 .65 .60 .64 .76 .94 1.20 1.49 1.83 2.56 3.37 5.09 6.94",
        "variance": ".00 .26 .52 .80 1.08 1.38 1.69 2.01 2.33 3.02 3.75 5.33 7.08",
        "delta": ".79 .39 .08 -.16 -.33 -.44 -.49 -.51 -.51 -.46 -.38 -.24 -.14",
    },
    "NegBin 2": {
        "p0_min": "100 78.5 62.4 50.3 41.0 33.7 28.0 23.4 19.8 14.3 10.7 6.3 3.9",
        "p0_max": "100 80.0 66.7 57.1 50.0 44.4 40.0 36.4 33.3 26.8 25.0 20.0 16.7",
        "p1_min": "0 15.7 20.8 21.6 20.5 18.7 16.8 14.9 13.2 10.2 8.0 5.0 3.3",
        "p1_max": "0 18.8 29.6 36.1 40.0 42.3 43.6 44.3 44.4 44.0 42.9 40.0 37.0",
        "bias": "88.9 77.4 69.1 62.8 57.8 53.6 50.1 47.1 44.4 40.0 36.5 31.1 27.2",
        "mse": ".79 .66 .65 .76 .97 1.28 1.69 2.17 2.71 3.97 5.42 8.84 12.93",
        "variance": ".00 .27 .58 .94 1.33 1.77 2.25 2.77 3.33 4.58 6.00 9.33 13.33",
        "delta": ".79 .39 .07 -.17 -.36 -.49 -.56 -.60 -.62 -.62 -.58 -.49 -.40",
    },
}
# The paper labels the last two rows g4 and g5; they are g5 and g6.
TABLE_2 = {
    "min": ".25 .00 -.15 -.24 -.28 -.29 -.28 -.26 -.24 -.18 -.14 -.07 -.03",
    "max2": ".79 .39 .07 -.16 -.32 -.43 -.49 -.52 -.52 -.48 -.41 -.25 -.14",
    "so2": ".39 .12 -.08 -.21 -.30 -.36 -.38 -.39 -.38 -.33 -.27 -.16 -.09",
    "max3": "1.60 1.07 .62 .24 -.06 -.30 -.48 -.61 -.70 -.76 -.74 -.56 -.37",
    "so3": ".74 .39 .12 -.10 -.26 -.38 -.46 -.51 -.53 -.53 -.48 -.33 -.21",
}
# The tables rest on the functions at three decimals; exact ones move four cells by a last digit.
PRINTED = {name: np.round(AMENDING_FUNCTIONS[name].first_values, 3).tolist() for name in TABLE_2}
NEGATIVE_BINOMIALS = {"NegBin 1": (4, 7), "NegBin 2": (1, 4)}


def computed_column(scenario, frequency):
    column = {}
    if scenario in NEGATIVE_BINOMIALS:
        shape, years = NEGATIVE_BINOMIALS[scenario]
        bounds = 100 * negative_binomial_bounds(frequency, shape, years).ravel()
        column = dict(zip(["p0_min", "p0_max", "p1_min", "p1_max"], bounds, strict=True))
        result = worst_accuracy(PRINTED["max2"], frequency, shape, years, homogeneity=3)
    else:
        counts = PoissonCounts() if scenario == "Poisson" else BinomialCounts(5)
        result = accuracy(PRINTED["max2"], frequency, counts)
    return column | {
        "bias": 100 * result.bias,
        "mse": result.mse,
        "variance": result.sample_variance,
        "delta": result.mse_delta,
    }


def test_table_1_to_its_rounding_but_for_one_misprint():
    differing = {}
    for scenario, rows in TABLE_1.items():
        for row, printed in rows.items():
            half_unit = 0.0501 if row.startswith(("bias", "p")) else 0.00501
            for frequency, cell in zip(FREQUENCIES, printed.split(), strict=True):
                value = computed_column(scenario, frequency)[row]
                if abs(value - float(cell)) > half_unit:
                    differing[scenario, row, frequency] = (cell, round(value, 1))
    # 1 / (1 + 2.5) is 28.6%: two digits changed places.
    assert differing == {("NegBin 2", "p0_max", 2.5): ("26.8", 28.6)}


@pytest.mark.parametrize("name", TABLE_2)
def test_table_2_to_its_rounding(name):
    deltas = [accuracy(PRINTED[name], frequency).mse_delta for frequency in FREQUENCIES]
    assert deltas == pytest.approx([float(cell) for cell in TABLE_2[name].split()], abs=0.00501)


@pytest.mark.parametrize(("name", "published"), [("min", 0.25), ("max2", 0.57), ("so2", 0.39)])
def test_critical_frequencies_of_dimensions_1_and_2(name, published):
    assert round(critical_frequency(name), 2) == published


@pytest.mark.parametrize(("name", "published"), [("max3", 0.97), ("so3", 0.64)])
def test_critical_frequencies_of_dimension_3_are_printed_between_two_models(name, published):
    """They are not the Poisson roots, which Table 2 itself puts lower, at 94% and 63%."""
    poisson, binomial = critical_frequency(name), critical_frequency(name, BinomialCounts(5))
    assert round((poisson + binomial) / 2, 2) == published
    parabola = np.polyfit(FREQUENCIES[2:5], [float(x) for x in TABLE_2[name].split()[2:5]], 2)
    assert poisson == pytest.approx(np.roots(parabola).min(), abs=0.005)


@pytest.mark.parametrize("counts", [BinomialCounts(7), NegativeBinomialCounts(4, [1, 2, 3, 4])])
def test_the_critical_frequency_hardly_depends_on_the_counts(counts):
    assert critical_frequency("min", counts) == pytest.approx(0.25)
    assert critical_frequency("max2", counts) == pytest.approx(0.57, abs=0.03)


def test_adding_one_loss_never_beats_the_sample_mean():
    assert (accuracy("plus1", 2).bias, accuracy("plus1", 2).mse) == (1, 3)
    assert critical_frequency("plus1") == np.inf


@pytest.mark.parametrize("name", ["plus1", "max2", "so3"])
def test_exact_negative_binomial_accuracy_matches_simulation(name):
    volumes = np.array([1.0, 2, 5])
    random = np.random.default_rng(3)
    means = 1.2 * volumes / volumes.sum() * random.gamma(1.5, 1 / 1.5, (400_000, 3))
    errors = AMENDING_FUNCTIONS[name](random.poisson(means).sum(axis=1).astype(float)) - 1.2
    result = accuracy(name, 1.2, NegativeBinomialCounts(1.5, volumes.tolist()))
    assert result.bias == pytest.approx(errors.mean(), abs=0.006)
    assert result.mse == pytest.approx(np.mean(errors**2), rel=0.02)


def test_what_a_formula_does_not_cover_is_refused():
    with pytest.raises(InputError, match="trials"):
        accuracy("max2", 6, BinomialCounts(5))
    with pytest.raises(InputError, match="dimensions 1 and 2"):
        worst_accuracy("max3", 1, shape=4, years=7, homogeneity=3)
