"""Pattern frequencies that give each IE1 model segment a frequency of its own choosing."""

import numpy as np

from standre.arrays import BoolArray, FloatArray

# A pattern that was never seen gets this share, so that it is used only where nothing else helps.
_UNSEEN = 1e-9
_MOST_ROUNDS = 300


def with_hit_frequencies(
    patterns: BoolArray, frequencies: FloatArray, hits: FloatArray, total: float | None = None
) -> FloatArray:
    """The frequencies nearest to the given ones under which each segment is hit as often as `hits`.

    Nearest is in relative entropy: each pattern is multiplied by one factor for each segment that
    it hits, as in iterative proportional fitting. That keeps the odds of being hit together.

    Args:
        patterns: Of shape (patterns, segments); each hits at least one segment.
        frequencies: The patterns' annual numbers, of shape (patterns,).
        hits: The segments' annual numbers, of shape (segments,).
        total: The number of events, if that is given too: from the largest of `hits` to their sum.

    >>> alone_and_both = np.array([[True, False], [False, True], [True, True]])
    >>> with_hit_frequencies(alone_and_both, np.ones(3), np.array([6.0, 6.0])).round(6).tolist()
    [2.0, 2.0, 4.0]
    """
    counts, wanted = patterns.astype(float), hits
    if total is not None:
        counts, wanted = np.column_stack([counts, np.ones(len(counts))]), np.append(hits, total)
    found: FloatArray = np.maximum(frequencies, _UNSEEN * wanted.max())
    # Newton's method on the logarithms of the factors, in steps of at most a factor of e.
    for _ in range(_MOST_ROUNDS):
        missing = wanted - found @ counts
        if np.abs(missing).max() <= 1e-11 * wanted.max():
            break
        slopes = counts.T @ (counts * found[:, np.newaxis])
        change = counts @ np.linalg.lstsq(slopes, missing, rcond=1e-14)[0]
        found = found * np.exp(change / max(1.0, np.abs(change).max()))
    return found
