"""The calculation without sampling."""

from schemas.tables import columns
from schemas.tables.row import Row


class CrossCheckRow(Row, table="cross_check", key=("scope",)):
    """Each expected shortfall of `risk`, beside one that is computed without sampling."""

    scope = columns.text("As in risk.")
    simulated = columns.amount("The centred expected shortfall of risk.")
    es_se = columns.amount("Its standard error.")
    exact = columns.amount("The same without sampling, where that is possible.", optional=True)
    exact_error = columns.amount("The numerical error of exact.", optional=True)
    difference = columns.amount("Simulated less exact.", optional=True)
    tolerance = columns.amount("The largest difference that both errors explain.", optional=True)
    method = columns.text("How exact was computed.", optional=True)
    reason = columns.text("Why there is no exact value.", optional=True)
