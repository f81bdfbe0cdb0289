"""The figures of a case that are held against one another."""

from schemas.tables import columns
from schemas.tables.row import Row


class ConsistencyRow(Row, table="consistency", key=("subject",)):
    """Figures of the case against others that imply a range for them. Amounts are in millions."""

    subject = columns.text("The figure.")
    value = columns.number("Its value.")
    against = columns.text("What it is held against.")
    reference = columns.number("The value of that.")
    least = columns.number("The least value that draws no warning.", optional=True)
    most = columns.number("The largest.", optional=True)
    agrees = columns.boolean("Whether it lies within these.")
    rule = columns.text("The warning that it draws if not.")
