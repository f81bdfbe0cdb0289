"""`diff` and `sensitivity`."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from standre.errors import InputError
from standre_app.api.audit import stored_run
from standre_app.api.display import summary_html
from standre_app.api.places import DEFAULT_OUT, PathLike
from standre_app.api.running import cores, ingested

if TYPE_CHECKING:
    import pandas as pd

    from flows.runner.tracker import Watcher
    from standre_app.analyses import sensitivity as moves
    from standre_app.analyses.attribution import Attribution
    from standre_app.api.cases import Case
    from standre_app.api.runs import Run
    from tasks.pipeline.run import Run as StoredRun
    from tasks.pipeline.step import Resources
    from tasks.pipeline.store import Store

FOLDER = "analyses"


@dataclass(frozen=True)
class Diff:
    """What `diff` found.

    Attributes:
        run_a: The earlier run's id.
        run_b: The later run's id.
        page: The path of a page that shows it all.
        details: The fields of `standre diff --json`.
    """

    run_a: str
    run_b: str
    page: Path
    details: "Attribution" = field(repr=False)

    @property
    def table(self) -> "pd.DataFrame":
        """The change in each figure that each `group` of inputs brings, in millions.

        After `es`, `mvm`, `expected_result` and `one_year_risk` come `sst_ratio`, if both runs have
        one, and the components of `es`.
        """
        import pandas as pd

        whole = asdict(self.details.after - self.details.before)
        components = list(whole.pop("components"))
        if whole["sst_ratio"] is None:
            del whole["sst_ratio"]
        rows = [{"group": n, **asdict(s), **s.components} for n, s in self.details.steps.items()]
        table = pd.DataFrame(rows, columns=["group", *whole, *components])
        return table.fillna(dict.fromkeys(components, 0.0))

    def _repr_html_(self) -> str:
        title = f"From run {self.run_a} to run {self.run_b}"
        return summary_html(title, [("Page", str(self.page))]) + table_html(self.table)


@dataclass(frozen=True)
class Sensitivity:
    """What `sensitivity` found.

    Attributes:
        run: The run's id, or None for a case.
        page: The path of a page that shows it all.
        details: The fields of `standre sensitivity --json`, with the bootstrap's `interval`.
    """

    run: str | None
    page: Path
    details: "moves.Sensitivity" = field(repr=False)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each move, the largest effects first. `es_change` is in millions.

        A case with an SST ratio also has `ratio_change`, in which 0.01 is one percentage point.
        """
        import pandas as pd

        rows = (
            (effect.name, effect.value, move.value, move.es_change, move.note, move.ratio_change)
            for effect in self.details.effects
            for move in effect.moves
        )
        columns = ["judgement", "value", "moved_to", "es_change", "note", "ratio_change"]
        table = pd.DataFrame(rows, columns=columns)
        return table.drop(columns="ratio_change") if self.details.sst_ratio is None else table

    def _repr_html_(self) -> str:
        title = f"Sensitivity of an expected shortfall of {self.details.es:,.2f}"
        return summary_html(title, [("Page", str(self.page))]) + table_html(self.table)


def diff(
    run_a: "Run | PathLike | int",
    run_b: "Run | PathLike | int",
    out: PathLike | None = None,
    *,
    workers: int | None = None,
    dask: str | None = None,
    progress: "Watcher | None" = None,
) -> Diff:
    """List the inputs that changed between two runs, and attribute the change to them.

    Args:
        run_a: A `Run`, a run's id or number in `out`, another output folder, or a bundle.
        run_b: The same, for the later run.
        out: The output folder for the page and the cached steps. By default that of a given
            `Run`, or else `standre-out`.
        workers: Cores for the sampling; by default all.
        dask: The address of a Dask scheduler for the sampling, or `local`.
        progress: Is told how far it has come.
    """
    from flows.runner.tracker import Watcher
    from standre_app.analyses.attribution import attribute
    from standre_app.analyses.diff_page import diff_page

    store = _store(out, run_b, run_a)
    before, after = named_run(run_a, store), named_run(run_b, store)
    with resources_for(workers, dask) as resources:
        found = attribute(before, after, store, resources, progress or Watcher())
    path = store.folder / FOLDER / f"diff-{before.id}-{after.id}.html"
    return Diff(before.id, after.id, diff_page(before, after, found).write(path), found)


def sensitivity(
    source: "Case | Run | PathLike | None" = None,
    out: PathLike | None = None,
    *,
    run: str | int | None = None,
    overrides: Sequence[str] = (),
    change: float = 0.1,
    years: int = 100_000,
    resamples: int | None = None,
    only: Sequence[str] = (),
    workers: int | None = None,
    dask: str | None = None,
    progress: "Watcher | None" = None,
) -> Sensitivity:
    """Move each judgement, remove each treaty, and bootstrap the fitted severities.

    The moves are stored in `out` as they are made, so that an interrupted call resumes.

    Args:
        source: A `Run`, a `Case`, or the path of a case. By default a run in `out`.
        out: The output folder for the page and the cached steps. By default that of a given
            `Run`, or else `standre-out`.
        run: Without a source, a run's id or number; by default the latest whole run.
        overrides: For a case, settings as for `--set`.
        change: The share by which each judgement moves, from 0.001 to 0.9.
        years: Simulated years for each move, 10,000 or more.
        resamples: Of the bootstrap: by default 200, or none with `only`.
        only: Make only the moves with any of these words in their names, such as
            `["IE1 * alpha_tail", "without"]`. A `*` stands for any text.
        workers: Cores for the sampling; by default all.
        dask: The address of a Dask scheduler for the sampling, or `local`.
        progress: Is told how far it has come.
    """
    from flows.runner.code import code_in
    from flows.runner.gate import examine
    from flows.runner.tracker import Watcher
    from standre_app.analyses import sensitivity as moves
    from standre_app.analyses.pages import sensitivity_page
    from standre_app.api.runs import Run

    only = (only,) if isinstance(only, str) else tuple(only)
    if resamples is None:
        resamples = 0 if only else 200
    if not (0.001 <= change <= 0.9 and years >= 10_000 and resamples >= 0):
        raise InputError(
            "Give a change from 0.001 to 0.9, 10,000 years or more, and 0 resamples or more."
        )
    if (overrides and (source is None or isinstance(source, Run))) or (run and source):
        raise InputError("Give either a case, with any overrides, or a run.")
    store, watcher, run_id = _store(out, source), progress or Watcher(), None
    if source is None or isinstance(source, Run):
        stored = stored_run(source or store.folder, run)
        case, run_id, label = stored.case, stored.id, f"Run {stored.id}"
    else:
        read = ingested(source, overrides)
        case, label = read.case, "; ".join([f"Case {Path(read.source).name}", *read.overrides])
    with resources_for(workers, dask) as resources, store.locked():
        if run_id is None:
            watcher.task("gate")
            examine(case, store, code_in(store)).ledger.stop_if_barred()
        options = moves.Options(change, years, resamples, only)
        found = moves.sensitivity(case, store, options, resources, watcher)
    path = store.folder / FOLDER / f"sensitivity-{run_id or 'case'}.html"
    return Sensitivity(run_id, sensitivity_page(case.settings, label, found).write(path), found)


@contextmanager
def resources_for(workers: int | None, dask: str | None) -> Iterator["Resources"]:
    """One Dask cluster, if any, for many simulations."""
    from tasks.aggregation.cluster import scheduler
    from tasks.pipeline.step import Resources

    with scheduler(dask, cores(workers)) if dask else nullcontext() as address:
        yield Resources(cores(workers), address)


def _store(out: PathLike | None, *given: object) -> "Store":
    from standre_app.api.runs import Run
    from tasks.pipeline.store import Store

    stores = [each._stored.store for each in given if isinstance(each, Run)]
    return stores[0] if stores and out is None else Store(Path(out or DEFAULT_OUT))


def named_run(name: "Run | PathLike | int", store: "Store") -> "StoredRun":
    """A `Run`, an id or number in the store, another output folder, or a bundle."""
    from standre_app.api.runs import is_bundle
    from tasks.pipeline.store import MARKER

    if not isinstance(name, int | str | os.PathLike):
        return stored_run(name)
    path = Path(str(name))
    is_place = is_bundle(path) or (path / MARKER).is_file()
    return stored_run(path) if is_place else stored_run(store.folder, str(name))


def table_html(table: "pd.DataFrame") -> str:
    return table.to_html(index=False, na_rep="", float_format="{:,.3f}".format)
