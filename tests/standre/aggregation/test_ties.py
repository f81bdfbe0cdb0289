"""Years with the very same total share the tail alike, whatever their rounding errors."""

import numpy as np
import pytest

from standre import IE1, GenPareto, IE1Segment, Model, simulate
from standre.aggregation.model import AEP
from standre.distributions.lognormal import Lognormal
from tests.standre.retrocession.terms import quota_share, stop_loss, xol


def covered(*treaties, unit=1.0):
    fire = IE1Segment("fire", GenPareto(10 * unit, 1.2, 1.8, cap=500 * unit), "property")
    return Model(
        aep=AEP({"property": Lognormal(100 * unit, 15 * unit)}, np.ones((1, 1))),
        ie1=IE1(0.5, (fire,), np.ones((1, 1), bool), np.ones(1)),
        outward=treaties,
        discount_factor=0.95,
    )


def allocation(model):
    return {each.name: each.es for each in simulate(model, years=200_000).allocation}


@pytest.mark.parametrize("attachment", [130.0, 130.1])
def test_the_years_that_a_stop_loss_makes_equal_are_in_the_tail_alike(attachment):
    random, count = np.random.default_rng(1), 2_000_000
    sigma = np.sqrt(np.log1p(0.15**2))
    attritional = random.lognormal(np.log(100) - sigma**2 / 2, sigma, count)
    years = np.repeat(np.arange(count), random.poisson(0.5, count))
    losses = np.minimum(10 + 15 * (random.random(years.size) ** (-1 / 1.8) - 1), 500)
    fire = np.bincount(years, losses, count)
    layer = 0.5 * np.bincount(years, np.clip(losses - 30, 0, 50), count)
    subject = attritional + fire - layer
    above, tied = subject > attachment + 600, (subject >= attachment)
    tied &= ~above
    in_tail = above + tied * (0.01 - above.mean()) / tied.mean()
    expected = [0.95 * (np.average(x, weights=in_tail) - x.mean()) for x in (attritional, fire)]

    found = allocation(covered(xol(50, 30, share=0.5), stop_loss(600, attachment)))
    assert [found["property"], found["fire"]] == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize("unit", [1.0, 1e6])
def test_a_book_that_is_wholly_ceded_has_no_year_worse_than_another(unit):
    found = allocation(covered(xol(50 * unit, 30 * unit), quota_share(1.0), unit=unit))
    assert np.array(list(found.values())) / unit == pytest.approx(0, abs=0.3)
