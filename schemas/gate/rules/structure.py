"""Model segments, their co-occurrence, and the treaties on them (§4.3, §6.12.3, §7.5)."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from schemas.gate.checks import SETTINGS, Rows, settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.terms import aep_segment_of, listed_treaties, treaties_of
from standre.errors import Finding, InputError
from standre.retrocession import rules

_GROUPS = "ie1.co_occurrence.groups"
# Each further segment doubles the number of patterns.
_LARGEST_GROUP = 10


def treaty_terms(case: Evidence, terms: Callable[[Any], Iterable[tuple[str, Any]]]) -> Rows:
    """A row for each of the `terms` that a treaty has, with the `treaty` and its `kind`."""
    rows = [
        (f"{setting}.{term}", value, treaty.name, treaty.kind)
        for setting, treaty in listed_treaties(case.settings)
        for term, value in terms(treaty)
        if value is not None
    ]
    columns = ["setting", "value", "treaty", "kind"]
    return Rows(SETTINGS, pd.DataFrame(rows, columns=columns), ("treaty",))


def treaties_are_sound(case: Evidence) -> bool:
    """Whether the treaties can be applied to a loss."""
    return _retro_years_are_known(case) and not _refusals(case)


@rule("critical")
def segment_name(case: Evidence) -> Checks:
    """An NE segment has the name of an IE1 segment."""
    rows = settings((f"nat_cat.segments.{name}", name) for name in case.settings.nat_cat.segments)
    yield rows.holds(
        "value",
        ~rows["value"].isin(list(case.settings.ie1.segments)),
        "{value} is also an IE1 model segment, so a treaty could mean either. Rename one.",
    )


@rule("critical")
def co_occurrence_groups(case: Evidence) -> Checks:
    """The groups do not hold each IE1 segment exactly once, or more than 10 segments are in one
    group (§6.12.3.5)."""
    names, groups = case.settings.ie1.segments, case.settings.ie1.co_occurrence.groups
    members = settings(
        (f"{_GROUPS}.{number}.{index}", name)
        for number, group in enumerate(groups)
        for index, name in enumerate(group)
    )
    yield members.among("value", names, "{value} is not in ie1.segments. Correct the name.")
    yield members.unique("value", ["value"], "{value} is listed twice. Keep it in one group.")
    segments = settings((_GROUPS, name) for name in names if groups)
    message = "{value} is in no group. Add it to one, or give it a group of its own."
    yield segments.holds("value", segments["value"].isin(members["value"]), message)
    yield settings((_GROUPS, len(group)) for group in groups or [names]).between(
        "value",
        f"{{value}} segments in one group have too many patterns. Give groups of at most "
        f"{_LARGEST_GROUP} that no event spans (§6.12.3.5).",
        high=_LARGEST_GROUP,
    )


@rule("critical")
def co_occurrence_adjustment(case: Evidence) -> Checks:
    """An adjustment of the co-occurrence names an unknown IE1 segment, or one twice."""
    for number, change in enumerate(case.settings.ie1.co_occurrence.adjustments):
        setting = f"ie1.co_occurrence.adjustments.{number}.segments"
        rows = settings((setting, name) for name in change.segments).once_per("value")
        message = "{value} is not in ie1.segments. Correct the name."
        yield rows.among("value", case.settings.ie1.segments, message)
        yield rows.unique("value", ["value"], "{value} is listed twice. Name it once.")


@rule("critical")
def treaty_reference(case: Evidence) -> Checks:
    """A treaty names an unknown retro year, or an xol covers a netgross NE segment."""
    yield treaty_terms(case, lambda treaty: [("retro_year", treaty.retro_year)]).among(
        "value",
        case.settings.retro_years.shares,
        "{value} is not in retro_years.shares (§7.5). Add it there, or correct the name.",
    )
    covered = treaty_terms(case, lambda treaty: (("segments", name) for name in treaty.segments))
    net = [name for name, s in case.settings.nat_cat.segments.items() if s.basis == "netgross"]
    yield covered.where(covered["kind"] == "xol").holds(
        "value",
        ~covered["value"].isin(net),
        "the losses of {value} are already net of the layers, so {treaty} cannot apply to them "
        "again. Remove it here, or give its gross losses (§4.3.3).",
    )


@rule("critical")
def treaties(case: Evidence) -> Checks:
    """Two treaties have one name, a treaty's segments are unknown, repeated or of the wrong kind,
    or their orders, layers and retro years could pay twice for one loss or cannot be applied."""
    if _retro_years_are_known(case):
        yield from _refusals(case)


def _retro_years_are_known(case: Evidence) -> bool:
    known = (None, *case.settings.retro_years.shares)
    return all(treaty.retro_year in known for _, treaty in listed_treaties(case.settings))


def _refusals(case: Evidence) -> tuple[Finding, ...]:
    """The engine's own reasons against the treaties, so that gate and engine cannot disagree."""
    aep_segments = set(case["aep_segments"]["model_segment"])
    try:
        rules.check(*treaties_of(case.settings), aep_segment_of(case.settings), aep_segments)
    except InputError as refusal:
        return refusal.findings
    return ()
