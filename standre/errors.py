"""Findings about the input, and the error that refuses it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

Severity = Literal["critical", "warning", "info"]


@dataclass(frozen=True)
class Finding:
    """Something that the actuary should know, and the place in the case that it is about.

    A calculation never sees files or row numbers, so that reordering rows changes no result. It
    names the row by `table` and `key`, and `file` and `row` are looked up afterwards. For a
    setting, `table` is "settings" and `column` is its dotted name. `section` defaults to the
    first § that the message cites.

    >>> print(Finding("2019 is too early.", file="large_losses.csv", row=14, column="year"))
    large_losses.csv, row 14, year: 2019 is too early.
    """

    message: str
    severity: Severity = "critical"
    rule: str = "input"
    section: str = ""
    table: str = ""
    key: Mapping[str, str | int] = field(default_factory=dict)
    column: str = ""
    file: str = ""
    row: int | None = None

    def __post_init__(self) -> None:
        if not self.section and (cited := re.search(r"§\d+(\.\d+)*", self.message)):
            object.__setattr__(self, "section", cited.group())

    def __str__(self) -> str:
        named_row = ", ".join(f"{column} {value}" for column, value in self.key.items())
        row = named_row if self.row is None else f"row {self.row}"
        place = ", ".join(part for part in (self.file or self.table, row, self.column) if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """Every refusal of bad input. `findings` holds each reason with its place.

    >>> str(InputError("must be positive.", table="settings", column="ie2.threshold"))
    'settings, ie2.threshold: must be positive.'
    """

    def __init__(self, reason: str | Iterable[Finding], **place: Any) -> None:
        self.findings = (Finding(reason, **place),) if isinstance(reason, str) else tuple(reason)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(str(finding) for finding in self.findings)

    def at(self, **place: Any) -> Self:
        """The same refusal, with the place that only the caller knows."""
        return type(self)(replace(finding, **place) for finding in self.findings)
