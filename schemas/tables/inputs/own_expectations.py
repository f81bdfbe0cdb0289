"""A company's own checks of its tables."""

from schemas.tables import columns
from schemas.tables.row import Row
from schemas.tables.spec import Renewal


class OwnExpectationRow(
    Row,
    table="own_expectations",
    key=("table", "name"),
    optional=True,
    renewal=Renewal("reviewed", advice="Check that their limits suit {year}."),
):
    """The company's own expectations of its tables, which Great Expectations judges.

    Those of the suites that `gate.suites` names join them. They see amounts in millions of the SST
    currency.
    """

    table = columns.text("The input table that it is about.")
    name = columns.text("Its name, which a waiver can give as its subject.")
    type = columns.text("Which expectation, such as `expect_column_values_to_be_between`.")
    arguments = columns.text('As JSON, such as `{"column": "loss_ratio", "max_value": 0.9}`.')
    severity = columns.text(
        "That of its finding. Blank is `critical`.",
        optional=True,
        choices=("critical", "warning", "info"),
    )
    description = columns.text("What to do if it fails.", optional=True)
