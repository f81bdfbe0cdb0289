"""AER and AEP by numerical integration of their t-copulas (§5.9).

The integrals run over normal scores, where the trapezoidal rule converges very fast.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
import scipy

from standre.arrays import FloatArray, IntArray
from standre.distributions.lognormal import Lognormal
from standre.exact.lattice import TAIL, Discrete, Lattice, Spectrum
from standre.prescribed.load import Copulas

# The distance between nodes at fineness 1, by the number of dimensions.
SPACINGS = {1: 0.001, 2: 0.06, 3: 0.17}
_BAND = 0.08
_RADIUS = 7.0
# Each line of nodes is shifted by another fraction, so that few nodes give one and the same loss.
_SHIFTS = np.array([(math.sqrt(5) - 1) / 2, math.sqrt(2) - 1])


def lognormal_shortfall(loss: Lognormal) -> float:
    """The centred ES, in closed form.

    >>> round(lognormal_shortfall(Lognormal(mean=900, sd=54)), 2)
    154.21
    """
    beyond = scipy.special.ndtr(_sigma(loss) + scipy.special.ndtri(TAIL))
    return loss.mean * (float(beyond) / TAIL - 1)


@dataclass(frozen=True, eq=False)
class Nodes:
    """Joint outcomes of lognormal losses, a row of `amounts` for each, with probabilities."""

    amounts: FloatArray
    masses: FloatArray

    @classmethod
    def of(
        cls, losses: Sequence[Lognormal], correlation: FloatArray, degrees: float, fineness: float
    ) -> Self:
        scores, masses = _normal_nodes(len(losses), SPACINGS[len(losses)] / fineness)
        if len(losses) > 1:
            spherical: list[FloatArray] = []
            for row in scores:
                spherical.append(_next_t(row, spherical, degrees))
            variances, axes = np.linalg.eigh(correlation)
            joint = (axes * np.sqrt(variances.clip(min=0)))[:, ::-1] @ np.array(spherical)
            scores = _score_of_t(joint, degrees)
        return cls(np.array([_at(*pair) for pair in zip(losses, scores, strict=True)]), masses)

    def total(self, factors: FloatArray) -> Discrete:
        return Discrete(factors @ self.amounts, self.masses)


@dataclass(frozen=True, eq=False)
class Coupled:
    """AER plus a function of AEP. Within a narrow band of AEP's rank the two are independent.

    `aer` has a row for each band, with `aer_masses` given that band.
    """

    aep: Discrete
    bands: IntArray
    aer: FloatArray
    aer_masses: FloatArray

    @classmethod
    def of(
        cls, aer: Lognormal, aep: Nodes, factors: FloatArray, copulas: Copulas, fineness: float
    ) -> Self:
        """The copula ties AER to the sum of AEP before treaties, whatever the `factors`."""
        order, width = np.argsort(aep.amounts.sum(axis=0)), _BAND / fineness
        ranks = np.empty(order.size)
        ranks[order] = _middle_scores(aep.masses[order])
        bands = np.unique(np.floor(ranks / width), return_inverse=True)[1]
        count, degrees = int(bands.max()) + 1, copulas.aer_aep_degrees_of_freedom
        band_scores = np.bincount(bands, aep.masses * ranks) / np.bincount(bands, aep.masses)

        offsets = (np.arange(count) * _SHIFTS[0] % 1)[:, np.newaxis]
        scores = np.arange(-_RADIUS, _RADIUS, width) + width * offsets
        masses = np.exp(-(scores**2) / 2)
        first = _next_t(band_scores[:, np.newaxis], [], degrees)
        rho = copulas.aer_aep_correlation
        second = rho * first + math.sqrt(1 - rho**2) * _next_t(scores, [first], degrees)
        amounts = _at(aer, _score_of_t(second, degrees))
        return cls(aep.total(factors), bands, amounts, masses / masses.sum(axis=1, keepdims=True))

    @property
    def mean(self) -> float:
        by_band = (self.aer * self.aer_masses).sum(axis=1)
        return self.aep.mean + float((self.aep.masses * by_band[self.bands]).sum())

    def spectrum(self, lattice: Lattice) -> Spectrum:
        count = len(self.aer)
        aep = lattice.spectrum(self.aep.amounts, self.aep.masses, self.bands, count)
        aer = lattice.spectrum(self.aer, self.aer_masses, np.arange(count)[:, np.newaxis], count)
        return np.asarray(np.einsum("bf,bf->f", aep, aer))


def _sigma(loss: Lognormal) -> float:
    return math.sqrt(math.log1p((loss.sd / loss.mean) ** 2))


def _at(loss: Lognormal, scores: FloatArray) -> FloatArray:
    return loss.mean * np.exp(_sigma(loss) * (scores - _sigma(loss) / 2))


def _normal_nodes(dimensions: int, spacing: float) -> tuple[FloatArray, FloatArray]:
    """Nodes within a ball, and their probabilities under independent standard normals."""
    reach = math.ceil(_RADIUS / spacing)
    steps = np.indices((2 * reach + 1,) * dimensions).reshape(dimensions, -1) - float(reach)
    steps[0] += _SHIFTS[: dimensions - 1] @ steps[1:] % 1
    squares = (steps**2).sum(axis=0) * spacing**2
    inside = squares < _RADIUS**2
    masses = np.exp(-squares[inside] / 2)
    return spacing * steps[:, inside], masses / masses.sum()


def _middle_scores(masses: FloatArray) -> FloatArray:
    """The normal score of the middle of each mass, counted from the nearer end."""
    below, above = np.cumsum(masses) - masses / 2, np.cumsum(masses[::-1])[::-1] - masses / 2
    return np.asarray(np.copysign(scipy.special.ndtri(np.minimum(below, above)), below - above))


def _next_t(scores: FloatArray, earlier: Sequence[FloatArray], degrees: float) -> FloatArray:
    """The next coordinate of an uncorrelated multivariate t, given the earlier ones."""
    own_degrees = degrees + len(earlier)
    stretched, table = _t_table(own_degrees)
    scale = np.sqrt((degrees + sum(each**2 for each in earlier)) / own_degrees)
    return np.asarray(
        scale * np.copysign(np.sinh(np.interp(abs(scores), table, stretched)), scores)
    )


def _score_of_t(values: FloatArray, degrees: float) -> FloatArray:
    return np.copysign(np.interp(np.arcsinh(abs(values)), *_t_table(degrees)), values)


@cache
def _t_table(degrees: float) -> tuple[FloatArray, FloatArray]:
    """The inverse hyperbolic sine of t-values against their normal scores: nearly a line."""
    stretched = np.linspace(0, 12, 6001)
    scores = -scipy.special.ndtri(scipy.special.stdtr(degrees, -np.sinh(stretched)))
    return stretched, np.asarray(scores, dtype=np.float64)
