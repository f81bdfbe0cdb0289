"""Names that one table or setting uses and another must define."""

from typing import NamedTuple

from schemas.gate.checks import settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule

SEGMENT_TABLES = {"AER": "aer_segments", "AEP": "aep_segments"}
VOLUME_TABLES = {"AER": "aer_reserves", "AEP": "aep_plan"}


class _Reference(NamedTuple):
    """`column` of `table`, in the rows of `component`, names an entry of `defined_in`."""

    table: str
    column: str
    defined_in: str
    component: str = ""


_REFERENCES = (
    *(_Reference(t, "segment", "aer_segments") for t in ("aer_reserves", "triangles")),
    _Reference("aer_history", "segment", "aer_segments"),
    *(_Reference(t, "segment", "aep_segments") for t in ("aep_plan", "aep_history")),
    *(
        _Reference(table, column, segments, component)
        for component, segments in SEGMENT_TABLES.items()
        for table, column in (
            ("payment_patterns", "segment"),
            ("correlations", "segment_a"),
            ("correlations", "segment_b"),
        )
    ),
    _Reference("large_losses", "segment", "as_if"),
    _Reference("large_losses", "frequency_segment", "as_if"),
    _Reference("large_losses", "aep_segment", "aep_segments"),
    _Reference("as_if", "model_segment", "ie1.segments"),
    _Reference("programmes", "segment", "ie1.segments"),
    _Reference("programme_curves", "programme", "programmes"),
    _Reference("scenario_programmes", "programme", "programmes"),
    _Reference("scenarios", "segment", "ie1.segments", "IE1"),
    _Reference("event_losses", "segment", "nat_cat.segments"),
    _Reference("year_losses", "segment", "nat_cat.segments"),
)


@rule("critical", each=_REFERENCES)
def unknown_reference(case: Evidence, reference: _Reference) -> Checks:
    """A row names a segment or programme that its own table, or `ie1.segments` or
    `nat_cat.segments`, does not define."""
    table, column, defined_in, component = reference
    rows = case[table]
    if component:
        rows = rows.where(rows["component"] == component)
    rows = rows.where(rows[column] != "")
    if "." in defined_in:
        names = set(getattr(case.settings, defined_in.partition(".")[0]).segments)
    else:
        names = set(case[defined_in][case[defined_in].key[0]])
    if names:
        message = f"{{value}} is not in {defined_in}. Add it there, or correct the name."
        yield rows.once_per(column).among(column, names, message)
    else:
        message = f"{{value}} must be defined in {defined_in}, which is missing or empty. Add it."
        yield rows.once_per().never(column, message)


@rule("critical", each=SEGMENT_TABLES)
def missing_volume(case: Evidence, component: str) -> Checks:
    """A parameter segment has no row in `aer_reserves` or `aep_plan`."""
    segments, table = case[SEGMENT_TABLES[component]], VOLUME_TABLES[component]
    message = f"{{value}} has no row in {table}. Add one, or remove the segment."
    yield segments.holds("segment", segments["segment"].isin(case[table]["segment"]), message)


@rule("critical", each=SEGMENT_TABLES)
def missing_pattern(case: Evidence, component: str) -> Checks:
    """A parameter segment has no payment pattern."""
    segments, patterns = case[SEGMENT_TABLES[component]], case["payment_patterns"]
    with_pattern = patterns["segment"][patterns["component"] == component]
    message = f"{{value}} has no {component} rows in payment_patterns (§5.7). Add its pattern."
    yield segments.holds("segment", segments["segment"].isin(with_pattern), message)


@rule("critical")
def unknown_model_segment(case: Evidence) -> Checks:
    """The `aep_segment` of an IE1 or NE segment is no `model_segment` of `aep_segments`."""
    named = settings(
        (f"{component}.segments.{name}.aep_segment", segment.aep_segment)
        for component in ("ie1", "nat_cat")
        for name, segment in getattr(case.settings, component).segments.items()
    )
    message = "{value} is no model_segment of aep_segments (§4.3.4.2). Correct the name."
    yield named.among("value", case["aep_segments"]["model_segment"], message)


@rule("critical")
def empty_case(case: Evidence) -> Checks:
    """The case has neither reserves nor business to model."""
    segments = sum(len(case[table]) for table in SEGMENT_TABLES.values())
    if not segments and not case.settings.ie2.frequency:
        message = "there is nothing to model. Add rows to aer_segments or aep_segments."
        yield settings([("company", "")]).never("value", message)
