"""The kinds of column, with which a table's class is written (see `row.py`)."""

from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar, overload

from schemas.tables.spec import Column

Value = TypeVar("Value")


@dataclass(frozen=True)
class Attribute(Column, Generic[Value]):
    """A column in a table's class. `RiskRow.es` is the column, and `row.es` its value in a row."""

    @overload
    def __get__(self, row: None, owner: type) -> Self: ...

    @overload
    def __get__(self, row: object, owner: type) -> Value: ...

    def __get__(self, row: object, owner: type) -> Self | Value:
        # A row holds its own values, which Python finds first.
        if row is None:
            return self
        raise AttributeError(f"This row has no value for {self.name}")


# `more` are the other fields of `Column`. Without a `name`, a column takes its attribute's.


def text(doc: str, *, name: str = "", **more: Any) -> Attribute[str]:
    return Attribute(name, "text", doc, **more)


def number(doc: str, *, name: str = "", **more: Any) -> Attribute[float]:
    return Attribute(name, "number", doc, **more)


def amount(doc: str, **more: Any) -> Attribute[float]:
    return number(doc, unit="amount", **more)


def fraction(doc: str, **more: Any) -> Attribute[float]:
    return number(doc, unit="fraction", **more)


def share(doc: str, **more: Any) -> Attribute[float]:
    return fraction(doc, at_least=0, at_most=1, **more)


def integer(doc: str, *, name: str = "", **more: Any) -> Attribute[int]:
    """Where it is optional, a blank is `pd.NA`: ask `pd.isna` first."""
    return Attribute(name, "integer", doc, **more)


def year(doc: str, **more: Any) -> Attribute[int]:
    return integer(doc, unit="year", **more)


def boolean(doc: str, *, name: str = "", **more: Any) -> Attribute[bool]:
    return Attribute(name, "boolean", doc, **more)
