"""The plain simulation against exact figures, and against the engine."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from standre.aggregation.engine import simulate
from standre.aggregation.model import IE2, EventLossTable, NatCat, YearLossTable
from standre.distributions.gen_pareto import GenPareto
from standre.exact.shortfalls import exact_shortfalls
from standre.plain.simulation import capped_shortfall, plain_years, tolerance
from tests.standre.aggregation.models import STORMS, TOWER, aep, model, two_segments
from tests.standre.plain.programmes import programmes

pytestmark = pytest.mark.slow

LIGHT = replace(
    TOWER,
    ie1=replace(
        two_segments(3, GenPareto(5, 1.3, 1.8, cap=300), GenPareto(4, 2, 2, cap=200)),
        count_variance=5,
    ),
    ie2=IE2(0.12, GenPareto(40, 1.5, 2.2, cap=400)),
    nat_cat=NatCat(STORMS.aep_segment_of, STORMS.sources[:2]),
    outward=(),
)


def test_every_scope_has_its_exact_expected_shortfall():
    exact = exact_shortfalls(LIGHT)
    for scope, losses in plain_years(LIGHT, 150_000).items():
        value, error = capped_shortfall(losses, np.inf)
        assert error < 0.02 * value
        assert value == pytest.approx(exact[scope].es, abs=3.5 * error), scope


def test_tails_without_a_variance_raise_no_alarm_and_the_stated_error_is_the_true_one():
    heavy = model(ie2=IE2(1, GenPareto(10, 1.1, 1.1)))
    engine = simulate(heavy, years=200_000).capped["total"]
    estimates = [
        capped_shortfall(plain_years(heavy, 50_000, seed)["total"], engine.cap)
        for seed in range(40)
    ]
    assert all(abs(e.value - engine.es) < tolerance(e, engine.es_se, 200_000) for e in estimates)
    values, errors = np.transpose(estimates)
    assert values.std() == pytest.approx(errors.mean(), rel=0.3)
    assert values.mean() == pytest.approx(
        engine.es, abs=3 * np.hypot(errors.mean() / 6, engine.es_se)
    )


def company(inward, outward):
    ie1 = two_segments(3, GenPareto(5, 1.3, 1.6), GenPareto(4, 2, 2))
    fire, motor = ie1.segments
    fire = replace(fire, contract_events=(0.6, 0.3, 0.1))
    motor = replace(motor, contract_events=(0.5, 0.5), same_date=True)
    storms = (
        YearLossTable(
            "", ("storm",), [0.2, 0.05], [0, 1, 1], [[9], [40], [25]], [0.1, 0.7, np.nan]
        ),
        EventLossTable("", ("storm",), [0.3], [[15]], [[10]], [[200]]),
    )
    return model(
        aep=aep(),
        ie1=replace(ie1, segments=(fire, motor)),
        nat_cat=NatCat({"storm": "property"}, storms),
        discount_factor=0.9,
        inward=inward,
        outward=outward,
    )


@settings(max_examples=12)
@given(programmes())
def test_both_simulations_agree_on_any_programme(programme):
    case = company(*programme)
    engine, plain = simulate(case, years=50_000), plain_years(case, 50_000)
    for scope in ("total", "gross"):
        if capped := engine.capped.get(scope):
            estimate = capped_shortfall(plain[scope], capped.cap)
            allowed = tolerance(estimate, capped.es_se, 50_000) + 1e-6
            assert estimate.value == pytest.approx(capped.es, abs=allowed), scope
