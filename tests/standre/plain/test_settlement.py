"""The engine's settlement and the plain one, on the same losses."""

import ast
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import standre.plain
from standre.plain.sampling import Losses
from standre.plain.settlement import settle
from standre.retrocession.events import Events, Parts
from standre.retrocession.programme import Programme
from standre.retrocession.turns import Origins
from standre.sharing import Shared
from tests.standre.plain.programmes import AEP_SEGMENT_OF, programmes

YEARS, EVENTS = 40, 160
random = np.random.default_rng(1)
ATTRITIONAL = {name: random.gamma(4, 10, YEARS) for name in ("property", "casualty")}
EVENT_YEARS, DATES = random.integers(YEARS, size=EVENTS), random.random(EVENTS)
AMOUNTS = 8 * random.pareto(1.5, (3, EVENTS)) * (random.random((3, EVENTS)) < 0.6)


def by_the_engine(inward, outward, traced=(), origins=None, shared=None):
    parts = {
        name: Parts(hit := np.flatnonzero(amounts), EVENT_YEARS[hit], amounts[hit])
        for name, amounts in zip(AEP_SEGMENT_OF, AMOUNTS, strict=True)
    }
    events = Events(YEARS, EVENT_YEARS, DATES, parts)
    return Programme(inward, outward, AEP_SEGMENT_OF, traced, origins).settle(
        ATTRITIONAL, events, shared
    )


def plainly(inward, outward):
    segments, events = np.nonzero(AMOUNTS)
    losses = Losses(events, EVENT_YEARS[events], DATES[events], segments, AMOUNTS[segments, events])
    return settle(YEARS, ATTRITIONAL, losses, inward, outward, AEP_SEGMENT_OF)


@pytest.mark.slow
@settings(max_examples=100)
@given(programmes())
def test_both_settlements_pay_and_charge_the_same_in_every_year(programme):
    engine, plain = by_the_engine(*programme), plainly(*programme)
    for cession in (*engine.inward, *engine.outward):
        name = cession.treaty.name
        account = (plain.inward | plain.outward)[name]
        np.testing.assert_allclose(cession.recovery, account.recovery, atol=1e-6, err_msg=name)
        np.testing.assert_allclose(cession.variable_premium, account.premium, atol=1e-6)
        for segment, recovery in cession.by_segment.items():
            np.testing.assert_allclose(recovery, account.by_segment[segment], atol=1e-6)


@pytest.mark.slow
@given(programmes())
def test_no_cover_recovers_more_than_the_loss_that_it_sees(programme):
    engine, plain = by_the_engine(*programme, traced=AEP_SEGMENT_OF), plainly(*programme)
    for cessions, losses in ((engine.inward, engine.occurred), (engine.outward, engine.assumed)):
        for cession in cessions:
            seen = (plain.inward | plain.outward)[cession.treaty.name].seen
            assert (cession.recovery >= -1e-9).all()
            assert (cession.recovery <= cession.treaty.share * seen + 1e-6).all()
        # Not by segment: a layer over several gives its recovery back pro rata, even to one that
        # another layer of its order has paid in full.
        assert (sum(each.recovery for each in cessions) <= sum(losses.values()) + 1e-6).all()


@pytest.mark.slow
@given(programmes())
def test_a_programme_settled_after_like_ones_pays_what_it_would_alone(programme):
    origins, shared = Origins(), Shared()
    for left_out in (None, *programme[0], *programme[1]):
        sides = [[treaty for treaty in side if treaty is not left_out] for side in programme]
        after, alone = by_the_engine(*sides, (), origins, shared), by_the_engine(*sides)
        for one, other in zip(
            after.inward + after.outward, alone.inward + alone.outward, strict=True
        ):
            np.testing.assert_equal(
                (one.cost, one.by_segment), (other.cost, other.by_segment), one.treaty.name
            )


def test_the_plain_code_takes_only_the_model_and_its_terms_from_the_engine():
    imported = {
        node.module
        for path in Path(standre.plain.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom)
    }
    engine = ("standre.aggregation", "standre.retrocession", "standre.exact")
    assert {name for name in imported if name.startswith(engine)} == {
        "standre.aggregation.model",
        "standre.retrocession.retro_years",
        "standre.retrocession.treaties",
    }
