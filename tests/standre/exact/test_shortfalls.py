import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from standre.aggregation.engine import simulate
from standre.aggregation.model import AEP, IE2, EventLossTable
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.exact.shortfalls import Impossible, exact_shortfalls
from tests.standre.aggregation.models import (
    STORMS,
    TOWER,
    model,
    nat_cat,
    one_segment,
    two_segments,
)
from tests.standre.retrocession.terms import NEW, quota_share, stop_loss, xol

PLAIN_TREATIES = (xol(30, 20), quota_share(0.3, "property"))
BOOK = model(aer=Lognormal(900, 54), aep=TOWER.aep, discount_factor=0.95)


def test_a_poisson_count_of_one_amount_has_the_shortfall_of_its_distribution():
    table = EventLossTable("", ("storm",), np.array([3.0]), np.array([[7.0]]))
    counts = np.arange(60)
    in_tail = np.diff(np.clip(stats.poisson.cdf(counts, 3), 0.99, 1), prepend=0.99)
    expected = 7 * (counts @ in_tail / 0.01 - 3)
    assert exact_shortfalls(model(nat_cat=nat_cat(table)))["NE"].es == pytest.approx(expected, 1e-3)


def test_comonotone_lognormals_add_their_shortfalls():
    marginals = {"a": Lognormal(220, 30), "b": Lognormal(50, 40)}
    expected = 0
    for each in marginals.values():
        law = stats.lognorm(each.sigma, scale=each.mean * math.exp(-(each.sigma**2) / 2))
        expected += law.expect(lb=law.ppf(0.99), conditional=True) - each.mean
    exact = exact_shortfalls(model(aep=AEP(marginals, np.ones((2, 2)))))["AEP"]
    assert exact.es == pytest.approx(expected, rel=1e-3)


def test_the_gross_tower_is_that_of_a_separate_calculation():
    exact = exact_shortfalls(TOWER)
    assert exact["gross"].es == pytest.approx(554.03, abs=3 * 0.14)
    assert exact["PY"].es == pytest.approx(335.51, abs=3 * 0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        replace(BOOK, ie1=one_segment(0.002, GenPareto(600, 1.5, 1.2))),
        replace(BOOK, ie1=one_segment(1, GenPareto(30, 1.5, 1.2))),
        replace(BOOK, ie1=one_segment(50, GenPareto(4, 1.5, 4))),
        replace(BOOK, ie1=one_segment(3, GenPareto(10, 1.5, 2, cap=200), count_variance=7)),
        replace(BOOK, ie1=two_segments(3, GenPareto(10, 1.3, 1.6), GenPareto(15, 2, 2.5))),
        replace(BOOK, nat_cat=STORMS, ie2=IE2(0.12, GenPareto(40, 1.5, 2.2))),
        replace(TOWER, outward=PLAIN_TREATIES),
    ],
)
def test_the_simulation_finds_the_exact_value_and_knows_its_own_error(case):
    exact = exact_shortfalls(case)["total"]
    runs = [simulate(case, years=100_000, seed=seed).risk["total"] for seed in range(16)]
    shortfalls = np.array([run.es for run in runs])
    spread, stated = shortfalls.std(ddof=1), math.sqrt(np.mean([run.es_se**2 for run in runs]))
    assert exact.error < 1e-3 * exact.es
    assert shortfalls.mean() == pytest.approx(exact.es, abs=4 * spread / 4 + exact.error)
    # The 0.1% and 99.9% points of a standard deviation from 16 values.
    assert 0.48 < spread / stated < 1.59


@pytest.mark.parametrize(
    ("treaty", "reason"),
    [
        (stop_loss(60, 330), "applies to the annual loss"),
        (xol(30, 20, reinstatements=()), "annual conditions"),
        (xol(30, 20, retro_year=NEW), "retro year"),
        (quota_share(0.3, premium=300, sliding_scale=((0.5, 0.3), (0.9, 0.1))), "commission"),
    ],
)
def test_a_treaty_that_ties_the_years_losses_together_leaves_only_the_gross(treaty, reason):
    exact = exact_shortfalls(replace(TOWER, outward=(treaty,)))
    impossible = {scope for scope, each in exact.items() if isinstance(each, Impossible)}
    assert impossible == {"total", "CY"}
    assert reason in exact["total"].reason
