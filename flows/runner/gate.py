"""The quality gate as a barrier. Its verdict is cached on what the suites read."""

from dataclasses import dataclass

from flows.runner import keys
from flows.runner.code import Code
from flows.runner.findings import Ledger
from schemas.case import Case
from schemas.gate.run import check_case, gate_settings
from standre.errors import Finding, InputError
from tasks.pipeline import digests
from tasks.pipeline.records import INGEST, Basis, StepResult, storable
from tasks.pipeline.run import Run, open_run
from tasks.pipeline.store import Store, result_path

GATE = "gate"


@dataclass(frozen=True)
class Verdict:
    """`ledger` holds the findings of the reader and of the gate."""

    key: str
    cached: bool
    compared_with: str | None
    ledger: Ledger


def examine(case: Case, store: Store, code: Code, strict: bool = False) -> Verdict:
    """All findings on a case. Whoever goes on to compute calls `ledger.stop_if_barred` first."""
    ledger = Ledger(case, strict)
    ledger.add(INGEST, case.findings)
    earlier = None
    if name := case.settings.gate.compare_with:
        try:
            earlier = open_run(store.folder, name)
        except InputError as error:
            missing = Finding(str(error), table="settings", column="gate.compare_with")
            ledger.add(GATE, [missing])
    basis = _basis(case, earlier, code)
    result = store.result(GATE, basis.key)
    cached = result is not None
    if result is None:
        findings = storable(check_case(case, earlier.case if earlier else None))
        result = StepResult(key=basis.key, basis=basis, writes={}, findings=findings)
        store.write(result_path(GATE, basis.key), result.sealed())
    ledger.add(GATE, result.findings)
    return Verdict(basis.key, cached, earlier.id if earlier else None, ledger)


def _basis(case: Case, earlier: Run | None, code: Code) -> Basis:
    reads = {name: digests.of_input(t) for name, t in case.tables.items() if name != "waivers"}
    if earlier:
        stored = earlier.manifest.case
        contents = {name: artefact.content for name, artefact in stored.tables.items()}
        reads["earlier run"] = digests.of_value([contents, stored.settings])
    unreadable = {finding.table for finding in case.findings if finding.severity == "critical"}
    return Basis(
        reads=reads,
        settings=gate_settings(case.settings) | {"unreadable tables": sorted(unreadable)},
        code=keys.reached(check_case.__module__, case.settings, code),
        versions=keys.versions(*keys.NUMERICAL, "great-expectations"),
    )
