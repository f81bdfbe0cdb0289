"""The indicative SST ratio (§2.1): what it needs beside non-life insurance risk."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from schemas.settings.base import Amount, Name, Section, Share, SignedAmount
from standre.errors import InputError
from standre.solvency.correlations import correlation_matrix
from standre.solvency.ratio import NON_LIFE

Category = Literal["non_life", "market", "credit", "life", "health"]


class OtherRisk(Section):
    es: Amount | None = None
    """The risk is normal, with this centred ES at 99%."""
    distribution: Literal["other_risks"] | None = None
    """In place of `es`: the risk has the distribution of its rows in that table."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.es is None) == (self.distribution is None):
            raise ValueError("give either its es, or distribution: other_risks")
        return self


class OtherRisks(Section):
    market: OtherRisk | None = None
    """Market risk."""
    credit: OtherRisk | None = None
    """Credit risk."""
    life: OtherRisk | None = None
    """Life insurance risk."""
    health: OtherRisk | None = None
    """Health insurance risk."""

    def given(self) -> dict[str, OtherRisk]:
        return {name: risk for name, risk in self if risk}


class RiskPair(Section):
    a: Category
    """One risk."""
    b: Category
    """The other."""
    correlation: Annotated[float, Field(ge=-1, le=1)]
    """Their parameter in the Gaussian copula."""


class SstScenario(Section):
    probability: Share
    """That it occurs in the year."""
    loss: SignedAmount
    """By how much it lowers the risk-bearing capital; a loss is positive."""


class Sst(Section):
    risk_bearing_capital: SignedAmount
    """Before the MVM is deducted."""
    risks: OtherRisks = OtherRisks()
    """The risks beside non-life insurance risk, which the product does not model."""
    correlations: Annotated[tuple[RiskPair, ...], Field(validate_default=True)] = ()
    """Every pair of these risks and non_life. There are no defaults."""
    scenarios: dict[Name, SstScenario] = {}
    """By name. At most one occurs in a year, independently of the risks."""
    expected_financial_result: SignedAmount = 0.0
    """A profit is positive. It lowers the one-year risk capital."""
    non_hedgeable_factor: Share | None = None
    """Times the market ES, it is added to the MVM. Left out, nothing is added."""
    other_mvm: Amount = 0.0
    """The MVM of life and health business."""

    @field_validator("correlations")
    @classmethod
    def _form_a_matrix(
        cls, pairs: tuple[RiskPair, ...], info: ValidationInfo
    ) -> tuple[RiskPair, ...]:
        if "risks" in info.data:
            names = [NON_LIFE, *info.data["risks"].given()]
            try:
                correlation_matrix(names, [(p.a, p.b, p.correlation) for p in pairs])
            except InputError as refusal:
                raise ValueError(refusal.findings[0].message) from None
        return pairs

    @field_validator("scenarios")
    @classmethod
    def _exclude_each_other(cls, scenarios: dict[str, SstScenario]) -> dict[str, SstScenario]:
        if (total := math.fsum(each.probability for each in scenarios.values())) > 1 + 1e-9:
            raise ValueError(
                f"at most one scenario occurs in a year, but the probabilities sum to {total:g}"
            )
        return scenarios

    @field_validator("non_hedgeable_factor")
    @classmethod
    def _has_a_market_risk(cls, factor: float | None, info: ValidationInfo) -> float | None:
        if factor and "risks" in info.data and not info.data["risks"].market:
            raise ValueError("it multiplies the market ES, so it needs sst.risks.market")
        return factor
