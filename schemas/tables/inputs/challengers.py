"""What the challengers need beyond the standard's data."""

from schemas.tables.labels import OWN_CURRENCY
from schemas.tables.spec import Table, amount, integer, number, text, year

_SEGMENT = text("segment", "AEP parameter segment.")

TABLES = (
    Table(
        "layer_experience",
        "A cedant's as-if loss record, from which layer_rating prices the programme's unpriced "
        "layers.",
        ("programme",),
        (
            text("programme", "As in programmes."),
            amount("threshold", "Where the count starts; no higher than the layers.", above=0),
            integer("losses", "Number of losses from the threshold; may be 0.", at_least=0),
            number("years", "Years observed, weighted by volume and by reporting lag.", above=0),
            number("alpha", "Market Pareto alpha above the threshold.", above=0),
            OWN_CURRENCY,
        ),
        optional=True,
    ),
    Table(
        "claim_counts",
        "Numbers of attritional claims, for parameter_risk and frequency_risk.",
        ("segment", "year"),
        (
            _SEGMENT,
            year("year", "As in aep_history. A row for the current year gives the plan."),
            number("claims", "Ultimate number of claims.", at_least=0),
            number("risks", "Number of risks, for frequency_risk.", optional=True, above=0),
        ),
        optional=True,
    ),
    Table(
        "claim_sizes",
        "Attritional claims one by one, for the CV of claim sizes. Several valuations of a year "
        "let the CV of young years be extrapolated.",
        ("segment", "year", "development", "claim"),
        (
            _SEGMENT,
            year("year", "Accident year."),
            integer("development", "Year of the valuation, from 0.", at_least=0, at_most=200),
            text("claim", "Its reference."),
            number("size", "Incurred amount, in any one unit.", at_least=0),
        ),
        optional=True,
    ),
)
