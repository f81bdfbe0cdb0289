"""What the actuary chose, and the reasons that the case gives."""

from collections.abc import Iterator
from itertools import count, takewhile
from typing import NamedTuple

from schemas import judgements as of_a_case
from schemas.judgements import Judgement, Place
from schemas.settings.view import flatten
from schemas.tables.catalogue import INPUT_TABLES
from tasks.report import formats
from tasks.report.contents import Contents

_FRACTIONS = ("cv", "loss_ratio_sd", "correlation", "probability")
_MOST_NAMED = 6


class Rationale(NamedTuple):
    place: str
    subject: str
    text: str


def judgements(contents: Contents) -> list[Judgement]:
    """The run's selections and proposals, each with its rationale."""
    return of_a_case.judgements(contents.run.case, contents["selections"])


def is_chosen(judgement: Judgement) -> bool:
    """Whether the actuary has selected it, or has confirmed it as proposed."""
    return judgement.source != "proposed" or (judgement.is_proposal and not judgement.unconfirmed)


def setting_text(value: object) -> str:
    """A setting's value as it would be typed.

    >>> [setting_text(value) for value in (None, True, 2026, 0.25, [])]
    ['not set', 'true', '2026', '0.25', 'none']
    """
    if value is None or value == []:
        return "not set" if value is None else "none"
    if isinstance(value, bool):
        return str(value).lower()
    return formats.as_given(value) if isinstance(value, float) else str(value)


def other_rationales(contents: Contents) -> list[Rationale]:
    """All but those that stand beside a selection or a confirmed proposal."""
    shown = {each.place for each in judgements(contents) if is_chosen(each)}
    return [*_of_settings(contents, shown), *_of_rows(contents, shown)]


def _of_settings(contents: Contents, shown: set[Place | None]) -> Iterator[Rationale]:
    """The subject is a setting's value, and the name of the treaty that it belongs to."""
    values = flatten(contents.settings)
    for path, text in contents.run.case.rationales.items():
        if (path, "") not in shown:
            listed = takewhile(values.__contains__, (f"{path}.{index}" for index in count()))
            own = [values[each] for each in ([path] if path in values else listed)]
            treaty = values.get(".".join(path.split(".")[:2]) + ".name")
            parts = [treaty, ", ".join(map(setting_text, own))]
            yield Rationale(path or "the whole case", ": ".join(filter(None, parts)), text)


def _of_rows(contents: Contents, shown: set[Place | None]) -> Iterator[Rationale]:
    """Rows of one table with the same rationale are listed together."""
    for name, table in INPUT_TABLES.items():
        frame = contents[name]
        is_explained = frame["rationale"] != ""
        if not is_explained.any():
            continue
        explained = frame[is_explained]
        rows: dict[str, list[str]] = {}
        for *parts, text in zip(*(explained[c] for c in (*table.key, "rationale")), strict=True):
            key = ", ".join(str(part) for part in parts if part != "")
            if (name, key) not in shown:
                rows.setdefault(text, []).append(key)
        for text, keys in rows.items():
            more = len(keys) - _MOST_NAMED
            rest = [f"and {formats.counted(more, 'more row')}"] if more > 0 else []
            yield Rationale(name, "; ".join([*keys[:_MOST_NAMED], *rest]), text)


def parameter_text(parameter: str, value: float) -> str:
    """A parameter in the form that suits its kind."""
    if parameter.rpartition(".")[2] in _FRACTIONS:
        return formats.percent(value)
    if parameter in ("threshold", "es"):
        return formats.amount(value)
    return formats.significant(value)
