"""A rule is declared once: its name, severity and description are those of its function.

A rule that judges each row of one table on its own is a `suite_rule`, and becomes part of that
table's Great Expectations suite. One that needs other rows, tables or settings is a `rule`.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from schemas.gate.checks import Check
from schemas.gate.evidence import Evidence, UnreadableTableError
from schemas.gate.expectations import Expectation
from standre.errors import Finding, Severity

# A finding in place of a check is the verdict of code that the model steps share.
Checks = Iterator[Check | Finding]
Expectations = Iterator[Expectation]


@dataclass(frozen=True)
class Rule:
    """What the manual and the waivers know of a rule."""

    name: str
    doc: str
    severity: Severity
    waivable: bool


@dataclass(frozen=True)
class SuiteRule(Rule):
    """A rule that Great Expectations judges."""

    expectations: tuple[Expectation, ...]


@dataclass(frozen=True)
class CaseRule(Rule):
    """A rule that is a function of the case. It is called once with each of `arguments`."""

    function: Callable[..., Checks]
    arguments: tuple[tuple[Any, ...], ...]

    def findings(self, case: Evidence) -> Iterator[Finding]:
        """What the rule finds. A call ends quietly once it asks for an unreadable table."""
        for arguments in self.arguments:
            with suppress(UnreadableTableError):
                for check in self.function(case, *arguments):
                    if isinstance(check, Finding):
                        yield check
                    else:
                        yield from check.findings(self.severity, self.name)


def rule(
    severity: Severity, *, each: Iterable[Any] | None = None, computable: bool = False
) -> Callable[[Callable[..., Checks]], CaseRule]:
    """Declare a function of the evidence as the rule of its name.

    Args:
        severity: That of its findings.
        each: Call it once for each of these items, so that an unreadable table silences only the
            calls that need it.
        computable: The model can compute on such data, so even a critical finding can be waived.
    """

    def declare(function: Callable[..., Checks]) -> CaseRule:
        arguments = ((),) if each is None else tuple((item,) for item in each)
        waivable = computable or severity != "critical"
        return CaseRule(function.__name__, _doc(function), severity, waivable, function, arguments)

    return declare


def suite_rule(severity: Severity) -> Callable[[Callable[[], Expectations]], SuiteRule]:
    """Declare a function that yields expectations, on any tables, as the rule of its name."""

    def declare(function: Callable[[], Expectations]) -> SuiteRule:
        name = function.__name__
        expectations = tuple(replace(each, rule=name, severity=severity) for each in function())
        return SuiteRule(name, _doc(function), severity, severity != "critical", expectations)

    return declare


def _doc(function: Callable[..., Any]) -> str:
    return " ".join((function.__doc__ or "").split())
