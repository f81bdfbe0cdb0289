"""The stop loss."""

from dataclasses import dataclass

import numpy as np

from standre.arrays import FloatArray
from standre.plain.payoffs import StopLossPayoff
from standre.retrocession.treaties.base import AnnualTreaty


@dataclass(frozen=True, kw_only=True)
class StopLoss(AnnualTreaty):
    """Pays min(cover, max(0, S − attachment)) of the year's loss S.

    Args:
        name: Unique among a model's treaties.
        segments: The AEP model segments that it covers, with their IE1 and NE segments.
        event_segments: IE1 or NE model segments that it covers without their AEP model segment.
        order: Treaties apply by ascending order; those of one order see the same loss.
        share: The placed share, from 0 to 1. All amounts are at 100%, in the model's unit.
        retro_year: The contract period. Left out, the treaty covers the whole year.
        prior_losses: Subject losses that the contract has had already (§7.4).
        premium: Being fixed, it moves no risk figure.
        attachment: The part of the annual loss that is retained.
        cover: The most that it pays; `math.inf` for no limit.
        expected_loss: What an inward one is priced to pay. It plays no part in what it pays.

    >>> treaty = StopLoss(name="SL", segments=("fire",), attachment=330, cover=60, share=0.5)
    >>> treaty.recovery(np.array([300.0, 350.0, 500.0])).tolist()
    [0.0, 10.0, 30.0]
    """

    attachment: float
    cover: float
    expected_loss: float = 0.0

    def check_terms(self) -> None:
        super().check_terms()
        self.check_amounts("attachment", "expected_loss")
        self.check_limits("cover")

    @property
    def annual_limit(self) -> float:
        return self.cover

    @property
    def layer(self) -> tuple[float, float]:
        bottom = self.attachment - self.prior_losses
        return max(bottom, 0.0), max(bottom + self.cover, 0.0)

    def payable(self, counted: FloatArray) -> FloatArray:
        return np.clip(counted - self.attachment, 0.0, self.cover)

    def expected_share(self, subject_mean: float, left: float) -> float:
        """Its terms alone give no share, so it counts with its stated expected loss."""
        return self.expected_loss / subject_mean if subject_mean else 0.0

    def plain_payoff(self) -> StopLossPayoff:
        return StopLossPayoff(self)

    def why_not_exact(self) -> str | None:
        return "applies to the annual loss"
