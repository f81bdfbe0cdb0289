"""A case in Python: open it, read it, change it."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from schemas.reading.case import read_in_own_units
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import InputError
from standre_app.api import analyses, comparing, running
from standre_app.api.changes import as_parquet, by_dotted_name, override
from standre_app.api.display import summary_html
from standre_app.api.places import DEFAULT_OUT, PathLike
from tasks.pipeline.cases import Ingested, ingest, reingest
from tasks.pipeline.names import unknown

if TYPE_CHECKING:
    from flows.runner.tracker import Watcher
    from standre_app.api.runs import Run


def open_case(path: PathLike) -> "Case":
    """Read a case.

    Args:
        path: A folder with `case.yaml` and tables, or one workbook; as a path or a URL.

    Raises:
        InputError: With every setting and cell that cannot be read, each at its place.
    """
    return Case(ingest(Path(path), to_change=True))


class Case:
    """A company's settings and tables, from `open_case`.

    It never changes: it holds its files as they were when it was opened, and `changed` gives a new
    one. The amounts that it gives and takes are as in those files, in their unit (`amounts_in`)
    and currencies. Results are always in millions of the SST currency.
    """

    def __init__(self, ingested: Ingested) -> None:
        if faults := [each for each in ingested.case.findings if each.severity == "critical"]:
            raise InputError(faults)
        self._ingested = ingested

    @property
    def path(self) -> Path:
        """The folder or workbook that it was opened from."""
        return Path(self._ingested.source)

    @property
    def changes(self) -> tuple[str, ...]:
        """How it differs from its files, as a run's manifest records that."""
        return self._ingested.overrides

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting with its value or default, under the dotted name that `changed` takes."""
        return by_dotted_name(self._in_own_units[0])

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of the input tables in which it has rows."""
        return tuple(name for name, table in self._in_own_units[1].items() if len(table))

    def table(self, name: str) -> pd.DataFrame:
        """An input table, as a DataFrame of your own to edit and to give to `changed`.

        Args:
            name: Any table of the case format. One that the case lacks has its columns alone.

        Returns:
            Its rows in long form, under the format's column names, with their `rationale`.
        """
        if name not in INPUT_TABLES:
            raise unknown("input table", name, INPUT_TABLES)
        return self._in_own_units[1][name].drop(columns=["file", "row"]).copy()

    def changed(
        self,
        settings: Mapping[str, object] | None = None,
        tables: Mapping[str, pd.DataFrame | None] | None = None,
    ) -> "Case":
        """A new case in memory. This one and its files stay as they are.

        Args:
            settings: New values by dotted name, as in `{"ie2.alpha_tail": 1.7}`. A treaty goes by
                its name or position, as in `retrocession.layer 1.cover`. None removes a setting.
            tables: A DataFrame in place of each named table, or None to remove it. It is read as
                a file would be, and a message counts its rows from 1.

        Raises:
            InputError: If a name is unknown, or a value cannot be read.
        """
        for name in tables or {}:
            if name not in INPUT_TABLES:
                raise unknown("input table", name, INPUT_TABLES)
        overrides = [override(name, value) for name, value in (settings or {}).items()]
        files = {n: None if t is None else as_parquet(n, t) for n, t in (tables or {}).items()}
        return Case(reingest(self._ingested, overrides, files))

    def with_option(self, option: Mapping[str, object]) -> "Case":
        """A new case in memory, with the retrocession of one option of `compare`.

        Args:
            option: The treaties to `change`, `remove` and `add`, as in `{"remove": ["stop loss"]}`.

        Raises:
            InputError: If a treaty is unknown, or a term cannot be read.
        """
        return Case(reingest(self._ingested, comparing.overrides_for(self._ingested, option), {}))

    def check(
        self, *, out: PathLike | None = None, strict: bool = False, year: int | None = None
    ) -> pd.DataFrame:
        """The table `findings`; see `standre.check`."""
        return running.check(self, out=out, strict=strict, year=year)

    def status(self, out: PathLike = DEFAULT_OUT) -> pd.DataFrame:
        """Which steps a run would compute, and why; see `standre.status`."""
        return running.status(self, out)

    def risk(
        self, years: int | None = None, *, out: PathLike | None = None, workers: int | None = None
    ) -> pd.DataFrame:
        """The table `risk`, with a row for each scope; see `results`."""
        return self.results("risk", years=years, out=out, workers=workers)["risk"]

    def results(
        self,
        *tables: str,
        years: int | None = None,
        out: PathLike | None = None,
        workers: int | None = None,
    ) -> dict[str, pd.DataFrame]:
        """Pass the gate, and compute only the steps that these tables need. No run is stored.

        What an earlier call has checked or computed is used again, also for a changed case. Threads
        may call this at the same time.

        Args:
            tables: The names of result tables, such as `risk`, `sst_input` or `exceedance`.
            years: The number of simulated years; by default as the case's settings say.
            out: An output folder whose cached steps to use and add to. Without one they are kept
                in memory, which is quicker.
            workers: Cores for the sampling; by default all. They change no result.

        Returns:
            Each table by its name, in millions of the SST currency.

        Raises:
            InputError: If a name is unknown, or the gate or one of the steps refuses the case.
        """
        return running.results(self._ingested.case, tables, years, out, workers)

    def run(
        self,
        out: PathLike = DEFAULT_OUT,
        *,
        tracked: bool = True,
        strict: bool = False,
        steps: Sequence[str] = (),
        force: Sequence[str] = (),
        workers: int | None = None,
        dask: str | None = None,
        year: int | None = None,
        confidential: bool = False,
        progress: "Watcher | None" = None,
    ) -> "Run":
        """Compute what is stale, and store a run with its report; see `standre.run`."""
        return running.run(
            self,
            out,
            tracked=tracked,
            strict=strict,
            steps=steps,
            force=force,
            workers=workers,
            dask=dask,
            year=year,
            confidential=confidential,
            progress=progress,
        )

    def sensitivity(self, out: PathLike = DEFAULT_OUT, **options: Any) -> "analyses.Sensitivity":
        """How far the ES moves with each judgement; see `standre.sensitivity`."""
        return analyses.sensitivity(self, out, **options)

    def compare(
        self, options: comparing.Options, out: PathLike = DEFAULT_OUT, **more: Any
    ) -> comparing.Comparison:
        """Retrocession options side by side; see `standre.compare`."""
        return comparing.compare(self, options, out, **more)

    @cached_property
    def _in_own_units(self) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
        assert self._ingested.sources is not None
        return read_in_own_units(self._ingested.sources, self._ingested.assignments)

    def _title(self) -> str:
        settings = self._ingested.case.settings
        return f"{settings.company}, SST {settings.current_year}"

    def __repr__(self) -> str:
        changes = f", changed: {'; '.join(self.changes)}" if self.changes else ""
        return f"<standre.Case {self._title()}, from {self.path}{changes}>"

    def _repr_html_(self) -> str:
        settings, tables = self._in_own_units
        return summary_html(
            f"Case: {self._title()}",
            [
                ("From", str(self.path)),
                ("Amounts", f"{settings['amounts_in']} of {settings['sst_currency']}"),
                ("Tables (rows)", ", ".join(f"{n} ({len(tables[n]):,})" for n in self.tables)),
                ("Retrocession", ", ".join(t["name"] for t in settings["retrocession"]) or "none"),
                *(("Changed", change) for change in self.changes),
            ],
        )
