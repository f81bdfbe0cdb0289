"""A rule is declared once: its name, severity and description are those of its function."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from schemas.gate.checks import Check
from schemas.gate.evidence import Evidence, UnreadableTableError
from standre.errors import Finding, Severity

# A finding in place of a check is the verdict of code that the model steps share.
Checks = Iterator[Check | Finding]


@dataclass(frozen=True)
class Rule:
    name: str
    doc: str
    severity: Severity
    waivable: bool
    function: Callable[..., Checks]
    subjects: tuple[tuple[Any, ...], ...]

    def checks(self, case: Evidence) -> Checks:
        for subject in self.subjects:
            with suppress(UnreadableTableError):
                yield from self.function(case, *subject)


def rule(
    severity: Severity, *, each: Iterable[Any] | None = None, computable: bool = False
) -> Callable[[Callable[..., Checks]], Rule]:
    """Declare a function of the evidence as the rule of its name.

    With `each` it is called once for each item, so that an unreadable table silences only the
    calls that need it. A critical finding can be waived only if the data are `computable`.
    """

    def declare(function: Callable[..., Checks]) -> Rule:
        doc = " ".join((function.__doc__ or "").split())
        subjects = ((),) if each is None else tuple((item,) for item in each)
        waivable = computable or severity != "critical"
        return Rule(function.__name__, doc, severity, waivable, function, subjects)

    return declare
