"""Every table by its name."""

from schemas.tables.inputs import attritional as attritional_inputs
from schemas.tables.inputs import challengers as challenger_inputs
from schemas.tables.inputs import events as event_inputs
from schemas.tables.inputs import market, nat_cat, scenarios
from schemas.tables.inputs import reporting as reporting_inputs
from schemas.tables.results import (
    aggregation,
    attritional,
    challengers,
    cross_check,
    events,
    reporting,
    selections,
)
from schemas.tables.spec import Table

INPUT_TABLES: dict[str, Table] = {
    table.name: table
    for table in (
        *market.TABLES,
        *attritional_inputs.TABLES,
        *event_inputs.TABLES,
        *scenarios.TABLES,
        *nat_cat.TABLES,
        *reporting_inputs.TABLES,
        *challenger_inputs.TABLES,
    )
}
RESULT_TABLES: dict[str, Table] = {
    table.name: table
    for table in (
        *aggregation.TABLES,
        *cross_check.TABLES,
        *attritional.TABLES,
        *events.TABLES,
        *selections.TABLES,
        *challengers.TABLES,
        *reporting.TABLES,
    )
}
TABLES = INPUT_TABLES | RESULT_TABLES
