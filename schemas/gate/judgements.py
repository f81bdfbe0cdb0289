"""Findings on the actuary's judgements.

They depend on rationales, which no step sees, so that rewording one recomputes nothing. The runner
therefore asks for them in every run, once the table `selections` is there.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from schemas.case import Case
from schemas.gate.checks import SETTINGS
from schemas.judgements import SEGMENT_TABLES, Judgement, judgements, rationale_places
from standre.errors import Finding

UNCONFIRMED_PROPOSAL = "unconfirmed_proposal"
_MOST_NAMED = 8


def review(case: Case, selections: pd.DataFrame) -> list[Finding]:
    """The warnings on the result table `selections`, given the rationales of the case."""
    return list(_unconfirmed_proposals(judgements(case, selections)))


def _unconfirmed_proposals(chosen: Sequence[Judgement]) -> Iterator[Finding]:
    """One finding for each component."""
    by_component = defaultdict(list)
    for judgement in chosen:
        if judgement.unconfirmed:
            by_component[judgement.component].append(judgement)
    for component, proposals in by_component.items():
        uses = "a proposal" if len(proposals) == 1 else f"{len(proposals)} proposals"
        where = "its segment's row" if component in SEGMENT_TABLES else "the setting or its group"
        yield Finding(
            f"{component} uses {uses} that nobody has confirmed: {_listed(proposals)}. To accept "
            f"one, give {where} a rationale; the figure can stay blank (§2.2.5).",
            "warning",
            UNCONFIRMED_PROPOSAL,
            **_place(proposals[0]),
        )


def _listed(chosen: Sequence[Judgement]) -> str:
    named = [
        f"{each.parameter} {each.value:.3g}" + (f" for {each.segment}" * (each.segment != "all"))
        for each in chosen[:_MOST_NAMED]
    ]
    more = len(chosen) - _MOST_NAMED
    return ", ".join(named) + (f" and {more} more" if more > 0 else "")


def _place(judgement: Judgement) -> dict[str, Any]:
    """Where the rationale belongs, as the place of a finding."""
    name, segment = rationale_places(judgement)[0]
    if segment:
        return {"table": name, "key": {"segment": segment}, "column": "rationale"}
    return {"table": SETTINGS, "column": name}
