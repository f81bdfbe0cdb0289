"""Treaties of one order see the same loss. Do they pay too much of it, or leave a gap?"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import scipy

from standre.arrays import BoolArray, FloatArray
from standre.retrocession.layout import Side
from standre.retrocession.portions import Portions
from standre.retrocession.retro_years import interval_edges, middles
from standre.retrocession.treaties import AnnualTreaty, Segment, Treaty

_ROUNDING = 1e-6


class Slice(NamedTuple):
    """A band of a loss to `segment` alone, and how much of it `treaties` place together.

    For a gap, `placed` is 0 and the treaties are the layers below and above it.
    """

    segment: str
    bottom: float
    top: float
    placed: float
    treaties: tuple[Treaty, ...]


class Overdraft(NamedTuple):
    """`treaties` return `recovered` to `segment`, more than its part of `losses`.

    `later` is a treaty that covers only some of their segments, and so depends on that split.
    """

    segment: str
    losses: dict[str, float]
    recovered: float
    treaties: tuple[Treaty, ...]
    later: Treaty


def overpaying(side: Side) -> Iterator[list[Treaty]]:
    """Each set of treaties that together could recover more than the loss that they see."""
    for group, by_event in _linked_groups(side):
        for treaties, seen in _views(side, group, by_event):
            if all(_are_apart(side, *pair, by_event) for pair in combinations(treaties, 2)):
                continue
            covered = tuple(side.covered[treaty] for treaty in treaties)
            if culprits := _on_the_worst_loss(treaties, covered, seen):
                yield [treaties[number] for number in culprits]
                break


def _views(
    side: Side, group: list[Treaty], by_event: bool
) -> list[tuple[tuple[Treaty, ...], tuple[float, ...]]]:
    """Sets of treaties, with the proportion that each sees of what they must not exceed.

    That is the whole loss for the whole group. For treaties whose retro years share a portion, it
    is only what those retro years cover.
    """
    if not any(treaty.retro_year for treaty in group):
        return [(tuple(group), (1.0,) * len(group))]
    dates = middles(interval_edges(treaty.retro_year for treaty in group))
    seen = np.array([_seen(side, treaty, dates, by_event) for treaty in group])
    views = [(tuple(group), tuple(each)) for each in seen.T]
    for segment, cut in (side.event_portions if by_event else side.annual_portions).items():
        covers = {
            treaty: cut.covers[treaty.retro_year]
            for treaty in group
            if treaty.retro_year in cut.covers and segment in side.covered[treaty]
        }
        for portion, interval in np.argwhere(cut.sizes > 0):
            sharing = {
                t: each[:, interval] for t, each in covers.items() if each[portion, interval]
            }
            if len(sharing) > 1:
                sizes, parts = cut.sizes[:, interval], np.array(list(sharing.values()))
                views.append(
                    (tuple(sharing), tuple(parts @ sizes / sizes[parts.any(axis=0)].sum()))
                )
    return list(dict.fromkeys(views))


def overlaps(side: Side) -> list[Slice]:
    """The slices that are placed above 100%: the highest placement of each set of treaties."""
    found: dict[tuple[Treaty, ...], Slice] = {}
    for segment, bands in _towers(side):
        edges = sorted({edge for band in bands.values() for edge in band})
        for bottom, top in pairwise(edges):
            inside = [t for t, (low, high) in bands.items() if low <= bottom and top <= high]
            placed, treaties = _most_at_one_time(inside)
            if placed > 1 + _ROUNDING and top - bottom > _ROUNDING * max(bottom, 1):
                first = found.get(treaties)
                if first and (first.segment, first.top) == (segment.name, bottom):
                    found[treaties] = first._replace(top=top)
                elif not first:
                    found[treaties] = Slice(segment.name, bottom, top, placed, treaties)
    return list(found.values())


def overdrafts(side: Side) -> list[Overdraft]:
    """Where a segment's net loss can be negative, and a later treaty is affected by that.

    A recovery goes back pro rata. So a layer on one segment, beside a layer on that segment and
    another, can return more to the first than it lost, and leaves the other too much.
    """
    found: dict[tuple[Treaty, ...], Overdraft] = {}
    for group, by_event in _groups(side):
        for segment in side.segments:
            treaties = [treaty for treaty in group if segment in side.covered[treaty]]
            sets = {frozenset(side.covered[treaty]) for treaty in treaties}
            if len(sets) < 2:
                continue
            for other in sorted(frozenset.union(*sets) - frozenset.intersection(*sets)):
                telling_apart = (
                    later
                    for later in side.treaties
                    if later.order > group[0].order
                    and (segment in side.covered[later]) != (other in side.covered[later])
                )
                if (later := next(telling_apart, None)) and (
                    worst := _overdraft(side, treaties, by_event, (segment, other), later)
                ):
                    found.setdefault(worst.treaties, worst)
    return list(found.values())


def _overdraft(
    side: Side, group: list[Treaty], by_event: bool, pair: tuple[Segment, Segment], later: Treaty
) -> Overdraft | None:
    """The largest one of the first segment, among losses to both that reach the layers' edges."""
    bottoms, tops, least = np.array([(*treaty.layer, treaty.least_loss) for treaty in group]).T
    shares = np.array([treaty.share for treaty in group])
    sees_both = np.array([pair[1] in side.covered[treaty] for treaty in group])
    edges = np.array([edge for edge in {*least, *tops} if 0 < edge < math.inf] or [1.0])
    dates = middles(interval_edges(treaty.retro_year for treaty in group))
    worst, most = None, _ROUNDING * edges.max()
    for seen in np.array([_seen(side, treaty, dates, by_event) for treaty in group]).T:
        sizes = np.unique(np.outer([*edges, 10 * edges.max()], 1 / seen[seen > 0]))
        for own, both in combinations(sizes, 2):
            losses = np.where(sees_both, both, own)
            paid = shares * np.clip(seen * losses - bottoms, 0, tops - bottoms)
            paid *= seen * losses >= least - _ROUNDING
            if (recovered := float(paid @ (own / losses))) - own > most:
                paying = tuple(t for t, amount in zip(group, paid, strict=True) if amount)
                amounts = {pair[0].name: float(own), pair[1].name: float(both - own)}
                worst = Overdraft(pair[0].name, amounts, recovered, paying, later)
                most = recovered - own
    return worst


def gaps(side: Side) -> list[Slice]:
    """The slices between two layers of a tower that no layer places."""
    found: dict[tuple[Treaty, ...], Slice] = {}
    for segment, bands in _towers(side):
        layers = sorted((t for t in bands if not _is_proportional(t)), key=bands.__getitem__)
        for number, upper in enumerate(layers[1:], start=1):
            lower = max(layers[:number], key=lambda treaty: bands[treaty][1])
            bottom, top = bands[lower][1], bands[upper][0]
            if top - bottom > _ROUNDING * top:
                found.setdefault(
                    (lower, upper), Slice(segment.name, bottom, top, 0, (lower, upper))
                )
    return list(found.values())


def _is_proportional(treaty: Treaty) -> bool:
    return isinstance(treaty, AnnualTreaty) and treaty.is_proportional


def _groups(side: Side) -> Iterator[tuple[list[Treaty], bool]]:
    """The treaties of one order that share an event's loss, and those that share a year's."""
    for stage in side.stages:
        if any(side.by_event[treaty] for treaty in stage):
            yield [t for t in stage if t.per_event or _is_proportional(t)], True
        yield [t for t in stage if not t.per_event], False


def _linked_groups(side: Side) -> Iterator[tuple[list[Treaty], bool]]:
    """The groups, split as far as their treaties have no segment in common."""
    for group, by_event in _groups(side):
        linked: list[set[Segment]] = []
        for treaty in group:
            own = set(side.covered[treaty])
            touched = [each for each in linked if each & own]
            linked = [each for each in linked if not each & own] + [own.union(*touched)]
        for segments in linked:
            if part := [t for t in group if not segments.isdisjoint(side.covered[t])]:
                yield part, by_event


def _seen(side: Side, treaty: Treaty, dates: FloatArray, by_event: bool) -> FloatArray:
    """The proportion that a treaty sees of a loss at each date."""
    if treaty.retro_year and by_event and side.by_event[treaty]:
        return treaty.retro_year.share_at(dates)
    return np.full(dates.size, treaty.annual_share)


def _towers(side: Side) -> Iterator[tuple[Segment, dict[Treaty, tuple[float, float]]]]:
    """For each order and portion of a loss, the band of the whole loss in which each treaty pays.

    A treaty that sees half of a loss attaches where that loss is twice its attachment.
    """
    for group, by_event in _groups(side):
        for segment, portions in (
            side.event_portions if by_event else side.annual_portions
        ).items():
            treaties = [t for t in group if segment in side.covered[t]]
            covers = {t: _covers(portions, t) for t in treaties}
            seen = {t: (covers[t] * portions.sizes).sum(axis=0) for t in treaties}
            for portion, interval in np.argwhere(portions.sizes > 0):
                yield (
                    segment,
                    {
                        t: (t.least_loss / seen[t][interval], t.layer[1] / seen[t][interval])
                        for t in treaties
                        if covers[t][portion, interval] and t.share
                    },
                )


def _covers(portions: Portions, treaty: Treaty) -> BoolArray:
    """An annual treaty beside a layer has a retro year that the events' portions do not know."""
    year = treaty.retro_year
    return portions.seen_by(year if year in portions.covers else None)


def _most_at_one_time(treaties: Sequence[Treaty]) -> tuple[float, tuple[Treaty, ...]]:
    """The most that treaties on one slice place together. A back-up cover waits for its turn."""

    def paying_with(one: Treaty) -> tuple[Treaty, ...]:
        start = max(one.annual_layer[0], 0) + _ROUNDING
        return tuple(
            other
            for other in treaties
            if other.layer != one.layer or other.annual_layer[0] <= start < other.annual_layer[1]
        )

    together = [(sum(t.share for t in each), each) for each in map(paying_with, treaties)]
    return max(together, key=lambda each: each[0], default=(0.0, ()))


def _are_apart(side: Side, one: Treaty, other: Treaty, by_event: bool) -> bool:
    """Whether two treaties can never pay for the same piece of a loss."""
    shared = set(side.covered[one]).intersection(side.covered[other])
    if not shared:
        return True
    years = one.retro_year, other.retro_year
    same_part = nested = years[0] == years[1]
    if not same_part:
        all_portions = side.event_portions if by_event else side.annual_portions
        cuts = [all_portions[segment] for segment in shared if segment in all_portions]
        if not all(year is None or year in cut.covers for cut in cuts for year in years):
            return False
        seen = [[cut.seen_by(year) & (cut.sizes > 0) for year in years] for cut in cuts]
        if not any((first & second).any() for first, second in seen):
            return True
        same_part = all((first == second).all() for first, second in seen)
        # They see the same loss whenever both see any.
        nested = all(
            (first == second)[:, (first & second).any(axis=0)].all() for first, second in seen
        )
    if side.covered[one] != side.covered[other] or not nested:
        return False
    ranges = [one.layer, other.layer]
    if same_part and one.layer == other.layer and one.least_loss == other.least_loss:
        # A back-up cover: the same layer, from where the other's annual limit ends.
        ranges = [one.annual_layer, other.annual_layer]
    lower, upper = sorted(ranges)
    return lower[1] <= upper[0] + _ROUNDING


@lru_cache(maxsize=256)
def _on_the_worst_loss(
    group: tuple[Treaty, ...], covered: tuple[tuple[Segment, ...], ...], seen: tuple[float, ...]
) -> tuple[int, ...]:
    """Which treaties pay on the loss whose recoveries exceed it most, if there is such a loss.

    Each sees the proportion `seen` of it. Finding it is a small mixed-integer programme, whose
    unknowns are the loss to each segment, what each treaty pays at 100%, and whether it attaches.
    """
    segments = sorted({segment for own in covered for segment in own})
    sees = np.array(seen)[:, np.newaxis] * [[s in own for s in segments] for own in covered]
    bottoms, tops, least = np.array([(*treaty.layer, treaty.least_loss) for treaty in group]).T
    unit = max(edge for edge in (1e-9, *least, *tops) if edge < math.inf)
    covers = np.minimum((tops - bottoms) / unit, 1000.0)
    bottoms, least = bottoms / unit, least / unit
    count, cells = sees.shape
    paid = np.eye(count)
    limits = np.block(
        [
            [0 * sees, paid, -np.diag(covers)],
            [-sees, paid, np.diag(bottoms)],
            [-sees, 0 * paid, np.diag(least)],
        ]
    )
    shares = np.array([treaty.share for treaty in group])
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
    subjects = sees @ losses
    payments = shares * np.clip(subjects - bottoms, 0, covers) * (subjects >= least - _ROUNDING)
    if payments.sum() <= losses.sum() * (1 + _ROUNDING) + _ROUNDING:
        return ()
    return tuple(np.flatnonzero(payments > _ROUNDING).tolist())
