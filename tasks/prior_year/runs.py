"""Finding the run that stands for a year."""

from contextlib import suppress

from schemas.settings.case import Settings
from standre.errors import InputError
from tasks.pipeline.records import DamageError
from tasks.pipeline.run import MANIFEST, Run, read_run
from tasks.pipeline.sign_offs import sign_off_files
from tasks.pipeline.store import Store


def run_for_year(store: Store, settings: Settings, year: int) -> Run | None:
    """This company's last signed run for that year, or else its last whole one.

    Among whole runs, one that overrode no setting comes before a later what-if.
    """
    runs = []
    for run_id in store.run_ids():
        with suppress(DamageError, InputError):
            # A folder may hold hundreds of this year's runs, and a manifest is slow to check.
            if b'"current_year": %d' % year in store.read(f"runs/{run_id}/{MANIFEST}"):
                runs.append(read_run(store, run_id))
    return max(
        (run for run in reversed(runs) if _is_for(run, settings, year, same_name=True)),
        key=lambda run: (bool(sign_off_files(store, run.id)), not run.manifest.overrides),
        default=None,
    )


def last_years_run(store: Store, settings: Settings, named: Run | None) -> Run | None:
    """The run that `gate.compare_with` has `named`, if it is last year's, or else the store's."""
    year = settings.current_year - 1
    if named and _is_for(named, settings, year, same_name=False):
        return named
    found = run_for_year(store, settings, year)
    return found if found and _can_be_read(found) else None


def _can_be_read(run: Run) -> bool:
    """Last year's run is looked for unasked, so a damaged one is passed over and stops nothing."""
    try:
        return not run.store.damage(*run.manifest.artefacts.values()) and bool(run.case)
    except InputError:
        return False


def _is_for(run: Run, settings: Settings, year: int, *, same_name: bool) -> bool:
    stored = run.manifest.case.settings
    return (
        not run.manifest.targets
        and (stored["current_year"], stored["sst_currency"]) == (year, settings.sst_currency)
        and (not same_name or stored["company"] == settings.company)
    )
