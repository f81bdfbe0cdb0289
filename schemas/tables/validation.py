"""The pandera schema of each table, derived from its specification."""

from functools import cache

import pandas as pd
import pandera.pandas as pandera

from schemas.tables.spec import DTYPES, Column, Table


@cache
def schema(table: Table) -> pandera.DataFrameSchema:
    """Columns, types, blanks, bounds, choices and unique keys. Infinity counts as a number."""
    columns = {
        column.name: pandera.Column(
            DTYPES[column.kind],
            _checks(column),
            # Blank text is "" and a blank boolean is False, so only numbers can be missing.
            nullable=column.optional and column.kind in ("number", "integer"),
        )
        for column in table.columns
    }
    return pandera.DataFrameSchema(
        columns, name=table.name, strict=True, ordered=True, unique=list(table.key) or None
    )


def _checks(column: Column) -> list[pandera.Check]:
    bounds = (
        (pandera.Check.ge, column.at_least),
        (pandera.Check.gt, column.above),
        (pandera.Check.le, column.at_most),
    )
    checks = [check(bound) for check, bound in bounds if bound is not None]
    if column.choices:
        blank = [""] if column.optional else []
        checks.append(pandera.Check.isin([*column.choices, *blank]))
    return checks


def validate(table: Table, frame: pd.DataFrame) -> None:
    """Raise pandera's error if `frame` does not fit. Past the gate, that is a fault of ours."""
    schema(table).validate(frame)
