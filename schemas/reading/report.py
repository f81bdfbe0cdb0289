"""Where the findings about a file go."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from standre.errors import Finding, InputError, Severity


@dataclass(frozen=True)
class Report:
    """Where the findings about one file go."""

    table: str
    file: str
    findings: list[Finding] = field(default_factory=list)

    def refuse(self, message: str, row: int | None = None, column: str = "") -> None:
        self.note("critical", "input", message, row, column)

    def note(
        self, severity: Severity, rule: str, message: str, row: int | None = None, column: str = ""
    ) -> None:
        place: dict[str, Any] = {"table": self.table, "file": self.file, "column": column}
        row = None if row is None else int(row)
        self.findings.append(Finding(message, severity, rule, row=row, **place))


@contextmanager
def refusals_into(report: Report) -> Iterator[None]:
    """Keep the refusal of a whole file as a finding, so that the other files are still read."""
    try:
        yield
    except InputError as error:
        report.findings.extend(error.at(table=report.table, file=report.file).findings)
