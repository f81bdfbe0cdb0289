"""What Prefect is told of a flow run's outcome. A confidential run tells it no figure or name."""

import logging
import os
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from flows.faults import is_full_disk, machine_fault
from flows.headline import headline
from flows.runner.signing import objections
from flows.server import ServerError
from standre.errors import InputError
from tasks.pipeline.records import DamageError
from tasks.pipeline.run import Run
from tasks.pipeline.store import Store
from tasks.report.text import markdown

SWITCH = "STANDRE_CONFIDENTIAL"
# A final state's message begins with one of these, by which the automations tell them apart.
REFUSED, READY, NOT_READY = "Refused", "Ready to sign", "Not ready to sign"
WITHHELD = "(confidential)"

_FINDINGS_SHOWN = 200
_REASONS_SHOWN = 10


def is_confidential(asked: bool) -> bool:
    """In the environment, all but a plain no counts as yes, so that a slip discloses nothing."""
    return asked or os.environ.get(SWITCH, "").strip().lower() not in ("", "0", "false", "no")


@dataclass(frozen=True)
class Disclosure:
    """All text that comes from a case reaches Prefect through this."""

    confidential: bool

    def place(self, address: str) -> str:
        return WITHHELD if self.confidential else address

    def failure(self, error: Exception) -> str:
        """The message of a failed state."""
        if isinstance(error, InputError):
            return f"{REFUSED}: {self._reasons(error.findings)}"
        if is_full_disk(error):
            return machine_fault(error)
        if isinstance(error, ServerError):
            return str(error)
        if self.confidential:
            return f"{type(error).__name__}: {WITHHELD}"
        if isinstance(error, DamageError):
            return str(error)
        return machine_fault(error) or f"A fault of standre: {error!r}"

    def traceback(self, error: Exception) -> str:
        """For the log, and only where the fault is ours."""
        explained = isinstance(error, InputError | DamageError | ServerError) or machine_fault(
            error
        )
        return "" if explained or self.confidential else "".join(traceback.format_exception(error))

    def success(self, run: Run) -> str:
        """The message of the completed state."""
        if run.manifest.targets:
            return f"Run {run.id} is of single steps: {', '.join(run.manifest.targets)}."
        if against := objections(run):
            return f"{NOT_READY}: run {run.id}.\n{self._reasons(against)}"
        report = self.place(str(run.report))
        return f"{READY}: run {run.id}.\nReport: {report}\nManifest: {run.manifest_sha256}"

    def artifacts(
        self, findings: pd.DataFrame | None, run: Run | None, is_fragment: bool
    ) -> dict[str, str]:
        """Markdown by key. Prefect shows the latest of each key, so single steps have their own."""
        if self.confidential:
            return {}
        texts = {}
        if findings is not None:
            texts["standre-step-findings" if is_fragment else "standre-findings"] = _listed(
                findings
            )
        if run and not is_fragment:
            texts["standre-figures"] = _figures(run)
        return texts

    @contextmanager
    def logging(self) -> Iterator[None]:
        """Steps log figures, which Prefect collects if PREFECT_LOGGING_EXTRA_LOGGERS says so."""
        from prefect.logging.handlers import APILogHandler

        def is_not_ours(record: logging.LogRecord) -> bool:
            return record.name.startswith("prefect")

        # Prefect gives every such logger this one handler.
        handlers = logging.getLogger("prefect.extra").handlers if self.confidential else []
        senders = [handler for handler in handlers if isinstance(handler, APILogHandler)]
        for sender in senders:
            sender.addFilter(is_not_ours)
        try:
            yield
        finally:
            for sender in senders:
                sender.removeFilter(is_not_ours)

    def _reasons(self, findings: Iterable[object]) -> str:
        if self.confidential:
            return WITHHELD
        lines = [str(finding) for finding in findings]
        more = [f"and {len(lines) - _REASONS_SHOWN} more"] * (len(lines) > _REASONS_SHOWN)
        return "\n".join([*lines[:_REASONS_SHOWN], *more])


def keep_failure(error: Exception, out: Path, flow_run_id: str) -> str:
    """Write what Prefect is not told to the output folder. Returns a sentence that says where."""
    path = f"failures/{flow_run_id}.txt"
    text = (
        str(error) if isinstance(error, InputError) else "".join(traceback.format_exception(error))
    )
    with suppress(OSError, InputError, DamageError):
        target = Store(out).folder / path
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(f"{text}\n", encoding="utf-8")
        return f"The cause is in the output folder, in {path}"
    return "The output folder cannot be written to either."


def _listed(findings: pd.DataFrame) -> str:
    if findings.empty:
        return "No findings."
    columns = ["severity", "rule", "file", "row", "column", "message", "waived_by"]
    shown = findings[columns].head(_FINDINGS_SHOWN).astype(object).fillna("")
    more = f"\n\nThe first {len(shown)} of {len(findings)}." * (len(findings) > len(shown))
    return _markdown_table(columns, shown.to_numpy()) + more


def _figures(run: Run) -> str:
    settings = run.manifest.case.settings
    title = markdown(f"{settings['company']}, SST {settings['current_year']}: run {run.id}")
    table = _markdown_table(["Figure", f"{settings['sst_currency']} m", "Remark"], headline(run))
    return f"# {title}\n\n{table}\n\nReport: {markdown(str(run.report))}"


def _markdown_table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    head, *body = ([markdown(str(cell)) for cell in row] for row in (header, *rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))
