"""Judgements, each beside the product's proposal."""

from schemas.tables import columns
from schemas.tables.row import Row


class SelectionRow(Row, table="selections", key=("component", "segment", "parameter")):
    """Every judgement that the model uses, beside the benchmark or proposal."""

    component = columns.text("AER, AEP, IE1 or IE2.")
    segment = columns.text("Parameter or model segment, or `all`.")
    parameter = columns.text("The column or setting that holds it.")
    value = columns.number("What the model uses.")
    proposal = columns.number("The benchmark, estimate or fit.", optional=True)
    source = columns.text("Who chose the value.", choices=("selected", "proposed", "challenger"))


class AerSelectionRow(SelectionRow, table="aer_selections"):
    """The rows of selections for reserve risk."""


class AepSelectionRow(SelectionRow, table="aep_selections"):
    """The rows of selections for premium risk."""


class PaidSelectionRow(SelectionRow, table="paid_selections"):
    """The rows of selections for the losses paid to date, where a paid triangle proposes them."""


class PatternSelectionRow(SelectionRow, table="pattern_selections"):
    """The rows of selections for payment patterns, by their mean term in years, and their tails."""


class AsIfSelectionRow(SelectionRow, table="as_if_selections"):
    """The rows of selections for the severity factors of an index, by that of the first year."""


class ThresholdSelectionRow(SelectionRow, table="threshold_selections"):
    """The rows of selections for the IE1 thresholds."""


class FrequencySelectionRow(SelectionRow, table="frequency_selections"):
    """The rows of selections for the IE1 frequency."""


class Ie1SelectionRow(SelectionRow, table="ie1_selections"):
    """The rows of selections for the IE1 severities."""


class Ie2SelectionRow(SelectionRow, table="ie2_selections"):
    """The rows of selections for IE2."""


SELECTIONS = SelectionRow.TABLE
