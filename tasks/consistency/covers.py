"""The outward covers against the losses that they are bought for."""

import math
from collections.abc import Iterator

from schemas.settings.treaties.base import PerEventTerms
from schemas.settings.treaties.stop_loss import StopLossTerms
from schemas.tables.results.attritional import AepPartRow
from schemas.terms import TREATY_RATES, in_sst_currency
from tasks.consistency.comparison import Comparison, Volumes, at_setting
from tasks.pipeline.step import Inputs

_TIMES_LARGEST_LOSS = 3.0
_TIMES_ATTACHMENT = 15.0

# The most cover that draws no warning, the figure from which it follows, and what that figure is.
Bound = tuple[float, float, str]


def outward_covers(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """A nought too many in a top layer takes the tail away, and overlaps no other layer."""
    for index, given in enumerate(inputs.settings.retrocession):
        setting = f"retrocession.{index}"
        terms = in_sst_currency(setting, given, inputs[TREATY_RATES])
        # Motor layers are sold without a limit, but no stop loss is.
        if isinstance(terms, PerEventTerms) and terms.cover != "unlimited":
            bounds = _of_layer(inputs, terms)
        elif isinstance(terms, StopLossTerms):
            bounds = _of_stop_loss(inputs, terms)
        else:
            continue
        if known := [bound for bound in bounds if 0 < bound[0] < math.inf]:
            most, reference, against = min(known)
            cover, size = math.inf, "unlimited, and so far above"
            if terms.cover != "unlimited":
                cover, size = terms.cover, f"{terms.cover:.4g}, {terms.cover / reference:.3g} times"
            yield Comparison(
                "implausible_cover",
                f"cover of {terms.name}",
                against,
                cover,
                reference,
                f"the cover of {terms.name} is {size} {against}, {reference:.4g}. Check it "
                "against the contract: it is the layer's width, without reinstatements. If it is "
                "right, waive this.",
                at_setting(f"{setting}.cover") | {"key": {"treaty": terms.name}},
                most=most + volumes.immaterial,
            )


def _of_layer(inputs: Inputs, terms: PerEventTerms) -> list[Bound]:
    largest = sum(_largest_loss(inputs, segment) for segment in terms.segments)
    # A remote layer may rightly lie above every known loss, and be as wide as it is high.
    return [
        (_TIMES_ATTACHMENT * terms.attachment, terms.attachment, "its attachment"),
        (
            max(_TIMES_LARGEST_LOSS * largest, terms.attachment) if largest else math.inf,
            largest,
            "the largest losses and scenarios of its segments",
        ),
    ]


def _largest_loss(inputs: Inputs, segment: str) -> float:
    """The largest that the case names, before the layers; infinite where that is not known."""
    settings = inputs.settings
    if (source := settings.nat_cat.segments.get(segment)) is None:
        if settings.ie1.basis == "netgross":
            return math.inf
        rows = inputs["ie1_severities"]
        return float(rows["severity"][rows["model_segment"] == segment].to_numpy().max(initial=0))
    if source.frequency:
        return source.cap or math.inf
    return max(
        float(table["amount"][table["segment"] == segment].to_numpy().max(initial=0))
        for table in (inputs["event_losses"], inputs["year_losses"])
    )


def _of_stop_loss(inputs: Inputs, terms: StopLossTerms) -> list[Bound]:
    """On events alone it is an aggregate cover, which may be of any width."""
    planned = sum(p.mean for p in inputs.rows(AepPartRow) if p.model_segment in terms.segments)
    if not planned:
        return []
    if planned > terms.attachment:
        return [(planned, planned, "the planned losses that it covers")]
    return [(terms.attachment, terms.attachment, "its attachment")]
