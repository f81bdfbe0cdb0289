"""Inward programmes, and the frequency of their losses (§6.8.3, §6.8.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError

ALPHA_BOUNDS = (0.01, 100.0)


@dataclass(frozen=True)
class Contract:
    """A layer, or without an attachment a quota share. Amounts are at 100%.

    Attributes:
        attachment: Where the layer starts; None for a quota share.
        cover: The most that it pays for one event, in the same unit.
        share: The company's share, from 0 to 1.
        expected_loss: The layer's expected loss a year; None if it is not priced.
    """

    attachment: float | None
    cover: float
    share: float
    expected_loss: float | None = None


@dataclass(frozen=True)
class ExceedanceCurve:
    """The annual number of losses from an amount, for amounts from the severity's threshold."""

    frequency: float
    severity: GenPareto

    def at(self, amount: float) -> float:
        return self.frequency * float(self.severity.exceedance(amount))


@dataclass(frozen=True)
class Programme:
    """The contracts with one cedant. The layers protect `subject_share` of its loss (γ)."""

    contracts: Sequence[Contract]
    subject_share: float = 1.0

    def loss(self, cedant_loss: float) -> float:
        """The reinsurer's gross loss, g in §6.8.4.

        >>> Programme([Contract(None, 100, 0.1), Contract(10, 20, 0.5)], 0.5).loss(40)
        9.0
        """
        total = 0.0
        for contract in self.contracts:
            excess = self._share_seen_by(contract) * cedant_loss - (contract.attachment or 0)
            total += contract.share * min(contract.cover, max(excess, 0))
        return total

    def losses(self, cedant_losses: FloatArray) -> FloatArray:
        """`loss` for many at once."""
        total = np.zeros(len(cedant_losses))
        for contract in self.contracts:
            excess = self._share_seen_by(contract) * cedant_losses - (contract.attachment or 0)
            total += contract.share * np.clip(excess, 0, contract.cover)
        return total

    @property
    def maximal_loss(self) -> float:
        """The largest gross loss from one contract event (§6.8.2)."""
        return sum(contract.share * contract.cover for contract in self.contracts)

    @property
    def exhaustion_point(self) -> float:
        """The cedant's loss from which every contract pays in full."""
        return max(
            ((contract.attachment or 0) + contract.cover) / self._share_seen_by(contract)
            for contract in self.contracts
        )

    @property
    def priced_layers(self) -> list[Contract]:
        return [
            contract
            for contract in self.contracts
            if contract.attachment and contract.expected_loss is not None
        ]

    def _share_seen_by(self, contract: Contract) -> float:
        return 1.0 if contract.attachment is None else self.subject_share


def layer_losses(curve: ExceedanceCurve, layers: Sequence[Contract]) -> FloatArray:
    """The expected annual loss to each layer at 100%."""
    means = [
        curve.severity.layer_mean(attachment=contract.attachment or 0, cover=contract.cover)
        for contract in layers
    ]
    return np.array([curve.frequency * mean for mean in means])


def fit_tower(layers: Sequence[Contract], starting_alpha: float) -> ExceedanceCurve:
    """The curve whose layer losses are closest to the expected ones, in squares (§6.8.3.2).

    One layer cannot determine three parameters, so it keeps the starting alphas. Two layers leave
    one free, so they get the Pareto that prices both.

    Args:
        layers: The priced layers of one programme.
        starting_alpha: Both alphas at the start of the search.

    Returns:
        A curve that starts at the lowest attachment point.

    >>> round(fit_tower([Contract(10, 10, 1, expected_loss=2.5)], starting_alpha=2).frequency, 9)
    0.5
    """
    if not layers:
        raise InputError("the tower fit needs at least one layer with an expected loss.")
    expected = np.array([layer.expected_loss for layer in layers], dtype=float)
    lowest = min(layer.attachment or 0 for layer in layers)

    def unit_curve(log_alphas: FloatArray) -> ExceedanceCurve:
        return ExceedanceCurve(1, GenPareto(lowest, *np.exp(log_alphas[[0, -1]]).tolist()))

    def best_frequency(means: FloatArray) -> float:
        return float(expected @ means / (means @ means))

    def misfit(log_alphas: FloatArray) -> FloatArray:
        means = layer_losses(unit_curve(log_alphas), layers)
        return np.asarray((expected - best_frequency(means) * means) / expected.sum())

    distinct = len({(layer.attachment, layer.cover) for layer in layers})
    log_alphas = np.full(2 if distinct > 2 else 1, math.log(starting_alpha))
    if distinct > 1 and expected.any():
        low, high = np.log(ALPHA_BOUNDS).tolist()
        log_alphas = scipy.optimize.least_squares(
            misfit, log_alphas, bounds=(low, high), xtol=1e-14, ftol=1e-14, gtol=1e-14
        ).x
    unit = unit_curve(log_alphas)
    return ExceedanceCurve(best_frequency(layer_losses(unit, layers)), unit.severity)
