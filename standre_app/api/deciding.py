"""`decide`: keep a judgement in the case's files."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from schemas.addresses import refuse_url
from schemas.reading.files.cells import printable
from schemas.reading.spelling import tidy
from standre.errors import InputError
from standre_app.api.changes import override

if TYPE_CHECKING:
    from standre_app.analyses.decisions.plan import Plan
    from standre_app.api.cases import Case


class Decision:
    """A change to a case's files, from `decide`. Nothing is written before `keep`."""

    def __init__(self, plan: "Plan") -> None:
        self._plan = plan

    @property
    def files(self) -> tuple[Path, ...]:
        """The text files that `keep` writes."""
        return tuple(change.path for change in self._plan.files)

    @property
    def diff(self) -> str:
        """The lines of those files that change, as a unified diff."""
        return "\n".join(change.diff for change in self._plan.files)

    @property
    def cells(self) -> pd.DataFrame:
        """What you must change yourself, since a workbook is never rewritten.

        A row for each `cell` of a `file`, with its `old` and `new` text, and a `note`.
        """
        rows = ((c.file, c.address, c.old, c.new, c.note) for c in self._plan.cells)
        return pd.DataFrame(rows, columns=["file", "cell", "old", "new", "note"])

    @property
    def notes(self) -> tuple[str, ...]:
        """Why a text file is among the `cells`."""
        return tuple(self._plan.notes)

    def keep(self) -> tuple[Path, ...]:
        """Write the `files`, all of them or none, and return their paths.

        Raises:
            InputError: If one has changed since the case was opened, or cannot be written.
        """
        from standre_app.analyses.decisions.files import write_all

        write_all(self._plan.files)
        return self.files

    def __repr__(self) -> str:
        names = ", ".join(path.name for path in self.files) or "no file"
        return (
            f"<standre.Decision: writes {names}; {len(self._plan.cells)} cells to change by hand>"
        )


def decide(
    case: "Case",
    settings: Mapping[str, object] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
    *,
    rationale: str = "",
) -> Decision:
    """Work out how a change goes into the case's files, with their comments, order and encoding.

    Args:
        case: As `open_case` gave it.
        settings: As for `Case.changed`. None for a selection accepts the proposal.
        tables: As for `Case.changed`. Only the rows that differ are written.
        rationale: Why. It goes beside each setting and row that changes. Only a waiver needs none,
            since it has its own reason.

    Raises:
        InputError: If the rationale is missing, or `Case.changed` refuses the change.
    """
    from standre_app.analyses.decisions.plan import Plan

    refuse_url(case._ingested.source, "A decision is kept only in local files.")
    if case.changes:
        raise InputError("This case differs from its files. Decide on it as open_case gave it.")
    rationale = printable(tidy(rationale))
    if not rationale and (settings or set(tables or ()) - {"waivers"}):
        raise InputError("say why: a decision is kept only with its reason.", column="rationale")
    changed = case.changed(settings, tables)
    assert case._ingested.sources is not None
    plan = Plan(case._ingested.sources, rationale)
    if settings:
        plan.add_settings([override(name, value) for name, value in settings.items()])
    for name in tables or ():
        plan.add_table(name, case._in_own_units[1][name], changed.table(name))
    return Decision(plan)
