"""The output of a nat cat model (§2.11). Its own files are read into the same two tables."""

from schemas import references
from schemas.tables import columns, headings
from schemas.tables.labels import OWN_CURRENCY
from schemas.tables.row import Row

_SOURCE = columns.text("The model it comes from. Sources are independent.", optional=True)
_EVENT = columns.text(
    "Its name or number in the source.", is_generated=True, headings=headings.EVENT
)
_SEGMENT = columns.text(
    "NE model segment.", refers_to=(references.NE_SEGMENT,), headings=headings.SEGMENT
)


class EventLossRow(
    Row, table="event_losses", key=("source", "event", "segment"), optional=True, subject="nat cat"
):
    """Event loss table: a row for each NE segment that an event hits."""

    source = _SOURCE
    event = _EVENT
    segment = _SEGMENT
    rate = columns.number(
        "Annual rate, the same in all rows of the event.", at_least=0, headings=headings.EVENT_RATE
    )
    amount = columns.amount("Mean loss.", at_least=0, headings=headings.MEAN_LOSS)
    sd = columns.amount(
        "Secondary uncertainty. Blank is none.", optional=True, at_least=0, headings=headings.SD
    )
    max_loss = columns.amount(
        "Largest possible loss, used with sd.",
        optional=True,
        at_least=0,
        headings=headings.MAX_LOSS,
    )
    sd_independent = columns.amount(
        "The part of sd that is independent between the event's segments. Blank is none.",
        optional=True,
        at_least=0,
    )
    currency = OWN_CURRENCY


class YearLossRow(
    Row,
    table="year_losses",
    key=("source", "year", "event", "segment"),
    optional=True,
    subject="nat cat",
):
    """Year loss table: a row for each event and NE segment. Years without loss have no rows.

    An event that occurs again in its year has further rows, with another day.
    """

    source = _SOURCE
    year = columns.text("The simulated year's number.", is_generated=True, headings=headings.YEARS)
    event = _EVENT
    segment = _SEGMENT
    amount = columns.amount("The loss.", at_least=0, headings=headings.MEAN_LOSS)
    weight = columns.fraction(
        "The year's probability. Blank is 1 / nat_cat.years, filled in on reading.",
        optional=True,
        above=0,
        at_most=1,
        headings=headings.WEIGHT,
    )
    day = columns.number(
        "When the event occurs: the day of the year, or of `month` if that is given. Blank is a "
        "random date.",
        optional=True,
    )
    month = columns.integer("From 1 to 12.", optional=True)
    date = columns.text(
        "In place of month and day, such as 2026-08-31, in any year.", optional=True
    )
    currency = OWN_CURRENCY
