"""The terms of a stop loss."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from schemas.settings.base import Amount
from schemas.settings.treaties.base import AnnualTerms, Cover, layer_in_words, limit, treaty_kind
from standre.retrocession.treaties import RetroYear, StopLoss


@treaty_kind
class StopLossTerms(AnnualTerms):
    title: ClassVar[str] = "Stop loss"

    kind: Literal["stop_loss"]
    """A layer on the annual loss of AEP, IE1 and NE."""
    attachment: Amount
    """At 100%."""
    cover: Cover
    """At 100%, or the word `unlimited`."""
    expected_loss: Amount | None = None
    """For an inward stop loss, which needs it: your share's expected loss, not discounted. The MVM
    and the INFL scenarios take it in place of the cedant's planned losses."""

    def treaty(self, retro_year: RetroYear | None) -> StopLoss:
        return StopLoss(
            **self.common_terms(),
            retro_year=retro_year,
            attachment=self.attachment,
            cover=limit(self.cover),
            expected_loss=self.expected_loss or 0.0,
        )

    def own_clauses(self) -> Iterator[str]:
        yield layer_in_words(self.cover, self.attachment)

    def check_side(self, is_inward: bool) -> None:
        # On event segments alone, it replaces no planned losses.
        is_needed = is_inward and bool(self.segments)
        if is_needed and self.expected_loss is None:
            raise ValueError(f"{self.name} needs its expected_loss, for the MVM and INFL")
        if not is_needed and self.expected_loss is not None:
            reason = "covers no AEP segment" if is_inward else "is outward"
            raise ValueError(f"{self.name} {reason}, so its expected_loss has no effect")

    def magnitudes(self) -> Iterator[tuple[str, float]]:
        """A remote layer's expected loss is rightly tiny."""
        return ((name, amount) for name, amount in super().magnitudes() if name != "expected_loss")

    @property
    def annual_attachment(self) -> float:
        return self.attachment
