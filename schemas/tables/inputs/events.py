"""Large losses and inward programmes: the data of §6.6 and §6.8."""

from dataclasses import replace

from schemas import references
from schemas.tables import columns, headings
from schemas.tables.labels import OWN_CURRENCY, lob
from schemas.tables.row import Row
from schemas.tables.spec import Renewal

CONTRACT_EVENTS = columns.integer(
    "For the netgross basis: the loss meets the layers as this many equal contract events "
    "(§6.9.1.1). Blank is 1.",
    optional=True,
    at_least=1,
    at_most=1000,
)
AS_IF_SEGMENT = columns.text(
    "For the netgross basis: the as-if segment that it falls in, if layers name as-if segments.",
    optional=True,
    refers_to=(references.AS_IF_SEGMENT,),
)
_PROGRAMME = columns.text(
    "All contracts with one cedant for one line of business.", headings=headings.PROGRAMME
)


class LargeLossRow(
    Row,
    table="large_losses",
    key=("event", "segment"),
    optional=True,
    subject="large losses",
    renewal=Renewal("renewed", advice="Add the losses reported in {last}, and update the others."),
):
    """Historical large losses, gross and at ultimate: a row for each as-if segment that an event
    hit (§6.6.4).
    """

    event = columns.text("Name of the info event.", headings=headings.EVENT)
    year = columns.year("Year of occurrence.", headings=headings.LOSS_YEAR)
    reporting_year = columns.year(
        "Year in which it first passed the reporting threshold.", headings=headings.REPORTING_YEAR
    )
    segment = columns.text(
        "As-if segment.", refers_to=(references.AS_IF_SEGMENT,), headings=headings.SEGMENT
    )
    amount = columns.amount("Loss at the values of its year.", at_least=0, headings=headings.AMOUNT)
    frequency_segment = columns.text(
        "As-if segment whose exposure gives the event's frequency. Blank takes that of "
        "its largest part.",
        optional=True,
        refers_to=(references.AS_IF_SEGMENT,),
    )
    aep_segment = columns.text(
        "AEP parameter segment whose history holds this loss. It is taken out there if "
        "the event is in the scope of IE1 or NE (§5.5.5).",
        optional=True,
        refers_to=(references.AEP_SEGMENT,),
    )
    aep_amount = columns.amount(
        "The amount at which that history holds it, such as net of its year's layers. "
        "Blank is `amount`.",
        optional=True,
        at_least=0,
    )
    use = columns.text(
        "Blank is `event`. `segment_only` and `total_only` mark incomplete losses "
        "(§6.6.4.2); `nat_cat` marks one that NE covers, which makes no scenario.",
        optional=True,
        choices=("event", "segment_only", "total_only", "nat_cat"),
    )
    currency = OWN_CURRENCY
    contract_events = CONTRACT_EVENTS
    net = columns.amount(
        "For the netgross basis: the loss net of the current layers, at the values of its year. "
        "Blank applies the treaties' per-event conditions to the as-if amount.",
        optional=True,
        at_least=0,
    )
    underwriting_year = columns.year(
        "Where aep_history is by underwriting year: the one that holds this loss (§2.12.1.2). "
        "Blank is `year`.",
        optional=True,
    )


class AsIfRow(
    Row,
    table="as_if",
    key=("segment", "year"),
    optional=True,
    subject="large losses",
    renewal=Renewal(
        "extended",
        by="segment",
        advice="Enter the exposure of {year} and the reporting threshold of {last}.",
    ),
):
    """As-if adjustments for each year of the observation period and the current year (§6.6.5)."""

    segment = columns.text("As-if segment.", headings=headings.SEGMENT)
    model_segment = columns.text(
        "The IE1 model segment that holds it.",
        refers_to=(references.IE1_SEGMENT,),
        headings=headings.MODEL_SEGMENT,
    )
    year = columns.year("Year of occurrence.", headings=headings.LOSS_YEAR)
    severity_factor = columns.number(
        "Brings that year's loss to the current year. Blank takes it from indices.",
        optional=True,
        above=0,
        restated_yearly="Rebase the factors to {year}, or leave them blank and give an index.",
        headings=headings.SEVERITY_FACTOR,
    )
    exposure = columns.number(
        "Frequency exposure, in any one unit.", at_least=0, headings=headings.EXPOSURE
    )
    reporting_threshold = columns.amount(
        "All losses of that year from this amount are listed. Blank in the current year.",
        optional=True,
        at_least=0,
        headings=headings.REPORTING_THRESHOLD,
    )
    currency = OWN_CURRENCY
    index_series = columns.text(
        "The series of indices that gives its segment's factors. Blank is the segment's name.",
        optional=True,
        refers_to=(references.INDEX_SERIES.if_defined(),),
    )


class IndexRow(
    Row,
    table="indices",
    key=("series", "year"),
    optional=True,
    subject="large losses",
    renewal=Renewal("extended", by="series", advice="Enter the value of {year}."),
):
    """Index series of large-loss severity, which give the blank factors of as_if (§6.6.6)."""

    series = columns.text("Its name: an as-if segment, or an index_series of as_if.")
    year = columns.year("Each year of the observation period, and the current year.")
    value = columns.number("The level of that year's losses, on any base.", above=0)


class ProgrammeRow(
    Row, table="programmes", key=("programme", "contract"), optional=True, subject="scenarios"
):
    """Inward programmes of the current year, a row for each contract (§6.8)."""

    programme = _PROGRAMME
    contract = columns.text("Name of the layer or quota share.", headings=headings.CONTRACT)
    lob = lob("High-level or detailed line of business.", "high_level", "detailed")
    segment = columns.text(
        "The IE1 model segment that its losses fall in.",
        refers_to=(references.IE1_SEGMENT,),
        headings=headings.SEGMENT,
    )
    kind = columns.text(
        "Blank is `xol`.", optional=True, choices=("xol", "quota_share"), headings=headings.KIND
    )
    attachment = columns.amount(
        "At 100%. Blank for a quota share.", optional=True, above=0, headings=headings.ATTACHMENT
    )
    cover = columns.amount(
        "Limit for one event at 100%; choose one if it has none.", above=0, headings=headings.COVER
    )
    share = columns.share("The reinsurer's share.", headings=headings.SHARE)
    expected_loss = columns.amount(
        "A layer's expected annual loss at 100%. Blank where it is not priced.",
        optional=True,
        at_least=0,
        headings=headings.EXPECTED_LOSS,
    )
    subject_share = columns.fraction(
        "Share of the cedant's loss that the layers protect, where a quota share inures "
        "to their benefit (§6.8.4). Blank is 1.",
        optional=True,
        above=0,
        at_most=1,
    )
    currency = OWN_CURRENCY
    as_if_segment = AS_IF_SEGMENT


class ProgrammeCurveRow(
    Row, table="programme_curves", key=("programme",), optional=True, subject="scenarios"
):
    """An own exceedance frequency curve of a programme's cedant loss, in place of the tower fit.

    A programme without priced layers needs one (§6.8.2).
    """

    programme = replace(_PROGRAMME, refers_to=(references.PROGRAMME,))
    threshold = columns.amount(
        "Loss to the cedant at which the curve starts.", above=0, headings=headings.THRESHOLD
    )
    frequency = columns.number("Expected annual number of losses from there.", at_least=0)
    alpha_initial = columns.number("Pareto alpha at the threshold.", above=0)
    alpha_tail = columns.number("Pareto alpha at infinity.", above=0)
    currency = OWN_CURRENCY
