"""Treaties, and the retro years that they belong to (§4.3, §4.6, §7.5)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.settings.base import Amount, Name, NonNegative, Pattern, PositiveAmount, Section, Share

TREATY_LISTS = ("inward", "retrocession")


class TreatyTerms(Section):
    name: Name
    """Unique among all treaties."""
    segments: Annotated[tuple[Name, ...], Field(min_length=1)]
    """IE1 or NE model segments for an xol; AEP model segments for the other kinds."""
    share: Share = 1.0
    """The share that is placed."""
    retro_year: Name | None = None
    """One of retro_years.shares. Left out, it covers the whole current accident year."""
    prior_losses: Amount = 0.0
    """Already incurred under the contract, at 100%: an xol's losses to the layer, or the subject
    losses of another kind (§7.4)."""


class LayerTerms(TreatyTerms):
    attachment: Amount
    """At 100%."""
    cover: PositiveAmount | Literal["unlimited"]
    """At 100%, or the word `unlimited`."""


class XolTerms(LayerTerms):
    kind: Literal["xol"]
    """Excess of loss for each event."""
    order: int = 1
    """Treaties apply by ascending order; those of one order see the same loss."""
    aggregate_deductible: Amount = 0.0
    """At 100%."""
    premium: Amount | None = None
    """At 100%; the base of the reinstatement premiums."""
    reinstatements: Annotated[tuple[NonNegative, ...], Field(max_length=100)] | None = None
    """The rate of each, pro rata to amount. Left out, they are unlimited and free."""

    @model_validator(mode="after")
    def _reinstatements_can_be_priced(self) -> Self:
        if self.reinstatements is not None and self.cover == "unlimited":
            raise ValueError("an unlimited cover cannot be reinstated; leave reinstatements out")
        if any(self.reinstatements or ()) and self.premium is None:
            raise ValueError("paid reinstatements need the treaty's premium")
        return self


class ScalePoint(Section):
    loss_ratio: NonNegative
    """Ceded losses over ceded premium."""
    commission: Share
    """Commission at that loss ratio."""


class ProfitCommission(Section):
    share: Share
    """Share of the retrocessionaire's profit that is paid back."""
    expenses: Share = 0.0
    """Deducted from the profit, as a share of premium: fixed commission and margin."""


class QuotaShareTerms(TreatyTerms):
    kind: Literal["quota_share"]
    """A share of the annual loss of AEP, IE1 and NE."""
    order: int = 2
    """Treaties apply by ascending order; those of one order see the same loss."""
    premium: PositiveAmount | None = None
    """At 100%, before `share`; the base of the commissions. It is the premium for the losses that
    the treaty sees: those of its retro year up to the year's end, and its prior_losses."""
    sliding_scale: tuple[ScalePoint, ...] = ()
    """Commission by loss ratio: linear between the points, flat outside."""
    profit_commission: ProfitCommission | None = None
    """On premium less losses, sliding commission and expenses."""

    @model_validator(mode="after")
    def _commissions_can_be_computed(self) -> Self:
        if (self.sliding_scale or self.profit_commission) and self.premium is None:
            raise ValueError("a sliding scale or profit commission needs the treaty's premium")
        if self.prior_losses and not (self.sliding_scale or self.profit_commission):
            raise ValueError("prior_losses move only a sliding scale or a profit commission")
        ratios = [point.loss_ratio for point in self.sliding_scale]
        if len(ratios) == 1 or ratios != sorted(set(ratios)):
            raise ValueError("a sliding scale needs two or more points, by rising loss_ratio")
        return self


class StopLossTerms(LayerTerms):
    kind: Literal["stop_loss"]
    """A layer on the annual loss of AEP, IE1 and NE."""
    order: int = 3
    """Treaties apply by ascending order; those of one order see the same loss."""
    premium: Amount | None = None
    """At 100%. Being fixed, it belongs in expected_result and moves no risk figure."""
    expected_loss: Amount | None = None
    """For an inward stop loss, which needs it: your share's expected loss, not discounted. The MVM
    and the INFL scenarios take it in place of the cedant's planned losses."""


Terms = Annotated[XolTerms | QuotaShareTerms | StopLossTerms, Field(discriminator="kind")]


class RetroYears(Section):
    intervals: Pattern = (1.0,)
    """The lengths of the parts of the current year (a in §7.5)."""
    shares: dict[Name, tuple[Share, ...]] = {}
    """For each retro year, the share that it covers of a loss in each interval (b in §7.5)."""
    annual_shares: dict[Name, Share] = {}
    """A retro year's share of the annual loss (§7.6). Left out, the mean of its shares."""

    @model_validator(mode="after")
    def _shares_fit_the_intervals(self) -> Self:
        for name, shares in self.shares.items():
            if len(shares) != len(self.intervals):
                raise ValueError(f"{name} needs {len(self.intervals)} shares, one an interval")
        for name in self.annual_shares.keys() - self.shares.keys():
            raise ValueError(f"annual_shares names {name}, which is not in shares")
        return self
