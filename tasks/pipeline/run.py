"""A finished run, as it is stored."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd

from schemas.case import Case
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.cases import load_case
from tasks.pipeline.names import unknown
from tasks.pipeline.records import DamageError, Manifest
from tasks.pipeline.store import Store, run_number

MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Run:
    store: Store
    manifest: Manifest
    case_at_hand: Case | None = field(default=None, repr=False, compare=False)
    """Its case, if whoever made the run still has that."""

    @property
    def id(self) -> str:
        return self.manifest.id

    @property
    def folder(self) -> Path:
        """Where its manifest, report and workbook are, once it has finished."""
        return self.store.folder / "runs" / self.id

    @property
    def manifest_sha256(self) -> str:
        """The digest of its manifest's file, which stands for the whole run."""
        return digests.of_bytes(self.store.read(f"runs/{self.id}/{MANIFEST}"))

    @property
    def report(self) -> Path | None:
        """A run of single steps has none."""
        return self.folder / self.manifest.report if self.manifest.report else None

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of its inputs, its results and `findings`."""
        return tuple(self.manifest.artefacts)

    def table(self, name: str) -> pd.DataFrame:
        """A table, once its digest is checked. An input has its file, row and rationale too."""
        artefacts = self.manifest.artefacts
        if name not in artefacts:
            raise unknown("table", name, sorted(artefacts))
        return self.store.get(artefacts[name])

    @cached_property
    def case(self) -> Case:
        """The case that it ran on, overrides applied, as the store has it."""
        return self.case_at_hand or load_case(self.manifest.case, self.store).case


def open_run(out: Path | str, run_id: str | None = None) -> Run:
    """A finished run in the folder `out`, by its id or its number; by default, the latest."""
    store = Store(out)
    ids = store.run_ids()
    if not ids:
        raise InputError(f"{out} holds no finished run. Make one with `standre run CASE`.")
    if run_id is None:
        return read_run(store, ids[-1])
    for each in reversed(ids):
        if run_id == each or run_id.lstrip("0") == str(run_number(each)):
            return read_run(store, each)
    raise InputError(f"{out} holds no run {run_id!r}. `standre runs` lists those that it holds.")


def whole_runs(store: Store) -> Iterator[Run]:
    """The runs that are not of single steps, the latest first."""
    runs = (read_run(store, run_id) for run_id in reversed(store.run_ids()))
    return (run for run in runs if not run.manifest.targets)


def latest_whole_run(store: Store) -> Run | None:
    return next(whole_runs(store), None)


def read_run(store: Store, run_id: str) -> Run:
    path = f"runs/{run_id}/{MANIFEST}"
    manifest = Manifest.unsealed(store.read(path), path)
    if manifest.id != run_id:
        raise DamageError(f"{path} belongs to the run {manifest.id}.")
    return Run(store, manifest)
