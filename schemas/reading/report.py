"""Where the findings about a file go, and how many faults of one cause become one finding."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from schemas.reading import limits
from standre.errors import Finding, InputError, Severity

_QUOTED = re.compile(r'"[^"]*"')
# A cause's kind is its first sentence, without what differs from cell to cell.
_PARTICULARS = re.compile(r'"[^"]*"|\S*\d\S*|(?<=[a-z])\. .*')


@dataclass(frozen=True)
class Report:
    """The findings about one file of one table."""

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

    def refuse_each(self, causes: Sequence[str], which: Any, rows: Any, column: str) -> None:
        """Refuse cells of a column: the one in `rows[i]` for `causes[which[i]]`.

        A few get a finding each. Of many, those of one kind share a finding, with their count.
        """
        if len(rows) <= limits.REPEATS:
            for row, cause in dict.fromkeys(zip(rows.tolist(), which.tolist(), strict=True)):
                self.refuse(causes[cause], row, column)
            return
        kinds: dict[str, int] = {}
        kind_of = [kinds.setdefault(_PARTICULARS.sub("", cause), len(kinds)) for cause in causes]
        found = np.array(kind_of)[which]
        for kind in found[np.sort(np.unique(found, return_index=True)[1])][: limits.REPEATS]:
            first, *others = np.flatnonzero(found == kind)[:1000].tolist()
            message = causes[which[first]]
            if others:
                more = int((found == kind).sum()) - 1
                message += f" So it is with {more:,} more cells, in {rows_in_words(rows[others])}"
                texts = [text for at in others for text in _QUOTED.findall(causes[which[at]])[:1]]
                unlike = [text for text in texts if text not in message]
                message += f", such as {listed(unlike)}." if unlike else "."
            self.refuse(message, rows[first], column)


def listed(items: Iterable[object]) -> str:
    """The first few different items.

    >>> listed("ab"), listed(range(9))
    ('a, b', '0, 1, 2, 3, 4 and others')
    """
    different = list(dict.fromkeys(map(str, items)))
    return ", ".join(different[: limits.REPEATS]) + " and others" * (
        len(different) > limits.REPEATS
    )


def rows_in_words(rows: Any) -> str:
    """
    >>> rows_in_words([4]), rows_in_words([7, 4, 7])
    ('row 4', 'rows 4, 7')
    """
    different = np.unique(rows)[: limits.REPEATS + 1].tolist()
    return f"row{'s' * (len(different) > 1)} {listed(different)}"


@contextmanager
def refusals_into(report: Report) -> Iterator[None]:
    """Keep the refusal of a whole file as a finding, so that the other files are still read."""
    try:
        yield
    except InputError as error:
        report.findings.extend(error.at(table=report.table, file=report.file).findings)
    except MemoryError:
        report.refuse("it does not fit into memory. Remove what the case does not need.")
