"""Great Expectations' expectations as plain data, so that describing a suite does not import it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from standre.errors import Severity

Condition = dict[str, Any]


@dataclass(frozen=True)
class Expectation:
    """What must hold within one table, and what to say of a row that fails.

    `type` and `kwargs` are as in Great Expectations' own JSON. `column`, `message` and
    `grouped_by` are as in a check of `Rows`. A company's own expectation has a `name`.
    """

    table: str
    type: str
    kwargs: dict[str, Any]
    column: str
    message: str
    grouped_by: tuple[str, ...] | None = None
    rule: str = ""
    severity: Severity = "critical"
    name: str = ""

    def where(self, *conditions: Condition) -> Self:
        """The same of only those rows that meet all of the conditions."""
        joined = {"type": "and", "conditions": list(conditions)}
        condition = conditions[0] if len(conditions) == 1 else joined
        return replace(self, kwargs=self.kwargs | {"row_condition": condition})


def between(
    table: str,
    column: str,
    message: str,
    low: float | None = None,
    high: float | None = None,
    *,
    strict: bool = False,
) -> Expectation:
    """Each number lies within the bounds, or is missing. With `strict`, `low` itself fails."""
    kwargs = {"column": column, "min_value": low, "max_value": high, "strict_min": strict}
    return Expectation(table, "expect_column_values_to_be_between", kwargs, column, message)


def among(table: str, column: str, names: Sequence[str], message: str) -> Expectation:
    """Each text is one of `names`, or is blank."""
    kwargs = {"column": column, "value_set": list(names)}
    return Expectation(table, "expect_column_values_to_be_in_set", kwargs, column, message)


def filled(table: str, column: str, message: str) -> Expectation:
    """No cell is blank."""
    kwargs = {"column": column}
    return Expectation(table, "expect_column_values_to_not_be_null", kwargs, column, message)


def blank(table: str, column: str, message: str) -> Expectation:
    """Every cell is blank."""
    kwargs = {"column": column}
    return Expectation(table, "expect_column_values_to_be_null", kwargs, column, message)


def at_most(table: str, column: str, limit_column: str, message: str) -> Expectation:
    """No number exceeds that in another column of its row."""
    kwargs = {
        "column_A": limit_column,
        "column_B": column,
        "or_equal": True,
        "ignore_row_if": "either_value_is_missing",
    }
    name = "expect_column_pair_values_a_to_be_greater_than_b"
    return Expectation(table, name, kwargs, column, message)


def unique(table: str, key: tuple[str, ...], message: str) -> Expectation:
    """No two rows have the same key. Those that do share one finding."""
    kwargs: dict[str, Any] = {"column_list": list(key), "ignore_row_if": "never"}
    name = "expect_compound_columns_to_be_unique"
    if len(key) == 1:
        name, kwargs = "expect_column_values_to_be_unique", {"column": key[0]}
    return Expectation(table, name, kwargs, key[-1], message, grouped_by=key)


def compares(column: str, operator: str, value: object) -> Condition:
    """A condition for `Expectation.where`. The operator is one such as `>`, `!=` or `IN`."""
    return {
        "type": "comparison",
        "column": {"name": column},
        "operator": operator,
        "parameter": value,
    }


def is_filled(column: str) -> Condition:
    """The condition that a cell is not blank."""
    return {"type": "nullity", "column": {"name": column}, "is_null": False}


def is_blank(column: str) -> Condition:
    """The condition that a cell is blank."""
    return is_filled(column) | {"is_null": True}
