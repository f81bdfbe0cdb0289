"""What the challengers need beyond the standard's data."""

from schemas import references
from schemas.tables import columns, headings
from schemas.tables.labels import OWN_CURRENCY
from schemas.tables.row import Row
from schemas.tables.spec import Renewal

_SEGMENT = columns.text(
    "AEP parameter segment.",
    refers_to=(references.AEP_SEGMENT.if_defined(),),
    headings=headings.SEGMENT,
)


class LayerExperienceRow(
    Row, table="layer_experience", key=("programme",), optional=True, subject="scenarios"
):
    """A cedant's as-if loss record, from which layer_rating prices the programme's unpriced
    layers.
    """

    programme = columns.text(
        "As in programmes.",
        refers_to=(references.PROGRAMME.if_defined(),),
        headings=headings.PROGRAMME,
    )
    threshold = columns.amount(
        "Where the count starts; no higher than the layers.", above=0, headings=headings.THRESHOLD
    )
    losses = columns.integer("Number of losses from the threshold; may be 0.", at_least=0)
    years = columns.number("Years observed, weighted by volume and by reporting lag.", above=0)
    alpha = columns.number("Market Pareto alpha above the threshold.", above=0)
    currency = OWN_CURRENCY


class ClaimCountRow(
    Row,
    table="claim_counts",
    key=("segment", "year"),
    optional=True,
    subject="plan",
    renewal=Renewal("extended", by="segment"),
):
    """Numbers of attritional claims, for parameter_risk and frequency_risk."""

    segment = _SEGMENT
    year = columns.year(
        "As in aep_history. A row for the current year gives the plan.",
        headings=headings.HISTORY_YEAR,
    )
    claims = columns.number("Ultimate number of claims.", at_least=0)
    risks = columns.number("Number of risks, for frequency_risk.", optional=True, above=0)


class ClaimSizeRow(
    Row,
    table="claim_sizes",
    key=("segment", "year", "development", "claim"),
    optional=True,
    subject="plan",
    renewal=Renewal("renewed", advice="Add the valuation at the end of {last}."),
):
    """Attritional claims one by one, for the CV of claim sizes.

    Several valuations of a year let the CV of young years be extrapolated.
    """

    segment = _SEGMENT
    year = columns.year("Accident year.", headings=headings.LOSS_YEAR)
    development = columns.integer(
        "Year of the valuation, from 0.", at_least=0, at_most=200, headings=headings.DEVELOPMENT
    )
    claim = columns.text("Its reference.", is_generated=True, headings=headings.CLAIM)
    size = columns.number("Incurred amount, in any one unit.", at_least=0)
