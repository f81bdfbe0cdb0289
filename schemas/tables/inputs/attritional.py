"""The data of reserve risk (AER) and premium risk (AEP), §5.5."""

from schemas.tables.labels import ANY_LOB, ANY_REGION, ATTRITIONAL_COMPONENT, CONTRACT_TYPE
from schemas.tables.spec import Table, amount, fraction, integer, share, text, year

_SEGMENT = text("segment", "Parameter segment (§5.5.1).")
_CURRENCY = text("currency", "Picks the yield curve and the currency of the cash flows.")
_OUTSIDE = (
    amount(
        "outside_volume",
        "Where the history is another portfolio's: its best estimate (AER) or premium (AEP). "
        "The benchmark CV is then scaled to the segment's own volume (§5.6.3).",
        optional=True,
        above=0,
    ),
    share(
        "outside_correlation",
        "Correlation between equal parts of that portfolio; needed with outside_volume.",
        optional=True,
    ),
)
_INFLATION_FREE = share(
    "inflation_free_share",
    "Share from contracts whose payments do not depend on inflation; left out of INFL (§9.2.1).",
    optional=True,
)
_BY_STANDRE_SEGMENT = ("segment", "lob", "region", "contract_type")

TABLES = (
    Table(
        "aer_segments",
        "The parameter segments of reserve risk.",
        ("segment",),
        (
            _SEGMENT,
            _CURRENCY,
            integer(
                "bf_years",
                "k*: development years 1 to k* follow Bornhuetter-Ferguson. Blank is chain ladder.",
                optional=True,
                at_least=0,
            ),
            fraction("cv", "Selected CV. Blank takes the benchmark.", optional=True, at_least=0),
            amount(
                "gross_best_estimate",
                "Only where the triangle is gross of retrocession: the gross best estimate, to "
                "which the CV then applies (§5.6.1.2).",
                optional=True,
                at_least=0,
            ),
            *_OUTSIDE,
        ),
    ),
    Table(
        "aer_reserves",
        "Net best estimates, not discounted: a row for each StandRe segment in a segment.",
        _BY_STANDRE_SEGMENT,
        (
            _SEGMENT,
            ANY_LOB,
            ANY_REGION,
            CONTRACT_TYPE,
            amount("best_estimate", "Outstanding losses of all prior years.", at_least=0),
            _INFLATION_FREE,
        ),
    ),
    Table(
        "triangles",
        "Paid or reported losses by origin and development year.",
        ("segment", "origin", "development"),
        (
            _SEGMENT,
            year("origin", "Accident or underwriting year."),
            integer("development", "Development year, from 0.", at_least=0, at_most=200),
            amount("cumulative", "Losses to date. A column `incremental` may stand in its place."),
        ),
        optional=True,
    ),
    Table(
        "aer_history",
        "What the benchmark needs beside the triangle (§5.5.3).",
        ("segment", "origin"),
        (
            _SEGMENT,
            year("origin", "Accident or underwriting year."),
            amount(
                "prior_ultimate",
                "Initial estimate of total losses; needed with bf_years.",
                optional=True,
            ),
            amount("paid_to_date", "Losses paid by the reference date."),
        ),
        optional=True,
    ),
    Table(
        "aep_segments",
        "The parameter segments of premium risk.",
        ("segment",),
        (
            _SEGMENT,
            _CURRENCY,
            text("model_segment", "The AEP model segment that holds it (§4.3.4.2)."),
            fraction(
                "loss_ratio_sd",
                "Selected standard deviation of the loss ratio. Blank takes the historical one.",
                optional=True,
                at_least=0,
            ),
            *_OUTSIDE,
        ),
    ),
    Table(
        "aep_plan",
        "The current year's plan: a row for each StandRe segment in a segment.",
        _BY_STANDRE_SEGMENT,
        (
            _SEGMENT,
            ANY_LOB,
            ANY_REGION,
            CONTRACT_TYPE,
            amount("premium", "Planned premium.", at_least=0),
            fraction("loss_ratio", "Planned loss ratio, without IE1 and NE losses.", at_least=0),
            _INFLATION_FREE,
        ),
    ),
    Table(
        "aep_history",
        "Premiums and ultimate loss ratios of prior years (§5.5.4).",
        ("segment", "year"),
        (
            _SEGMENT,
            year("year", "Accident or underwriting year."),
            amount("premium", "Premium of that year.", at_least=0),
            fraction(
                "loss_ratio",
                "Best estimate of the ultimate loss ratio. Blank only where the premium is 0.",
                optional=True,
            ),
        ),
        optional=True,
    ),
    Table(
        "payment_patterns",
        "When the outstanding losses are paid. Each pattern sums to 1.",
        ("component", "segment", "year"),
        (
            ATTRITIONAL_COMPONENT,
            _SEGMENT,
            integer("year", "1 is paid at the end of the current year.", at_least=1, at_most=200),
            fraction("share", "Share paid in that year."),
        ),
    ),
    Table(
        "correlations",
        "Own correlations between parameter segments (§5.8.1). For two that share a StandRe "
        "segment it holds between their parts in it, in place of 1; for any other two it "
        "replaces the prescribed correlation.",
        ("component", "segment_a", "segment_b"),
        (
            ATTRITIONAL_COMPONENT,
            text("segment_a", "A parameter segment."),
            text("segment_b", "Another parameter segment."),
            fraction("correlation", "Their correlation.", at_least=-1, at_most=1),
        ),
        optional=True,
    ),
)
