"""The judgements of IE1 and IE2 (§6), and the options of the scenarios (§9)."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from schemas.settings.base import (
    AepModelSegmentName,
    Ie1SegmentName,
    NonNegative,
    Positive,
    PositiveAmount,
    ScenarioName,
    Section,
    Share,
)


class Severity(Section):
    threshold: PositiveAmount | None = None
    """Modelling threshold. Left out, it is proposed."""
    alpha_initial: Positive | None = None
    """Pareto alpha at the threshold. Left out, it is fitted."""
    alpha_tail: Positive | None = None
    """Pareto alpha at infinity. Left out, it is fitted."""
    cap: PositiveAmount | None = None
    """The largest possible loss, where it can be shown (§6.2)."""

    @model_validator(mode="after")
    def _has_a_finite_shortfall(self) -> Self:
        if self.alpha_tail is not None and self.alpha_tail <= 1 and self.cap is None:
            raise ValueError(
                f"an alpha_tail of {self.alpha_tail:g} has no finite expected shortfall; "
                "select one above 1, or a cap"
            )
        if self.cap is not None and self.threshold is not None and self.cap <= self.threshold:
            raise ValueError("the cap must be above the threshold")
        return self


class FittedSeverity(Severity):
    fit: Literal["likelihood", "curve"] = "likelihood"
    """How the alphas are proposed: by maximum likelihood, which follows the many small losses, or
    by a fit to the scenarios' exceedance curve, which follows the large ones (§6.11.2)."""


class Ie1Segment(FittedSeverity):
    aep_segment: AepModelSegmentName
    """The AEP model segment to whose annual loss it adds."""
    alphas_at: PositiveAmount | None = None
    """A lower threshold at which both alphas were selected, such as last year's. alpha_initial is
    then carried up to the modelling threshold (§6.14.2.2)."""
    contract_events: dict[Annotated[int, Field(ge=1, le=100)], Share] = {1: 1.0}
    """The probability of each number of contract events in one info event (§7.5)."""
    same_date: bool = False
    """Whether the contract events of one info event share their date."""

    @field_validator("contract_events")
    @classmethod
    def _is_a_distribution(cls, probabilities: dict[int, float]) -> dict[int, float]:
        if not math.isclose(total := sum(probabilities.values()), 1, abs_tol=1e-6):
            raise ValueError(f"the probabilities sum to {total:g}, not to 1")
        return probabilities

    @model_validator(mode="after")
    def _has_alphas_to_carry(self) -> Self:
        if self.alphas_at and None in (self.alpha_initial, self.alpha_tail):
            raise ValueError("alphas_at needs both alpha_initial and alpha_tail")
        return self


class CoOccurrenceAdjustment(Section):
    segments: Annotated[tuple[Ie1SegmentName, ...], Field(min_length=1)]
    """IE1 model segments."""
    probability: Share
    """The probability that an event hits all of them."""
    keep_single: bool = False
    """For two segments: keep the probability of each being hit."""


class CoOccurrence(Section):
    prior_weight: Positive | None = None
    """Alpha of §6.12.3.4. Left out, the number of patterns."""
    prior: Literal["independent", "uniform"] = "independent"
    """The prior probabilities (§6.12.3.3)."""
    groups: tuple[Annotated[tuple[Ie1SegmentName, ...], Field(min_length=1)], ...] = ()
    """Groups of segments that no event spans (§6.12.3.5). Each segment is in one."""
    adjustments: tuple[CoOccurrenceAdjustment, ...] = ()
    """Changes to the posterior, made in this order (§6.12.5.2)."""


class Ie1(Section):
    basis: Literal["gross", "netgross"] = "gross"
    """Whether the xol treaties apply in the aggregation, or to the scenarios (§4.3.3)."""
    observation_period: tuple[int, int] | None = None
    """First and last year of the large losses. Left out, the prior years of as_if."""
    frequency: NonNegative | None = None
    """Replaces the frequency of §6.7.1: a company-specific adjustment."""
    segments: dict[Ie1SegmentName, Ie1Segment] = {}
    """The IE1 model segments, by name."""
    co_occurrence: CoOccurrence = CoOccurrence()
    """How events hit several segments."""

    @field_validator("segments")
    @classmethod
    def _names_can_be_joined(cls, segments: dict[str, Ie1Segment]) -> dict[str, Ie1Segment]:
        for name in segments:
            if "+" in name or (name == "all" and len(segments) > 1):
                raise ValueError(f"rename {name}: results use `+` and `all` for several segments")
        return dict(sorted(segments.items()))

    @field_validator("observation_period")
    @classmethod
    def _runs_forward(cls, period: tuple[int, int] | None) -> tuple[int, int] | None:
        if period and not 0 <= period[1] - period[0] <= 200:
            raise ValueError("give the first year and then the last, at most 200 years apart")
        return period

    @model_validator(mode="after")
    def _frequency_has_severities(self) -> Self:
        if self.frequency and not self.segments:
            raise ValueError("a frequency needs at least one entry under segments")
        return self


class Ie2(FittedSeverity):
    frequency: NonNegative | None = None
    """Replaces the frequency of §6.13.3: a company-specific adjustment."""


class Inflation(Section):
    both: bool = False
    """Count INFL A and INFL B, not only the larger."""
    return_period: Positive | None = None
    """A shorter one than the prescribed 100 years."""
    whole: bool = False
    """Also cover the expected large losses, the unexpired risk and the expenses, as §9.2.1 asks."""
    expense_share: Share | None = None
    """With `whole`: future expenses that the losses do not include, as a share of the losses."""
    aer_factor: NonNegative = 1.0
    """On the payments of AER, such as for index clauses."""
    aep_factor: NonNegative = 1.0
    """On the payments of AEP: less for what annual treaties cede; without `whole`, more for what
    that would add."""


class Scenarios(Section):
    inflation: Inflation = Inflation()
    """The options of §9.2.1."""
    retror_in_credit_model: bool = False
    """The credit risk model covers each retrocessionaire, so RETROR is left out (§6.9.1.3)."""
    covered_by_nat_cat: tuple[ScenarioName, ...] = ()
    """Scenarios that NE covers, and that are therefore left out (§6.5.2 (1))."""
    not_applicable: tuple[ScenarioName, ...] = ()
    """Mandatory scenarios shown to be out of scope or not to apply (§6.5.2 (2) and (3))."""
