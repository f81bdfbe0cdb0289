import numpy as np
import pytest

from standre import InputError
from standre.events.co_occurrence import co_occurrence

HITS = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]], dtype=bool)
FREQUENCIES = np.array([0.4, 0.1, 0.1, 0.2])


def by_pattern(fitted):
    names = ["".join(np.array(list("abc"))[pattern]) for pattern in fitted.patterns]
    return dict(zip(names, fitted.posterior, strict=True))


def whole(**options):
    return co_occurrence(HITS, FREQUENCIES, 10 * FREQUENCIES, [[0, 1, 2]], **options)


def test_groups_share_out_the_frequency_and_have_their_own_posterior():
    fitted = co_occurrence(HITS, FREQUENCIES, 10 * FREQUENCIES, [[0, 1], [2]])
    # In the first group q = 5/6 and 1/3, so the prior is (10, 5, 1)/16, with weight 3 against 6.
    expected = {"a": (30 / 16 + 4) / 9, "ab": (15 / 16 + 1) / 9, "b": (3 / 16 + 1) / 9}
    assert by_pattern(fitted) == pytest.approx(
        {pattern: 0.75 * p for pattern, p in expected.items()} | {"c": 0.25}
    )


def test_the_priors_weight_moves_the_posterior_between_prior_and_observations():
    assert whole(prior_weight=1e12).posterior == pytest.approx(whole().prior)
    assert whole(prior_weight=1e-12).posterior == pytest.approx(whole().observed, abs=1e-12)
    assert whole(uniform=True).prior == pytest.approx(np.full(7, 1 / 7))


@pytest.mark.parametrize("keep_single", [False, True])
def test_an_adjustment_reaches_its_probability(keep_single):
    before = whole()
    after = before.adjusted([0, 1], 0.2, keep_single)
    assert after.posterior[after.hitting([0, 1])].sum() == pytest.approx(0.2)
    assert after.posterior.sum() == pytest.approx(1)
    singles = [(fitted.posterior @ fitted.patterns)[:2] for fitted in (before, after)]
    assert np.allclose(*singles) == keep_single


def test_an_adjustment_that_needs_a_negative_probability_is_refused():
    with pytest.raises(InputError, match="cannot be reached"):
        whole().adjusted([0, 1], 0.9, keep_single=True)
