import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from standre.distributions.discrete import Discrete
from standre.errors import InputError


def pareto(alpha):
    """Minus a Pareto loss from 1, as the means of ever rarer slices. Its ES is known."""
    edges = np.append(0, np.geomspace(1e-18, 1, 1801))
    integrals = edges ** (1 - 1 / alpha) * alpha / (alpha - 1)
    return Discrete(-np.diff(integrals) / np.diff(edges), edges[1:])


@pytest.mark.parametrize("count", [100, 1_000_000])
def test_slice_means_keep_the_mean_and_the_es_of_a_heavy_tail(count):
    means = pareto(1.5).slice_means(count)
    assert means.mean() == pytest.approx(-3, rel=1e-10)
    assert means[: count // 100].mean() == pytest.approx(-3 * 100 ** (2 / 3), rel=1e-10)
    assert (np.diff(means) >= 0).all()


@given(st.lists(st.tuples(st.integers(-999, 999), st.floats(1e-20, 1)), min_size=1, max_size=20))
def test_each_form_keeps_the_mean_and_the_es(points):
    whole = Discrete.of(*zip(*points, strict=True))
    pooled = whole.pooled(1e-4)
    assert (np.diff(pooled.x) > 0).all()
    assert pooled.cdf[0] >= 1e-4
    assert pooled.cdf[-1] == 1
    for form in (pooled, Discrete.of(whole.slice_means(700))):
        assert (form.mean, form.es) == pytest.approx((whole.mean, whole.es), abs=1e-8)


@pytest.mark.parametrize("count", [0, -100, 150])
def test_a_count_without_a_whole_tail_is_refused(count):
    with pytest.raises(InputError, match="multiple of 100"):
        pareto(2).slice_means(count)


def test_the_noise_is_that_of_drawing_from_the_table():
    table, draws = pareto(1.8).pooled(1e-3), 20_000
    rng = np.random.default_rng(1)
    drawn = [-table.quantile(np.sort(rng.random(draws))[:200]).mean() for _ in range(400)]
    assert table.es_error(draws) == pytest.approx(np.std(drawn), rel=0.1)
    quick = table.resampled_es(draws, 2000, seed=1)
    assert quick.std() == pytest.approx(np.std(drawn), rel=0.1)
    assert quick.mean() == pytest.approx(table.es, rel=0.01)
