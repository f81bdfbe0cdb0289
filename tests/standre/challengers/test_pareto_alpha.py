"""SAV/Gisler, Schätzung der Parameter, B.3."""

import numpy as np
import pytest

from standre.challengers.pareto_alpha import (
    credibility_pareto_alpha,
    credibility_weight,
    unbiased_pareto_alpha,
)
from standre.errors import InputError


def test_published_weights():
    assert [round(credibility_weight(count, 16), 2) for count in (10, 30)] == [0.32, 0.62]


def test_the_alpha_is_unbiased_with_the_cv_of_formula_34():
    samples = 5 * (1 + np.random.default_rng(1).pareto(1.8, (10_000, 10)))
    alphas = np.array([unbiased_pareto_alpha(sample, 5) for sample in samples])
    assert alphas.mean() == pytest.approx(1.8, rel=0.011)
    assert alphas.std() / 1.8 == pytest.approx(8**-0.5, rel=0.04)


def test_credibility_beats_both_the_own_and_the_market_alpha():
    random = np.random.default_rng(2)
    true = random.gamma(16, 2 / 16, 2000)
    samples = 1 + random.pareto(true[:, None], (2000, 15))
    blended = np.array([credibility_pareto_alpha(sample, 1, 2, 16) for sample in samples])
    own = np.array([unbiased_pareto_alpha(sample, 1) for sample in samples])
    assert np.mean((blended - true) ** 2) < 0.7 * min(np.mean((own - true) ** 2), true.var())


def test_only_losses_that_reach_the_threshold_count():
    assert unbiased_pareto_alpha([0.5, 1, np.e, np.e], 1) == pytest.approx(1)


@pytest.mark.parametrize("losses", [[], [3], [0.2, 0.3, 4], [1, 1], [2, 30]])
def test_under_three_losses_get_no_weight(losses):
    assert credibility_pareto_alpha(losses, 1, 1.7, 16) == 1.7


@pytest.mark.parametrize("losses", [[], [3], [1, 1, 1], [0.2, 0.3, 4]])
def test_too_few_losses_say_what_is_needed(losses):
    with pytest.raises(InputError, match="at least 2 losses"):
        unbiased_pareto_alpha(losses, 1)


@pytest.mark.parametrize(
    "arguments",
    [([2, 3, np.nan], 1, 2, 16), ([2, -3], 1, 2, 16), ([2, 3], 0, 2, 16), ([2, 3], 1, 2, -1)],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        credibility_pareto_alpha(*arguments)
