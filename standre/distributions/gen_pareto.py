"""The Gen Pareto distribution in the standard's parameters (§6.14.2)."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import is_number
from standre.arrays import FloatArray
from standre.errors import InputError


@dataclass(frozen=True)
class GenPareto:
    """A severity that starts as a Pareto with `alpha_initial` and ends as one with `alpha_tail`.

    With a `cap` the severity is min(X, cap): larger losses are cut to the cap, not dropped.

    Attributes:
        threshold: The smallest loss, above 0. Every amount of the distribution is in its unit.
        alpha_initial: The local Pareto alpha at the threshold, above 0.
        alpha_tail: The Pareto alpha of very large losses, above 0. The lower, the heavier the tail.
        cap: The largest loss, from the threshold upwards; None for no cap.

    >>> severity = GenPareto(threshold=1000, alpha_initial=2, alpha_tail=2)
    >>> round(severity.mean), round(severity.layer_mean(attachment=2000, cover=8000))
    (2000, 400)
    """

    threshold: float
    alpha_initial: float
    alpha_tail: float
    cap: float | None = None

    def __post_init__(self) -> None:
        for name in ("threshold", "alpha_initial", "alpha_tail"):
            value = getattr(self, name)
            if not (is_number(value) and 0 < value < math.inf):
                raise InputError(f"{name} must be a positive number, not {value}.")
        if self.cap is not None and not (
            is_number(self.cap) and self.threshold <= self.cap < math.inf
        ):
            raise InputError(
                f"cap must be a number from the threshold, {self.threshold}, upwards, "
                f"not {self.cap}. Leave it out for no cap."
            )

    def exceedance(self, amount: ArrayLike) -> FloatArray:
        """P[X >= amount].

        Args:
            amount: Losses in the unit of the threshold, of any shape.

        Returns:
            The probability that a loss reaches each, in the same shape.

        >>> GenPareto(1, 2, 2, cap=4).exceedance([0, 2, 4, 5]).tolist()
        [1.0, 0.25, 0.0625, 0.0]
        """
        amounts = np.asarray(amount, dtype=np.float64)
        uncapped = np.exp(-self.alpha_tail * self._log_distance(amounts))
        return np.where(amounts > self._largest, 0.0, uncapped)

    def quantile(self, probability: ArrayLike) -> FloatArray:
        """The amount that is not exceeded with this probability (§6.14.2.1).

        Args:
            probability: From 0 to 1, of any shape.

        Returns:
            Losses in the unit of the threshold, in the same shape.
        """
        return self.exceeded_with(1 - np.asarray(probability, dtype=np.float64))

    def exceeded_with(self, probability: ArrayLike) -> FloatArray:
        """The quantile counted from the top, which keeps its digits in the far tail.

        Args:
            probability: The chance of a larger loss, from 0 to 1, of any shape.

        Returns:
            Losses in the unit of the threshold, in the same shape.
        """
        with np.errstate(divide="ignore", over="ignore"):
            amounts: FloatArray = np.log(np.asarray(probability, dtype=np.float64))
            amounts *= -1 / self.alpha_tail
            amounts = np.exp(amounts)
        amounts -= 1
        amounts *= self.scale
        amounts += self.threshold
        return amounts if self.cap is None else np.clip(amounts, self.threshold, self.cap)

    @property
    def mean(self) -> float:
        """E[X], infinite for an uncapped tail alpha of 1 or less."""
        return self.layer_mean(attachment=0.0, cover=math.inf)

    @property
    def second_moment(self) -> float:
        """E[X²], infinite for an uncapped tail alpha of 2 or less.

        >>> round(GenPareto(1, 3, 3).second_moment, 9)
        3.0
        """
        if self.cap is None and self.alpha_tail <= 2:
            return math.inf
        span = self._log_distance(np.asarray(self._largest))
        first, second = (float(_exp_integral(power - self.alpha_tail, span)) for power in (1, 2))
        scale = self.scale
        return self.threshold**2 + 2 * scale * (self.threshold * first + scale * (second - first))

    def layer_mean(self, *, attachment: float, cover: float | Literal["unlimited"]) -> float:
        """E[min(cover, max(0, X − attachment))] (§6.14.2.3), for any attachment from 0.

        Args:
            attachment: Where the layer starts, in the unit of the threshold.
            cover: Its width in the same unit, or "unlimited".

        Returns:
            The layer's expected part of one loss. Times a frequency, it is the risk premium.

        >>> round(GenPareto(1, 1, 1).layer_mean(attachment=1, cover=math.e - 1), 12)
        1.0
        """
        cover = math.inf if isinstance(cover, str) and cover == "unlimited" else cover
        if not (
            is_number(attachment) and is_number(cover) and 0 <= attachment < math.inf and cover >= 0
        ):
            raise InputError(
                f"attachment and cover must be 0 or more, not {attachment} and {cover}."
            )
        certain = min(cover, max(self.threshold - attachment, 0.0))
        bottom, top = np.clip([attachment, attachment + cover], self.threshold, self._largest)
        return certain + float(self._exceedance_integral(bottom, top))

    def above(self, new_threshold: float) -> Self:
        """The distribution of the losses that reach a higher threshold (§6.14.2.2).

        Args:
            new_threshold: From the present threshold up to any cap, in the same unit.

        Returns:
            A Gen Pareto with the same tail alpha and cap.

        >>> GenPareto(1, 1, 2).above(3)
        GenPareto(threshold=3, alpha_initial=1.5, alpha_tail=2, cap=None)
        """
        if not self.threshold <= new_threshold <= self._largest:
            raise InputError(
                f"the new threshold, {new_threshold}, must not lie below the old one, "
                f"{self.threshold}, or above a cap: the distribution says nothing there."
            )
        alpha = self.alpha_tail * new_threshold / (self.scale + new_threshold - self.threshold)
        return replace(self, threshold=new_threshold, alpha_initial=alpha)

    def mean_between(self, rarer: ArrayLike, commoner: ArrayLike) -> FloatArray:
        """The mean of the losses whose exceedance probability lies between the two given.

        Args:
            rarer: The smaller exceedance probability of each slice, from 0.
            commoner: The larger one, up to 1, in the same shape.

        Returns:
            Each slice's mean loss, in the unit of the threshold.
        """
        rare, common = np.asarray(rarer, np.float64), np.asarray(commoner, np.float64)
        top, bottom = self.exceeded_with(rare), self.exceeded_with(common)
        beyond = rare * np.where(rare > 0, top - bottom, 0.0)
        means = bottom + (self._exceedance_integral(bottom, top) - beyond) / (common - rare)
        return np.asarray(np.clip(means, bottom, top))

    def stratum_means(self, count: int) -> FloatArray:
        """The mean over each of `count` strata of equal probability, in ascending order.

        Args:
            count: The number of strata.

        Returns:
            Losses of shape (count,), whose average is the mean.

        >>> GenPareto(1, 2, 2).stratum_means(4).round(3).tolist()
        [1.072, 1.271, 1.657, 4.0]
        """
        edges = np.linspace(1, 0, count + 1)
        return self.mean_between(edges[1:], edges[:-1])

    @property
    def scale(self) -> float:
        """Uncapped, P[X >= x] is (1 + (x − threshold) / scale) to the power −alpha_tail."""
        return self.threshold * self.alpha_tail / self.alpha_initial

    @property
    def _largest(self) -> float:
        return math.inf if self.cap is None else self.cap

    def _log_distance(self, amounts: FloatArray) -> FloatArray:
        """The scale on which the uncapped exceedance probability falls exponentially."""
        return np.log1p(np.maximum(amounts - self.threshold, 0.0) / self.scale)

    def _exceedance_integral(self, bottom: FloatArray, top: FloatArray) -> FloatArray:
        rate = 1 - self.alpha_tail
        span = np.log1p((top - bottom) / (self.scale + bottom - self.threshold))
        return self.scale * np.exp(rate * self._log_distance(bottom)) * _exp_integral(rate, span)


def _exp_integral(rate: float, span: FloatArray) -> FloatArray:
    """The integral of exp(rate·u) from 0 to span, without loss of digits as the rate nears 0."""
    return span if rate == 0 else np.expm1(rate * span) / rate
