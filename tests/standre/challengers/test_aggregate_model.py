"""SAV/Gisler, Schätzung der Parameter, part A."""

import numpy as np
import pytest
from scipy import stats

from standre.challengers.aggregate_model import aggregate_shortfall
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError


def test_a_lognormal_alone_has_its_closed_form():
    claims = Lognormal(500, 60)
    exact = 500 * (stats.norm.cdf(claims.sigma - stats.norm.ppf(0.99)) / 0.01 - 1)
    assert aggregate_shortfall(claims) == pytest.approx(exact, rel=1e-4)


def test_one_rare_pareto_claim_has_its_closed_form():
    # Years with a loss are rarer than 1%, so the shortfall holds the whole mean.
    assert aggregate_shortfall(Lognormal(0, 0), [(0.005, GenPareto(10, 1.2, 1.2))]) == (
        pytest.approx(99 * 0.005 * 60)
    )


def test_events_of_one_size_have_the_poisson_shortfall():
    quantile = stats.poisson.ppf(0.99, 2)
    exact = quantile + stats.poisson.expect(lambda n: n - quantile, (2,), lb=quantile) / 0.01 - 2
    shortfall = aggregate_shortfall(Lognormal(0, 0), event_rates=[0.5, 1.5], event_losses=[10, 10])
    assert shortfall == pytest.approx(10 * exact, rel=1e-3)


def test_all_three_parts_match_simulation():
    normal, years = Lognormal(300, 30), 1_000_000
    big = [(3.0, GenPareto(5, 1.3, 1.8, cap=150)), (0.5, GenPareto(10, 2, 4))]
    random = np.random.default_rng(1)
    total = normal.quantile(random.random(years))
    total += random.choice([80, 200, 0], years, p=[0.02, 0.004, 0.976])
    for frequency, severity in big:
        year = np.repeat(np.arange(years), random.poisson(frequency, years))
        total += np.bincount(year, severity.quantile(random.random(len(year))), years)
    simulated = np.sort(total)[-years // 100 :].mean() - total.mean()
    assert aggregate_shortfall(normal, big, [0.02, 0.004], [80, 200]) == pytest.approx(
        simulated, rel=0.01
    )


def test_what_has_no_answer_is_refused():
    with pytest.raises(InputError, match="at most 1"):
        aggregate_shortfall(Lognormal(1, 0), [], [0.6, 0.6], [1, 1])
    with pytest.raises(InputError, match="no finite"):
        aggregate_shortfall(Lognormal(1, 0), [(1, GenPareto(1, 1, 1))])
