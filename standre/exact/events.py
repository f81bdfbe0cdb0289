"""The annual losses of IE1, IE2 and NE, each by its transform (§6.2, §6.12.1, §2.11)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from standre.aggregation.model import IE1, EventLossTable, NatCatSource, YearLossTable
from standre.arrays import BoolArray, FloatArray, IntArray
from standre.exact.lattice import Discrete, Lattice, Poisson, Spectrum
from standre.exact.retention import Retention
from standre.exact.severities import Strata, gen_pareto_strata, table_outcomes

# The trapezoidal rule in the logarithm of the frailty is right to some nine digits at this spacing.
_FRAILTY_SPACING = 0.35
_FRAILTY_TAIL = 1e-14


@dataclass(frozen=True, eq=False)
class InfoEvents:
    """IE1. Given a gamma frailty, the severities under the flipped Clayton copula are independent.

    `given_frailty` holds each segment's probabilities, by frailty and amount.
    """

    ie1: IE1
    segments: Sequence[Discrete]
    frailty_masses: FloatArray
    given_frailty: Sequence[FloatArray]

    @classmethod
    def of(cls, ie1: IE1, theta: float, retention: Retention, fineness: float) -> Self:
        together = (ie1.patterns[ie1.probabilities > 0].sum(axis=1) > 1).any()
        frailties, masses = _frailties(theta) if together else (None, np.ones(1))
        segments, given_frailty = [], []
        for segment, chance in zip(ie1.segments, ie1.probabilities @ ie1.patterns, strict=True):
            strata = Strata(np.array([1.0, 0.0]), np.zeros(1))
            if chance:
                strata = gen_pareto_strata(segment.severity, fineness)
            given = strata.masses[np.newaxis]
            if frailties is not None:
                # Given the frailty V, a loss is beyond the level s with chance exp(−V(s^−θ − 1)).
                beyond = np.exp(-np.outer(frailties, strata.edges[:-1] ** -theta - 1))
                given = -np.diff(beyond, append=0.0)
            amounts = retention.of_events(strata.amounts[:, np.newaxis], [segment.name])
            segments.append(Discrete(amounts, ie1.frequency * chance * (masses @ given)))
            given_frailty.append(given)
        return cls(ie1, segments, masses, given_frailty)

    @property
    def mean(self) -> float:
        return sum(segment.mean for segment in self.segments)

    def spectrum(self, lattice: Lattice) -> Spectrum:
        ie1, count = self.ie1, self.frailty_masses.size
        rows: IntArray = np.arange(count)[:, np.newaxis]
        spectra = [
            lattice.spectrum(segment.amounts, given, rows, count)
            for segment, given in zip(self.segments, self.given_frailty, strict=True)
        ]
        possible = ie1.probabilities > 0
        mixed = _mixture(ie1.patterns[possible], ie1.probabilities[possible], spectra)
        change = np.einsum("v,vf->f", self.frailty_masses, mixed - ie1.probabilities.sum())
        overdispersion = (ie1.count_variance or ie1.frequency) / ie1.frequency - 1
        if overdispersion < 1e-6:
            return np.asarray(np.exp(ie1.frequency * change))
        return np.asarray((1 - overdispersion * change) ** (-ie1.frequency / overdispersion))


def _frailties(theta: float) -> tuple[FloatArray, FloatArray]:
    """Nodes of the gamma distribution of shape 1/θ (Marshall and Olkin 1988)."""
    logs = np.arange(theta * math.log(_FRAILTY_TAIL), math.log(40 + 2 / theta), _FRAILTY_SPACING)
    masses = np.exp(logs / theta - np.exp(logs))
    return np.exp(logs), masses / masses.sum()


def _mixture(
    patterns: BoolArray, probabilities: FloatArray, spectra: Sequence[Spectrum]
) -> Spectrum | float:
    """Each pattern's probability times the spectra of the segments it hits, summed as by Horner."""
    if not patterns.any():
        return float(probabilities.sum())
    hit = patterns[:, 0]
    others = _mixture(patterns[~hit, 1:], probabilities[~hit], spectra[1:])
    if not hit.any():
        return others
    return others + spectra[0] * _mixture(patterns[hit, 1:], probabilities[hit], spectra[1:])


@dataclass(frozen=True, eq=False)
class NatCatOutcomes:
    """A source's losses by event and segment, with their rates, or the weights of their years."""

    source: NatCatSource
    losses: FloatArray
    masses: FloatArray

    @classmethod
    def of(cls, source: NatCatSource, fineness: float) -> Self:
        if isinstance(source, YearLossTable):
            return cls(source, source.losses, source.weights / max(1.0, source.weights.sum()))
        if isinstance(source, EventLossTable):
            return cls(source, *table_outcomes(source, fineness))
        if not source.frequency:
            return cls(source, np.zeros((0, 1)), np.zeros(0))
        strata = gen_pareto_strata(source.severity, fineness)
        return cls(source, strata.amounts[:, np.newaxis], source.frequency * strata.masses)

    def retained(self, retention: Retention) -> Discrete:
        amounts = retention.of_events(self.losses, self.source.segments)
        if isinstance(self.source, YearLossTable):
            by_year = np.bincount(self.source.years, amounts, self.masses.size)
            return Discrete(by_year.astype(np.float64), self.masses)
        return Poisson(amounts, self.masses)
