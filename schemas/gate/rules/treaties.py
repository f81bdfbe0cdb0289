"""The treaties, and the retro years that they belong to (§4.3, §7.5)."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any

import pandas as pd

from schemas.basis import Basis
from schemas.gate.checks import SETTINGS, Rows
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.settings.treaties import TreatyTerms
from schemas.terms import listed_treaties, rates_for_treaties, treaty_of
from standre.errors import Finding, InputError, Severity
from standre.retrocession import placement, rules
from standre.retrocession.layout import Side
from standre.retrocession.programme import Programme
from standre.retrocession.treaties import AnnualTreaty, Segment, Treaty


def treaty_terms(case: Evidence, terms: Callable[[TreatyTerms], Iterable[tuple[str, Any]]]) -> Rows:
    """A row for each of the `terms` that a treaty has, with the name of the `treaty`."""
    rows = [
        (f"{setting}.{term}", value, treaty.name)
        for setting, treaty in listed_treaties(case.settings)
        for term, value in terms(treaty)
        if value is not None
    ]
    return Rows(SETTINGS, pd.DataFrame(rows, columns=["setting", "value", "treaty"]), ("treaty",))


def treaty_rates(case: Evidence) -> pd.DataFrame:
    """The exchange rates that the treaties need."""
    if any(terms.currency for _, terms in listed_treaties(case.settings)):
        return rates_for_treaties(case.settings, case["fx_rates"].frame)
    return pd.DataFrame({"currency": [], "rate": []})


def treaties_are_sound(case: Evidence) -> bool:
    """Whether the treaties can be applied to a loss."""
    return _retro_years_are_known(case) and not _refusals(case)


@rule("critical")
def treaty_reference(case: Evidence) -> Checks:
    """A treaty names an unknown retro year, or an xol covers a netgross NE segment."""
    yield treaty_terms(case, lambda treaty: [("retro_year", treaty.retro_year)]).among(
        "value",
        case.settings.retro_years.shares,
        "{value} is not in retro_years.shares (§7.5). Add it there, or correct the name.",
    )
    layered = treaty_terms(case, lambda t: (("segments", n) for n in t.segments if t.per_event))
    net = [name for name, s in case.settings.nat_cat.segments.items() if s.basis == "netgross"]
    yield layered.holds(
        "value",
        ~layered["value"].isin(net),
        "the losses of {value} are already net of the layers, so {treaty} cannot apply to them "
        "again. Remove it here, or give its gross losses (§4.3.3).",
    )


@rule("critical")
def treaties(case: Evidence) -> Checks:
    """Two treaties have one name; a treaty's segments are unknown, repeated or of the wrong kind,
    or its currency has no rate; or their orders, layers and retro years could pay twice for one
    loss or cannot be applied."""
    if _retro_years_are_known(case):
        yield from _refusals(case)


@rule("warning")
def treaties_overlap(case: Evidence) -> Checks:
    """Treaties of one order overlap, so that a slice of a loss is placed above 100%, or one
    segment gets back more than it lost before a later treaty."""
    sides = _sides(case)
    overlaps = [each for side in sides for each in placement.overlaps(side)]
    for overlap in overlaps:
        names = rules.listed([treaty.name for treaty in overlap.treaties])
        message = (
            f"{names} have the same order, and together place {overlap.placed:.0%} of "
            f"{_slice(overlap)}. Check their layers and shares; if one inures to the benefit of "
            "another, give it a lower order."
        )
        yield _finding(case, overlap.treaties[-1], "", message, "warning", "treaties_overlap")
    for each in (each for side in sides for each in placement.overdrafts(side)):
        if any(set(overlap.treaties) <= set(each.treaties) for overlap in overlaps):
            continue
        names = rules.listed([treaty.name for treaty in each.treaties])
        losses = rules.listed([f"{amount:.4g} to {name}" for name, amount in each.losses.items()])
        message = (
            f"{names} have the same order. Of a loss of {losses}, they return {each.recovered:.4g} "
            f"to {each.segment}, so {each.later.name} sees a loss that the company does not keep. "
            "If the narrower cover inures to the benefit of the wider, give it a lower order."
        )
        yield _finding(case, each.treaties[-1], "", message, "warning", "treaties_overlap")


@rule("info")
def gap_in_tower(case: Evidence) -> Checks:
    """No layer places a slice between two layers of one order."""
    for gap in (each for side in _sides(case) for each in placement.gaps(side)):
        lower, upper = gap.treaties
        message = f"between {lower.name} and {upper.name}, no layer places {_slice(gap)}."
        yield _finding(case, upper, "attachment", message, "info", "gap_in_tower")


@rule("warning")
def treaty_term_without_effect(case: Evidence) -> Checks:
    """A treaty's term can change nothing, such as a franchise below the attachment, or an event
    segment that the treaty covers anyway."""
    basis = _basis(case) if treaties_are_sound(case) else None
    of_name = {t.name: t for t in (*basis.inward, *basis.outward)} if basis else {}

    def idle(terms: TreatyTerms) -> Iterator[tuple[str, str]]:
        yield from terms.idle_terms()
        if basis and isinstance(treaty := of_name[terms.name], AnnualTreaty):
            for name in treaty.event_segments:
                if (whole := basis.aep_segment_of[name]) in treaty.segments:
                    yield (
                        "event_segments",
                        f"it covers {name} as a part of {whole} anyway. To cover {name} alone, "
                        f"take {whole} out of its segments.",
                    )
            if treaty.sees_events and all(
                s.attritional for s in treaty.covered(basis.aep_segment_of)
            ):
                yield "segments", "no IE1 or NE segment belongs to them, so no event is limited."

    yield treaty_terms(case, idle).never("value", "this does nothing for {treaty}: {value}")


@rule("info")
def like_retro_years(case: Evidence) -> Checks:
    """Two risks-attaching years have the same shares, and are taken as disjoint parts of a loss."""
    pairs = {
        (first.name, second.name)
        for side in _sides(case)
        for cut in (*side.event_portions.values(), *side.annual_portions.values())
        for first in cut.covers
        for second in cut.covers
        if first.name < second.name
        and first.shares == second.shares
        and not set(first.shares) <= {0, 1}
    }
    for first, second in sorted(pairs):
        message = (
            f"{first} and {second} have the same shares, and are taken as different parts of a "
            "loss (§7.5). If they are one period, use one name."
        )
        column = f"retro_years.shares.{second}"
        yield Finding(message, "info", "like_retro_years", table=SETTINGS, column=column)


def _retro_years_are_known(case: Evidence) -> bool:
    known = (None, *case.settings.retro_years.shares)
    return all(treaty.retro_year in known for _, treaty in listed_treaties(case.settings))


def _basis(case: Evidence) -> Basis:
    """The treaties, over the model segments and the as-if segments that they may name."""
    basis = Basis.of(case.settings, treaty_rates(case))
    if not (basis.is_netgross and basis.layered_as_if_segments):
        return basis
    model_segment_of = _model_segment_of(case)
    refined = basis.refined(model_segment_of)
    known = {**basis.aep_segment_of, **model_segment_of}
    segments = {name: aep for name, aep in refined.aep_segment_of.items() if name in known}
    return Basis(True, refined.inward, refined.outward, segments)


def _model_segment_of(case: Evidence) -> dict[str, str]:
    return dict(zip(case["as_if"]["segment"], case["as_if"]["model_segment"], strict=True))


def _sides(case: Evidence) -> tuple[Side, ...]:
    if not treaties_are_sound(case):
        return ()
    basis = _basis(case)
    programme = Programme(basis.inward, basis.outward, basis.aep_segment_of)
    return programme.inward, programme.outward


def _refusals(case: Evidence) -> list[Finding]:
    findings: list[Finding] = []
    rates = treaty_rates(case)
    for setting, terms in listed_treaties(case.settings):
        try:
            treaty_of(setting, terms, case.settings, rates)
        except InputError as refusal:
            findings += refusal.findings
    if findings:
        return findings
    basis = _basis(case)
    if findings := list(_against_the_basis(case, basis)):
        return findings
    segments = tuple(basis.aep_segment_of.items()), frozenset(case["aep_segments"]["model_segment"])
    return list(_refusals_of(basis.inward, basis.outward, *segments))


@lru_cache(maxsize=1)
def _refusals_of(
    inward: tuple[Treaty, ...],
    outward: tuple[Treaty, ...],
    aep_segment_of: tuple[tuple[str, str], ...],
    aep_segments: frozenset[str],
) -> tuple[Finding, ...]:
    """Remembered, since several rules ask and the answer may need a solver."""
    try:
        rules.check(inward, outward, dict(aep_segment_of), aep_segments)
    except InputError as refusal:
        return refusal.findings
    return ()


def _against_the_basis(case: Evidence, basis: Basis) -> Iterator[Finding]:
    """On the netgross basis the layers act first, on the scenarios, and the rest afterwards."""
    if not basis.is_netgross:
        as_if = _model_segment_of(case) if basis.layered_as_if_segments else {}
        for layer in (each for each in (*basis.inward, *basis.outward) if each.per_event):
            for name in sorted(basis.layered_as_if_segments.intersection(layer.segments, as_if)):
                message = (
                    f"{layer.name} names the as-if segment {name}, which the aggregation cannot "
                    f"tell from the rest of {as_if[name]}. Make it an IE1 model segment, or set "
                    "ie1.basis: netgross (§4.3.4.3)."
                )
                yield _finding(case, layer, "segments", message)
        return
    ie1 = {Segment(n) for n in basis.aep_segment_of if n not in case.settings.nat_cat.segments}
    covered = {t: ie1.intersection(t.covered(basis.aep_segment_of)) for t in basis.outward}
    for annual in (each for each in basis.inward if not each.per_event):
        message = f"the inward treaty {annual.name} needs ie1.basis: gross."
        yield _finding(case, annual, "kind", message)
    for annual in (each for each in basis.outward if not each.per_event):
        for layer in (each for each in basis.outward if each.per_event):
            if annual.order <= layer.order and covered[annual] & covered[layer]:
                message = (
                    f"{annual.name} does not come after {layer.name} in order, which needs "
                    "ie1.basis: gross."
                )
                yield _finding(case, annual, "order", message)


def _finding(
    case: Evidence,
    treaty: Treaty,
    term: str,
    message: str,
    severity: Severity = "critical",
    rule: str = "treaties",
) -> Finding:
    setting = next(s for s, terms in listed_treaties(case.settings) if terms.name == treaty.name)
    column = f"{setting}.{term}" if term else setting
    key = {"treaty": treaty.name}
    return Finding(message, severity, rule, table=SETTINGS, key=key, column=column)


def _slice(band: placement.Slice) -> str:
    reach = "upwards" if band.top == float("inf") else f"to {band.top:.6g}"
    return f"a loss to {band.segment} from {band.bottom:.6g} {reach}"
