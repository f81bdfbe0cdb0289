"""The findings of one run: placed in the case, waived, and stopping the run where they must."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from schemas.case import Case
from schemas.gate.places import locate
from schemas.gate.rule_sets import is_in_rule_set
from schemas.gate.waivers import Waiver, apply_waivers, unused_waivers
from schemas.tables.findings import FINDINGS
from standre.errors import Finding, InputError
from tasks.pipeline.records import INGEST, UsedWaiver

_SEVERITIES = ("critical", "warning", "info")


@dataclass(frozen=True)
class Entry:
    """A finding and the step that found it. A preview shows what that step would find in a run."""

    step: str
    finding: Finding
    waiver: Waiver | None
    is_preview: bool = False


@dataclass
class Ledger:
    """Findings are cached without rows and waivers, so each run adds those of its own case."""

    case: Case
    strict: bool = False
    entries: list[Entry] = field(default_factory=list)

    def add(self, step: str, findings: Iterable[Finding], is_preview: bool = False) -> None:
        if findings := list(findings):
            waived = apply_waivers(locate(findings, self.case), self.case.tables["waivers"])
            self.entries += [Entry(step, finding, waiver, is_preview) for finding, waiver in waived]

    def add_unused_waivers(self) -> None:
        """Only a whole run has seen every finding that a waiver may be meant for."""
        findings = [entry.finding for entry in self.entries]
        self.add(INGEST, unused_waivers(findings, self.case.tables["waivers"]))

    def barring(self) -> list[Finding]:
        """The findings that stop the command, the most severe first."""
        return [entry.finding for entry in self.by_severity() if self._bars(entry)]

    def _bars(self, entry: Entry) -> bool:
        finding, rule_set = entry.finding, self.case.settings.gate.rule_set
        if entry.waiver or finding.severity == "info":
            return False
        # In release 0.1, `check` and the gate flow knew nothing of the steps.
        if entry.is_preview and rule_set == 1:
            return False
        if finding.severity == "critical":
            return True
        return self.strict and is_in_rule_set(finding.rule, rule_set)

    def has_open_critical(self) -> bool:
        """Whether a finding would stop even a run that is not strict."""
        return any(e.finding.severity == "critical" and not e.waiver for e in self.entries)

    def remark(self) -> str:
        """What the outcome of a check leaves unsaid, or ""."""
        still_open = [e for e in self.entries if not e.waiver and e.finding.severity != "info"]
        if critical := [e for e in still_open if e.finding.severity == "critical"]:
            if self._bars(critical[0]):
                return "Some checks wait until the critical findings are mended."
            return "A run would be refused. With gate.rule_set: 2, so is the check."
        if self.strict and not all(map(self._bars, still_open)):
            return "Some of these warnings stop a strict check only with gate.rule_set: 2."
        return ""

    def stop_if_barred(self) -> None:
        if findings := self.barring():
            raise InputError(findings)

    def by_severity(self) -> list[Entry]:
        return sorted(self.entries, key=lambda entry: _SEVERITIES.index(entry.finding.severity))

    def table(self) -> pd.DataFrame:
        return FINDINGS.frame(
            {name: value for name, value in vars(entry.finding).items() if name != "key"}
            | {
                "message": _message(entry.finding),
                "step": entry.step,
                "waived_by": entry.waiver.name if entry.waiver else "",
                "waiver_reason": entry.waiver.reason if entry.waiver else "",
            }
            for entry in self.by_severity()
        )

    def waivers(self) -> tuple[UsedWaiver, ...]:
        used: dict[tuple[str, str, str], list[str]] = {}
        for entry in self.entries:
            if waiver := entry.waiver:
                named = (waiver.rule, waiver.name, waiver.reason)
                used.setdefault(named, []).append(str(entry.finding))
        return tuple(
            UsedWaiver(rule=rule, name=name, reason=reason, findings=tuple(findings))
            for (rule, name, reason), findings in used.items()
        )


def _message(finding: Finding) -> str:
    """The table has no column for the key, so where there is no row the message names it."""
    named = finding.row is not None or all(str(v) in finding.message for v in finding.key.values())
    return finding.message if named else str(Finding(finding.message, key=finding.key))
