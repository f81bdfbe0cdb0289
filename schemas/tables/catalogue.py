"""Every table by its name."""

from types import ModuleType

from schemas.tables.inputs import attritional as attritional_inputs
from schemas.tables.inputs import challengers as challenger_inputs
from schemas.tables.inputs import events as event_inputs
from schemas.tables.inputs import market, own_expectations, renewal, scenarios
from schemas.tables.inputs import nat_cat as nat_cat_inputs
from schemas.tables.inputs import reporting as reporting_inputs
from schemas.tables.inputs import solvency as solvency_inputs
from schemas.tables.results import (
    aggregation,
    attritional,
    challengers,
    consistency,
    cross_check,
    events,
    nat_cat,
    proposals,
    reporting,
    selections,
    solvency,
    years,
)
from schemas.tables.row import Row
from schemas.tables.spec import Table


def _declared_in(*modules: ModuleType) -> dict[str, Table]:
    """The tables of these modules, in the order of their classes."""
    tables: dict[str, Table] = {}
    for module in modules:
        for value in vars(module).values():
            is_table = isinstance(value, type) and issubclass(value, Row)
            if is_table and value.__module__ == module.__name__:
                if value.TABLE.name in tables:
                    raise ValueError(f"The table {value.TABLE.name} is declared twice")
                tables[value.TABLE.name] = value.TABLE
    return tables


INPUT_TABLES = _declared_in(
    market,
    attritional_inputs,
    event_inputs,
    scenarios,
    nat_cat_inputs,
    reporting_inputs,
    challenger_inputs,
    solvency_inputs,
    own_expectations,
    renewal,
)
RESULT_TABLES = _declared_in(
    aggregation,
    cross_check,
    attritional,
    events,
    nat_cat,
    selections,
    challengers,
    reporting,
    consistency,
    solvency,
    proposals,
    years,
)
TABLES = INPUT_TABLES | RESULT_TABLES
