"""What every table's specification demands of its cells. These rules run before all others."""

from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding

# Squares and sums of larger numbers lose their meaning, and then overflow.
_LARGEST = 1e15
_YEARS = (1800, 2300)


@rule("critical", each=INPUT_TABLES.values())
def unusable_value(case: Evidence, table: Table) -> Checks:
    """A required cell is blank, a number is infinite or beyond 1e15, a label is none of the
    column's choices, or a year is not one from 1800 to 2300."""
    rows = case[table.name]
    for column in table.columns if len(rows) else ():
        name, values = column.name, rows[column.name]
        filled = values != "" if column.kind == "text" else values.notna()
        if not column.optional:
            yield rows.holds(name, filled, "this cell is blank. Fill it in, or remove the row.")
        if column.choices:
            message = f"{{value}} is not a known {name}. See the manual's list for this column."
            yield rows.holds(name, values.isin(column.choices) | ~filled, message)
        if column.unit == "year":
            yield rows.between(name, "{value} is not a year. Write it with four digits.", *_YEARS)
        elif column.kind == "number":
            message = "{value:g} is too large to compute on. Check the number."
            yield rows.between(name, message, -_LARGEST, _LARGEST)


@rule("critical", each=INPUT_TABLES.values())
def out_of_bounds(case: Evidence, table: Table) -> Checks:
    """A number lies outside the bounds of its column, such as a negative premium or a share
    above 1."""
    rows = case.as_far_as_read(table.name)
    for column in table.columns if len(rows) else ():
        value = "{value:g} million" if column.unit == "amount" else "{value:g}"
        advice = "Losses are positive." if column.unit == "amount" else "Correct it."
        if column.at_least is not None:
            message = f"{value} is below {column.at_least:g}, the least possible. {advice}"
            yield rows.between(column.name, message, low=column.at_least)
        if column.above is not None:
            message = f"{value} must be above {column.above:g}. Correct it"
            message += ", or leave it blank." if column.optional else "."
            yield rows.between(column.name, message, low=column.above, strict=True)
        if column.at_most is not None:
            advice = "Write 0.25 for 25%." if column.unit == "fraction" else "Correct it."
            message = f"{value} is above {column.at_most:g}, the most possible. {advice}"
            yield rows.between(column.name, message, high=column.at_most)


@rule("critical", each=INPUT_TABLES.values())
def duplicate(case: Evidence, table: Table) -> Checks:
    """Two rows of a table have the same key."""
    named = ", ".join(f"{name} {{{name}}}" for name in table.key if name != "source")
    message = f"there is more than one row for {named}. Keep one, or correct its key."
    yield case[table.name].once_per(*table.key).unique(table.key[-1], table.key, message)


def leaves_unreadable(finding: Finding) -> bool:
    """Whether no further rule can trust the table: whole numbers place cells and size arrays."""
    kinds = {column.name: column.kind for column in INPUT_TABLES[finding.table].columns}
    return finding.rule == unusable_value.name or (
        finding.rule == out_of_bounds.name and kinds[finding.column] == "integer"
    )
