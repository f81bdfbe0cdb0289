"""A Parquet file that takes new rows, and keeps its columns' types."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from standre_app.analyses.roll.sheets import NewRow, Value


class ParquetSheet:
    """Its first record is row 1, as in findings. A value that its column cannot hold raises a
    ValueError, and a column that is not there an IndexError.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._table = pq.read_table(pa.BufferReader(path.read_bytes()), use_threads=False)

    def cells(self, row: int) -> list[str]:
        values = self._table.slice(row - 1, 1).to_pylist()[0].values()
        return ["" if value is None else str(value).removesuffix(".0") for value in values]

    def put(self, row: int, column: int, value: Value) -> None:
        self.insert(row, [(row, {column: value})])
        self.delete(row)

    def insert(self, after: int, rows: Sequence[NewRow]) -> None:
        new = (self._edited(row) for row in rows)
        self._table = pa.concat_tables([self._table[:after], *new, self._table[after:]])

    def delete(self, row: int) -> None:
        self._table = pa.concat_tables([self._table[: row - 1], self._table[row:]])

    def save(self) -> None:
        # What pandas has noted about its index would no longer fit the rows.
        pq.write_table(self._table.replace_schema_metadata().combine_chunks(), self._path)

    def _edited(self, row: NewRow) -> Any:
        model, values = row
        record = self._table.slice(model - 1, 1)
        for at, value in values.items():
            field = record.field(at)
            if value is None and not field.nullable:
                raise ValueError(f"{field.name} cannot be blank")
            try:
                cell = pa.array([None if value is None else str(value)], pa.string())
                record = record.set_column(at, field, cell.cast(field.type))
            except pa.ArrowException as error:
                raise ValueError(str(error)) from None
        return record
