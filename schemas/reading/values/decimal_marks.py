"""Whether a file's decimal mark is a point or a comma.

Most numbers show it: 12,5 and 1.234,5 can be read in one way only. A number like 1.234 is
ambiguous, as its mark may group thousands. So all of a file's numbers are asked first.
"""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from schemas.reading.conventions import Conventions
from schemas.reading.files.cells import Cell, Cells, Kind
from schemas.reading.layout.block import Block
from schemas.reading.values.numbers import MARK_NAMES, MARKS, readings_of
from schemas.tables.spec import Column, Table

_AMBIGUOUS = r"^[-(]?[1-9]\d{0,2}[.,]\d{3}\)?$"
# Every cell is checked against the mark afterwards, so the first few of each form may choose it.
_SAMPLE = 25
# So many ambiguous amounts in millions would be a run of billions, if their mark grouped digits.
_RUN = 5


@dataclass
class Evidence:
    """What the numbers of one file say about its decimal mark."""

    votes: Counter[str] = field(default_factory=Counter)
    """For each mark, the numbers that can be read only with it."""
    ambiguous_marks: set[str] = field(default_factory=set)
    """The marks that stand in numbers like 1.234."""
    ambiguous_amounts: int = 0
    groups_by_other_signs: bool = False
    """Whether thousands are grouped by spaces or apostrophes, and so by neither mark."""

    def add(self, cell: Cell, *, is_fraction: bool = False) -> None:
        """Count this cell as evidence for a decimal point or a decimal comma."""
        values = readings_of(cell).values
        if len(values) == 1:
            self.votes.update(values.keys())
        elif len(set(values.values())) > 1:
            mark = "." if "." in cell.text else ","
            if is_fraction:  # A rate or share is never in the thousands.
                self.votes[mark] += 1
            else:
                self.ambiguous_marks.add(mark)
        elif values and re.search(r"\d[^\d.,eE]\d", cell.text):
            self.groups_by_other_signs = True

    def add_column(self, cells: Cells, column: Column) -> None:
        """Count a sample of each form of number among the cells that are text."""
        if not (is_text := cells.are(Kind.TEXT)).any():
            return
        marked = cells.filter(is_text & cells.matching(r"^.+[^\d]|^[.,]"))
        if not len(marked):
            return
        ambiguous, with_comma = marked.matching(_AMBIGUOUS), marked.matching(",")
        forms = [ambiguous & with_comma, ambiguous & ~with_comma]
        if column.kind == "number":
            has_mark = marked.matching("[.,]")
            forms += [~ambiguous & has_mark, ~has_mark]
        self.ambiguous_amounts += int(ambiguous.sum()) if column.unit == "amount" else 0
        for form in forms:
            for cell in marked.take(form.nonzero()[0][:_SAMPLE]):
                self.add(cell, is_fraction=column.unit == "fraction")

    def mark(
        self, separator: str, setting: str | None, alike: Collection["Evidence"] = ()
    ) -> str | None:
        """The decimal mark that the file shows or the setting gives, or None if it is in doubt.

        `alike` is the evidence of the case's other files with that separator.
        """
        if self.votes:
            return self.votes.most_common(1)[0][0]
        if not self.ambiguous_marks:
            return "."
        if separator == "," and self.ambiguous_marks == {"."}:
            # The file looks plain, so a setting that says otherwise settles nothing.
            return None if setting == "comma" and self.ambiguous_amounts else "."
        only_mark = min(self.ambiguous_marks) if len(self.ambiguous_marks) == 1 else None
        if only_mark and self.groups_by_other_signs:
            return only_mark
        if setting:
            return MARKS[setting]
        # No locale that separates cells by semicolons groups its thousands by commas.
        others_have_points = any(set(other.votes) == {"."} for other in alike)
        return "," if (separator, only_mark) == (";", ",") and not others_have_points else None

    def confirmed_by(self, others: Collection["Evidence"]) -> str | None:
        """The mark in the ambiguous numbers, if it is the decimal mark of all `others` with one."""
        shown = {mark for other in others for mark in other.votes}
        return min(shown) if len(shown) == 1 and shown == self.ambiguous_marks else None


def evidence_of(block: Block, table: Table, *more: Block) -> Evidence:
    """What the table's numbers say about the file's decimal mark. It may have `more` blocks."""
    evidence = Evidence()
    for each in (block, *more):
        for column in table.columns:
            if column.kind in ("number", "integer") and column.name in each.cells:
                evidence.add_column(each.cells[column.name], column)
    return evidence


def marks_of(
    blocks: Mapping[str, Block], evidence: Mapping[str, Evidence], conventions: Conventions
) -> dict[str, str | None]:
    """The decimal mark of each table. Where its own numbers leave a doubt, the others may help."""
    marks = {}
    for name, block in blocks.items():
        own = evidence[name]
        alike = [evidence[n] for n, other in blocks.items() if other.separator == block.separator]
        marks[name] = own.mark(block.separator, conventions.decimal_mark, alike)
        if marks[name] or conventions.decimal_mark:
            continue
        is_run = conventions.unit == "millions" and own.ambiguous_amounts >= _RUN
        if mark := own.confirmed_by([*evidence.values()] if is_run else alike):
            marks[name] = mark
            block.report.note(
                "warning",
                "decimal_mark",
                f"its numbers, like 1{mark}234, do not show their decimal mark. It is taken to be "
                f"the {MARK_NAMES[mark]}, as in the case's other tables. Set decimal_mark to "
                "confirm it.",
            )
    return marks
