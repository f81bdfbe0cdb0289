"""A company's own expectations, from the table `own_expectations`.

A case is data, and may come from anyone. Great Expectations evaluates row conditions, suite
parameters, regular expressions, type names and SQL, so only what is listed here reaches it: known
expectations, with arguments that are a column's name, a number, a truth value or plain values.
"""

import json
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from schemas.gate.checks import suggestion
from schemas.gate.expectations import Expectation
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError

OWN_EXPECTATIONS = "own_expectations"
OWN_EXPECTATION = "own_expectation"
UNUSABLE_EXPECTATION = "unusable_expectation"

_BOUNDS = ("min_value", "max_value", "strict_min", "strict_max")
_EACH_VALUE = ("column", "mostly")
_EACH_PAIR = ("column_A", "column_B", "mostly", "ignore_row_if")
_EACH_ROW = ("column_list", "mostly", "ignore_row_if")
_STATISTICS = (
    *("min", "max", "mean", "median", "stdev", "sum", "unique_value_count"),
    *("proportion_of_unique_values", "proportion_of_non_null_values"),
)
# The expectations that a case may use, and the arguments that each may have.
ALLOWED = {
    "expect_column_to_exist": ("column",),
    "expect_column_values_to_be_between": (*_EACH_VALUE, *_BOUNDS),
    "expect_column_values_to_be_in_set": (*_EACH_VALUE, "value_set"),
    "expect_column_values_to_not_be_in_set": (*_EACH_VALUE, "value_set"),
    "expect_column_values_to_be_null": _EACH_VALUE,
    "expect_column_values_to_not_be_null": _EACH_VALUE,
    "expect_column_values_to_be_unique": _EACH_VALUE,
    "expect_column_values_to_be_increasing": (*_EACH_VALUE, "strictly"),
    "expect_column_values_to_be_decreasing": (*_EACH_VALUE, "strictly"),
    "expect_column_value_lengths_to_be_between": (*_EACH_VALUE, *_BOUNDS),
    "expect_column_value_lengths_to_equal": (*_EACH_VALUE, "value"),
    "expect_column_value_z_scores_to_be_less_than": (*_EACH_VALUE, "threshold", "double_sided"),
    **{f"expect_column_{name}_to_be_between": ("column", *_BOUNDS) for name in _STATISTICS},
    "expect_column_distinct_values_to_be_in_set": ("column", "value_set"),
    "expect_column_distinct_values_to_contain_set": ("column", "value_set"),
    "expect_column_distinct_values_to_equal_set": ("column", "value_set"),
    "expect_column_most_common_value_to_be_in_set": ("column", "value_set", "ties_okay"),
    "expect_column_pair_values_a_to_be_greater_than_b": (*_EACH_PAIR, "or_equal"),
    "expect_column_pair_values_to_be_equal": _EACH_PAIR,
    "expect_compound_columns_to_be_unique": _EACH_ROW,
    "expect_multicolumn_sum_to_equal": (*_EACH_ROW, "sum_total"),
    "expect_table_row_count_to_be_between": _BOUNDS,
    "expect_table_row_count_to_equal": ("value",),
}

_COLUMN_ARGUMENTS = ("column", "column_A", "column_B")
_TRUTH_ARGUMENTS = ("strict_min", "strict_max", "strictly", "or_equal", "double_sided", "ties_okay")
_IGNORED_ROWS = (
    *("both_values_are_missing", "either_value_is_missing", "neither"),
    *("all_values_are_missing", "any_value_is_missing", "never"),
)
_LARGEST_NUMBER = 1e300


def own_expectations(table: pd.DataFrame) -> Iterator[Expectation | Finding]:
    """Each row of `own_expectations` as an expectation, or as the finding that refuses it."""
    rows: list[Any] = list(table.itertuples())
    for row in rows:
        try:
            yield _expectation(row)
        except InputError as refusal:
            yield unusable(row.table, row.name, str(refusal))


def unusable(table: str, name: str, reason: str) -> Finding:
    """The refusal of the own expectation of this name on this table."""
    key = {"table": table, "name": name}
    message = f"{name} cannot be used. {reason}"
    return Finding(message, "critical", UNUSABLE_EXPECTATION, table=OWN_EXPECTATIONS, key=key)


def _expectation(row: Any) -> Expectation:
    if not row.name or row.severity not in ("", "critical", "warning", "info"):
        raise InputError("It needs a name, and a severity that is critical, warning or info.")
    if row.table not in INPUT_TABLES:
        raise InputError(f"{row.table} is no input table.{suggestion(row.table, INPUT_TABLES)}")
    if row.type not in ALLOWED:
        raise InputError(
            "A case stays data, so it may use only the expectations that evaluate nothing, and "
            f"{row.type} is none of them. The manual's page on the gate lists them."
        )
    kwargs = _arguments(row)
    column = kwargs.get("column") or kwargs.get("column_A") or kwargs.get("column_list", [""])[0]
    terms = [f"{name} {value}"[:200] for name, value in kwargs.items() if name != "column"]
    advice = row.description or "Correct the data, or waive this."
    text = f"your expectation {row.name} ({', '.join([row.type, *terms])}). {advice}"
    # Braces in the company's text are text, not fields of the message.
    message = "the value {value} fails " + text.replace("{", "{{").replace("}", "}}")
    return Expectation(
        row.table,
        row.type,
        kwargs,
        column,
        message,
        grouped_by=(),
        rule=OWN_EXPECTATION,
        severity=row.severity or "critical",
        name=row.name,
    )


def _arguments(row: Any) -> dict[str, Any]:
    """The arguments of a row, once each is known to be plain data of the right kind."""
    try:
        given = json.loads(row.arguments or "{}")
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise InputError('Write its arguments as JSON, as in {"column": "rate", "max_value": 1}.')
    kwargs = {name: value for name, value in given.items() if value is not None}
    columns = [column.name for column in INPUT_TABLES[row.table].columns]
    for name, value in kwargs.items():
        if name not in ALLOWED[row.type]:
            raise InputError(
                f"A case stays data, so {row.type} may have only the arguments "
                f"{', '.join(ALLOWED[row.type])}. Remove {name}."
            )
        is_valid, wanted = _kind_of_argument(name, columns)
        if not is_valid(value):
            raise InputError(f"Its {name} must be {wanted}, not {json.dumps(value)[:80]}.")
    return kwargs


def _kind_of_argument(name: str, columns: list[str]) -> tuple[Callable[[Any], bool], str]:
    """The test of an argument's value, and the same in words."""
    if name in _COLUMN_ARGUMENTS:
        return (lambda value: value in columns), f"one of the columns {', '.join(columns)}"
    if name == "column_list":
        return _list_of(lambda value: value in columns), f"a list from {', '.join(columns)}"
    if name == "value_set":
        is_plain = _list_of(lambda value: isinstance(value, str | bool) or _is_number(value))
        return is_plain, "a list of names or numbers"
    if name == "ignore_row_if":
        return (lambda value: value in _IGNORED_ROWS), f"one of {', '.join(_IGNORED_ROWS)}"
    if name in _TRUTH_ARGUMENTS:
        return (lambda value: isinstance(value, bool)), "true or false"
    return _is_number, "a number"


def _list_of(is_valid: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and bool(value) and all(map(is_valid, value))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _LARGEST_NUMBER
