"""What the actuary chose, and the reasons that the case gives."""

from collections.abc import Iterator
from itertools import count, takewhile
from typing import NamedTuple

from schemas.settings.view import flatten
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.results.selections import SelectionRow
from tasks.report import formats
from tasks.report.contents import Contents

_SEGMENT_TABLES = {"AER": "aer_segments", "AEP": "aep_segments"}
_FRACTIONS = ("cv", "loss_ratio_sd", "correlation", "probability")
_MOST_NAMED = 6
# Where a rationale stands: a table and the key of its row, or a dotted setting and "".
Place = tuple[str, str]


class Judgement(NamedTuple):
    """A row of `selections`, with the rationale that covers it."""

    component: str
    segment: str
    parameter: str
    value: float
    proposal: float
    source: str
    rationale: str
    place: Place | None

    @property
    def unconfirmed(self) -> bool:
        """A frequency is left out: the standard prescribes it, so there is nothing to confirm."""
        return self.source == "proposed" and self.parameter != "frequency"

    @property
    def unexplained(self) -> bool:
        return self.source != "proposed" and not self.rationale


class Rationale(NamedTuple):
    place: str
    subject: str
    text: str


def judgements(contents: Contents) -> list[Judgement]:
    given: dict[Place, str] = {
        (path, ""): text for path, text in contents.run.case.rationales.items()
    }
    for table in _SEGMENT_TABLES.values():
        segments = contents[table]
        for segment, text in zip(segments["segment"], segments["rationale"], strict=True):
            given[table, segment] = text
    found = []
    for row in contents.rows(SelectionRow):
        place = next((place for place in _places(row) if given.get(place)), None)
        chosen = (row.component, row.segment, row.parameter, row.value, row.proposal, row.source)
        found.append(Judgement(*chosen, given[place] if place else "", place))
    return found


def _places(row: SelectionRow) -> list[Place]:
    """A setting's own rationale counts, or else that of the group that directly holds it."""
    group, name = row.component.lower(), row.parameter
    if row.source == "challenger":
        group, name = "challengers", "selected"
    elif row.component in _SEGMENT_TABLES:
        return [(_SEGMENT_TABLES[row.component], row.segment)]
    elif row.component == "IE1" and name != "frequency":
        group = f"ie1.segments.{row.segment}"
    return [(f"{group}.{name}", ""), (group, "")]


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
    """All but those that stand beside a selection."""
    shown = {each.place for each in judgements(contents) if each.source != "proposed"}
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
        explained = frame[frame["rationale"] != ""]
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
