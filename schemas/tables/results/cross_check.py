"""The second calculations: one without sampling, and a plain simulation."""

from schemas.tables import columns
from schemas.tables.row import Row


class CrossCheckRow(Row, table="cross_check", key=("scope",)):
    """Each expected shortfall of `risk`, beside that of a second calculation."""

    scope = columns.text("As in risk.")
    simulated = columns.amount("The centred expected shortfall of risk.")
    es_se = columns.amount("Its standard error.")
    exact = columns.amount("The same without sampling, where that is possible.", optional=True)
    exact_error = columns.amount("The numerical error of exact.", optional=True)
    difference = columns.amount("Simulated less exact, or less plain.", optional=True)
    tolerance = columns.amount("The largest difference that both errors explain.", optional=True)
    method = columns.text("How exact or plain was computed.", optional=True)
    reason = columns.text("Why there is no exact value.", optional=True)
    plain = columns.amount(
        "Without an exact value, in a strict run or on request: the ES by the plain simulation. "
        "It is that of the capped loss, plus what the cap takes from `simulated`.",
        optional=True,
    )
    plain_se = columns.amount("Its standard error.", optional=True)


class CappedRiskRow(Row, table="capped_risk", key=("scope",)):
    """The risk of each scope's loss up to a cap, which the plain simulation checks."""

    scope = columns.text("As in risk.")
    cap = columns.amount("About the annual loss of once in 1,000 years, not centred.")
    es = columns.amount("The centred expected shortfall of the capped loss.")
    es_se = columns.amount("Its standard error.")
