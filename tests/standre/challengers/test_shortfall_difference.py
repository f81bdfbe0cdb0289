from dataclasses import replace

import numpy as np
import pytest

from standre.aggregation.model import IE2, Model
from standre.challengers.aggregate_model import aggregate_shortfall
from standre.challengers.shortfall_difference import ShortfallDifference
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.prescribed.load import prescribed

BASE = Model(
    copulas=prescribed().copulas, aer=Lognormal(500, 40), ie2=IE2(3, GenPareto(5, 1.3, 1.9))
)


def exact(model):
    return aggregate_shortfall(model.aer, [(model.ie2.frequency, model.ie2.severity)])


def test_the_same_model_makes_no_difference():
    assert ShortfallDifference(BASE, years=10_000, seed=1).to(replace(BASE)) == (0, 0)


@pytest.mark.parametrize(
    "change",
    [
        {"aer": Lognormal(500, 60)},
        {"ie2": IE2(2.5, BASE.ie2.severity)},
        {"ie2": IE2(3, GenPareto(5, 1.4, 1.4))},
    ],
)
def test_the_difference_and_its_error_agree_with_the_fft(change):
    other = replace(BASE, **change)
    found = [ShortfallDifference(BASE, years=50_000, seed=seed).to(other) for seed in range(12)]
    differences, errors = np.transpose(found)
    spread = differences.std(ddof=1)
    assert differences.mean() == pytest.approx(exact(other) - exact(BASE), abs=spread)
    assert 0.5 < spread / errors.mean() < 2
