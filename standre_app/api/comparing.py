"""`compare`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from standre.errors import Finding, InputError
from standre_app.api.analyses import FOLDER, resources_for, table_html
from standre_app.api.display import summary_html
from standre_app.api.places import DEFAULT_OUT, PathLike
from standre_app.api.running import ingested

if TYPE_CHECKING:
    import pandas as pd

    from flows.runner.tracker import Watcher
    from schemas.reading.options import Editor, Offer
    from standre_app.analyses.options.comparison import Compared
    from standre_app.api.cases import Case
    from tasks.pipeline.cases import Ingested

Options = PathLike | Mapping[str, Any]

_FROM_PYTHON = "options"
_LEAST_YEARS = 1_000


@dataclass(frozen=True)
class Comparison:
    """What `compare` found.

    Attributes:
        page: The path of a page that shows it all, with the chart of cost against capital.
        details: The rows as objects, and what the search among the quotes has tried.
    """

    page: Path
    details: "Compared" = field(repr=False)

    @property
    def years(self) -> int:
        """How many years were simulated for each difference."""
        return self.details.years

    @property
    def table(self) -> "pd.DataFrame":
        """The row `current`, one for each option, and one for each programme of the frontier.

        Amounts are in millions of the SST currency. `sst_ratio` is a column only with the settings
        `sst`, and `quotes` only with quotes.
        """
        import pandas as pd

        lacking = {"sst_ratio": self.details.settings.sst, "quotes": self.details.frontier}
        table = pd.DataFrame(map(asdict, self.details.rows))
        return table.drop(columns=[name for name, needed in lacking.items() if needed is None])

    @property
    def frontier(self) -> "pd.DataFrame":
        """The rows of `table` that are put together from quotes, the cheapest first."""
        return self.table.iloc[1 + len(self.details.options) :].reset_index(drop=True)

    def _repr_html_(self) -> str:
        opening = summary_html("Retrocession options", [("Page", str(self.page))])
        return opening + table_html(self.table)


def compare(
    case: "Case | PathLike",
    options: Options,
    out: PathLike | None = None,
    *,
    overrides: Sequence[str] = (),
    years: int | None = None,
    workers: int | None = None,
    dask: str | None = None,
    progress: "Watcher | None" = None,
) -> Comparison:
    """Put retrocession options side by side, and find the efficient frontier of quotes.

    Args:
        case: A `Case`, or the path or URL of a folder or workbook.
        options: The path of a YAML file, or the same as a mapping: by each option's name, the
            treaties to `change`, `remove` and `add`; and under `quotes` a list of treaties that may
            each be taken or left. Amounts are as in the case's files.
        out: The output folder for the page and the cached steps; by default `standre-out`.
        overrides: Settings as for `--set`.
        years: Simulated for each difference; by default 200,000, or the case's if it has fewer.
        workers: Cores for the sampling; by default all. They change no result.
        dask: The address of a Dask scheduler for the sampling, or `local`.
        progress: Is told how far it has come.

    Raises:
        InputError: With each fault of the case or of the options, at its file and row.
    """
    from flows.runner.tracker import Watcher
    from standre_app.analyses.options import comparison
    from standre_app.analyses.options.page import comparison_page
    from tasks.pipeline import digests
    from tasks.pipeline.store import Store

    if years is not None and not years >= _LEAST_YEARS:
        raise InputError(f"years is {years!r}. Give {_LEAST_YEARS:,} or more.")
    read, store = ingested(case, overrides), Store(Path(out or DEFAULT_OUT))
    offer, editor = offer_for(read, options)
    with resources_for(workers, dask) as resources, store.locked():
        found = comparison.compare(
            read.case, editor, offer, years, store, resources, progress or Watcher()
        )
    label = "; ".join([f"Case {Path(read.source).name}", *read.overrides])
    page = comparison_page(label, found)
    # Options without a file have no name, so their page goes by its content and replaces no other.
    is_file = isinstance(options, str | os.PathLike)
    name = Path(str(options)).stem if is_file else digests.of_value(page.html())[:8]
    return Comparison(page.write(store.folder / FOLDER / f"compare-{name}.html"), found)


def offer_for(read: "Ingested", options: Options) -> tuple["Offer", "Editor"]:
    """The options of a file or a mapping, and what applies them to the case."""
    from schemas.reading.options import Editor, options_file, read_offer
    from schemas.reading.settings.nodes import parse_value
    from standre_app.api.changes import as_yaml

    if isinstance(options, str | os.PathLike):
        root = options_file(Path(options), read.case.settings.code_page or "")
    else:
        findings: list[Finding] = []
        try:
            root = parse_value(as_yaml(options), _FROM_PYTHON, None, findings)
        except InputError as error:
            raise error.at(file=_FROM_PYTHON) from None
        if findings:
            raise InputError(findings)
    assert read.sources is not None
    return read_offer(root, read.case.settings), Editor(read.case, read.sources, read.assignments)


def overrides_for(read: "Ingested", option: Mapping[str, Any]) -> list[str]:
    """The overrides that make the case into that of one option."""
    from standre_app.api.changes import override

    offer, editor = offer_for(read, {"option": option})
    editor.case_with(offer.options[0])
    return [override(name, value) for name, value in editor.as_settings(offer.options[0])]
