"""Findings on the actuary's judgements.

They depend on rationales, which no step sees, so that rewording one recomputes nothing. The runner
therefore asks for them in every run, once the table `selections` is there.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import median
from typing import Any

import pandas as pd

from schemas.case import Case
from schemas.gate.checks import SETTINGS
from schemas.gate.reliefs import unexplained_reliefs
from schemas.judgements import (
    Judgement,
    expected_result_rationale,
    judgements,
    rationale_places,
)
from schemas.tables.inputs.attritional import ExcludedCellRow, ExcludedDiagonalRow
from standre.errors import Finding

UNCONFIRMED_PROPOSAL = "unconfirmed_proposal"
_MOST_NAMED = 8
_DEVIATIONS = ("cv", "loss_ratio_sd")
# A selection needs a rationale once it is less prudent than its proposal by this share.
_EXPLAINED_FROM = 0.1
# Beyond this factor it may be a slip beside last year's rationale, and needs a waiver.
_FAR_FACTOR = 3.0
# Above its proposal, the IE2 threshold drops scenarios that AER does not hold either (§6.13.2).
_HIGH_THRESHOLD_FACTOR = 1.25
# A deviation above its benchmark is prudent, and is taken as meant up to this size.
_LARGE_DEVIATION = 0.3
# What stands in for the benchmark of a component's only segment.
_USUAL_DEVIATION = 0.06
# A difference matters from this share of the sum of a component's standard deviations.
_MATERIAL = 0.005


def review(case: Case, selections: pd.DataFrame) -> list[Finding]:
    """The warnings on the result table `selections` and on the rationales of the case."""
    chosen = judgements(case, selections)
    references = _material_departures(case, chosen)
    far = {each: reference for each, reference in references.items() if _is_far(each, reference)}
    unexplained = [
        each
        for each in references
        if each.unexplained and each not in far and _is_less_prudent(each)
    ]
    return [
        *_unconfirmed_proposals(each for each in chosen if each.unconfirmed),
        *_unconfirmed_result(case),
        *_unexplained_exclusions(case),
        *_far_selections(far),
        *_unexplained_selections(unexplained),
        *unexplained_reliefs(case),
    ]


def _unconfirmed_proposals(unconfirmed: Iterable[Judgement]) -> Iterator[Finding]:
    for component, proposals in _by_component(unconfirmed).items():
        uses = "a proposal" if len(proposals) == 1 else f"{len(proposals)} proposals"
        named = _listed([f"{_name(each)} ({each.value:.3g})" for each in proposals])
        yield Finding(
            f"{component} uses {uses} that nobody has confirmed: {named}. To accept one, give "
            f"{_where(proposals[0])} a rationale; the figure can stay blank (§2.2.5).",
            "warning",
            UNCONFIRMED_PROPOSAL,
            **_place(proposals[0], "rationale"),
        )


def _unconfirmed_result(case: Case) -> Iterator[Finding]:
    """It follows the simulation, so it is no row of `selections`."""
    if case.settings.expected_result is None and not expected_result_rationale(case):
        yield Finding(
            "the expected result is the bridge's proposal, and nobody has confirmed it. To accept "
            "it, give expected_result or result a rationale; the figure can stay blank (§2.2.5).",
            "warning",
            UNCONFIRMED_PROPOSAL,
            table=SETTINGS,
            column="expected_result",
        )


def _unexplained_exclusions(case: Case) -> Iterator[Finding]:
    """An exclusion changes the prescribed benchmark, so it never goes without its reason."""
    for table in (ExcludedCellRow.TABLE, ExcludedDiagonalRow.TABLE):
        rows = case.tables[table.name]
        bare = rows[rows["rationale"].str.strip() == ""][list(table.key)].to_dict("records")
        if bare:
            yield Finding(
                "say in the column rationale why this is left out of the benchmark (§5.6.1.1)."
                + f" {len(bare)} rows lack a reason." * (len(bare) > 1),
                rule="unexplained_exclusion",
                table=table.name,
                key={str(name): value for name, value in bare[0].items()},
                column="rationale",
            )


def _unexplained_selections(unexplained: Iterable[Judgement]) -> Iterator[Finding]:
    for component, rows in _by_component(unexplained).items():
        named = _listed([f"{_name(j)} ({j.value:.3g} against {j.proposal:.3g})" for j in rows])
        section = {"AER": "§5.6.1.1", "AEP": "§5.6.2"}.get(component, "§2.2.5")
        yield Finding(
            f"{component} departs from the benchmark or fit towards less risk, without a reason: "
            f"{named}. Give {_where(rows[0])} a rationale ({section}).",
            "warning",
            "unexplained_selection",
            **_place(rows[0], rows[0].parameter),
        )


def _far_selections(references: dict[Judgement, float]) -> Iterator[Finding]:
    """One for each, so that a waiver for one hides no other. Many have one cause, and share one."""
    for rows in _by_component(references).values():
        for group in [rows] if len(rows) > _MOST_NAMED else [[each] for each in rows]:
            first, others = group[0], len(group) - 1
            against = "its benchmark" if first.proposal > 0 else "what is usual in this case"
            section = {"AER": "§5.6.1.1", "AEP": "§5.6.2"}.get(first.component, "§6.13.2")
            yield Finding(
                f"the {_name(first)} is {first.value:.3g}, far from {against}, "
                f"{references[first]:.3g} ({section}). Check it for a slip; if it is meant, waive "
                "this with the reason." + f" The same holds of {others} more." * bool(others),
                "warning",
                "selection_far_from_benchmark",
                **_place(first, first.parameter),
            )


def _material_departures(case: Case, chosen: Sequence[Judgement]) -> dict[Judgement, float]:
    """The actuary's own selections, each with its benchmark or with what stands in for one.

    A deviation that departs from that by an immaterial amount is left out.
    """
    references = {}
    for component, rows in _by_component(chosen).items():
        deviations = [each for each in rows if each.parameter in _DEVIATIONS]
        volumes = _volumes(case, component) if deviations else {}
        total = sum(volumes[each.segment] * each.value for each in deviations)
        for each in (row for row in rows if row.source == "selected"):
            if each not in deviations:
                references[each] = each.proposal
                continue
            peers = [other.value for other in deviations if other != each and other.value]
            reference = each.proposal if each.proposal > 0 else median(peers or [_USUAL_DEVIATION])
            if volumes[each.segment] * abs(each.value - reference) > _MATERIAL * total:
                references[each] = reference
    return references


def _volumes(case: Case, component: str) -> dict[Any, float]:
    """What each segment's deviation applies to: its best estimate or its premium."""
    table, column = {"AER": ("aer_reserves", "best_estimate"), "AEP": ("aep_plan", "premium")}[
        component
    ]
    return case.tables[table].groupby("segment")[column].sum().to_dict()


def _is_far(selection: Judgement, reference: float) -> bool:
    if (selection.component, selection.parameter) == ("IE2", "threshold"):
        return selection.value > _HIGH_THRESHOLD_FACTOR * reference
    # A deviation of 0, or of more than 1, has a warning of its own.
    if selection.parameter not in _DEVIATIONS or not 0 < selection.value <= 1:
        return False
    highest = max(_FAR_FACTOR * reference, _LARGE_DEVIATION)
    return not reference / _FAR_FACTOR <= selection.value <= highest


def _is_less_prudent(selection: Judgement) -> bool:
    """Whether it gives clearly less risk than its proposal. Without one, it does not."""
    if selection.parameter in _DEVIATIONS:
        return 0 < selection.value < (1 - _EXPLAINED_FROM) * selection.proposal
    is_alpha = selection.parameter in ("alpha_initial", "alpha_tail")
    return is_alpha and selection.value > (1 + _EXPLAINED_FROM) * selection.proposal


def _by_component(chosen: Iterable[Judgement]) -> dict[str, list[Judgement]]:
    by_component = defaultdict(list)
    for judgement in chosen:
        by_component[judgement.component].append(judgement)
    return by_component


def _name(judgement: Judgement) -> str:
    return judgement.parameter + f" of {judgement.segment}" * (judgement.segment != "all")


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _where(judgement: Judgement) -> str:
    name, segment = rationale_places(judgement)[0]
    return f"its segment's row in {name}" if segment else "the setting or its group"


def _place(judgement: Judgement, column: str) -> dict[str, Any]:
    """The place of a finding: that column of the segment's row, or else the setting."""
    name, segment = rationale_places(judgement)[0]
    if segment:
        return {"table": name, "key": {"segment": segment}, "column": column}
    return {"table": SETTINGS, "column": name}
