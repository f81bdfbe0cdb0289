import math
import pickle
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

from standre.aggregation.engine import in_threads, simulate
from standre.aggregation.limits import batch_years
from standre.aggregation.model import AEP, IE1, IE2, IE1Segment, NatCatCurve
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from tests.standre.aggregation.models import (
    STORMS,
    TOWER,
    aep,
    model,
    nat_cat,
    one_segment,
    two_segments,
)
from tests.standre.retrocession.terms import NEW, OLD, quota_share, stop_loss, xol

HEAVY, LIGHT = GenPareto(5, 1.3, 1.5), GenPareto(4, 3.5, 6)
EVERYTHING = replace(
    TOWER,
    ie1=two_segments(3, GenPareto(5, 1.3, 1.8, cap=900), LIGHT),
    ie2=IE2(0.12, GenPareto(40, 1.5, 5)),
    nat_cat=STORMS,
    inward=(xol(40, 5, "motor", share=0.8, premium=3, reinstatements=(1, 1)),),
    outward=(
        quota_share(0.2, order=0, premium=350, sliding_scale=((0.6, 0.3), (0.9, 0.1))),
        xol(30, 20, "fire+storm", "old", retro_year=OLD, premium=2, reinstatements=(1,)),
        xol(50, 15, "fire+storm", "new", retro_year=NEW, aggregate_deductible=10),
        xol(100, 40, "fire+storm+surge+quake", order=2, reinstatements=()),
        stop_loss(60, 400, "property+casualty"),
    ),
)


def as_bytes(results):
    rows = [*results.risk.values(), *results.treaties.values(), *results.allocation]
    return repr([astuple(row) for row in rows]), np.array(results.distribution).tobytes()


@pytest.mark.slow
def test_the_tower_moves_by_less_than_two_per_mille_between_seeds():
    runs = [simulate(TOWER, seed=seed).risk for seed in range(20)]
    assert np.std([run["total"].es for run in runs], ddof=1) < 0.002 * 483.94
    # From a separate calculation, with its standard errors.
    expected = {
        "total": (483.94, 0.13),
        "gross": (554.03, 0.14),
        "PY": (335.51, 0.1),
        "CY": (278.05, 0.07),
    }
    for scope, (es, error) in expected.items():
        assert np.mean([run[scope].es for run in runs]) == pytest.approx(es, abs=3 * error)


@pytest.mark.parametrize("sampling", ["stratified", "plain"])
def test_workers_and_pickling_change_no_bit(sampling):
    def by_copies(function, jobs):
        return (pickle.loads(pickle.dumps(function))(job) for job in jobs)

    first, *others = (
        as_bytes(simulate(EVERYTHING, years=100_003, sampling=sampling, map_jobs=run))
        for run in (in_threads(1), in_threads(2), by_copies)
    )
    assert others == [first, first]


def test_the_order_of_segments_and_treaties_changes_no_bit():
    ie1 = EVERYTHING.ie1
    turned = replace(
        EVERYTHING,
        aep=AEP(dict(reversed(TOWER.aep.segments.items())), TOWER.aep.correlation),
        ie1=IE1(3, ie1.segments[::-1], ie1.patterns[::-1, ::-1], ie1.probabilities[::-1]),
        outward=EVERYTHING.outward[::-1],
    )
    assert as_bytes(simulate(turned, years=5000)) == as_bytes(simulate(EVERYTHING, years=5000))


@pytest.mark.parametrize(
    ("change", "untouched"),
    [
        ({"aer": Lognormal(700, 80)}, "CY AEP IE1 IE2"),
        ({"ie2": None}, "CY AER AEP IE1"),
        ({"aep": aep(0.7)}, "PY AER IE1 IE2"),
        ({"nat_cat": STORMS}, "PY AER AEP IE1 IE2"),
        ({"outward": ()}, "gross PY AER AEP IE1 IE2"),
    ],
)
def test_a_change_leaves_the_scopes_that_it_does_not_reach(change, untouched):
    before, after = (simulate(m, years=100_000).risk for m in (TOWER, replace(TOWER, **change)))
    assert after["total"] != before["total"]
    assert all(after[scope] == before[scope] for scope in untouched.split())


def test_without_ie2_the_prior_years_are_the_reserves():
    risk = simulate(replace(TOWER, ie2=None), years=10_000).risk
    assert risk["PY"] == risk["AER"]


@pytest.mark.slow
def test_stratified_and_plain_sampling_agree_on_every_feature():
    ie1 = EVERYTHING.ie1
    fire = replace(ie1.segments[0], contract_events=(0.6, 0.3, 0.1))
    full = replace(EVERYTHING, ie1=replace(ie1, segments=(fire, ie1.segments[1]), count_variance=6))
    ours, plain = simulate(full, years=500_000), simulate(full, years=1_500_000, sampling="plain")
    for scope, risk in ours.risk.items():
        other = plain.risk[scope]
        assert risk.es == pytest.approx(other.es, abs=4 * math.hypot(risk.es_se, other.es_se))
        assert (risk.mean, risk.sd, risk.var) == pytest.approx(astuple(other)[:3], rel=0.02)
    for name, treaty in ours.treaties.items():
        other = astuple(plain.treaties[name])
        assert astuple(treaty) == pytest.approx(other, rel=0.03, nan_ok=True)


@pytest.mark.parametrize("sampling", ["stratified", "plain"])
@pytest.mark.parametrize(
    "case",
    [
        TOWER,
        EVERYTHING,
        model(ie2=IE2(0.002, GenPareto(40, 1.5, 1.2))),
        model(ie1=one_segment(2, HEAVY), outward=(stop_loss(math.inf, 30),)),
        model(aer=Lognormal(10, 30)),
    ],
)
def test_allocation_and_grid_keep_the_mean_and_the_shortfall(case, sampling):
    results = simulate(case, years=100_000, sampling=sampling)
    total, gross = results.risk["total"], results.risk["gross"]
    assert sum(each.es for each in results.allocation) == pytest.approx(total.es)
    assert sum(each.mean for each in results.allocation) == pytest.approx(total.mean)
    outward = [each for each in results.treaties.values() if not each.inward]
    ceded = sum(each.expected_recovery - each.expected_variable_premium for each in outward)
    assert gross.mean == pytest.approx(total.mean + case.discount_factor * ceded)

    x, cumulative = results.distribution
    assert x.size < 2100
    assert (np.diff(x) > 0).all()
    assert (np.diff(cumulative, prepend=0) >= 0).all()
    assert cumulative[-1] == 1
    assert x @ np.diff(cumulative, prepend=0) == pytest.approx(0, abs=1e-9 * total.es)
    in_tail = np.diff(np.minimum(cumulative, 0.01), prepend=0)
    assert -x @ in_tail / 0.01 == pytest.approx(total.es, rel=1e-3)


def test_the_allocation_of_comonotone_segments_is_their_own_shortfall():
    results = simulate(model(aep=aep(1.0), discount_factor=0.9, outward=(quota_share(0.25),)))
    own = {
        name: 0.9 * each.mean * (stats.norm.sf(stats.norm.isf(0.01) - each.sigma) / 0.01 - 1)
        for name, each in TOWER.aep.segments.items()
    }
    expected = own | {"QS 0.25 property": -0.25 * own["property"], "all": 0}
    assert {each.name: each.es for each in results.allocation} == pytest.approx(expected, rel=1e-3)


def test_the_allocation_of_like_poisson_sources_goes_by_frequency():
    curves = (NatCatCurve(name, name, rate, HEAVY) for name, rate in (("hail", 1), ("storm", 3)))
    results = simulate(model(nat_cat=nat_cat(*curves)), years=500_000)
    shares = [each.es / results.risk["total"].es for each in results.allocation]
    assert shares == pytest.approx([0, 0, 0.25, 0.75], abs=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("deductible", "reinstatements", "premium"),
    [  # Poisson 0.5, Pareto(100, 1.2), 100 xs 100. By FFT; 4.31935 is also GEMAct's own output.
        (0, (), 27.84763),
        (0, (0,), 31.93604),
        (0, (1,), 24.97977),
        (0, (0, 0), 32.33235),
        (0, (1, 1), 24.50608),
        (100, (), 4.08842),
        (100, (0,), 4.48472),
        (100, (1,), 4.30857),
        (100, (0, 0), 4.51306),
        (100, (1, 1), 4.31935),
        (200, (), 0.3963),
        (200, (0,), 0.42464),
        (200, (1,), 0.42297),
        (200, (0, 0), 0.42624),
        (200, (1, 1), 0.42444),
    ],
)
def test_layers_have_the_reference_premiums(priced_layers, deductible, reinstatements, premium):
    layer = priced_layers[str((deductible, reinstatements))]
    fair = layer.expected_recovery / (1 + layer.expected_variable_premium) / 0.01
    assert fair == pytest.approx(premium, rel=0.005)


@pytest.fixture(scope="module")
def priced_layers():
    """All in one run, each with a share of 1% and a premium of 1 for that share."""
    layers = tuple(
        xol(
            100,
            100,
            name=str((d, r)),
            share=0.01,
            premium=100,
            aggregate_deductible=d,
            reinstatements=r,
        )
        for d in (0, 100, 200)
        for r in ((), (0,), (1,), (0, 0), (1, 1))
    )
    case = model(ie1=one_segment(0.5, GenPareto(100, 1.2, 1.2)), outward=layers)
    return simulate(case, years=8_000_000).treaties


@pytest.mark.parametrize("count_variance", [None, 8.0])
def test_chances_of_attaching_and_exhausting_follow_the_count(count_variance):
    thin = xol(1e-6, 20, reinstatements=(1,))  # every loss to it is total
    case = model(ie1=one_segment(2, HEAVY, count_variance), outward=(thin,))
    (layer,) = simulate(case).treaties.values()
    hits = 2 * float(HEAVY.exceedance(20))
    count = stats.nbinom(2 / 3, 1 / (1 + 1.5 * hits)) if count_variance else stats.poisson(hits)
    found = layer.attachment_probability, layer.exhaustion_probability
    assert found == pytest.approx(count.sf([0, 1]), rel=0.01)


def test_contract_events_and_retro_years_give_their_expected_recovery():
    fixed = GenPareto(100, 1, 1, cap=100)
    ie1 = one_segment(1, fixed, contract_events=(0.5, 0.5))
    case = model(ie1=ie1, outward=(xol(99, 50, retro_year=NEW),))
    (layer,) = simulate(case, years=400_000).treaties.values()
    # The larger of two parts has the mean 100·ln 2.
    expected = 0.75 * (0.5 * 50 + 0.5 * (100 * math.log(2) - 50))
    assert layer.expected_recovery == pytest.approx(expected, rel=0.005)


def test_an_inward_quota_share_scales_its_components_and_its_commission_is_a_cost():
    whole = model(aep=AEP({"property": Lognormal(220, 30)}, np.eye(1)), ie1=one_segment(4, HEAVY))
    terms = {"premium": 300, "sliding_scale": ((0, 0.2), (1, 0.2))}
    before = simulate(whole, years=100_000).risk
    after = simulate(replace(whole, inward=(quota_share(0.4, **terms),)), years=100_000).risk
    assert after["gross"].es == pytest.approx(0.4 * before["gross"].es, rel=1e-4)
    assert after["gross"].mean == pytest.approx(0.4 * (before["gross"].mean + 60))
    assert after["gross"].mean == pytest.approx(after["AEP"].mean + after["IE1"].mean)


@pytest.mark.parametrize(
    ("treaties", "infinite"),
    [
        ({}, "total gross CY IE1"),
        ({"outward": (xol(1e6, 20), quota_share(0.999))}, "total gross CY IE1"),
        ({"outward": (xol(math.inf, 20),)}, "gross IE1"),
        ({"outward": (xol(math.inf, 20, retro_year=NEW),)}, "total gross CY IE1"),
        ({"outward": (stop_loss(math.inf, 20),)}, "gross IE1"),
        ({"inward": (xol(50, 20),)}, ""),
    ],
)
def test_the_sd_is_infinite_where_a_heavy_tail_reaches(treaties, infinite):
    risk = simulate(model(ie1=two_segments(2, HEAVY, LIGHT), **treaties), years=2000).risk
    assert [scope for scope in risk if not math.isfinite(risk[scope].sd)] == infinite.split()


@pytest.mark.parametrize(("alpha", "count_variance"), [(2.05, None), (3, None), (3, 20.0)])
def test_the_simulated_sd_finds_the_closed_form_even_where_it_barely_exists(alpha, count_variance):
    ie1 = one_segment(4, GenPareto(5, 2, alpha), count_variance)
    risk = simulate(model(ie1=ie1, outward=(quota_share(0.5),)), years=400_000).risk
    assert risk["CY"].sd == pytest.approx(0.5 * risk["IE1"].sd, rel=0.005)
    assert risk["CY"].mean == pytest.approx(0.5 * 4 * ie1.segments[0].severity.mean, rel=1e-12)


@pytest.mark.parametrize("sampling", ["stratified", "plain"])
@pytest.mark.parametrize(
    "case",
    [
        model(),
        model(aer=Lognormal(50, 0), aep=AEP({"property": Lognormal(0, 0)}, np.eye(1))),
        model(ie1=one_segment(0, HEAVY), ie2=IE2(0, HEAVY), outward=(xol(10, 10),)),
        model(nat_cat=nat_cat(NatCatCurve("hail", "hail", 0, HEAVY)), outward=(stop_loss(5, 5),)),
        model(ie1=one_segment(2, HEAVY), outward=(quota_share(1),)),
    ],
)
def test_a_book_without_risk_has_no_shortfall(case, sampling):
    results = simulate(case, years=1000, sampling=sampling, precision=0.01, max_years=2000)
    assert astuple(results.risk["total"])[1:] == pytest.approx((0, 0, 0, 0), abs=1e-9)
    assert results.distribution[0] == pytest.approx(0, abs=1e-9)
    assert results.years == 1000


@pytest.mark.parametrize("years", [100, 1013, 1_000_001])
def test_any_number_of_years_is_simulated_and_reported(years):
    told = []
    results = simulate(TOWER, years=years, progress=lambda *state: told.append(state))
    assert results.years == years
    assert told == sorted(told)
    assert told[-1] == (years, years)
    total = results.risk["total"]
    assert total.es == pytest.approx(483.94, abs=4 * math.hypot(total.es_se, 0.13))


def test_precision_adds_years_reproducibly_up_to_the_maximum():
    first, second = (
        simulate(TOWER, years=1000, precision=0.001, map_jobs=in_threads(workers))
        for workers in (1, 2)
    )
    assert as_bytes(first) == as_bytes(second)
    assert first.risk["total"].es_se <= 0.001 * first.risk["total"].es
    assert 50_000 < first.years < 1_000_000
    assert simulate(TOWER, years=1000, precision=1e-9, max_years=54_321).years == 54_321


def test_a_high_frequency_shrinks_the_batches_and_not_the_risk():
    case = model(ie1=one_segment(1000, GenPareto(1, 1, 1, cap=1)))
    assert batch_years(case) * 1000 <= 2_000_000
    risk, counts = simulate(case, years=30_000).risk["IE1"], np.arange(2000)
    in_tail = np.diff(np.maximum(stats.poisson.cdf(counts, 1000), 0.99), prepend=0.99)
    assert risk.es == pytest.approx(counts @ in_tail / 0.01 - 1000, abs=4 * risk.es_se)


def test_thousands_of_patterns_keep_each_segments_losses():
    patterns = (np.arange(1, 2**11)[:, np.newaxis] >> np.arange(11) & 1).astype(bool)
    chances = 0.3 ** patterns.sum(axis=1)
    segments = tuple(IE1Segment(f"s{n}", LIGHT, "property") for n in range(11))
    ie1 = IE1(2, segments, patterns, chances / chances.sum())
    layers = tuple(xol(5, 5, name) for name in ("s0", "s5", "s10"))
    treaties = simulate(model(ie1=ie1, outward=layers), years=200_000).treaties
    expected = 2 * ie1.probabilities @ patterns[:, 0] * LIGHT.layer_mean(attachment=5, cover=5)
    assert [t.expected_recovery for t in treaties.values()] == pytest.approx(
        [expected] * 3, rel=0.02
    )


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (model(ie1=one_segment(1e9, HEAVY)), "than the limit of 5,000"),
        (model(ie2=IE2(0.1, GenPareto(5, 1, 1))), "IE2 has an alpha_tail of 1 and no cap"),
        (replace(TOWER, outward=(xol(1, 1, "flood"),)), "flood is not one"),
        ("tower", "model: needs Model"),
    ],
)
def test_a_model_that_cannot_be_simulated_is_refused(case, reason):
    with pytest.raises(InputError, match=reason):
        simulate(case)


@pytest.mark.parametrize(
    "option",
    [
        {"years": 1e3 + 0.5},
        {"seed": None},
        {"sampling": "lhs"},
        {"precision": 0},
        {"least_batches": 1},
    ],
)
def test_an_option_that_means_nothing_is_refused(option):
    with pytest.raises(InputError, match=f"^{next(iter(option))}: "):
        simulate(TOWER, **option)
