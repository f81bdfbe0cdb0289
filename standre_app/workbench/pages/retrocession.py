"""The programme as towers, the form of one treaty, and the pinned options."""

from collections.abc import Mapping
from typing import Any

from schemas.settings.shapes import Shape, entry_lists
from schemas.settings.treaties import KINDS, TreatyTerms
from standre.errors import InputError
from standre_app.analyses.options.page import blocks
from standre_app.workbench.desk import Desk
from standre_app.workbench.draft import TREATY, treaties_of, unit_of
from standre_app.workbench.fields import text_of
from standre_app.workbench.pages.keep import changes_in_words
from tasks.report.charts.bars import Bar, percent_tick, strip
from tasks.report.charts.towers import towers
from tasks.report.grid import Grid, percents, words

_FIRST = ("name", "segments", "attachment", "cover", "share", "premium", "reinstatements")


def terms_of(kind: str) -> dict[str, Shape]:
    """The settings of a kind of treaty, the commonest first."""
    for part in entry_lists()["retrocession"].parts:
        if kind in part.fields["kind"].choices:
            return {name: part.fields[name] for name in _FIRST if name in part.fields} | {
                **part.fields
            }
    raise InputError("There is no such kind of treaty.")


def context(desk: Desk, query: Mapping[str, str]) -> dict[str, Any]:
    saved, settings = desk.saved.trial.case, desk.trial.settings
    treaties, changed = (
        treaties_of(desk.trial.case),
        {p.key[0] for p in desk.draft if p.kind == TREATY},
    )
    chosen = treaties.get(query.get("treaty", ""), {})
    kind = chosen.get("kind", query.get("add"))
    job = desk.jobs.get("comparison")
    job = job if job and job.about == (saved, desk.pins) else None
    compared = blocks(job.result.details) if job and job.result else []
    return {
        "treaties": [
            (name, name in changed, name in treaties) for name in treaties_of(saved) | treaties
        ],
        "kinds": {name: terms.title for name, terms in KINDS.items()},
        "kind": kind if kind in KINDS else None,
        "name": chosen.get("name", ""),
        "terms": _form(kind, chosen) if kind in KINDS else [],
        "unit": unit_of(saved),
        "segments": [*settings.ie1.segments, *settings.nat_cat.segments],
        "books": sorted(set(saved.table("aep_segments")["model_segment"])),
        "towers": towers(settings.retrocession, set(map(str, changed))),
        "shares": _shares(
            [each for each in settings.retrocession if each.is_proportional], changed
        ),
        "changes": changes_in_words(
            saved, {p: v for p, v in desk.draft.items() if p.kind == TREATY}
        ),
        "pins": {name: changes_in_words(saved, pinned) for name, pinned in desk.pins.items()},
        "job": job,
        "compared": sorted(compared, key=lambda block: not isinstance(block, Grid)),
    }


def _form(kind: str, terms: Mapping[str, Any]) -> list[tuple[str, str, Shape, bool]]:
    """Each term's name, text and shape, and whether it shows without unfolding."""
    fields = []
    for name, shape in terms_of(kind).items():
        value = terms.get(name)
        is_given = value not in (None, shape.default) and (value, shape.default) != ([], ())
        if name != "kind":
            text = text_of(value) if is_given or name == "share" else ""
            fields.append((name, text, shape, is_given or name in _FIRST))
    return fields


def _shares(treaties: list[TreatyTerms], changed: set[str | int]) -> Grid:
    return Grid(
        "Proportional treaties",
        [
            words("Treaty", (each.name for each in treaties)),
            words("Segments", (", ".join(each.all_segments) for each in treaties)),
            percents("Share", (each.share for each in treaties)),
        ],
        alerts={(row, 0) for row, each in enumerate(treaties) if each.name in changed},
        strip=strip(
            "Share that is ceded", ([Bar(each.share)] for each in treaties), (), percent_tick
        ),
    )
