import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from standre.events.co_occurrence import all_patterns
from standre.events.hit_frequencies import with_hit_frequencies

PATTERNS = all_patterns(3)


def test_it_is_the_limit_of_iterative_proportional_fitting():
    start, hits = np.array([3, 0.2, 0.1, 4, 0.3, 1.5, 0.05]), np.array([6, 0.5, 1])
    fitted = start.copy()
    for _ in range(500):
        for hit, wanted in zip(PATTERNS.T, hits, strict=True):
            fitted[hit] *= wanted / fitted[hit].sum()
    assert with_hit_frequencies(PATTERNS, start, hits) == pytest.approx(fitted)


@given(
    st.lists(st.just(0.0) | st.floats(0.01, 9), min_size=7, max_size=7),
    st.lists(st.floats(0.001, 50), min_size=3, max_size=3),
    st.sampled_from([0, 0.3, 1, None]),
)
def test_any_possible_frequencies_are_met_even_through_patterns_never_seen(start, hits, apart):
    total = None if apart is None else max(hits) + apart * (sum(hits) - max(hits))
    found = with_hit_frequencies(PATTERNS, np.array(start), np.array(hits), total)
    assert found @ PATTERNS == pytest.approx(hits, rel=1e-5)
    assert total is None or found.sum() == pytest.approx(total)
