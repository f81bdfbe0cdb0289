"""Cash flows (§8.2) and the market value margin (§8.3)."""

from typing import Annotated

from pydantic import Field

from schemas.settings.base import (
    Amount,
    Name,
    NonNegative,
    Pattern,
    Positive,
    PositiveAmount,
    Section,
    Share,
)


class CashFlows(Section):
    earned_discount_factor: Positive | None = None
    """Replaces the one that makes the earned cash flows match the balance sheet (§8.2.5.6)."""
    unearned_discount_factor: Positive | None = None
    """The same for the unearned cash flows (§8.2.5.7)."""


class UnexpiredRisk(Section):
    best_estimate: Amount
    """Losses of business written but not earned at the end of the current year, not discounted."""
    earning_pattern: Pattern
    """The share earned in each year after the current one."""


class Urr(UnexpiredRisk):
    payment_pattern: Pattern | None = None
    """The share paid in the year in which it is earned, and in each year after. Left out, that of
    the current year."""


class UrrSpec(UnexpiredRisk):
    risk_intensity: NonNegative
    """Its centred ES for one unit of best estimate."""
    payment_pattern: Pattern
    """The share paid in the year in which it is earned, and in each year after."""


class RunOff(Section):
    best_estimate: PositiveAmount | None = None
    """Outstanding losses, not discounted. Left out, the mean of the attritional component."""
    payment_pattern: Pattern | None = None
    """The share paid at the end of the current year, and of each year after. Left out, that of the
    attritional component."""


class PriorYears(RunOff):
    risk_intensity: Positive | None = None
    """Future reserves' centred ES for one unit of best estimate, in place of that of today's: a
    company-specific adjustment."""


class RiskCharge(Section):
    capital: Amount
    """Centred one-year risk capital of the current year."""
    run_off: Annotated[tuple[NonNegative, ...], Field(max_length=200)] | None = None
    """The factor for each year after the current one. Left out, that of the PY risk."""


class Mvm(Section):
    cost_of_capital: Share = 0.06
    """Set by a FINMA document that we could not check: confirm it."""
    chi_trigger: Share = 0.10
    """Chi is 1 from this share of the best estimate after year 15. Unchecked: confirm it."""
    prior_years: PriorYears = PriorYears()
    """Replaces §8.3.1.4's default for the PY risk, which is AER."""
    current_year: RunOff = RunOff()
    """The same for the CY risk, whose default is AEP and so has no large losses."""
    urr: Urr | None = None
    """The unexpired risk reserve, without URR SPEC (§8.3.1.4)."""
    urr_spec: UrrSpec | None = None
    """The part of it that is split off (§8.3.1.5)."""
    credit_risk: RiskCharge | None = None
    """Credit risk of outward retrocession."""
    scenarios: dict[Name, RiskCharge] = {}
    """SST scenarios in the scope of the MVM, by name."""
