"""A table is declared once, as the class of its rows, so that mypy knows its columns."""

from dataclasses import replace
from typing import Any, ClassVar, Self, TypeVar

import pandas as pd

from schemas.tables.spec import Column, Renewal, Table


class Row:
    """A row of a table. A subclass declares the table: its docstring, and its columns in order.

    >>> from schemas.tables import columns
    >>> class MarginRow(Row, table="margins", key=("scope",)):
    ...     '''The margin of each scope.'''
    ...     scope = columns.text("As in risk.")
    ...     margin = columns.amount("Premium less losses.")
    >>> frame = MarginRow.TABLE.frame([{"scope": "total", "margin": 2.5}])
    >>> MarginRow.all_in(frame)
    [MarginRow(scope='total', margin=2.5)]

    A subclass of such a class is another table, with the same key and columns and any of its own.
    """

    TABLE: ClassVar[Table]
    _COLUMNS: ClassVar[dict[str, Column]] = {}

    def __init_subclass__(
        cls,
        *,
        table: str,
        key: tuple[str, ...] | None = None,
        optional: bool = False,
        subject: str = "",
        renewal: Renewal | None = None,
    ) -> None:
        own = {
            attribute: replace(column, name=column.name or attribute)
            for attribute, column in vars(cls).items()
            if isinstance(column, Column)
        }
        for attribute, column in own.items():
            setattr(cls, attribute, column)
        cls._COLUMNS = cls._COLUMNS | own
        key = cls.TABLE.key if key is None else key
        if unknown := set(key) - {column.name for column in cls._COLUMNS.values()}:
            raise ValueError(f"The key of {table} names {sorted(unknown)}, which are no columns")
        doc = " ".join((cls.__doc__ or "").split())
        columns = tuple(cls._COLUMNS.values())
        cls.TABLE = Table(table, doc, key, columns, optional, subject, renewal or Renewal())

    @classmethod
    def all_in(cls, frame: pd.DataFrame) -> list[Self]:
        """The rows of a frame of this table. A column that an older run lacks is blank."""
        return [cls.of(values) for values in cls.values_in(frame)]

    @classmethod
    def values_in(cls, frame: pd.DataFrame) -> list[tuple[Any, ...]]:
        """The same as plain tuples, in the order of the table's columns."""
        names = [column.name for column in cls.TABLE.columns]
        if not len(frame):
            return []
        if not set(names) <= set(frame.columns):
            frame = cls.TABLE.frame(frame.filter(items=names))
        return list(zip(*(frame[name].tolist() for name in names), strict=True))

    @classmethod
    def of(cls, values: tuple[Any, ...]) -> Self:
        """The row with one of those tuples."""
        row = cls()
        vars(row).update(zip(cls._COLUMNS, values, strict=True))
        return row

    def as_dict(self) -> dict[str, Any]:
        """The values by the names of their columns, as `Table.frame` takes them."""
        return {column.name: vars(self)[attribute] for attribute, column in self._COLUMNS.items()}

    def __repr__(self) -> str:
        values = ", ".join(f"{attribute}={value!r}" for attribute, value in vars(self).items())
        return f"{type(self).__name__}({values})"


RowT = TypeVar("RowT", bound=Row)
