import math

import numpy as np
import pytest
from scipy import stats

from standre.aggregation.batch import Batch
from standre.aggregation.engine import simulate
from standre.aggregation.model import EventLossTable, YearLossTable
from standre.aggregation.nat_cat import NatCatSampler
from standre.aggregation.years import YearSampler
from standre.retrocession.treaties import Segment
from tests.standre.aggregation.models import STORMS, model, nat_cat
from tests.standre.retrocession.terms import NEW, xol


def simulated_moments(case, years=1_000_000):
    """Of the sampled years themselves, where the results would give the closed forms."""
    sampler = YearSampler(case)
    samples = [sampler.sample(Batch(1, n, 50_000)).scopes["NE"] for n in range(years // 50_000)]
    losses, weights = (
        np.concatenate([getattr(s, a) for s in samples]) for a in ("losses", "weights")
    )
    mean = losses @ weights / years
    return mean, math.sqrt(losses**2 @ weights / years - mean**2)


def test_an_event_can_recur_in_a_year():
    table = EventLossTable("", ("storm",), np.array([0.7]), np.array([[10.0]]))
    risk, counts = simulate(model(nat_cat=nat_cat(table))).risk["NE"], np.arange(30)
    in_tail = np.diff(np.maximum(stats.poisson.cdf(counts, 0.7), 0.99), prepend=0.99)
    assert risk.es == pytest.approx(10 * counts @ in_tail / 0.01 - 7, abs=4 * risk.es_se)
    assert risk.var == pytest.approx(10 * stats.poisson.ppf(0.99, 0.7) - 7)


def test_a_year_loss_table_keeps_its_years_whole_and_its_events_apart():
    quakes = STORMS.sources[1]
    results = simulate(
        model(nat_cat=nat_cat(quakes), outward=(xol(999, 20, "quake", retro_year=NEW),))
    )
    mean = 0.05 * 30 + 0.008 * 240
    risk = results.risk["NE"]
    assert (risk.mean, risk.var) == pytest.approx((mean, 30 - mean))
    assert risk.es == pytest.approx(0.8 * 240 + 0.2 * 30 - mean, rel=1e-3)
    (layer,) = results.treaties.values()
    assert layer.expected_recovery == pytest.approx(0.75 * (0.05 * 10 + 0.008 * 200), rel=0.005)


def test_a_year_loss_table_may_have_no_year_without_loss():
    losses = np.arange(1.0, 201)[:, np.newaxis]
    table = YearLossTable("", ("storm",), np.full(200, 0.005), np.arange(200), losses)
    risk = simulate(model(nat_cat=nat_cat(table)), years=100_000).risk["NE"]
    assert risk.es == pytest.approx(199.5 - 100.5, abs=0.01)


@pytest.mark.parametrize(
    ("max_loss", "sd", "law"),
    [
        (math.inf, 10, stats.gamma(4, scale=5)),
        (100, 10, stats.beta(3, 12, scale=100)),
        (100, 99, stats.rv_discrete(values=([0, 100], [0.8, 0.2]))),  # more than a beta can have
    ],
)
@pytest.mark.parametrize("segments", [("storm",), ("storm", "surge")])
def test_secondary_uncertainty_follows_its_law_and_ties_the_segments(max_loss, sd, law, segments):
    mean, sds, tops = (np.full((1, len(segments)), float(each)) for each in (20, sd, max_loss))
    case = model(nat_cat=nat_cat(EventLossTable("", segments, np.ones(1), mean, sds, tops)))
    sampler = YearSampler(case)
    (draw,), _ = sampler.event_samplers["NE"].sample(Batch(1, 0, 50_000, stratified=False))
    losses, levels = draw.losses["storm"][1], np.array([5, 15, 25, 45])
    assert (losses[:, np.newaxis] <= levels).mean(axis=0) == pytest.approx(
        law.cdf(levels), abs=0.01
    )
    assert (draw.losses[segments[-1]][1] == losses).all()


def test_sources_of_all_kinds_add_up_by_segment():
    years = [YearSampler(model(nat_cat=STORMS)).sample(Batch(1, n, 50_000)) for n in range(10)]
    expected = {"storm": 2.5 + 1.8 + 0.8 + 0.2 * 20, "surge": 0.6 + 0.6, "quake": 1.5 + 1.92}
    for name, mean in expected.items():
        found = np.mean([y.gross[Segment(name)] * y.scopes["NE"].weights for y in years])
        assert found == pytest.approx(mean, rel=0.01)


def test_the_hurricane_table_keeps_its_annual_mean_and_sd(shared):
    path = shared / "data" / "us_hurricane_elt.csv"
    _, rates, losses = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    case = model(nat_cat=nat_cat(EventLossTable("", ("wind",), rates, losses[:, np.newaxis])))
    published = 6_309_377.06, 5_116_657.73  # P. Taylor and D. Whitaker, R package tailloss
    risk = simulate(case, years=1000).risk["NE"]
    assert (risk.mean, risk.sd) == pytest.approx(published, rel=1e-8)
    assert simulated_moments(case) == pytest.approx(published, rel=0.002)


@pytest.mark.parametrize(("sample_type", "published"), [(1, 235_819.234), (2, 232_122.906)])
def test_the_piwind_periods_keep_their_annual_mean(shared, sample_type, published):
    rows = np.genfromtxt(shared / "data" / "ord" / "piwind_gul_mplt.csv", delimiter=",", names=True)
    rows = rows[rows["SampleType"] == sample_type]
    periods, losses = rows["Period"].astype(int) - 1, rows["MeanLoss"][:, np.newaxis]
    case = model(
        nat_cat=nat_cat(YearLossTable("", ("wind",), np.full(1000, 0.001), periods, losses))
    )
    risk = simulate(case, years=1000).risk["NE"]
    assert risk.mean == pytest.approx(published, rel=1e-6)
    assert simulated_moments(case) == pytest.approx((published, risk.sd), rel=0.002)


@pytest.mark.parametrize(("independent", "sd"), [(0, 8), (2, math.sqrt(8) + 4), (4, math.sqrt(32))])
def test_only_the_correlated_part_of_the_deviations_adds_up_between_segments(independent, sd):
    each = np.ones((1, 2))
    table = EventLossTable("", ("a", "b"), [1], 20 * each, 4 * each, 100 * each, independent * each)
    sampler = NatCatSampler(nat_cat(table))
    (draw,), _ = sampler.sample(Batch(1, 0, 30_000, stratified=False))
    assert (draw.losses["a"][1] + draw.losses["b"][1]).std() == pytest.approx(sd, rel=0.015)


def test_an_event_keeps_its_date_and_one_without_gets_any():
    table = YearLossTable("", ("storm",), [0.5, 0.5], [1, 0], [[10.0], [30.0]], [np.nan, 0.1])
    layer = xol(999, 0, "storm", retro_year=NEW)  # from April
    results = simulate(model(nat_cat=nat_cat(table), outward=(layer,)), years=50_000)
    assert results.treaties[layer.name].expected_recovery == pytest.approx(5 * 0.75, rel=0.02)
