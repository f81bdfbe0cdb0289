"""The risks that the indicative SST ratio takes as given."""

from schemas.tables import columns
from schemas.tables.labels import OWN_CURRENCY
from schemas.tables.row import Row


class OtherRiskRow(
    Row,
    table="other_risks",
    key=("risk", "outcome"),
    optional=True,
    subject="other risks and capital",
):
    """The one-year distribution of each of `sst.risks` that is not normal. It is centred."""

    risk = columns.text("The risk category.", choices=("market", "credit", "life", "health"))
    outcome = columns.text("Any label of the point, such as the number of a simulation.")
    loss = columns.amount("A loss is positive, and a gain negative.")
    probability = columns.share(
        "A risk's sum to 1. Blank in all its rows, they are equally likely.", optional=True
    )
    currency = OWN_CURRENCY
