"""The changes that have not been kept, and the one that is about to be."""

from collections.abc import Mapping
from typing import Any

from standre_app.api.cases import Case
from standre_app.workbench.desk import Desk, subjects
from standre_app.workbench.draft import TREATY, Draft, Place, value_in
from standre_app.workbench.fields import text_of
from tasks.report.grid import Grid, codes, words


def context(desk: Desk, query: Mapping[str, str]) -> dict[str, Any]:
    saved = desk.saved.trial.case
    decisions = {
        subject: changes_in_words(
            saved, {p: v for p, v in desk.draft.items() if p.subject == subject}
        )
        for subject in subjects(desk.draft)
    }
    cells = desk.review.decision.cells if desk.review else None
    if cells is None or cells.empty:
        return {"decisions": decisions, "cells": None}
    columns = [
        words("File", cells["file"]),
        codes("Cell", cells["cell"]),
        words("Now", cells["old"]),
        words("Change to", (new or "(blank)" for new in cells["new"])),
        words("Note", cells["note"]),
    ]
    note = "When you have saved the file, the page reads it again."
    if desk.review and not desk.review.decision.notes:
        note = f"A workbook is never rewritten. {note}"
    return {"decisions": decisions, "cells": Grid("Change these cells yourself", columns, note)}


def changes_in_words(saved: Case, draft: Draft) -> list[str]:
    return [_in_words(place, value_in(saved, place), value) for place, value in draft.items()]


def _in_words(place: Place, old: Any, new: Any) -> str:
    if place.kind == TREATY:
        if new is None:
            return f"Remove {place.key[0]}"
        if old is None:
            terms = (f"{term} {text_of(value)}" for term, value in new.items() if term != "name")
            return f"Add {place.key[0]}: {', '.join(terms)}"
        moves = (_moved(term, old.get(term), value) for term, value in new.items())
        return f"{place.key[0]}: {', '.join(moves)}"
    if place.name:
        return f"{place.name}: accept the proposal" if old == new else _moved(place.name, old, new)
    what = "the diagonal of {}" if len(place.key) == 2 else "origin {}, development {}"
    return f"{'Exclude' if new else 'Include'} {what.format(*place.key[1:])}"


def _moved(name: str, old: Any, new: Any) -> str:
    return f"{name} from {text_of(old) or 'blank'} to {text_of(new) or 'blank'}"
