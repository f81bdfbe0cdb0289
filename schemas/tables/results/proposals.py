"""What the case's own data imply, beside what the model uses."""

from schemas.tables import columns
from schemas.tables.labels import ATTRITIONAL_COMPONENT
from schemas.tables.row import Row

_SEGMENT = columns.text("Parameter segment.")
_DEVELOPMENT = columns.integer("Development year; the increment leads to it from the one before.")
_VARIANCE_SHARE = columns.fraction("Its share of the benchmark's one-year variance.")


class PatternRow(Row, table="patterns", key=("component", "segment", "year")):
    """The payment patterns that the model uses, beside those that a paid triangle implies."""

    component = ATTRITIONAL_COMPONENT
    segment = _SEGMENT
    year = columns.integer("1 is paid at the end of the current year.")
    share = columns.fraction("As in payment_patterns, or else the proposal.")
    proposal = columns.fraction("From the paid triangle and its tail.", optional=True)


class SeverityFactorRow(Row, table="severity_factors", key=("segment", "year")):
    """The as-if severity factors that the model uses, beside those of an index (§6.6.6)."""

    segment = columns.text("As-if segment.")
    year = columns.year("A year of the observation period.")
    severity_factor = columns.number("As in as_if, or else the proposal.")
    proposal = columns.number("The index of the current year over this year's.", optional=True)


class DevelopmentFactorRow(Row, table="development_factors", key=("segment", "development")):
    """The parameters of each triangle's CL-BF benchmark (§5.6.1)."""

    segment = _SEGMENT
    development = _DEVELOPMENT
    method = columns.text("Chain ladder or Bornhuetter-Ferguson.", choices=("CL", "BF"))
    factor = columns.number("CL: on the previous cumulative. BF: the share of the prior added.")
    sigma = columns.number("s(k): an increment's standard deviation over the root of its volume.")
    cells = columns.integer("Increments that they rest on. With 1, sigma is extrapolated.")
    variance_share = _VARIANCE_SHARE


class TriangleResidualRow(
    Row, table="triangle_residuals", key=("segment", "origin", "development")
):
    """Each observed increment of a triangle against the benchmark's expectation of it."""

    segment = _SEGMENT
    origin = columns.year("Accident or underwriting year.")
    development = _DEVELOPMENT
    calendar_year = columns.year("Origin plus development.")
    increment = columns.amount("As observed.")
    expected = columns.amount("The factor applied to its volume.")
    residual = columns.number("Their difference, in standard deviations.", optional=True)
    variance_share = _VARIANCE_SHARE
    excluded = columns.boolean("Whether the case leaves it out of the estimates.")
    cv_without = columns.fraction(
        "The benchmark CV if it too were excluded; for the five largest shares.", optional=True
    )


class ExclusionEffectRow(Row, table="exclusion_effects", key=("segment",)):
    """What the exclusions from a triangle do to its benchmark CV."""

    segment = _SEGMENT
    cells = columns.integer("Number of increments left out.")
    cv = columns.fraction("Without them.", optional=True)
    cv_with_all = columns.fraction("With every cell.", optional=True)
