"""`pack`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from standre.errors import InputError
from standre_app.api.analyses import named_run, resources_for
from standre_app.api.audit import stored_run, warn_of_a_signed_run
from standre_app.api.display import summary_html
from standre_app.api.places import DEFAULT_OUT, PathLike

if TYPE_CHECKING:
    from flows.runner.tracker import Watcher
    from standre_app.api.runs import Run
    from tasks.pipeline.run import Run as StoredRun


@dataclass(frozen=True)
class Pack:
    """What `pack` wrote.

    Attributes:
        run: The run's id.
        folder: Where it is.
        files: The SHA-256 of each file, by its path in the folder, as `SHA256SUMS` lists them.
        draft: Whether the run was not signed.
        prior: The id of the run that stands for last year, or None.
        caveats: Where this release does not stand behind the stored run's figures.
    """

    run: str
    folder: Path
    files: dict[str, str]
    draft: bool
    prior: str | None
    caveats: list[str]

    def _repr_html_(self) -> str:
        title = f"{'Draft pack' if self.draft else 'Pack'} of run {self.run}"
        return summary_html(title, [("Folder", str(self.folder)), *self.files.items()])


def pack(
    folder: PathLike,
    out: "Run | PathLike" = DEFAULT_OUT,
    *,
    run: str | int | None = None,
    prior: "Run | PathLike | int | None" = None,
    simulations: int = 1_000_000,
    workers: int | None = None,
    dask: str | None = None,
    progress: "Watcher | None" = None,
) -> Pack:
    """Write all that goes to FINMA, the auditor and the board. It is a draft until `sign`.

    Args:
        folder: A new or empty folder. It is written whole or not at all.
        out: A `Run`, an output folder, or a bundle.
        run: In a folder, a run's id or number; by default the latest whole one.
        prior: Last year's run: a `Run`, an id or number in the same folder, another output folder,
            or a bundle. By default the one that the run's report compares with, or else
            the folder's last signed or whole run of that year.
        simulations: How many equally likely years to hand over; a multiple of 100. Give as many as
            FINMA's tool is to draw.
        workers: Cores for the sampling; by default all.
        dask: The address of a Dask scheduler for the sampling, or `local`.
        progress: Is told how far it has come.

    Raises:
        InputError: If the folder holds anything, or the run is of single steps.
        DamageError: If the run does not verify.
    """
    from flows.runner.tracker import Watcher
    from schemas.addresses import refuse_url
    from standre.distributions.discrete import check_slice_count
    from standre_app.pack.build import filing_of, refuse_taken, write_pack

    refuse_url(folder)
    target = Path(folder)
    refuse_taken(target)
    check_slice_count(simulations)
    stored = stored_run(out, run)
    if target.resolve().is_relative_to(stored.store.folder.resolve()):
        raise InputError(f"{folder} is within the output folder, which is standre's. Name another.")
    filing, earlier = filing_of(stored), _last_year(stored, prior)
    warn_of_a_signed_run(stored)
    with resources_for(workers, dask) as resources:
        files, caveats = write_pack(
            filing, target, earlier, simulations, resources, progress or Watcher()
        )
    return Pack(stored.id, target, files, filing.is_draft, earlier.id if earlier else None, caveats)


def _last_year(stored: "StoredRun", prior: "Run | PathLike | int | None") -> "StoredRun | None":
    from tasks.prior_year.runs import last_years_run

    if prior is None:
        # A bundle lacks the run that its report names, and a run of release 0.1 names none.
        named = stored.manifest.prior_year
        found = (
            named_run(named, stored.store) if named in stored.store.run_ids() and named else None
        )
        return last_years_run(stored.store, stored.case.settings, found)
    earlier = named_run(prior, stored.store)
    then, now = earlier.case.settings, stored.case.settings
    if earlier.manifest.targets:
        raise InputError(f"Run {earlier.id} is of single steps, so it cannot stand for last year.")
    if then.current_year >= now.current_year:
        raise InputError(
            f"Run {earlier.id} is of SST {then.current_year}, which is not before "
            f"{now.current_year}. Name last year's run; `standre diff` compares any two."
        )
    if then.sst_currency != now.sst_currency:
        raise InputError(
            f"Run {earlier.id} is in {then.sst_currency} and run {stored.id} in "
            f"{now.sst_currency}, so their amounts cannot be compared."
        )
    return earlier
