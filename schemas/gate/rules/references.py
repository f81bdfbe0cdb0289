"""Names that one table or setting uses and another must define."""

from operator import attrgetter

from schemas.gate.checks import settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.references import Reference
from schemas.tables.catalogue import INPUT_TABLES

SEGMENT_TABLES = {"AER": "aer_segments", "AEP": "aep_segments"}
VOLUME_TABLES = {"AER": "aer_reserves", "AEP": "aep_plan"}


_REFERENCES = [
    (table.name, column.name, reference)
    for table in INPUT_TABLES.values()
    for column in table.columns
    for reference in column.refers_to
    if reference.must_exist
]


@rule("critical", each=_REFERENCES)
def unknown_reference(case: Evidence, use: tuple[str, str, Reference]) -> Checks:
    """A row names a segment or programme that its own table, or `ie1.segments` or
    `nat_cat.segments`, does not define."""
    table, column, reference = use
    defined_in = reference.defined_in
    rows = case[table]
    if reference.component:
        rows = rows.where(rows["component"] == reference.component)
    rows = rows.where(rows[column] != "")
    if reference.column:
        names = set(case[defined_in][reference.column])
    else:
        names = set(attrgetter(defined_in)(case.settings))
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
    """A parameter segment has no payment pattern, and no paid triangle to propose one."""
    segments, patterns = case[SEGMENT_TABLES[component]], case["payment_patterns"]
    with_pattern = patterns.where(patterns["component"] == component).distinct("segment")
    message = f"{{value}} has no {component} rows in payment_patterns (§5.7). Add its pattern, "
    message += "or give it a triangle that aer_segments calls paid."
    reserves, source = case["aer_segments"], segments["segment"]
    if component == "AEP":
        source = segments["pattern_from"].where(segments["pattern_from"] != "", source)
    can_be_proposed = source.isin(reserves["segment"][reserves["triangle"] == "paid"])
    yield segments.holds(
        "segment", segments["segment"].isin(with_pattern) | can_be_proposed, message
    )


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
