"""Samples of the standard's copulas, and dependence by reordering (§2.16, §5.9, §6.12.1)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import scipy

from standre.aggregation.lattice import lattice_sample
from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled


def ascending_order(scores: FloatArray) -> IntArray:
    """Like np.argsort to single precision, but faster, and with ties in their order.

    >>> ascending_order(np.array([0.5, -1.0, 0.2])).tolist()
    [1, 2, 0]
    """
    keys = _sort_keys(scores)
    keys.sort()
    return keys & 0xFFFFFFFF


@compiled
def _sort_keys(scores: FloatArray) -> IntArray:
    """Each score's bits in the upper half of an integer, and its position in the lower half."""
    keys = np.empty(scores.size, dtype=np.int64)
    for i in range(scores.size):
        bits = np.int64(np.float32(scores[i]).view(np.int32))
        # Flipping all but the sign bit of negative numbers orders floats as integers.
        keys[i] = (bits ^ ((bits >> 31) & 0x7FFFFFFF)) << 32 | i
    return keys


def reordered(ascending: FloatArray, scores: FloatArray) -> FloatArray:
    """The values, arranged to have the ranks of the scores (Arbenz, Hummel and Mainik 2012).

    >>> reordered(np.array([10.0, 20.0, 30.0]), np.array([0.5, -1.0, 0.2])).tolist()
    [30.0, 10.0, 20.0]
    """
    values = np.empty_like(ascending)
    values[ascending_order(scores)] = ascending
    return values


def square_root(correlation: FloatArray) -> FloatArray:
    """The symmetric root. It exists for a singular matrix, and moves little with the matrix."""
    eigenvalues, vectors = np.linalg.eigh(correlation)
    return np.asarray((vectors * np.sqrt(eigenvalues.clip(min=0))) @ vectors.T)


def t_scores(
    root: FloatArray,
    degrees_of_freedom: float,
    count: int,
    shared: np.random.Generator,
    own: Sequence[np.random.Generator],
    stratified: bool,
) -> FloatArray:
    """A multivariate t sample, a row for each margin, whose correlation is `root` squared."""
    if stratified:
        quantiles, scales = _normal_quantiles(count), _t_scales(degrees_of_freedom, count)
        shifts = [int(random.integers(count)) for random in own]
        normals = [
            lattice_sample(quantiles, count, shift, axis) for axis, shift in enumerate(shifts)
        ]
    else:
        normals = [random.standard_normal(count) for random in own]
        scales = np.sqrt(degrees_of_freedom / shared.chisquare(degrees_of_freedom, count))
    # Unlike a matrix product, einsum gives the same bits whatever the number of BLAS threads.
    scores: FloatArray = np.einsum("ij,jn->in", root, np.stack(normals))
    return scores * scales


def t_pair(
    correlation: float,
    degrees_of_freedom: float,
    count: int,
    random: np.random.Generator,
    stratified: bool,
) -> tuple[FloatArray, FloatArray]:
    """A bivariate t sample in ascending order of its first margin; if stratified, a lattice."""
    degrees = degrees_of_freedom
    if stratified:
        first = _t_quantiles(degrees, count)
        residuals = lattice_sample(
            _t_quantiles(degrees + 1, count), count, int(random.integers(count))
        )
    else:
        first = np.sort(random.standard_t(degrees, count))
        residuals = random.standard_t(degrees + 1, count)
    spread = np.sqrt((degrees + first**2) * (1 - correlation**2) / (degrees + 1))
    return first, correlation * first + spread * residuals


def _midpoints(count: int) -> FloatArray:
    return (np.arange(count, dtype=np.float64) + 0.5) / count


@lru_cache(maxsize=4)
def _t_quantiles(degrees_of_freedom: float, count: int) -> FloatArray:
    return np.asarray(scipy.special.stdtrit(degrees_of_freedom, _midpoints(count)))


@lru_cache(maxsize=4)
def _t_scales(degrees_of_freedom: float, count: int) -> FloatArray:
    half = degrees_of_freedom / 2
    return np.asarray(np.sqrt(half / scipy.special.gammaincinv(half, _midpoints(count))))


@lru_cache(maxsize=4)
def _normal_quantiles(count: int) -> FloatArray:
    return np.asarray(scipy.special.ndtri(_midpoints(count)))


def clayton_frailties(
    theta: float, probabilities: FloatArray, random: np.random.Generator
) -> FloatArray:
    """The factor that all margins of a Clayton sample share, given one margin's values."""
    return random.standard_gamma(1 / theta + 1, probabilities.size) * probabilities**theta


def clayton_margin(theta: float, frailties: FloatArray, exponentials: FloatArray) -> FloatArray:
    """A margin of a Clayton sample (Marshall and Olkin 1988).

    Read as exceedance probabilities, such margins have the flipped Clayton copula of §6.12.1.
    """
    return np.asarray(np.exp(np.log1p(exponentials / frailties) / -theta))
