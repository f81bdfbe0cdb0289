"""The findings on the saved case, as a list of what to do."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from flows.runner.findings import Entry
from schemas.gate.waivers import can_be_waived
from standre.errors import Finding, InputError
from standre_app.analyses.to_do import add_simulations_findings, waiver_key
from standre_app.api.running import findings_of
from standre_app.workbench.desk import Desk
from tasks.pipeline import digests
from tasks.pipeline.records import INGEST, DamageError
from tasks.pipeline.run import latest_whole_run
from tasks.pipeline.store import Store


def entries(desk: Desk) -> list[Entry]:
    """Those of `check`, and of the latest run's simulation if that is of the same case."""
    if desk.saved.faults:
        return [Entry(INGEST, finding, None) for finding in desk.saved.faults]
    trial, store = desk.saved.trial, Store(desk.out)
    runs = tuple(store.run_ids())

    def check() -> list[Entry]:
        # Only a comparison with an earlier run needs the output folder, which a job may hold.
        out: Path | None = desk.out if runs or trial.settings.gate.compare_with else None
        if out and any(job.is_running for job in desk.jobs.values()):
            raise TimeoutError("The check waits until the output folder is free.")
        ledger = findings_of(trial.case, out, (), strict=False)
        with suppress(InputError, DamageError):
            if runs and (run := latest_whole_run(store)):
                add_simulations_findings(ledger, run)
        return ledger.by_severity()

    return trial.once(("findings", runs), check)


def entry_id(entry: Entry) -> str:
    return digests.of_value([entry.finding.rule, str(entry.finding)])[:16]


def context(desk: Desk, query: Mapping[str, str]) -> dict[str, Any]:
    try:
        found = {entry_id(entry): entry for entry in entries(desk)}
    except TimeoutError:
        return {"groups": None}
    groups: dict[str, list[dict[str, Any]]] = {"open": [], "notes": [], "waived": []}
    for name, entry in found.items():
        finding = entry.finding
        group = "waived" if entry.waiver else "notes" if finding.severity == "info" else "open"
        is_waivable = group == "open" and can_be_waived(finding) and not desk.saved.faults
        groups[group].append(
            {
                "id": name,
                "finding": finding,
                "place": _place(finding),
                "page": _page(desk, finding),
                "waiver": entry.waiver,
                "key": waiver_key(finding) if is_waivable else None,
            }
        )
    return {"groups": groups}


def _place(finding: Finding) -> str:
    return str(replace(finding, message="")).removesuffix(": ")


def _page(desk: Desk, finding: Finding) -> tuple[str, dict[str, str]] | None:
    """The page of the workbench on which it can be mended, with the choices of its address."""
    if desk.saved.faults or finding.severity == "critical":
        return None
    setting, segment = f"{finding.column}.", str(finding.key.get("segment", ""))
    for name in desk.saved.trial.settings.ie1.segments:
        if setting.startswith(f"ie1.segments.{name}."):
            return "calibrate", {"component": "IE1", "segment": name}
    if setting.startswith("ie2."):
        return "calibrate", {"component": "IE2", "segment": "all"}
    if setting.startswith("retrocession."):
        return "retrocession", {"treaty": str(finding.key.get("treaty", ""))}
    if segment and finding.table in ("aer_segments", "triangles", "aep_segments"):
        component = "AEP" if finding.table == "aep_segments" else "AER"
        return "reserves", {"component": component, "segment": segment}
    return None
