"""The challengers of the standard's estimators."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from schemas.settings.base import (
    AepSegmentName,
    Ie1SegmentName,
    NonNegative,
    Positive,
    Section,
    Share,
)
from standre.challengers.amended_mean import amending_function
from standre.errors import InputError

Challenger = Literal[
    "negative_binomial",
    "amended_mean",
    "loss_free_segments",
    "layer_rating",
    "unbiased_alpha",
    "credibility_alpha",
    "calibration",
    "parameter_risk",
    "frequency_risk",
    "mack",
]
# Within a group, two challengers would set the same parameter or count the same events twice.
_EXCLUSIVE = (
    {"negative_binomial", "amended_mean", "calibration"},
    {"loss_free_segments", "amended_mean", "calibration"},
    {"unbiased_alpha", "credibility_alpha", "calibration"},
    {"parameter_risk", "frequency_risk"},
)


def rivals(challenger: str) -> set[str]:
    """The challengers that cannot be selected together with this one."""
    return {other for group in _EXCLUSIVE if challenger in group for other in group} - {challenger}


class PriorModel(Section):
    frequency: Positive | None = None
    """Expected annual number of losses from the segment's modelling threshold."""
    alpha_initial: Positive | None = None
    """Pareto alpha at the modelling threshold."""
    alpha_tail: Positive | None = None
    """Pareto alpha at infinity."""

    @model_validator(mode="after")
    def _has_both_alphas(self) -> Self:
        if (self.alpha_initial is None) != (self.alpha_tail is None):
            raise ValueError("give both alpha_initial and alpha_tail, or neither")
        return self


class Calibration(Section):
    priors: dict[Ie1SegmentName, PriorModel] = {}
    """By IE1 model segment. What is left out is implied by the inward programmes."""
    frequency_variance: Positive = 1.0
    """Prior variance of the logarithm of the factor on the frequency."""
    severity_variance: Positive = 1.0
    """The same for the factor on the losses' excess over the threshold."""
    trend_variance: Positive | None = None
    """Prior variance of the yearly trend in both. Left out, no trend is fitted."""


class Challengers(Section):
    selected: tuple[Challenger, ...] = ()
    """The challengers that replace the standard's method: company-specific adjustments (§2.17)."""
    amending_function: str | tuple[float, ...] = "max2"
    """plus1, min, max2, so2, max3 or so3, or your own values for 0, 1, ... losses."""
    lag_factors: tuple[Share, ...] = ()
    """Share of a year's large losses that is known by now, from the latest year backwards."""
    market_alphas: dict[Ie1SegmentName, Positive] = {}
    """The prior alpha of credibility_alpha, by IE1 model segment."""
    kappa: Positive = 16.0
    """One over the squared CV of alphas between companies; 16 stands for 25%."""
    claim_cvs: dict[AepSegmentName, NonNegative] = {}
    """The CV of claim sizes by AEP parameter segment, where claim_sizes does not list them."""
    calendar_year_sd: Positive = 0.01
    """Standard deviation of a calendar-year effect on all reserves, such as inflation."""
    calibration: Calibration = Calibration()

    @field_validator("selected", mode="before")
    @classmethod
    def _one_needs_no_brackets(cls, selected: object) -> object:
        return (selected,) if isinstance(selected, str) else selected

    @field_validator("selected")
    @classmethod
    def _can_be_combined(cls, selected: tuple[Challenger, ...]) -> tuple[Challenger, ...]:
        for challenger in selected:
            if clashing := sorted(rivals(challenger).intersection(selected)):
                raise ValueError(f"{challenger} and {clashing[0]} exclude each other; select one")
        return tuple(sorted(set(selected)))

    @field_validator("amending_function")
    @classmethod
    def _is_admissible(cls, function: str | tuple[float, ...]) -> str | tuple[float, ...]:
        try:
            amending_function(function)
        except InputError as error:
            raise ValueError(error.findings[0].message.rstrip(".")) from None
        return function

    @field_validator("lag_factors")
    @classmethod
    def _do_not_fall(cls, factors: tuple[float, ...]) -> tuple[float, ...]:
        if list(factors) != sorted(factors):
            raise ValueError("the shares must not fall: start with the latest year")
        return factors
