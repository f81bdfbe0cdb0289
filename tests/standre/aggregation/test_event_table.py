import numpy as np
import pytest
from scipy import optimize, stats

from standre.aggregation.batch import Batch
from standre.aggregation.engine import simulate
from standre.aggregation.model import EventLossTable
from standre.aggregation.nat_cat import NatCatSampler
from standre.exact.shortfalls import exact_shortfalls
from tests.standre.aggregation.models import model, nat_cat


def table(rows, rate, cv, top=None, segments=1, spread=0.3, independent=0.0):
    means = 10 * np.random.default_rng(1).lognormal(0, spread, (rows, segments))
    names, rates, sds = tuple("ab"[:segments]), np.full(rows, rate / rows), cv * means
    return EventLossTable("", names, rates, means, sds, top and top * means, independent * sds)


def compound_gamma_shortfall(rate, mean, cv):
    """The sum of n gamma losses is gamma with n times the shape."""
    counts = np.arange(1, 80)
    chances, shapes, scale = stats.poisson.pmf(counts, rate), counts / cv**2, mean * cv**2
    at_risk = optimize.brentq(lambda x: chances @ stats.gamma.sf(x / scale, shapes) - 0.01, 0, 1e5)
    beyond = chances @ (shapes * scale * stats.gamma.sf(at_risk / scale, shapes + 1))
    return beyond / 0.01 - rate * mean


@pytest.mark.parametrize(("rows", "rate", "cv"), [(1, 1, 2), (500, 0.5, 5), (3, 0.03, 1)])
def test_the_shortfall_is_unbiased_and_precise_where_only_the_uncertainty_makes_a_tail(
    rows, rate, cv
):
    case = model(nat_cat=nat_cat(table(rows, rate, cv, spread=0)))
    risks = [simulate(case, years=100_000, seed=seed).risk["NE"] for seed in range(4)]
    found, errors = np.transpose([(risk.es, risk.es_se) for risk in risks])
    exact = compound_gamma_shortfall(rate, 10, cv)
    assert found.mean() == pytest.approx(exact, abs=4 * errors.mean() / np.sqrt(4))
    assert max(errors.mean(), found.std(ddof=1)) < 0.003 * exact  # plain sampling has 1.5 to 3%


@pytest.mark.parametrize("segments", [1, 2])
def test_beta_losses_of_many_sizes_give_the_exact_shortfall(segments):
    case = model(nat_cat=nat_cat(table(40, 0.5, 2, top=60, segments=segments)))
    risk = simulate(case, years=200_000).risk["NE"]
    assert risk.es == pytest.approx(exact_shortfalls(case)["NE"].es, abs=4 * risk.es_se)
    assert risk.es_se < 0.002 * risk.es


@pytest.mark.parametrize(
    ("cv", "top"),
    [(0.06, None), (0.06, 1.01), (0.3, 1e9), (1, 2.001), (1.5, 3.3), (2, 5), (9, 1e4), (9, None)],
)
@pytest.mark.parametrize("segments", [1, 2])
def test_cutting_a_row_into_pieces_keeps_the_law_of_each_segment(cv, top, segments):
    """Two-point and needle-like laws too. With two segments, half of the events are tied."""
    events = table(1, 3, cv, top, segments, spread=0, independent=0.5)
    (draw,), excess = NatCatSampler(nat_cat(events)).sample(Batch(1, 0, 10_000))
    weights = 1 / (1 + excess[draw.years]) / 30_000
    law = stats.gamma(1 / cv**2, scale=10 * cv**2)
    if top:
        concentration = max((top - 1) / cv**2 - 1, 1e-6)
        law = stats.beta(concentration / top, concentration * (1 - 1 / top), scale=10 * top)
    for _, losses in draw.losses.values():
        assert np.isfinite(losses).all()
        for amount in 10 * (1 + cv * np.array([-0.1, 0.1, 0.9, 1.9])):
            chance = law.sf(amount)
            error = np.sqrt(chance / 20_000)
            assert weights @ (losses > amount) == pytest.approx(chance, abs=4 * error)


def test_a_table_that_is_changed_in_place_is_not_taken_for_the_one_before():
    events = table(3, 0.5, 1)
    case = model(nat_cat=nat_cat(events))
    before = simulate(case, years=2_000).risk["NE"].es
    events.losses[:] *= 2
    events.sds[:] *= 2
    assert simulate(case, years=2_000).risk["NE"].es == pytest.approx(2 * before)
