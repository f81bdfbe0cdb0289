"""Run the gate: first each table's suites, and then the rules across tables and settings."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, get_args

from schemas.case import Case
from schemas.gate.catalogue import CASE_RULES, SUITE_RULES
from schemas.gate.evidence import GATE_SETTINGS, Evidence
from schemas.gate.expectations import Expectation
from schemas.gate.own_expectations import OWN_EXPECTATIONS, own_expectations
from schemas.gate.rule import CaseRule
from schemas.gate.rules import form
from schemas.gate.suites import Suite, validate
from schemas.settings.case import Settings
from schemas.settings.view import declared, flatten
from standre.errors import Finding, Severity

_FORM_RULES = (form.unusable_value.name, form.out_of_bounds.name, form.duplicate.name)


def suites_of(case: Case) -> list[Suite]:
    """Our suite for each table that has rows, and `TABLE-own` where the company has one."""
    expectations: dict[tuple[str, str], list[Expectation]] = defaultdict(list)
    for rule in SUITE_RULES:
        for expectation in rule.expectations:
            if len(case.tables[expectation.table]):
                expectations[expectation.table, expectation.table].append(expectation)
    for own in own_expectations(case.tables[OWN_EXPECTATIONS]):
        if isinstance(own, Expectation):
            expectations[f"{own.table}-own", own.table].append(own)
    return [Suite(name, table, tuple(listed)) for (name, table), listed in expectations.items()]


def check_case(
    case: Case,
    earlier: Case | None = None,
    of_suites: Iterable[Finding] | None = None,
    judge: Callable[[CaseRule, Evidence], Iterable[Finding]] = CaseRule.findings,
) -> list[Finding]:
    """All findings of the gate, the most severe first, without the reader's own.

    They name rows by key, so they hold for any order of the rows: `places.locate` adds file and
    row.

    Args:
        case: What to check.
        earlier: The case of a run against which history and jumps are checked.
        of_suites: The findings of `suites_of(case)`, if they are at hand. Great Expectations is
            then not imported.
        judge: Gives a rule's findings, which it may have at hand.
    """
    if of_suites is None:
        validations = (validate(suite, case.tables[suite.table]) for suite in suites_of(case))
        of_suites = (finding for validation in validations for finding in validation.findings)
    evidence = Evidence.of(case, earlier)
    # The reader has said what is wrong with a table that it refused; only bounds add to that.
    findings = [
        f
        for f in of_suites
        if f.table not in evidence.unreadable or f.rule == form.out_of_bounds.name
    ]
    evidence = evidence.without(
        unreadable={f.table for f in findings if form.leaves_unreadable(f)},
        with_duplicates={f.table for f in findings if f.rule == form.duplicate.name},
    )
    findings = [f for f in findings if f.rule in _FORM_RULES or f.table not in evidence.unreadable]
    findings += [finding for rule in CASE_RULES for finding in judge(rule, evidence)]

    # A cell that is refused needs no warning besides.
    refused = {_place(f) for f in findings if f.severity == "critical"}
    kept = [f for f in findings if f.severity == "critical" or _place(f) not in refused]
    return sorted(kept, key=lambda finding: get_args(Severity).index(finding.severity))


def gate_settings(settings: Settings) -> dict[str, Any]:
    """The settings that the rules can read, by dotted name. No other changes a finding."""
    return flatten(declared(settings, GATE_SETTINGS))


def _place(finding: Finding) -> tuple[object, ...]:
    return (finding.table, finding.column, *finding.key.items())
