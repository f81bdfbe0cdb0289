"""A batch of simulated years, and the random numbers that belong to it."""

import hashlib
import math
from dataclasses import dataclass

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled

# Stratifying events lowers the variance of a year's losses by the fraction 1 / years. That is out
# of sight from this many years on; a smaller batch draws its ordinary events independently.
_LEAST_YEARS_TO_STRATIFY = 5_000


@dataclass(frozen=True)
class Batch:
    """Years that are simulated together, and independently of all other batches."""

    seed: int
    number: int
    years: int
    stratified: bool = True

    def stream(self, *names: str) -> np.random.Generator:
        """Random numbers that depend on the seed, the batch and these names, and nothing else."""
        key = hashlib.sha256(repr((int(self.seed), self.number, names)).encode()).digest()
        return np.random.Generator(np.random.SFC64(np.frombuffer(key, dtype="<u4")))

    def arrivals(
        self, random: np.random.Generator, frequency: float, exposure: FloatArray | None = None
    ) -> tuple[FloatArray, IntArray]:
        """The events of a Poisson process: each one's exceedance probability, and its year.

        `exposure` scales the frequency year by year. The largest event comes first, so that it
        keeps its year when the frequency changes.
        """
        expected = frequency * (self.years if exposure is None else exposure.sum())
        if expected == 0:
            probabilities = np.empty(0)
        elif self.stratified and self.years >= _LEAST_YEARS_TO_STRATIFY:
            probabilities = _evenly_spaced(1 - random.random(), expected)
        else:
            probabilities = 1 - random.random(random.poisson(expected))
        positions = random.random(probabilities.size)
        if exposure is not None:
            return probabilities, weighted_choice(exposure, positions)
        return probabilities, _years_at(positions, self.years)


@compiled
def _evenly_spaced(start: float, expected: float) -> FloatArray:
    """(start + n) / expected for n = 0, 1, ..., as long as that is at most 1."""
    probabilities = np.empty(math.floor(expected - start) + 1)
    for n in range(probabilities.size):
        probabilities[n] = (n + start) / expected
    return probabilities


@compiled
def _years_at(positions: FloatArray, year_count: int) -> IntArray:
    years = np.empty(positions.size, dtype=np.int64)
    for i in range(positions.size):
        years[i] = int(positions[i] * year_count)
    return years


def weighted_choice(weights: FloatArray, positions: FloatArray) -> IntArray:
    """The items at `positions` from 0 to 1, when each takes room in proportion to its weight.

    >>> weighted_choice(np.array([1.0, 0.0, 3.0]), np.array([0.2, 0.3, 1.0])).tolist()
    [0, 2, 2]
    """
    ends = np.cumsum(weights)
    return np.asarray(np.searchsorted(ends[:-1], positions * ends[-1], side="right"))
