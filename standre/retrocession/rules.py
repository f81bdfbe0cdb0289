"""Which sets of treaties the aggregation can honour."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from standre.errors import Finding, InputError
from standre.retrocession.layout import Side, retro_years_of
from standre.retrocession.placement import overpaying
from standre.retrocession.portions import Portions, SharesClashError
from standre.retrocession.programme import Programme
from standre.retrocession.treaties import AnnualTreaty, Treaty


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
    rules = _Rules(inward, outward, aep_segment_of)
    findings = [*rules.names({*aep_segments, *aep_segment_of.values()}), *rules.inuring()]
    for side in (rules.programme.inward, rules.programme.outward):
        findings += list(_retro_years(side)) or rules.payments(side)
    if findings:
        raise InputError({str(finding): finding for finding in findings}.values())


def listed(names: Sequence[str]) -> str:
    """Names for a sentence.

    >>> listed(["A", "B", "C"])
    'A, B and C'
    """
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


class _Rules:
    def __init__(
        self, inward: Sequence[Treaty], outward: Sequence[Treaty], aep_segment_of: Mapping[str, str]
    ) -> None:
        self.programme = Programme(inward, outward, aep_segment_of)
        self.event_segments = aep_segment_of.keys()
        self.places = [
            (f"{side}.{position}", treaty)
            for side, treaties in (("inward", inward), ("retrocession", outward))
            for position, treaty in enumerate(treaties)
        ]

    def refusal(self, treaty: Treaty, term: str, message: str, section: str = "") -> Finding:
        place = next(place for place, each in reversed(self.places) if each is treaty)
        return Finding(
            message,
            rule="treaties",
            section=section,
            table="settings",
            key={"treaty": treaty.name},
            column=f"{place}.{term}",
        )

    def names(self, aep_segments: Collection[str]) -> Iterator[Finding]:
        for number, (_, treaty) in enumerate(self.places):
            name, named = treaty.name, Counter(treaty.named_segments())
            if any(earlier.name == name for _, earlier in self.places[:number]):
                yield self.refusal(treaty, "name", f"another treaty is called {name}; rename one.")
            for term in (
                [term for (term, _), n in named.items() if n > 1] if named else ["segments"]
            ):
                yield self.refusal(treaty, term, f"{name} must name each of its segments once.")
            for term, segment in named:
                kind = "AEP" if segment.attritional else "IE1 or NE"
                known = aep_segments if segment.attritional else self.event_segments
                if segment.name in known:
                    continue
                choice = f"choose from {', '.join(sorted(known))}" if known else "the case has none"
                message = (
                    f"{name} needs {kind} model segments, and {segment.name} is not one; {choice}."
                )
                if segment.attritional and segment.name in self.event_segments:
                    message += f" To cover {segment.name} alone, name it in event_segments."
                yield self.refusal(treaty, term, message, "4.3.4")

    def inuring(self) -> Iterator[Finding]:
        """An annual recovery cannot be traced to events, unless it is a fixed share of each."""
        inward, outward = self.programme.inward, self.programme.outward
        ranked = [
            (
                (is_outward, treaty.order),
                treaty,
                {s for s in side.covered[treaty] if not s.attritional},
            )
            for is_outward, side in ((False, inward), (True, outward))
            for treaty in side.treaties
        ]
        for rank, annual, covered in ranked:
            if not isinstance(annual, AnnualTreaty):
                continue
            # By whether they are on its side: those that follow it, and need what it cannot give.
            following: dict[bool, list[str]] = defaultdict(list)
            beside = []
            for other_rank, other, other_covered in ranked:
                if other is annual or not other.sees_events or covered.isdisjoint(other_covered):
                    continue
                same_side = rank[0] == other_rank[0]
                # An outward layer must not recover what a corridor spares the company.
                is_traceable = annual.is_proportional and (same_side or not annual.gives_back)
                if rank < other_rank and not is_traceable:
                    following[same_side].append(other.name)
                elif rank == other_rank and not annual.is_proportional:
                    beside.append(other.name)
            first = annual.name
            for same_side, names in following.items():
                remedy = (
                    f"Give {first} a higher order."
                    if same_side
                    else f"Take these segments out of the latter, or apply {first} to the data."
                )
                message = (
                    f"{first} comes before {listed(names)} on the same losses, but its recovery is "
                    f"known only by year, and what follows needs it by event. {remedy}"
                )
                yield self.refusal(annual, "order", message, "4.3.1")
            if beside:
                message = (
                    f"{listed([first, *beside])} have the same order, so they could pay twice for "
                    f"the same loss. Give {first} a higher order."
                )
                yield self.refusal(annual, "order", message, "4.3.1")

    def payments(self, side: Side) -> Iterator[Finding]:
        position = {treaty: number for number, (_, treaty) in enumerate(self.places)}
        for culprits in overpaying(side):
            culprits.sort(key=position.__getitem__)
            yield self.refusal(
                culprits[-1],
                "order",
                f"{listed([treaty.name for treaty in culprits])} have the same order, so they see "
                "the same loss, and together they could recover more than that loss. Check their "
                "layers and shares, or give them different orders.",
            )


def _retro_years(side: Side) -> Iterator[Finding]:
    reported = set()
    for segment in side.segments:
        for treaties, cut, section in (
            (side.event_treaties(segment), Portions.of_events, "7.5"),
            (side.annual_treaties(segment), Portions.of_aggregate, "7.6"),
        ):
            try:
                cut(retro_years_of(treaties))
            except SharesClashError as clash:
                if (years := frozenset(clash.years)) not in reported:
                    reported.add(years)
                    names = [treaty.name for treaty in treaties if treaty.retro_year in years]
                    yield _clash(clash, names, segment.name, section)


def _clash(clash: SharesClashError, treaties: list[str], segment: str, section: str) -> Finding:
    years = f"{listed(sorted(year.name for year in clash.years))}, of {listed(treaties)},"
    if clash.annual:
        term = "annual_shares"
        message = (
            f"the annual shares of the retro years {years} sum to {clash.total:.4g}, which their "
            f"periods do not allow: no spread of the losses to {segment} over the year gives them. "
            "Years that do not overlap can have at most 1 together."
        )
    else:
        term = "shares"
        message = (
            f"the retro years {years} together cover {clash.total:.4g} of a loss to {segment}. "
            "Shares between 0 and 1 are disjoint parts of it, and must not sum to more than 1. If "
            "two of them are one period, use one name. If they renew at different dates, put each "
            "series into its own group of retro_years.calendars."
        )
    column = f"retro_years.{term}"
    return Finding(message, rule="treaties", section=section, table="settings", column=column)
