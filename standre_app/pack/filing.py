"""The run that is filed, and whether it is signed."""

from collections.abc import Sequence
from dataclasses import dataclass

from tasks.report.contents import Contents
from tasks.report.formats import counted
from tasks.report.sheets import Sheet

DRAFT = "DRAFT"


@dataclass(frozen=True)
class Filing:
    """`signatures` says of each sign-off who gave it and when."""

    contents: Contents
    signatures: Sequence[str]

    @property
    def is_draft(self) -> bool:
        return not self.signatures

    @property
    def status(self) -> str:
        """The latest run may be a what-if, which every file must show."""
        status = f"Signed by {'; '.join(self.signatures)}"
        if self.is_draft:
            status = f"{DRAFT}: this run is not signed"
        if count := len(self.contents.run.manifest.overrides):
            status += f". It departs from the case's files in {counted(count, 'setting')}"
        return status

    @property
    def mark(self) -> str:
        """The status in a word, for the margin of every page."""
        return DRAFT if self.is_draft else "Signed"

    @property
    def subject(self) -> str:
        settings = self.contents.settings
        return f"{settings.company}, SST {settings.current_year}, run {self.contents.run.id}"

    def head(self, sheet: Sheet, title: str, description: str) -> None:
        """The first three rows of a sheet, and the mark on its printed pages."""
        sheet.text(0, 0, title, "title")
        sheet.text(1, 0, description, "note")
        unit = f"Amounts in {self.contents.unit}, unless stated"
        sheet.text(2, 0, f"{self.status}. {self.subject}. {unit}.", "note")
        sheet.worksheet.set_header(f"&R&B{self.mark}")
