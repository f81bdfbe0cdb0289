"""What the nat cat component gives beside its share of the risk (§2.11)."""

from schemas.tables import columns
from schemas.tables.row import Row


class NatCatCurveRow(Row, table="nat_cat_curves", key=("segment", "curve", "return_period")):
    """The nat cat losses that are reached once in so many years, not discounted."""

    segment = columns.text("NE model segment, or `all perils` for their sum.")
    curve = columns.text(
        "OEP is the year's largest event, and AEP here the sum of its events.",
        choices=("OEP", "AEP"),
    )
    return_period = columns.integer("In years.")
    gross = columns.amount("Before the retrocession.")
    net = columns.amount("After it, without variable premiums.")
