"""A finished run in Python: find it, and read its figures, tables and charts."""

import logging
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from flows.headline import headline, totals
from schemas.tables.catalogue import TABLES
from standre.errors import InputError
from standre_app.api import analyses, audit, packing
from standre_app.api.display import Chart, charts_of, summary_html
from standre_app.api.places import DEFAULT_OUT, UNTIL_EXIT, PathLike
from tasks.pipeline import digests
from tasks.pipeline import run as stored_runs
from tasks.pipeline.names import unknown
from tasks.pipeline.records import DamageError, Manifest
from tasks.pipeline.sign_offs import SignOff, sign_offs
from tasks.pipeline.store import Store

if TYPE_CHECKING:
    from flows.runner.tracker import Watcher

log = logging.getLogger("standre")


class Run:
    """A finished run, from `Case.run` or `open_run`. Amounts are in millions of the SST currency.

    Each table is checked against the manifest when it is read; a `DamageError` says if it fails.
    """

    def __init__(self, stored: stored_runs.Run) -> None:
        self._stored = stored

    @property
    def id(self) -> str:
        """Its time in UTC, and its number in the output folder."""
        return self._stored.id

    @property
    def manifest(self) -> Manifest:
        """The record of all that it read and wrote."""
        return self._stored.manifest

    @property
    def manifest_sha256(self) -> str:
        """The digest of its manifest, which stands for the whole run."""
        return self._stored.manifest_sha256

    @property
    def sign_offs(self) -> list[SignOff]:
        """Who has signed it. `verify` says whether that holds."""
        return sign_offs(self._stored.store, self.id)

    @property
    def headline(self) -> list[tuple[str, str, str]]:
        """The name of each main figure, its rounded value, and a remark."""
        return headline(self._stored)

    @property
    def es(self) -> float:
        """The centred expected shortfall at 99%, net of retrocession."""
        return self._figure("es")

    @property
    def es_se(self) -> float:
        """The standard error of `es` from the sampling."""
        return self._figure("es_se")

    @property
    def mvm(self) -> float:
        """The market value margin."""
        return self._figure("mvm")

    @property
    def one_year_risk(self) -> float:
        """The expected shortfall less the expected result."""
        return self._figure("one_year_risk")

    @property
    def report(self) -> Path | None:
        """The path of its report. A run of single steps has none."""
        return self._stored.report

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of its inputs, its results and `findings`."""
        return self._stored.tables

    def table(self, name: str) -> pd.DataFrame:
        """One of its `tables`. An input also has the file and row that it came from."""
        return self._stored.table(name)

    @cached_property
    def charts(self) -> dict[str, Chart]:
        """The charts of its report, by title."""
        if self.report is None:
            raise InputError(f"Run {self.id} is of single steps, and has no report.")
        path = f"runs/{self.id}/{self.report.name}"
        page = self._stored.store.read(path)
        if digests.of_bytes(page) != self.manifest.files.get(self.report.name):
            raise DamageError(f"{path} was changed after it was written.")
        return charts_of(page.decode())

    def chart(self, title: str) -> Chart:
        """One of its `charts`, by its title or by words that only its title has."""
        fitting = [name for name in self.charts if title.casefold() in name.casefold()]
        if title in self.charts or len(fitting) == 1:
            return self.charts[title if title in self.charts else fitting[0]]
        if fitting:
            raise InputError(f"{title!r} fits several charts: {'; '.join(fitting)}.")
        raise unknown("chart", title, self.charts)

    def verify(
        self,
        recompute: bool = False,
        *,
        public_keys: Sequence[PathLike] = (),
        progress: "Watcher | None" = None,
    ) -> audit.Verification:
        """Check every file against the manifest; see `standre.verify`."""
        return audit.verify(self, recompute=recompute, public_keys=public_keys, progress=progress)

    def sign(
        self, name: str, role: str = "", *, key: PathLike | None = None, password: str | None = None
    ) -> SignOff:
        """Sign it off; see `standre.sign`."""
        return audit.sign(self, name=name, role=role, key=key, password=password)

    def export(self, target: PathLike | None = None) -> Path | str:
        """Write it as one bundle; see `standre.export`."""
        return audit.export(self, target)

    def pack(self, folder: PathLike, **options: Any) -> packing.Pack:
        """Write its filing pack; see `standre.pack`."""
        return packing.pack(folder, self, **options)

    def diff(self, later: "Run | PathLike | int", **options: Any) -> analyses.Diff:
        """Why the figures moved from this run to `later`; see `standre.diff`."""
        return analyses.diff(self, later, **options)

    def sensitivity(self, **options: Any) -> analyses.Sensitivity:
        """How far the ES moves with each judgement; see `standre.sensitivity`."""
        return analyses.sensitivity(self, **options)

    def _figure(self, name: str) -> float:
        if name not in (figures := totals(self._stored)):
            raise InputError(f"Run {self.id} is of single steps, which do not give {name}.")
        return float(figures[name])

    def _title(self) -> str:
        settings = self.manifest.case.settings
        return f"{settings['company']}, SST {settings['current_year']}: run {self.id}"

    def __repr__(self) -> str:
        return f"<standre.Run {self._title()}>"

    def _repr_html_(self) -> str:
        unit = f"{self.manifest.case.settings['sst_currency']} m"
        findings = self.table("findings")
        still_open = (findings["severity"] == "warning") & (findings["waived_by"] == "")
        rows = [
            (name, f"{value} {unit}" + (f", {remark}" if remark else ""))
            for name, value, remark in self.headline
        ]
        rows.append(("Open warnings", str(still_open.sum())))
        rows += (("Changed", override) for override in self.manifest.overrides)
        if self.report:
            return summary_html(self._title(), [*rows, ("Report", str(self.report))])
        return summary_html(self._title(), [*rows, ("Only", ", ".join(self.manifest.targets))])


def open_run(source: PathLike = DEFAULT_OUT, run: str | int | None = None) -> Run:
    """A finished run.

    Args:
        source: An output folder, or the path or URL of a bundle from `export`.
        run: A run's id or number. By default the latest whole run, which is not of single steps.

    Raises:
        InputError: If there is no such run.
        DamageError: If its manifest is not as it was written.
    """
    found = preferably_whole(source, run)
    if found.manifest.targets and run is None and Path(source).is_dir():
        raise InputError(
            f"{source} holds only runs of single steps. Name one, or make a whole run."
        )
    return found


def preferably_whole(source: PathLike, run: str | int | None) -> Run:
    """As `open_run`, but a folder without a whole run gives its latest run of single steps."""
    path = Path(source)
    if is_bundle(path):
        return Run(_from_bundle(path, run))
    whole = stored_runs.latest_whole_run(Store(path)) if run is None else None
    return Run(whole or stored_runs.open_run(path, None if run is None else str(run)))


def is_bundle(path: Path) -> bool:
    """Whether a path is meant as one. Any other URL is refused as an output folder."""
    return path.is_file() or (path.suffix.lower() == ".zip" and not path.exists())


def _from_bundle(path: Path, run: str | int | None) -> stored_runs.Run:
    from flows.runner.bundle import opened

    stored = UNTIL_EXIT.enter_context(opened(path))
    if run is not None and str(run) != stored.id:
        raise InputError(f"{path} holds the run {stored.id} alone. Name no run.")
    return stored


def show(
    table: str | None = None, out: PathLike = DEFAULT_OUT, run: str | int | None = None
) -> pd.DataFrame:
    """A table of a finished run.

    Args:
        table: An input, a result or `findings`. Without a name, the list of them.
        out: An output folder, or a bundle.
        run: A run's id or number; by default the latest.
    """
    return run_and_table(table, out, run)[1]


def run_and_table(
    table: str | None, out: PathLike, run: str | int | None
) -> tuple[Run, pd.DataFrame]:
    """What `show` gives, and the run that it is from."""
    is_named = run is not None or is_bundle(Path(out))
    found = open_run(out, run) if is_named else Run(stored_runs.open_run(Path(out)))
    if table is None:
        listed = ((a.table, a.step, a.rows) for a in found.manifest.artefacts.values())
        return found, pd.DataFrame(listed, columns=["table", "step", "rows"])
    found = found if is_named else _latest_with(table, found)
    return found, found.table(table)


def introduction(run: Run) -> str:
    """One line that tells it from a what-if, or from a run of another case."""
    parts = [run._title()]
    if "es" in (figures := totals(run._stored)):
        parts.append(f"ES {figures['es']:,.2f} {run.manifest.case.settings['sst_currency']} m")
    return "; ".join([*parts, *(f"set {override}" for override in run.manifest.overrides)])


def _latest_with(table: str, latest: Run) -> Run:
    """A run of single steps lacks most tables. They come from an earlier run of the same case."""
    if table in latest.tables or not latest.manifest.targets or table not in TABLES:
        return latest
    store, other = latest._stored.store, None
    for run_id in reversed(store.run_ids()):
        run = stored_runs.read_run(store, run_id)
        if table in run.tables:
            if _inputs(run.manifest) == _inputs(latest.manifest):
                message = "The latest run did not compute %s. This is from the earlier run %s."
                log.warning(message, table, run.id)
                return Run(run)
            other = other or run.id
    message = f"The latest run, {latest.id}, did not compute {table}."
    if other:
        message += f" --run {other} shows it for other inputs, or from another release."
    raise InputError(message)


def _inputs(manifest: Manifest) -> object:
    case = manifest.case
    return case.settings, {name: table.content for name, table in case.tables.items() if table.rows}


def runs(out: PathLike = DEFAULT_OUT) -> pd.DataFrame:
    """List the finished runs, the oldest first.

    Args:
        out: The output folder.

    Returns:
        A row for each `run`, with the fields of `standre runs --json`. A run that cannot be read
        has only its `damage`.
    """
    listed = described_runs(out)
    return pd.DataFrame(listed) if listed else pd.DataFrame(columns=["run"])


def described_runs(out: PathLike) -> list[dict[str, Any]]:
    """The rows of `runs`, as JSON can hold them."""
    store = Store(Path(out))
    return [_described(store, run_id) for run_id in store.run_ids()]


def _described(store: Store, run_id: str) -> dict[str, Any]:
    try:
        run = stored_runs.read_run(store, run_id)
        es = totals(run).get("es")
        signers = [each.name for each in sign_offs(store, run_id)]
    except DamageError as error:
        return {"run": run_id, "damage": str(error), "signed_by": []}
    manifest = run.manifest
    return {
        "run": run_id,
        "company": manifest.case.settings["company"],
        "year": manifest.case.settings["current_year"],
        "es": es,
        "overrides": manifest.overrides,
        "signed_by": list(dict.fromkeys(signers)),
        "report": str(run.report) if run.report else None,
    } | manifest.model_dump(mode="json", include={"time", "user", "tracked", "strict", "targets"})
