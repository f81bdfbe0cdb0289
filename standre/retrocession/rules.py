"""Which sets of treaties the aggregation can honour."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy

from standre.arrays import FloatArray
from standre.errors import Finding, InputError
from standre.retrocession.treaties import (
    ExcessOfLoss,
    PerEventTreaty,
    QuotaShare,
    Segment,
    Treaty,
)

_ROUNDING = 1e-6


@dataclass(frozen=True)
class _Listed:
    """A treaty, where it stands in the settings, and the losses that it applies to."""

    treaty: Treaty
    side: str
    position: int
    covered: frozenset[Segment]

    @property
    def per_event(self) -> bool:
        return isinstance(self.treaty, PerEventTreaty)

    @property
    def retro_year(self) -> str | None:
        return self.treaty.retro_year.name if self.treaty.retro_year else None

    @property
    def stage(self) -> tuple[bool, int]:
        return self.side == "retrocession", self.treaty.order

    def refusal(self, term: str, message: str, section: str = "") -> Finding:
        column = f"{self.side}.{self.position}.{term}"
        return Finding(message, rule="treaties", section=section, table="settings", column=column)


def check(
    inward: Sequence[Treaty],
    outward: Sequence[Treaty],
    aep_segment_of: Mapping[str, str],
    aep_segments: Collection[str] = (),
) -> None:
    """Refuse, with all reasons at once, treaties that cannot be applied as they are written.

    `aep_segment_of` maps each IE1 and NE segment to its AEP model segment, and `aep_segments` adds
    the AEP model segments to which none is mapped.
    """
    listed = [
        _Listed(treaty, side, position, frozenset(treaty.covered(aep_segment_of)))
        for side, treaties in (("inward", inward), ("retrocession", outward))
        for position, treaty in enumerate(treaties)
    ]
    findings = [
        *_names(listed, aep_segment_of.keys(), {*aep_segments, *aep_segment_of.values()}),
        *_inuring(listed),
        *_retro_years(listed),
        *_overlaps(listed),
    ]
    if findings:
        raise InputError({str(finding): finding for finding in findings}.values())


def _names(
    listed: Sequence[_Listed], event_segments: Collection[str], aep_segments: Collection[str]
) -> Iterator[Finding]:
    for number, each in enumerate(listed):
        name, segments = each.treaty.name, each.treaty.segments
        if any(earlier.treaty.name == name for earlier in listed[:number]):
            yield each.refusal("name", f"another treaty is called {name}; rename one.")
        if len(set(segments)) < len(segments) or not segments:
            yield each.refusal("segments", f"{name} must name each of its segments once.")
        kind, known = ("IE1 or NE", event_segments) if each.per_event else ("AEP", aep_segments)
        for segment in segments:
            if segment not in known:
                choice = f"choose from {', '.join(sorted(known))}" if known else "the case has none"
                message = f"{name} needs {kind} model segments, and {segment} is not one; {choice}."
                yield each.refusal("segments", message, "4.3.4")


def _inuring(listed: Sequence[_Listed]) -> Iterator[Finding]:
    """An annual recovery cannot be traced to events, unless it is a fixed share of each."""
    for annual in (each for each in listed if not each.per_event):
        proportional = isinstance(annual.treaty, QuotaShare)
        for layer in (each for each in listed if each.per_event and each.covered & annual.covered):
            first, second = annual.treaty.name, layer.treaty.name
            if annual.stage < layer.stage and (annual.retro_year or not proportional):
                remedy = (
                    f"Give {first} a higher order than {second}."
                    if annual.side == layer.side
                    else f"Take these segments out of {second}, or apply {first} to the data."
                )
                yield annual.refusal(
                    "order",
                    f"{first} comes before {second} on the same losses, but its recovery is known "
                    f"only by year, and {second} needs it by event. {remedy}",
                    "4.3.1",
                )
            elif annual.stage == layer.stage and not proportional:
                yield annual.refusal(
                    "order",
                    f"{first} and {second} have the same order, so both could pay for the same "
                    f"loss. Give {first} a higher order.",
                    "4.3.1",
                )


def _retro_years(listed: Sequence[_Listed]) -> Iterator[Finding]:
    dated = [(each, year) for each in listed if (year := each.treaty.retro_year)]
    for each, _ in dated:
        for segment in sorted(each.covered):
            years = {
                year.name: year
                for other, year in dated
                if (other.side, other.per_event) == (each.side, each.per_event)
                and segment in other.covered
            }
            shares = [y.shares if each.per_event else (y.annual_share,) for y in years.values()]
            most = max(map(sum, zip(*shares, strict=True)))
            if most > 1 + _ROUNDING:
                yield Finding(
                    f"the retro years {', '.join(sorted(years))} together cover {most:.4g} of a "
                    f"loss to {segment.name}. Their shares must not sum to more than 1.",
                    rule="treaties",
                    section="7.5" if each.per_event else "7.6",
                    table="settings",
                    column="retro_years.shares",
                )
                break


def _overlaps(listed: Sequence[_Listed]) -> Iterator[Finding]:
    for stage in sorted({each.stage for each in listed}):
        together = [each for each in listed if each.stage == stage]
        by_year = [each for each in together if not each.per_event]
        by_event = [e for e in together if e.per_event or isinstance(e.treaty, QuotaShare)]
        for group in (by_event, by_year):
            if culprits := _paying_too_much(group):
                yield culprits[-1].refusal(
                    "order",
                    f"{' and '.join(each.treaty.name for each in culprits)} have the same order, "
                    "so they see the same loss, and together they could recover more than that "
                    "loss. Check their layers and shares, or give them different orders.",
                )


def _are_apart(one: _Listed, other: _Listed) -> bool:
    """Whether two treaties can never pay for the same piece of a loss."""
    years = {one.retro_year, other.retro_year}
    if one.covered.isdisjoint(other.covered) or (len(years) == 2 and None not in years):
        return True
    a, b = one.treaty, other.treaty
    # A layer of one retro year sees the same loss as any other, if it sees all of it or nothing.
    shares = {share for each in (a, b) if each.retro_year for share in each.retro_year.shares}
    see_alike = len(years) == 1 or (one.per_event and other.per_event and shares <= {0, 1})
    if one.covered != other.covered or not see_alike:
        return False
    ranges = [a.layer, b.layer]
    same_layer = a.layer == b.layer and len(years) == 1
    if isinstance(a, ExcessOfLoss) and isinstance(b, ExcessOfLoss) and same_layer:
        # A back-up cover: the same layer, from where the other's annual limit ends.
        starts = [(each, each.aggregate_deductible - each.prior_losses) for each in (a, b)]
        ranges = [(start, start + each.annual_limit) for each, start in starts]
    lower, upper = sorted(ranges)
    return lower[1] <= upper[0] + _ROUNDING


def _paying_too_much(group: Sequence[_Listed]) -> list[_Listed]:
    """The treaties that together pay more than a loss, at some time of the year."""
    if all(_are_apart(*pair) for pair in combinations(group, 2)):
        return []
    years = [each.treaty.retro_year for each in group]
    starts = np.unique([0.0, *(end for y in years if y for end in np.cumsum(y.intervals[:-1]))])
    seen = [
        year.share_at(starts)
        if year and each.per_event
        else np.full(starts.size, each.treaty.annual_share)
        for each, year in zip(group, years, strict=True)
    ]
    overpaid = (_on_the_worst_loss(group, shares) for shares in np.unique(seen, axis=1).T)
    return next(filter(None, overpaid), [])


def _on_the_worst_loss(group: Sequence[_Listed], seen: FloatArray) -> list[_Listed]:
    """The treaties that pay on the loss whose recoveries exceed it most, if there is such a loss.

    Each sees the proportion `seen` of it. Finding it is a small mixed-integer programme, whose
    unknowns are the loss to each segment, what each treaty pays at 100%, and whether it attaches.
    """
    segments = sorted({segment for each in group for segment in each.covered})
    sees = seen[:, np.newaxis] * [[s in each.covered for s in segments] for each in group]
    bottoms, tops = np.array([each.treaty.layer for each in group]).T
    unit = max(edge for edge in (1e-9, *bottoms, *tops) if edge < math.inf)
    bottoms, covers = bottoms / unit, np.minimum((tops - bottoms) / unit, 1000.0)
    count, cells = sees.shape
    paid = np.eye(count)
    limits = np.block([[0 * sees, paid, -np.diag(covers)], [-sees, paid, np.diag(bottoms)]])
    shares = np.array([each.treaty.share for each in group])
    whether = np.arange(cells + 2 * count) >= cells + count
    worst = scipy.optimize.milp(
        np.concatenate([np.ones(cells), -shares, np.zeros(count)]),
        integrality=whether.astype(np.int64),
        bounds=scipy.optimize.Bounds(0, np.where(whether, 1, np.inf)),
        constraints=scipy.optimize.LinearConstraint(limits, ub=0),
    )
    if worst.x is None:
        raise RuntimeError(f"the check of the treaties failed: {worst.message}")
    losses = worst.x[:cells]
    payments = shares * np.clip(sees @ losses - bottoms, 0, covers)
    if payments.sum() <= losses.sum() * (1 + _ROUNDING) + _ROUNDING:
        return []
    return [each for each, payment in zip(group, payments, strict=True) if payment > _ROUNDING]
