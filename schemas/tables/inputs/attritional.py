"""The data of reserve risk (AER) and premium risk (AEP), §5.5."""

from dataclasses import replace

from schemas import references
from schemas.tables import columns, headings
from schemas.tables.labels import (
    ANY_LOB,
    ANY_REGION,
    ATTRITIONAL_COMPONENT,
    CONTRACT_TYPE,
    OWN_CURRENCY,
)
from schemas.tables.row import Row
from schemas.tables.spec import Renewal

_SEGMENT = columns.text("Parameter segment (§5.5.1).", headings=headings.SEGMENT)
_AER_SEGMENT = replace(_SEGMENT, refers_to=(references.AER_SEGMENT,))
_AEP_SEGMENT = replace(_SEGMENT, refers_to=(references.AEP_SEGMENT,))
_CURRENCY = columns.text(
    "Picks the yield curve and the currency of the cash flows.", headings=headings.CURRENCY
)
_OUTSIDE_VOLUME = columns.amount(
    "Where the history is another portfolio's: its best estimate (AER) or premium (AEP). "
    "The benchmark CV is then scaled to the segment's own volume (§5.6.3).",
    optional=True,
    above=0,
)
_OUTSIDE_CORRELATION = columns.share(
    "Correlation between equal parts of that portfolio; needed with outside_volume.", optional=True
)
_VOLUME_CURRENCY = columns.text(
    "Currency of this row's amounts, where it is not the SST currency.",
    optional=True,
    prices_amounts=True,
)
_INFLATION_FREE = columns.share(
    "Share from contracts whose payments do not depend on inflation; left out of INFL (§9.2.1).",
    optional=True,
)
_BY_STANDRE_SEGMENT = ("segment", "lob", "region", "contract_type")


class AerSegmentRow(
    Row,
    table="aer_segments",
    key=("segment",),
    subject="reserves",
    renewal=Renewal("reviewed", by="segment"),
):
    """The parameter segments of reserve risk."""

    segment = _SEGMENT
    currency = _CURRENCY
    bf_years = columns.integer(
        "k*: development years 1 to k* follow Bornhuetter-Ferguson. Blank is chain ladder.",
        optional=True,
        subject="parameters",
        at_least=0,
        headings=headings.BF_YEARS,
    )
    cv = columns.fraction(
        "Selected CV. Blank takes the benchmark.",
        optional=True,
        at_least=0,
        subject="parameters",
        headings=headings.CV,
    )
    gross_best_estimate = columns.amount(
        "Only where the triangle is gross of retrocession: the gross best estimate, to "
        "which the CV then applies (§5.6.1.2).",
        optional=True,
        at_least=0,
    )
    outside_volume = _OUTSIDE_VOLUME
    outside_correlation = _OUTSIDE_CORRELATION
    volume_currency = _VOLUME_CURRENCY
    triangle = columns.text(
        "What its triangle holds. A paid one also gives paid_to_date and the payment patterns.",
        optional=True,
        choices=("paid", "incurred"),
    )
    tail_factor = columns.number(
        "For those patterns: the ultimate over the triangle's last cumulative. Blank is fitted.",
        optional=True,
        at_least=1,
    )


class AerReserveRow(
    Row,
    table="aer_reserves",
    key=_BY_STANDRE_SEGMENT,
    subject="reserves",
    renewal=Renewal(
        "renewed", by="segment", advice="Enter the best estimates at the end of {last}."
    ),
):
    """Net best estimates, not discounted: a row for each StandRe segment in a segment."""

    segment = _AER_SEGMENT
    lob = ANY_LOB
    region = ANY_REGION
    contract_type = CONTRACT_TYPE
    best_estimate = columns.amount(
        "Outstanding losses of all prior years.", at_least=0, headings=headings.BEST_ESTIMATE
    )
    inflation_free_share = _INFLATION_FREE
    currency = OWN_CURRENCY


class TriangleRow(
    Row,
    table="triangles",
    key=("segment", "origin", "development"),
    optional=True,
    subject="reserves",
    renewal=Renewal("extended", by="segment", advice="Enter the diagonal of {last}."),
):
    """Paid or reported losses by origin and development year."""

    segment = _AER_SEGMENT
    origin = columns.year("Accident or underwriting year.", headings=headings.ORIGIN)
    development = columns.integer(
        "Development year, from 0.", at_least=0, at_most=200, headings=headings.DEVELOPMENT
    )
    cumulative = columns.amount(
        "Losses to date. A column `incremental` may stand in its place.",
        headings=headings.CUMULATIVE,
    )
    currency = OWN_CURRENCY


class AerHistoryRow(
    Row,
    table="aer_history",
    key=("segment", "origin"),
    optional=True,
    subject="reserves",
    renewal=Renewal("extended", by="segment", advice="Enter the row of origin {last}."),
):
    """What the benchmark needs beside the triangle (§5.5.3)."""

    segment = _AER_SEGMENT
    origin = columns.year("Accident or underwriting year.", headings=headings.ORIGIN)
    prior_ultimate = columns.amount(
        "Initial estimate of total losses; needed with bf_years.",
        optional=True,
        headings=headings.PRIOR_ULTIMATE,
    )
    paid_to_date = columns.amount(
        "Losses paid by the reference date. Blank takes the latest cell of a `paid` triangle.",
        optional=True,
        restated_yearly="Enter the payments to the end of {last}, or leave them to a triangle.",
        headings=headings.PAID_TO_DATE,
    )
    currency = OWN_CURRENCY


class ExcludedCellRow(
    Row,
    table="excluded_cells",
    key=("segment", "origin", "development"),
    optional=True,
    subject="reserves",
    renewal=Renewal("reviewed"),
):
    """Increments that the benchmark leaves out of its estimates. Each needs a `rationale`."""

    segment = _AER_SEGMENT
    origin = columns.year("Accident or underwriting year.", headings=headings.ORIGIN)
    development = columns.integer(
        "The development year, counted from 0, that the increment leads to.",
        at_least=0,
        at_most=200,
    )


class ExcludedDiagonalRow(
    Row,
    table="excluded_diagonals",
    key=("segment", "calendar_year"),
    optional=True,
    subject="reserves",
    renewal=Renewal("reviewed"),
):
    """The same for all increments of a calendar year. Each needs a `rationale`."""

    segment = _AER_SEGMENT
    calendar_year = columns.year("Origin plus development.")


class AepSegmentRow(
    Row,
    table="aep_segments",
    key=("segment",),
    subject="plan",
    renewal=Renewal("reviewed", by="segment"),
):
    """The parameter segments of premium risk."""

    segment = _SEGMENT
    currency = _CURRENCY
    model_segment = columns.text(
        "The AEP model segment that holds it (§4.3.4.2).", headings=headings.MODEL_SEGMENT
    )
    loss_ratio_sd = columns.fraction(
        "Selected standard deviation of the loss ratio. Blank takes the historical one.",
        optional=True,
        subject="parameters",
        at_least=0,
        headings=headings.LOSS_RATIO_SD,
    )
    outside_volume = _OUTSIDE_VOLUME
    outside_correlation = _OUTSIDE_CORRELATION
    volume_currency = _VOLUME_CURRENCY
    pattern_from = columns.text(
        "The AER segment whose paid triangle proposes its pattern. Blank is that of its own name.",
        optional=True,
        refers_to=(references.AER_SEGMENT.if_defined(),),
    )


class AepPlanRow(
    Row,
    table="aep_plan",
    key=_BY_STANDRE_SEGMENT,
    subject="plan",
    renewal=Renewal("renewed", by="segment", advice="Enter the plan for {year}."),
):
    """The current year's plan: a row for each StandRe segment in a segment."""

    segment = _AEP_SEGMENT
    lob = ANY_LOB
    region = ANY_REGION
    contract_type = CONTRACT_TYPE
    premium = columns.amount("Planned premium.", at_least=0, headings=headings.PREMIUM)
    loss_ratio = columns.fraction(
        "Planned loss ratio, without IE1 and NE losses.", at_least=0, headings=headings.LOSS_RATIO
    )
    inflation_free_share = _INFLATION_FREE
    currency = OWN_CURRENCY
    cost_ratio = columns.share(
        "Commissions and other acquisition costs over premium. Blank takes result.cost_ratio.",
        optional=True,
        subject="expected result",
    )


class AepHistoryRow(
    Row,
    table="aep_history",
    key=("segment", "year"),
    optional=True,
    subject="plan",
    renewal=Renewal(
        "extended", by="segment", advice="Enter {last}, and update the earlier loss ratios."
    ),
):
    """Premiums and ultimate loss ratios of prior years (§5.5.4)."""

    segment = _AEP_SEGMENT
    year = columns.year("Accident or underwriting year.", headings=headings.HISTORY_YEAR)
    premium = columns.amount("Premium of that year.", at_least=0, headings=headings.PREMIUM)
    loss_ratio = columns.fraction(
        "Best estimate of the ultimate loss ratio. Blank only where the premium is 0.",
        optional=True,
        headings=headings.LOSS_RATIO,
    )
    currency = OWN_CURRENCY


class PaymentPatternRow(
    Row,
    table="payment_patterns",
    key=("component", "segment", "year"),
    optional=True,
    subject="reserves or plan",
    renewal=Renewal("reviewed"),
):
    """When the outstanding losses are paid. Each pattern sums to 1.

    A segment without rows takes the pattern that its paid triangle implies.
    """

    component = ATTRITIONAL_COMPONENT
    segment = replace(_SEGMENT, refers_to=references.PARAMETER_SEGMENT)
    year = columns.integer(
        "1 is paid at the end of the current year.",
        at_least=1,
        at_most=200,
        headings=headings.PATTERN_YEAR,
    )
    share = columns.fraction("Share paid in that year.", headings=headings.SHARE)


class CorrelationRow(
    Row,
    table="correlations",
    key=("component", "segment_a", "segment_b"),
    optional=True,
    subject="parameters",
    renewal=Renewal("reviewed"),
):
    """Own correlations between parameter segments (§5.8.1).

    For two that share a StandRe segment it holds between their parts in it, in place of 1; for any
    other two it replaces the prescribed correlation.
    """

    component = ATTRITIONAL_COMPONENT
    segment_a = columns.text("A parameter segment.", refers_to=references.PARAMETER_SEGMENT)
    segment_b = columns.text("Another parameter segment.", refers_to=references.PARAMETER_SEGMENT)
    correlation = columns.fraction(
        "Their correlation.", at_least=-1, at_most=1, headings=headings.CORRELATION
    )
