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
    step: str
    finding: Finding
    waiver: Waiver | None


@dataclass
class Ledger:
    """Findings are cached without rows and waivers, so each run adds those of its own case."""

    case: Case
    strict: bool = False
    entries: list[Entry] = field(default_factory=list)

    def add(self, step: str, findings: Iterable[Finding]) -> None:
        if findings := list(findings):
            waived = apply_waivers(locate(findings, self.case), self.case.tables["waivers"])
            self.entries += [Entry(step, finding, waiver) for finding, waiver in waived]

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
        if finding.severity == "critical":
            return True
        return self.strict and is_in_rule_set(finding.rule, rule_set)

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
