"""What every table's specification demands of its cells. No other rule trusts a table before."""

from schemas.gate.expectations import among, between, filled, unique
from schemas.gate.rule import Expectations, suite_rule
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding

# Squares and sums of larger numbers lose their meaning, and then overflow.
_LARGEST = 1e15
_YEARS = (1800, 2300)
_ALL_COLUMNS = [(name, column) for name, table in INPUT_TABLES.items() for column in table.columns]


@suite_rule("critical")
def unusable_value() -> Expectations:
    """A required cell is blank, a number is infinite or beyond 1e15, a label is none of the
    column's choices, or a year is not one from 1800 to 2300."""
    for table, column in _ALL_COLUMNS:
        name = column.name
        if not column.optional:
            yield filled(table, name, "this cell is blank. Fill it in, or remove the row.")
        if column.choices:
            message = f"{{value}} is not a known {name}. See the manual's list for this column."
            yield among(table, name, column.choices, message)
        if column.unit == "year":
            message = "{value} is not a year. Write it with four digits."
            yield between(table, name, message, *_YEARS)
        elif column.kind == "number":
            message = "{value:g} is too large to compute on. Check the number."
            yield between(table, name, message, -_LARGEST, _LARGEST)


@suite_rule("critical")
def out_of_bounds() -> Expectations:
    """A number lies outside the bounds of its column, such as a negative premium or a share
    above 1."""
    for table, column in _ALL_COLUMNS:
        value = "{value:g} million" if column.unit == "amount" else "{value:g}"
        advice = "Losses are positive." if column.unit == "amount" else "Correct it."
        if column.at_least is not None:
            message = f"{value} is below {column.at_least:g}, the least possible. {advice}"
            yield between(table, column.name, message, low=column.at_least)
        if column.above is not None:
            message = f"{value} must be above {column.above:g}. Correct it"
            message += ", or leave it blank." if column.optional else "."
            yield between(table, column.name, message, low=column.above, strict=True)
        if column.at_most is not None:
            advice = "Write 0.25 for 25%." if column.unit == "fraction" else "Correct it."
            message = f"{value} is above {column.at_most:g}, the most possible. {advice}"
            yield between(table, column.name, message, high=column.at_most)


@suite_rule("critical")
def duplicate() -> Expectations:
    """Two rows of a table have the same key."""
    for table in INPUT_TABLES.values():
        named = ", ".join(f"{name} {{{name}}}" for name in table.key if name != "source")
        message = f"there is more than one row for {named}. Keep one, or correct its key."
        yield unique(table.name, table.key, message)


def leaves_unreadable(finding: Finding) -> bool:
    """Whether no further rule can trust the table: whole numbers place cells and size arrays."""
    if finding.rule != out_of_bounds.name:
        return finding.rule == unusable_value.name
    kinds = {column.name: column.kind for column in INPUT_TABLES[finding.table].columns}
    return kinds[finding.column] == "integer"
