"""The table of all that the reader, the gate and the steps found in one run."""

from schemas.tables import columns
from schemas.tables.row import Row


class FindingRow(Row, table="findings", key=()):
    """What the reader, the gate and the steps found, the most severe first."""

    severity = columns.text("How much it matters.", choices=("critical", "warning", "info"))
    rule = columns.text("The check that found it; a waiver names this.")
    table = columns.text("The table that it is about, or `settings`.", optional=True)
    row = columns.integer("The row in the file.", optional=True)
    message = columns.text("What was found, and what to do.")
    file = columns.text("The file or sheet.", optional=True)
    column = columns.text("The column or the dotted setting.", optional=True)
    section = columns.text("The § of the standard.", optional=True)
    step = columns.text("`ingest`, `gate` or the step that found it.")
    waived_by = columns.text("Who accepted it.", optional=True)
    waiver_reason = columns.text("Why.", optional=True)


FINDINGS = FindingRow.TABLE
