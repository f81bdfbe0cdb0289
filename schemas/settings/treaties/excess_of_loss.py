"""The terms of an excess of loss."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from schemas.settings.base import Amount, NonNegative, PositiveAmount
from schemas.settings.treaties.base import PerEventTerms, as_given, limit, per_cent, treaty_kind
from standre.retrocession.treaties import ExcessOfLoss, RetroYear


@treaty_kind
class XolTerms(PerEventTerms):
    title: ClassVar[str] = "Excess of loss"

    kind: Literal["xol"]
    """Excess of loss for each event."""
    premium: Amount | None = None
    """At 100%; the base of the reinstatement premiums."""
    franchise: Amount = 0.0
    """At 100%. A loss below it recovers nothing; from it on, the layer applies as usual."""
    aggregate_deductible: Amount = 0.0
    """At 100%."""
    aggregate_limit: PositiveAmount | None = None
    """The most that it pays in its year, at 100%, after the aggregate deductible."""
    reinstatements: Annotated[tuple[NonNegative, ...], Field(max_length=100)] | None = None
    """The rate of each, pro rata to amount. Left out, they are unlimited and free."""
    pro_rata_time: bool = False
    """Whether reinstatements are also pro rata to the unexpired time."""
    period: Annotated[tuple[float, ...], Field(max_length=2)] | None = None
    """For pro_rata_time: inception and expiry, in years from the start of the current year, such as
    [0.25, 1.25]. Left out, a losses-occurring retro year gives it."""

    @model_validator(mode="after")
    def _reinstatements_can_be_priced(self) -> Self:
        if self.reinstatements is not None and self.cover == "unlimited":
            raise ValueError("an unlimited cover cannot be reinstated; leave reinstatements out")
        if any(self.reinstatements or ()) and self.premium is None:
            raise ValueError("paid reinstatements need the treaty's premium")
        if self.pro_rata_time and not any(self.reinstatements or ()):
            raise ValueError("pro_rata_time needs paid reinstatements; give them, or remove it")
        if self.period is not None and not self.pro_rata_time:
            raise ValueError(
                "period only prices reinstatements that are pro_rata_time. To limit the dates "
                "that are covered, give a retro_year"
            )
        if self.period is not None and len(self.period) != 2:
            raise ValueError("period needs the inception and the expiry, such as [0.25, 1.25]")
        return self

    def treaty(self, retro_year: RetroYear | None) -> ExcessOfLoss:
        return ExcessOfLoss(
            **self.common_terms(),
            retro_year=retro_year,
            franchise=self.franchise,
            aggregate_deductible=self.aggregate_deductible,
            aggregate_limit=limit(self.aggregate_limit),
            reinstatements=self.reinstatements,
            pro_rata_time=self.pro_rata_time,
            period=(self.period[0], self.period[1]) if self.period else None,
        )

    def own_clauses(self) -> Iterator[str]:
        yield from super().own_clauses()
        for term in ("franchise", "aggregate_deductible", "aggregate_limit"):
            if amount := getattr(self, term):
                yield f"{term.replace('_', ' ')} {as_given(amount)}"
        if rates := self.reinstatements:
            timing = ", pro rata to time" if self.pro_rata_time else ""
            yield f"reinstated at {', '.join(map(per_cent, rates))}{timing}"
        elif rates is not None:
            yield "no reinstatement"
        elif self.cover != "unlimited":
            yield f"{'' if self.aggregate_limit else 'unlimited '}free reinstatements"
        if self.period:
            yield f"period {' to '.join(map(as_given, self.period))}"

    def idle_terms(self) -> Iterator[tuple[str, str]]:
        if 0 < self.franchise <= self.attachment:
            yield (
                "franchise",
                "it is not above the attachment. Give the whole loss that triggers it.",
            )
        if self.aggregate_limit and self.reinstatements is not None:
            reinstated = limit(self.cover) * (1 + len(self.reinstatements))
            if self.aggregate_limit > reinstated * (1 + 1e-9):
                yield (
                    "aggregate_limit",
                    f"the cover and its reinstatements end at {as_given(reinstated)} already. "
                    "Add reinstatements, or remove it.",
                )

    def ratios(self) -> Iterator[tuple[str, float]]:
        return ((f"reinstatements.{n}", rate) for n, rate in enumerate(self.reinstatements or ()))
