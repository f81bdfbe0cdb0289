"""Findings that someone has accepted, with a name and a reason."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from schemas.gate.catalogue import RULES
from schemas.gate.checks import SETTINGS
from standre.errors import Finding


@dataclass(frozen=True)
class Waiver:
    """Who accepts the findings of a rule, and why."""

    rule: str
    name: str
    reason: str


def can_be_waived(finding: Finding) -> bool:
    """Any warning or note can; a critical finding only if the model can compute on the data."""
    rule = RULES.get(finding.rule)
    return finding.severity != "critical" or (
        rule is not None and rule.severity == "critical" and rule.waivable
    )


def apply_waivers(
    findings: Iterable[Finding], waivers: pd.DataFrame
) -> list[tuple[Finding, Waiver | None]]:
    """Each finding with the most specific row of the table `waivers` that accepts it."""
    rows = sorted(_with_name_and_reason(waivers), key=lambda row: (not row.subject, not row.table))
    waived = []
    for finding in findings:
        row = next((r for r in rows if _is_about(r, finding) and can_be_waived(finding)), None)
        waived.append((finding, Waiver(row.rule, row.name, row.reason) if row else None))
    return waived


def unused_waivers(findings: Sequence[Finding], waivers: pd.DataFrame) -> list[Finding]:
    """A note for each waiver that accepts none of the findings."""
    notes = []
    for row in _with_name_and_reason(waivers):
        aimed_at = [finding for finding in findings if _is_about(row, finding)]
        if any(map(can_be_waived, aimed_at)):
            continue
        if aimed_at or (row.rule in RULES and not RULES[row.rule].waivable):
            message = f"{row.rule} cannot be waived, as the model cannot compute on such data."
            message += " Correct the data, and remove this waiver."
        else:
            message = f"this waiver of {row.rule} matches no finding. Check its rule, table and "
            message += "subject, or remove it."
        key = {"rule": row.rule, "table": row.table, "subject": row.subject}
        notes.append(
            Finding(message, "info", "unused_waiver", table="waivers", key=key, column="rule")
        )
    return notes


def _with_name_and_reason(waivers: pd.DataFrame) -> list[Any]:
    rows: list[Any] = list(waivers.itertuples())
    return [row for row in rows if row.name.strip() and row.reason.strip()]


def _is_about(waiver: Any, finding: Finding) -> bool:
    """Whether the waiver names the finding's rule, and its table and subject if it gives them."""
    if waiver.rule != finding.rule or waiver.table not in ("", finding.table):
        return False
    in_setting = finding.table == SETTINGS and f".{waiver.subject}." in f".{finding.column}."
    return not waiver.subject or in_setting or waiver.subject in map(str, finding.key.values())
