"""Run the gate. Great Expectations is imported only when a case is checked."""

from typing import Any, get_args

from schemas.case import Case
from schemas.gate.catalogue import CONTENT_RULES, FORM_RULES
from schemas.gate.evidence import GATE_SETTINGS, Evidence
from schemas.gate.rules import form
from schemas.gate.suites import validate
from schemas.settings.case import Settings
from schemas.settings.view import declared, flatten
from standre.errors import Finding, Severity


def check_case(case: Case, earlier: Case | None = None) -> list[Finding]:
    """All findings of the gate, the most severe first, without the reader's own.

    They name rows by key, so they hold for any order of the rows: `places.locate` adds file and
    row. `earlier` is the case of a run against which history and jumps are checked.
    """
    evidence = Evidence.of(case, earlier)
    findings = validate(FORM_RULES.values(), evidence)
    evidence = evidence.without(
        unreadable={f.table for f in findings if form.leaves_unreadable(f)},
        repeating={f.table for f in findings if f.rule == form.duplicate.name},
    )
    findings += validate(CONTENT_RULES.values(), evidence)

    refused = {_place(f) for f in findings if f.severity == "critical"}
    kept = [f for f in findings if f.severity == "critical" or _place(f) not in refused]
    return sorted(kept, key=lambda finding: get_args(Severity).index(finding.severity))


def gate_settings(settings: Settings) -> dict[str, Any]:
    """The settings that the rules can read, by dotted name. No other changes a finding."""
    return flatten(declared(settings, GATE_SETTINGS))


def _place(finding: Finding) -> tuple[object, ...]:
    return (finding.table, finding.column, *finding.key.items())
