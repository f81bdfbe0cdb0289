"""The quality gate as a barrier. Its verdict is cached, and so is each suite and each rule."""

from dataclasses import dataclass

from flows.runner import keys
from flows.runner.code import Code
from flows.runner.findings import Ledger
from flows.runner.rulings import Judge, Ruling
from flows.runner.suites import SuiteResult, validated_suites
from schemas.case import Case
from schemas.gate.run import check_case, gate_settings
from schemas.gate.stale import with_stale_inputs
from standre.errors import Finding, InputError
from tasks.pipeline import digests
from tasks.pipeline.records import INGEST, Basis, StepResult, storable
from tasks.pipeline.run import Run, open_run
from tasks.pipeline.store import Store, result_path
from tasks.prior_year.runs import last_years_run

GATE = "gate"
_EARLIER_RUN = "earlier run"


class GateResult(StepResult):
    """With what each rule read and found, for the next case that differs in little."""

    rulings: dict[str, Ruling] = {}


@dataclass(frozen=True)
class Verdict:
    """`ledger` holds the findings of the reader and of the gate."""

    key: str
    cached: bool
    compared_with: str | None
    ledger: Ledger
    suites: tuple[SuiteResult, ...]
    last_year: Run | None


def examine(
    case: Case,
    store: Store,
    code: Code,
    strict: bool = False,
    *,
    look_back: bool = True,
    rows_have_passed: bool = False,
) -> Verdict:
    """All findings on a case. Whoever goes on to compute calls `ledger.stop_if_barred` first.

    With `look_back`, the case is also held against the run that it names, and against last year's
    if the store has one. That moves no figure, so a variant of a case does without them.

    The suites judge single rows. They are left out if `rows_have_passed`: where a case is mixed
    from two that passed the gate, only the rules across rows and tables can find anything new.
    """
    ledger = Ledger(case, strict)
    ledger.add(INGEST, case.findings)
    earlier = None
    if look_back and (name := case.settings.gate.compare_with):
        try:
            earlier = open_run(store.folder, name)
        except InputError as error:
            missing = Finding(str(error), table="settings", column="gate.compare_with")
            ledger.add(GATE, [missing])
    contents = store.contents(case.tables)
    suites = () if rows_have_passed else validated_suites(case, contents, store, code)
    of_suites = [finding for suite in suites for finding in suite.findings]
    # No rule reads the waivers, so editing them need not rerun the rules.
    reads = {name: content for name, content in contents.items() if name != "waivers"}
    reads["findings of the suites"] = digests.of_value([str(each) for each in of_suites])
    basis = _basis(case, reads, earlier, code)
    result = store.result(GATE, basis.key)
    cached = result is not None
    if result is None:
        common = [basis.code, basis.versions, basis.reads.get(_EARLIER_RUN)]
        judge = Judge(_latest_rulings(store), contents, common)
        findings = storable(check_case(case, earlier.case if earlier else None, of_suites, judge))
        result = GateResult(
            key=basis.key, basis=basis, writes={}, findings=findings, rulings=judge.rulings
        )
        store.keep(result_path(GATE, basis.key), result)
    last_year = last_years_run(store, case.settings, earlier) if look_back else None
    ledger.add(
        GATE, with_stale_inputs(result.findings, case, last_year.case if last_year else None)
    )
    return Verdict(
        basis.key, cached, earlier.id if earlier else None, ledger, tuple(suites), last_year
    )


def _latest_rulings(store: Store) -> dict[str, Ruling]:
    results = (store.recall(GateResult, path) for path in store.result_paths(GATE))
    return next((result.rulings for result in results if result), {})


def _basis(case: Case, reads: dict[str, str], earlier: Run | None, code: Code) -> Basis:
    if earlier:
        stored = earlier.manifest.case
        before = {name: artefact.content for name, artefact in stored.tables.items()}
        reads = reads | {_EARLIER_RUN: digests.of_value([before, stored.settings])}
    unreadable = {finding.table for finding in case.findings if finding.severity == "critical"}
    return Basis(
        reads=reads,
        settings=gate_settings(case.settings) | {"unreadable tables": sorted(unreadable)},
        code=keys.reached(check_case.__module__, case.settings, code),
        versions=keys.versions(*keys.NUMERICAL, "great-expectations"),
    )
