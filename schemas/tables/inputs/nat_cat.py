"""The output of a nat cat model (§2.11). Oasis ORD files are read into the same two tables."""

from schemas.tables.spec import Table, amount, fraction, number, text

_SOURCE = text("source", "The model it comes from. Sources are independent.", optional=True)
_EVENT = text("event", "Its name or number in the source.")
_SEGMENT = text("segment", "NE model segment.")

TABLES = (
    Table(
        "event_losses",
        "Event loss table: a row for each NE segment that an event hits.",
        ("source", "event", "segment"),
        (
            _SOURCE,
            _EVENT,
            _SEGMENT,
            number("rate", "Annual rate, the same in all rows of the event.", at_least=0),
            amount("amount", "Mean loss.", at_least=0),
            amount("sd", "Secondary uncertainty. Blank is none.", optional=True, at_least=0),
            amount("max_loss", "Largest possible loss, used with sd.", optional=True, at_least=0),
        ),
        optional=True,
    ),
    Table(
        "year_losses",
        "Year loss table: a row for each event and NE segment. Years without loss have no rows.",
        ("source", "year", "event", "segment"),
        (
            _SOURCE,
            text("year", "The simulated year's number."),
            _EVENT,
            _SEGMENT,
            amount("amount", "The loss.", at_least=0),
            fraction(
                "weight",
                "The year's probability. Blank is 1 / nat_cat.years, filled in on reading.",
                optional=True,
                above=0,
                at_most=1,
            ),
        ),
        optional=True,
    ),
)
