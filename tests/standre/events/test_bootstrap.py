import numpy as np
import pytest

from standre.distributions.gen_pareto import GenPareto
from standre.events.bootstrap import refitted


@pytest.mark.parametrize("tail", [0.8, 2, 4])
def test_many_scenarios_give_the_severity_back_even_beyond_the_bounds_of_a_proposal(tail):
    fit = refitted(GenPareto(5, 1.5, tail), np.ones(10_000), np.random.default_rng(1))
    assert (fit.alpha_initial, fit.alpha_tail) == pytest.approx((1.5, tail), rel=0.15)


def test_few_scenarios_scatter_the_tail_alpha_to_both_sides():
    random = np.random.default_rng(1)
    tails = [refitted(GenPareto(5, 1.5, 2), np.ones(30), random).alpha_tail for _ in range(20)]
    assert 1.1 <= min(tails) < 1.8
    assert max(tails) > 2.5
