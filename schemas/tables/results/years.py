"""The expected result as a bridge, and this year's run beside last year's."""

from schemas.tables import columns
from schemas.tables.row import Row


class ResultBridgeRow(Row, table="result_bridge", key=("item",)):
    """From premiums to the expected result (§2.5.2, §7.3). Income is positive.

    Its last row is their sum: `proposal`, or `before_costs` if the case gives no cost ratios.
    """

    item = columns.text("What it is.")
    nominal = columns.amount("Not discounted.")
    discounted = columns.amount("At the reference date.")


class PriorYearRow(Row, table="prior_year", key=("figure", "scope")):
    """The figures of last year's run. A run without one at hand does not have this table."""

    figure = columns.text("es, or an item of sst_input.")
    scope = columns.text("For es, the row of risk.", optional=True)
    value = columns.number("As that run had it.")


class OutcomeRow(Row, table="actual_against_expected", key=("quantity", "segment")):
    """Last year's outcomes in the distributions that last year's run predicted for them.

    Amounts are at last year's exchange rates. A run without that run at hand lacks this table.
    """

    quantity = columns.text(
        "What is compared.",
        choices=("reserves", "loss_ratio", "large_losses", "median_loss", "largest_loss"),
    )
    segment = columns.text("Parameter segment or IE1 model segment; `all` for those together.")
    expected = columns.number("The predicted mean; for the size of a loss, the median.")
    actual = columns.number("The outcome.")
    percentile = columns.fraction("The predicted chance of a lower outcome.")
