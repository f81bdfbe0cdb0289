"""What the model uses where judgement is needed, and the reason that the case gives for it."""

from typing import Any, NamedTuple

import pandas as pd

from schemas.case import Case
from schemas.indices import series_of

SEGMENT_TABLES = {"AER": "aer_segments", "AEP": "aep_segments"}
# Where a rationale stands: a table and the key of its row, or a dotted setting and "".
Place = tuple[str, str]


class Judgement(NamedTuple):
    """A row of `selections`, with the rationale that covers it and the place of that rationale."""

    component: str
    segment: str
    parameter: str
    value: float
    proposal: float
    source: str
    rationale: str
    place: Place | None

    @property
    def is_proposal(self) -> bool:
        """A frequency is none: the standard prescribes it, so there is nothing to confirm."""
        return self.source == "proposed" and self.parameter != "frequency"

    @property
    def unconfirmed(self) -> bool:
        """Whether this is a proposal that no rationale accepts."""
        return self.is_proposal and not self.rationale

    @property
    def unexplained(self) -> bool:
        """Whether this is the actuary's own choice, without a rationale."""
        return self.source != "proposed" and not self.rationale


def judgements(case: Case, selections: pd.DataFrame) -> list[Judgement]:
    """Each row of the result table `selections`, with its rationale in the case."""
    given: dict[Place, str] = {(path, ""): text for path, text in case.rationales.items()}
    for table in SEGMENT_TABLES.values():
        texts = case.tables[table][["segment", "rationale"]].to_numpy()
        given |= {(table, segment): text for segment, text in texts}
    given |= _as_if_rationales(case)
    found = []
    rows: list[Any] = list(selections.itertuples())
    for row in rows:
        place = next((p for p in rationale_places(row) if given.get(p, "").strip()), None)
        chosen = (row.component, row.segment, row.parameter, row.value, row.proposal, row.source)
        found.append(Judgement(*chosen, given[place] if place else "", place))
    return found


def _as_if_rationales(case: Case) -> dict[Place, str]:
    """By as-if segment: a rationale in any of its rows, or else in any row of its index."""
    as_if, indices = case.tables["as_if"], case.tables["indices"]
    of_series = indices[indices["rationale"] != ""].groupby("series")["rationale"].first()
    texts = [[of_series.get(name, "") for name in series_of(as_if)], as_if["rationale"].tolist()]
    return {
        ("as_if", segment): text
        for column in texts
        for segment, text in zip(as_if["segment"], column, strict=True)
        if text
    }


def expected_result_rationale(case: Case) -> str:
    """The rationale that confirms a proposed expected result."""
    places = (case.rationales.get(name, "").strip() for name in ("expected_result", "result"))
    return next(filter(None, places), "")


def rationale_places(selection: Any) -> list[Place]:
    """Where the rationale of a row of `selections` may stand, the most specific place first.

    That of AER or AEP stands in the segment's row. A setting's own rationale counts, or else that
    of the group that directly holds it.
    """
    group, name = selection.component.lower(), selection.parameter
    if selection.source == "challenger":
        group, name = "challengers", "selected"
    elif selection.component in SEGMENT_TABLES:
        return [(SEGMENT_TABLES[selection.component], selection.segment)]
    elif name == "severity_factor":
        return [("as_if", selection.segment)]
    elif selection.component == "IE1" and name != "frequency":
        group = f"ie1.segments.{selection.segment}"
    return [(f"{group}.{name}", ""), (group, "")]
