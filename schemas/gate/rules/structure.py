"""Model segments and their co-occurrence (§4.3, §6.12.3)."""

from schemas.gate.checks import settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule

_GROUPS = "ie1.co_occurrence.groups"
# Each further segment doubles the number of patterns.
_LARGEST_GROUP = 10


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
