"""Points that cover the unit cube more evenly than random ones, and are cheaper to make."""

import itertools
import math
from functools import lru_cache

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled


def lattice_axis(number: int, count: int) -> FloatArray:
    """One coordinate of Richtmyer's points, which go with an evenly rising first coordinate.

    It holds the fractional parts of the multiples of an irrational number: the golden ratio for
    axis 0, and then the roots of the other primes than 5.

    >>> lattice_axis(0, 4).round(3).tolist(), lattice_axis(1, 2).round(3).tolist()
    ([0.618, 0.236, 0.854, 0.472], [0.414, 0.828])
    """
    multiples = np.arange(1.0, count + 1) * _irrational(number)
    return np.asarray(multiples - np.floor(multiples))


def evenly_spread(random: np.random.Generator, count: int) -> FloatArray:
    """Uniform numbers of which every run of neighbours covers [0, 1) evenly."""
    return _fractional_parts(_irrational(0), count, random.random())


@compiled
def _fractional_parts(step: float, count: int, shift: float) -> FloatArray:
    """Those of the first multiples of `step`, each moved on by `shift` around the unit circle."""
    points = np.empty(count)
    for n in range(count):
        multiple = (n + 1) * step
        point = multiple - np.floor(multiple) + shift
        points[n] = point - np.floor(point)
    return points


def lattice_sample(values: FloatArray, count: int, shift: int, number: int = 0) -> FloatArray:
    """`count` of the values, chosen along axis `number` so that neighbours cover them evenly.

    The values are first rotated by `shift`. A random shift makes each equally likely in each place.

    >>> lattice_sample(np.arange(10.0), count=4, shift=0).tolist()
    [6.0, 2.0, 8.0, 4.0]
    """
    return _taken(values, _positions(number, count, values.size), shift)


@compiled
def _taken(values: FloatArray, positions: IntArray, shift: int) -> FloatArray:
    taken = np.empty(positions.size)
    for i in range(positions.size):
        position = positions[i] + shift
        taken[i] = values[position - values.size if position >= values.size else position]
    return taken


@lru_cache(maxsize=64)
def _positions(number: int, count: int, size: int) -> IntArray:
    return (lattice_axis(number, count) * size).astype(np.int64)


@lru_cache
def _irrational(number: int) -> float:
    if number == 0:
        return (math.sqrt(5) - 1) / 2
    primes = (
        candidate
        for candidate in itertools.count(2)
        if candidate != 5 and all(candidate % d for d in range(2, math.isqrt(candidate) + 1))
    )
    return math.sqrt(next(itertools.islice(primes, number - 1, None))) % 1
