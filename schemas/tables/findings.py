"""The table of all that the reader, the gate and the steps found in one run."""

from schemas.tables.spec import Table, integer, text

FINDINGS = Table(
    "findings",
    "What the reader, the gate and the steps found, the most severe first.",
    (),
    (
        text("severity", "How much it matters.", choices=("critical", "warning", "info")),
        text("rule", "The check that found it; a waiver names this."),
        text("table", "The table that it is about, or `settings`.", optional=True),
        integer("row", "The row in the file.", optional=True),
        text("message", "What was found, and what to do."),
        text("file", "The file or sheet.", optional=True),
        text("column", "The column or the dotted setting.", optional=True),
        text("section", "The § of the standard.", optional=True),
        text("step", "`ingest`, `gate` or the step that found it."),
        text("waived_by", "Who accepted it.", optional=True),
        text("waiver_reason", "Why.", optional=True),
    ),
)
