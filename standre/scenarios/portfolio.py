"""The two portfolio structure scenarios of a line of business (§6.8.2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from standre.arrays import FloatArray
from standre.errors import InputError
from standre.scenarios.programmes import ExceedanceCurve, Programme

# Rounding must not push an amount off a flat stretch of a loss function.
_JUST_BELOW_ONE = 1 - 1e-12


@dataclass(frozen=True)
class Exposure:
    """A programme, the curve of its layers' subject loss, and its loss on the model's basis.

    Attributes:
        name: Of the programme, for messages.
        programme: Its contracts.
        curve: None if no layer is priced.
        retained: From the company's gross loss of one event to its loss on the model's basis.
        retained_at_once: The same for an array of losses, if that is quicker than one by one.
    """

    name: str
    programme: Programme
    curve: ExceedanceCurve | None
    retained: Callable[[float], float] = lambda gross: gross
    retained_at_once: Callable[[FloatArray], FloatArray] | None = None

    def severities(self, cedant_losses: Sequence[float]) -> list[float]:
        """What each of these losses of the cedant costs on the model's basis."""
        gross = self.programme.losses(np.asarray(cedant_losses, dtype=float))
        if self.retained_at_once:
            return list(self.retained_at_once(gross))
        return [self.retained(each) for each in gross.tolist()]

    @property
    def maximal_loss(self) -> float:
        return self.retained(self.programme.maximal_loss)

    def cedant_loss(self, severity: float) -> float:
        """The generalised inverse of §6.8.3.1: the least cedant loss that costs `severity`."""
        low, high = 0.0, self.programme.exhaustion_point
        for _ in range(52):
            middle = (low + high) / 2
            reached = self.retained(self.programme.loss(middle)) >= severity * _JUST_BELOW_ONE
            low, high = (low, middle) if reached else (middle, high)
        return high

    def frequency(self, severity: float) -> float:
        """The annual number of events that cost at least `severity`."""
        if self.curve is None:
            raise InputError(
                "this programme enters a portfolio structure scenario (§6.8.2) but has no priced "
                "layer. Give a layer's expected_loss, or a row in programme_curves.",
                key={"programme": self.name},
            )
        subject_loss = self.programme.subject_share * self.cedant_loss(severity)
        if subject_loss < self.curve.severity.threshold * (1 - 1e-9):
            raise InputError(
                f"a loss of {severity:.4g} comes from a subject loss of {subject_loss:.4g}, below "
                f"{self.curve.severity.threshold:.4g}, where its curve starts (§6.8.4). Give a "
                "curve from a lower threshold in programme_curves.",
                key={"programme": self.name},
            )
        return self.curve.at(subject_loss)


@dataclass(frozen=True)
class PortfolioScenario:
    """A loss of `share` of the largest programme's maximum, `frequency` times a year."""

    largest: Exposure
    share: float
    frequency: float

    @property
    def severity(self) -> float:
        return self.share * self.largest.maximal_loss

    @property
    def gross(self) -> float:
        """The least gross loss that leaves this severity."""
        return self.largest.programme.loss(self.largest.cedant_loss(self.severity))


def portfolio_scenarios(
    exposures: Sequence[Exposure], second_share: float
) -> tuple[PortfolioScenario, PortfolioScenario]:
    """The full loss to the largest programme, and `second_share` of it from any programme.

    The second frequency is net of the first. Among equally large programmes, the likeliest is
    taken as the largest.

    Args:
        exposures: The programmes of one line of business.
        second_share: The second scenario's severity over the first's; the standard has 0.75.
    """
    severity = max(exposure.maximal_loss for exposure in exposures)

    def reaching(amount: float) -> list[tuple[Exposure, float]]:
        return [
            (each, each.frequency(amount))
            for each in exposures
            if each.maximal_loss >= amount * _JUST_BELOW_ONE
        ]

    largest, first = max(reaching(severity), key=lambda pair: pair[1])
    second = sum(frequency for _, frequency in reaching(second_share * severity))
    return (
        PortfolioScenario(largest, 1.0, first),
        PortfolioScenario(largest, second_share, max(second - first, 0.0)),
    )
