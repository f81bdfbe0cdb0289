"""The expected shortfall of a sum of independent losses, by the fast Fourier transform.

With v the value at risk, ES = v + (E[L] − v + E[(v − L)⁺]) / 1%. Beside the mean, that needs the
distribution only up to v, so a tail of any weight is cut off without error.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import scipy
from numpy.typing import NDArray

from standre.arrays import FloatArray, IntArray

TAIL = 0.01
Spectrum = NDArray[np.complex128]

# Sums that pass the lattice's end wrap around, damped by the exponential of this. Undoing the
# damping magnifies rounding, so only the lower half of a lattice is read.
_DAMPING = 22.0


@dataclass(frozen=True)
class Lattice:
    """`size` equally spaced amounts from 0, whose lower half reaches `top`."""

    top: float
    size: int

    @property
    def step(self) -> float:
        return 2 * self.top / self.size

    def spectrum(
        self, amounts: FloatArray, masses: FloatArray, rows: IntArray | int = 0, count: int = 1
    ) -> Spectrum:
        """The damped transforms of `count` sets of masses; `rows` says which set each is in.

        A mass is split between its two neighbours so that the mean is kept.
        """
        positions = np.minimum(amounts / self.step, self.size)
        below = positions.astype(np.int64)
        width, upper = self.size + 2, masses * (positions - below)
        cells = np.broadcast_to(rows * width + below, upper.shape).ravel()
        spread = np.bincount(cells, (masses - upper).ravel(), count * width)
        spread[1:] += np.bincount(cells, upper.ravel(), count * width)[:-1]
        return scipy.fft.rfft(spread.reshape(count, width)[:, : self.size] * self._damping)

    def probabilities(self, spectrum: Spectrum) -> FloatArray:
        """Those of the lower half."""
        return np.asarray(scipy.fft.irfft(spectrum) / self._damping)[: self.size // 2]

    @property
    def _damping(self) -> FloatArray:
        return np.asarray(np.exp(-_DAMPING / self.size * np.arange(self.size)))


class Loss(Protocol):
    """An annual loss of 0 or more. `mean` is that of the very masses behind `spectrum`."""

    @property
    def mean(self) -> float: ...

    def spectrum(self, lattice: Lattice) -> Spectrum: ...


@dataclass(frozen=True, eq=False)
class Discrete:
    """A loss that takes `amounts` with the probabilities `masses`, and is 0 otherwise."""

    amounts: FloatArray
    masses: FloatArray

    @property
    def mean(self) -> float:
        return float((self.amounts * self.masses).sum())

    def spectrum(self, lattice: Lattice) -> Spectrum:
        return np.asarray(lattice.spectrum(self.amounts, self.masses)[0] + (1 - self.masses.sum()))


@dataclass(frozen=True, eq=False)
class Poisson(Discrete):
    """The sum of independent events, whose `masses` are annual rates."""

    def spectrum(self, lattice: Lattice) -> Spectrum:
        return np.exp(super().spectrum(lattice) - 1)


class Tail(NamedTuple):
    """`rounding` bounds what an amount with a probability of its own, at the VaR, can cost."""

    value_at_risk: float
    centred_shortfall: float
    rounding: float


def tail_of(losses: Sequence[Loss], lattice: Lattice, tail: float = TAIL) -> Tail:
    """The worst `tail` of the sum's outcomes. A lattice that ends below the VaR is widened.

    >>> loss = Discrete(np.array([10.0, 100.0]), np.array([0.1, 0.005]))
    >>> round(tail_of([loss], Lattice(top=16, size=32)).centred_shortfall, 6)
    53.5
    """
    spectrum = np.prod([loss.spectrum(lattice) for loss in losses], axis=0)
    probabilities = lattice.probabilities(spectrum)
    cumulative = np.cumsum(probabilities)
    if cumulative[-1] < 1 - tail:
        return tail_of(losses, Lattice(2 * lattice.top, lattice.size), tail)
    index, step = int(np.argmax(cumulative >= 1 - tail)), lattice.step
    mean, at_risk = sum(loss.mean for loss in losses), index * step
    excess = mean - at_risk + step * float(cumulative[:index].sum())
    rounding = step * min(1.0, float(probabilities[max(index - 1, 0) : index + 2].max()) / tail)
    return Tail(at_risk, at_risk + excess / tail - mean, rounding)


def top_for(losses: Sequence[Loss]) -> float:
    """An amount a little above the VaR of the sum, by closing in on it with small lattices."""
    top = 2 * sum(loss.mean for loss in losses) / TAIL  # Twice the bound of Markov's inequality.
    for _ in range(4):
        lattice = Lattice(top, 512)
        top = 1.1 * tail_of(losses, lattice).value_at_risk + 2 * lattice.step
        if top > lattice.top / 8:
            break
    return top
