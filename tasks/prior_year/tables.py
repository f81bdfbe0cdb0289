"""The tables that set a run beside last year's.

They are no step: they need two runs, and move no figure of this one.
"""

from collections.abc import Callable
from contextlib import suppress

import pandas as pd

from schemas.case import Case
from schemas.currencies import at_rates, case_rates, with_implied_currencies
from schemas.tables.catalogue import RESULT_TABLES
from schemas.tables.results.years import OutcomeRow, PriorYearRow
from standre.errors import InputError
from tasks.pipeline.run import Run
from tasks.pipeline.step import Inputs
from tasks.prior_year.attritional import loss_ratios, reserve_development
from tasks.prior_year.large_losses import large_losses

_PREDICTIONS = ("aer_parts", "aep_parts", "ie1_model", "co_occurrence_pairs", "as_if_losses")
_FIGURES = ("expected_result", "one_year_risk", "mvm")


def prior_year_tables(
    last: Run, case: Case, result: Callable[[str], pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """`result` gives this run's result tables by name."""
    risk, items = last.table("risk"), last.table("sst_input").set_index("item")["value"]
    figures = [
        *({"figure": "es", "scope": s, "value": es} for s, es in risk[["scope", "es"]].to_numpy()),
        *({"figure": item, "value": items[item]} for item in _FIGURES),
    ]
    predictions = {name: _in_todays_form(last, name) for name in _PREDICTIONS}
    then = Inputs({**last.case.tables, **predictions}, last.case.settings)
    # Ratios are the same at any exchange rate. Amounts are compared at last year's.
    now = Inputs({**case.tables, "aep_exclusions": result("aep_exclusions")}, case.settings)
    revalued = at_rates(with_implied_currencies(last.case, case)[1], case_rates(last.case)).tables
    outcomes = [
        *reserve_development(then, Inputs(revalued, case.settings)),
        *loss_ratios(then, now),
    ]
    # An earlier release may have accepted treaties that this one cannot apply.
    with suppress(InputError):
        outcomes += list(large_losses(then, revalued["large_losses"], revalued["as_if"]))
    return {
        PriorYearRow.TABLE.name: PriorYearRow.TABLE.frame(figures),
        OutcomeRow.TABLE.name: OutcomeRow.TABLE.frame(outcomes),
    }


def _in_todays_form(run: Run, name: str) -> pd.DataFrame:
    table = RESULT_TABLES[name]
    return table.frame(run.table(name).filter(items=[column.name for column in table.columns]))
