"""What `standre roll` has carried over from last year's case."""

from schemas.tables import columns
from schemas.tables.row import Row


class CarriedOverRow(Row, table="carried_over", key=("input",), optional=True):
    """The inputs that `standre roll` took from last year.

    Each is a warning until it changes, or until a `rationale` in its row here confirms it.
    """

    input = columns.text("A table, a table's column, or a setting.")
    year = columns.year("The SST year that it comes from.")
    fingerprints = columns.text("By these its parts are known to be unchanged. Leave them alone.")
