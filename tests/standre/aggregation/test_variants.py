import pickle
from copy import deepcopy
from dataclasses import asdict, replace

import numpy as np
import pytest

from standre.aggregation import gross_years, variants
from standre.aggregation.batch import Batch
from standre.aggregation.engine import simulate
from standre.aggregation.individual_events import IE1Sampler
from standre.aggregation.model import IE2
from standre.aggregation.nat_cat import NatCatSampler
from standre.aggregation.variants import simulate_variants
from standre.aggregation.years import YearSampler
from standre.challengers.aggregate_model import aggregate_shortfall
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.retrocession.programme import Programme
from standre.retrocession.turns import Origins
from standre.sharing import Remembered, Shared
from tests.standre.aggregation.models import STORMS, TOWER, aep, model, nat_cat, one_segment
from tests.standre.retrocession.terms import stop_loss, xol

BASE = replace(TOWER, nat_cat=STORMS)
OTHERS = [
    replace(BASE, outward=BASE.outward[1:]),
    replace(BASE, outward=(*BASE.outward[:2], stop_loss(60, 300))),
    replace(BASE, outward=()),
    replace(BASE, inward=(replace(xol(60, 5), name="written"),)),
    replace(BASE, aer=Lognormal(900, 70)),
    replace(BASE, aep=aep(0.6)),
    replace(BASE, ie1=one_segment(4.0, GenPareto(5, 1.3, 1.7))),
    replace(BASE, ie1=one_segment(4.0, BASE.ie1.segments[0].severity, contract_events=(0.5, 0.5))),
    replace(BASE, ie2=None),
    replace(BASE, discount_factor=0.9),
    replace(BASE, copulas=replace(BASE.copulas, aer_aep_correlation=0.5)),
    replace(BASE, nat_cat=nat_cat(replace(STORMS.sources[0], rates=[0.5, 0.03, 0.005]))),
]
SHORT = {"years": 2_000, "least_batches": 2, "seed": 3}


def as_on_a_worker(function, jobs):
    return map(pickle.loads(pickle.dumps(function)), jobs)


def test_each_variant_is_what_it_would_be_alone_bit_for_bit(monkeypatch):
    monkeypatch.setattr(gross_years, "_DRAWN", Remembered(room=0))
    monkeypatch.setattr(variants, "_MOST_AT_ONCE", 9)
    crowded = replace(BASE, ie2=IE2(700, GenPareto(1, 3, 3)))  # which has smaller batches
    models = [BASE, crowded, *OTHERS, deepcopy(BASE)]
    calls = []
    together = simulate_variants(models, progress=lambda *call: calls.append(call), **SHORT)
    totals = simulate_variants(models, scopes=["total"], map_jobs=as_on_a_worker, **SHORT)
    for each, variant, total in zip(models, together, totals, strict=True):
        alone = simulate(each, **SHORT)
        np.testing.assert_equal(asdict(variant.results), asdict(alone))
        assert total.risk == {"total": alone.risk["total"]}
        assert (total.es().value, total.es().se) == (
            alone.risk["total"].es,
            total.risk["total"].es_se,
        )
        for name, treaty in alone.treaties.items():
            assert total.recovery(name).value == treaty.expected_recovery
            assert total.variable_premium(name).value == treaty.expected_variable_premium
    assert calls == sorted(calls)
    assert calls[-1] == (2_000 * len(models),) * 2


def test_only_the_component_that_moved_is_drawn_again(monkeypatch):
    monkeypatch.setattr(gross_years, "_DRAWN", Remembered(room=2**28))
    drawn = []
    for kind in (IE1Sampler, NatCatSampler):

        def sample(self, batch, original=kind.sample):
            drawn.append((type(self), batch.number))
            return original(self, batch)

        monkeypatch.setattr(kind, "sample", sample)
    simulate_variants(map(deepcopy, [BASE, OTHERS[0], OTHERS[6], OTHERS[4]]), **SHORT)
    assert drawn.count((NatCatSampler, 0)) == 1
    assert drawn.count((IE1Sampler, 0)) == 2
    simulate(deepcopy(OTHERS[1]), **SHORT)
    assert drawn.count((NatCatSampler, 0)) == 1  # The process remembers the draws of a short run.


def test_what_is_remembered_stays_within_its_room():
    remembered, made = Remembered(room=20_000), []
    for key in "abacab":
        remembered.get(key, lambda key=key: made.append(key) or {"draws": [np.zeros(1000)]})
    assert made == list("abcb")


def test_a_treaty_is_settled_again_only_if_what_it_sees_has_changed():
    shared, origins = Shared(), Origins()
    drawn = YearSampler(BASE).draw(Batch(1, 0, 100))
    lower, upper, annual = BASE.outward

    def cessions(*treaties):
        programme = Programme((), treaties, BASE.aep_segment_of, origins=origins)
        return programme.settle(drawn.attritional.aep, drawn.dated_events, shared).outward

    whole, without_lower = cessions(lower, upper, annual), cessions(upper, annual)
    assert set(whole) & set(without_lower) == {c for c in whole if c.treaty == upper}
    assert set(cessions(lower, upper)) == set(whole[:2])


def test_naming_the_scopes_changes_no_bit_of_a_run_that_bins_only_its_tails():
    arguments = {"years": 20_000, "least_batches": 2}
    (some,) = simulate_variants([BASE], scopes=["total", "NE"], **arguments)
    whole = simulate(BASE, **arguments).risk
    assert some.risk == {scope: whole[scope] for scope in ("total", "NE")}


def test_the_same_model_makes_no_difference():
    first, second = simulate_variants([BASE, deepcopy(BASE)], scopes=["total"], **SHORT)
    difference = second.es() - first.es()
    assert (difference.value, difference.se) == (0, 0)


def test_differences_and_their_errors_agree_with_the_fft():
    base = model(aer=Lognormal(500, 40), ie2=IE2(3, GenPareto(5, 1.3, 1.9)))
    others = [
        replace(base, aer=Lognormal(500, 60)),
        replace(base, ie2=IE2(2.5, base.ie2.severity)),
        replace(base, ie2=IE2(3, GenPareto(5, 1.4, 1.4))),
    ]
    exact = [
        aggregate_shortfall(m.aer, [(m.ie2.frequency, m.ie2.severity)]) for m in (base, *others)
    ]
    runs = [
        simulate_variants(
            [base, *others], years=50_000, least_batches=10, seed=seed, scopes=["total"]
        )
        for seed in range(12)
    ]
    for number in range(1, 4):
        differences = [run[number].es() - run[0].es() for run in runs]
        values, errors = np.transpose([(each.value, each.se) for each in differences])
        spread = values.std(ddof=1)
        assert values.mean() == pytest.approx(exact[number] - exact[0], abs=spread)
        assert 0.5 < spread / errors.mean() < 2


def test_figures_of_different_seeds_are_independent_and_a_ratio_to_itself_is_certain():
    first, second = (simulate_variants([BASE], years=2_000, seed=s)[0].es() for s in (1, 2))
    assert (first - second).se == pytest.approx(np.hypot(first.se, second.se))
    assert (3 * first / first).value == pytest.approx(3)
    assert (3 * first / first).se == pytest.approx(0, abs=1e-12)
    assert (1 - first * first).se == pytest.approx(2 * first.value * first.se)


def test_what_was_not_measured_is_refused():
    (variant,) = simulate_variants([BASE], scopes=["total"], **SHORT)
    with pytest.raises(InputError, match="no es of CY, but of: total"):
        variant.es("CY")
    with pytest.raises(InputError, match="leave them out"):
        _ = variant.results
    with pytest.raises(InputError, match="net is none of total"):
        simulate_variants([BASE], scopes=["net"])
