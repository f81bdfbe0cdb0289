"""The pandera schema of each table, derived from its specification."""

from functools import cache

import pandas as pd
import pandera.pandas as pandera

from schemas.tables.spec import DTYPES, Table


@cache
def schema(table: Table) -> pandera.DataFrameSchema:
    """Columns, types, missing values and unique keys. Infinity is a number like any other."""
    columns = {
        column.name: pandera.Column(
            DTYPES[column.kind],
            # Blank text is "" and a blank boolean is False, so only numbers can be missing.
            nullable=column.optional and column.kind in ("number", "integer"),
        )
        for column in table.columns
    }
    return pandera.DataFrameSchema(
        columns, name=table.name, strict=True, ordered=True, unique=list(table.key) or None
    )


def validate(table: Table, frame: pd.DataFrame) -> None:
    """Raise pandera's error if `frame` does not fit. Past the gate, that is a fault of ours."""
    schema(table).validate(frame)
