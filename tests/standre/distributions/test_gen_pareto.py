import math

import numpy as np
import pytest
from scipy import integrate, stats

from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError

SEVERITIES = [
    GenPareto(5, 1.3, 1.8),
    GenPareto(40, 3.5, 2.6),
    GenPareto(5, 0.7, 0.8, cap=300),
    GenPareto(5, 2, 1, cap=300),
    GenPareto(5, 2, 2, cap=300),
    GenPareto(5, 2, 1000),
]


def scipy_form(severity):
    """The parameters of §6.14.2.4."""
    scale = severity.threshold / severity.alpha_initial
    return stats.genpareto(1 / severity.alpha_tail, severity.threshold, scale)


@pytest.mark.parametrize(
    ("cover", "attachment", "parameters", "published"),
    [  # U. Riegel, R package Pareto 2.4.5
        (8000, 2000, (2000, 2, 2), 1600),
        (8000, 2000, (1000, 2, 2), 400),
        (8000, 2000, (1000, 1.5, 3), 411.386593204775),
        (4000, 1000, (500, 1, 2), 484.8485),
    ],
)
def test_layer_means_match_the_pareto_package(cover, attachment, parameters, published):
    mean = GenPareto(*parameters).layer_mean(attachment=attachment, cover=cover)
    assert mean == pytest.approx(published, rel=1e-7)


@pytest.mark.parametrize("severity", SEVERITIES)
def test_moments_and_layers_are_integrals_of_the_exceedance(severity):
    exceedance, cap = scipy_form(severity).sf, severity.cap or math.inf

    def integral(function, start, end):
        kink = np.clip(severity.threshold, start, end)
        return integrate.quad(function, start, kink)[0] + integrate.quad(function, kink, end)[0]

    assert severity.mean == pytest.approx(integral(exceedance, 0, cap))
    for attachment, cover in [(0, 3), (2, 60), (50, 1000), (400, 10)]:
        expected = integral(exceedance, min(attachment, cap), min(attachment + cover, cap))
        assert severity.layer_mean(attachment=attachment, cover=cover) == pytest.approx(expected)
    if severity.cap or severity.alpha_tail > 2:
        expected = integral(lambda x: 2 * x * exceedance(x), 0, cap)
        assert severity.second_moment == pytest.approx(expected)


@pytest.mark.parametrize("offset", [-1e-13, 0, 1e-13])
def test_a_layer_keeps_its_digits_near_a_tail_alpha_of_one(offset):
    mean = GenPareto(1, 1, 1 + offset).layer_mean(attachment=2, cover=8)
    assert mean == pytest.approx(math.log(5), rel=1e-11)


def test_moments_are_infinite_under_a_heavy_uncapped_tail():
    assert GenPareto(1, 2, 1).mean == GenPareto(1, 2, 0.5).mean == math.inf
    assert GenPareto(1, 2, 2).second_moment == math.inf


@pytest.mark.parametrize("severity", SEVERITIES)
def test_quantiles_and_exceedance_agree_with_scipy(severity):
    levels = np.array([0, 0.3, 0.9, 0.999])
    amounts = np.minimum(scipy_form(severity).ppf(levels), severity.cap or math.inf)
    assert severity.quantile(levels) == pytest.approx(amounts)
    assert severity.exceedance(amounts) == pytest.approx(scipy_form(severity).sf(amounts))


@pytest.mark.parametrize("severity", SEVERITIES)
def test_a_higher_threshold_gives_the_conditional_distribution(severity):
    amounts = np.array([45, 60, 200])
    conditional = severity.exceedance(amounts) / severity.exceedance(45)
    assert severity.above(45).exceedance(amounts) == pytest.approx(conditional)


@pytest.mark.parametrize("severity", SEVERITIES)
def test_stratum_means_lie_in_their_strata_and_keep_the_mean(severity):
    means, edges = severity.stratum_means(1000), severity.quantile(np.linspace(0, 1, 1001))
    assert means.mean() == pytest.approx(severity.mean, rel=1e-9)
    assert (edges[:-1] - 1e-9 <= means).all()
    assert (means <= edges[1:] + 1e-9).all()


@pytest.mark.parametrize(
    "build",
    [
        lambda: GenPareto(0, 1, 2),
        lambda: GenPareto(1, -1, 2),
        lambda: GenPareto(1, 1, math.nan),
        lambda: GenPareto(5, 1, 2, cap=4),
        lambda: GenPareto(5, 1, 2).above(4),
        lambda: GenPareto(5, 1, 2).layer_mean(attachment=-1, cover=1),
    ],
)
def test_impossible_parameters_are_refused(build):
    with pytest.raises(InputError):
        build()
