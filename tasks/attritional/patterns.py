"""The payment patterns: as given, or as a paid triangle implies them."""

from collections import defaultdict
from dataclasses import replace
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from schemas.tables.inputs.attritional import AepSegmentRow, AerSegmentRow, PaymentPatternRow
from standre.arrays import FloatArray
from standre.attritional import patterns as implied
from standre.errors import Finding, InputError
from tasks.attritional.aer_benchmark import TRIANGLE_TABLES, fit_triangle
from tasks.payments import SEGMENT_TABLES, parameter_segments, pattern
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections, given

# Beyond this, most of a pattern's late payments are extrapolation.
_LONG_TAIL = 1.25


class _Proposal(NamedTuple):
    """What one paid triangle implies: by component, a pattern or the reason why there is none."""

    patterns: dict[str, FloatArray | str]
    selected_tail: float | None = None
    fitted_tail: float | None = None


@step(
    reads=("payment_patterns", *SEGMENT_TABLES.values(), *TRIANGLE_TABLES),
    settings=("current_year",),
    writes=("patterns", "pattern_selections"),
)
def patterns(inputs: Inputs) -> Outputs:
    """The payment pattern of each parameter segment (§5.5.3 e, §5.5.4 f)."""
    typed = defaultdict(list)
    for row in inputs.rows(PaymentPatternRow):
        typed[row.component, row.segment].append(row)
    proposals = {
        s.segment: _propose(inputs, s) for s in inputs.rows(AerSegmentRow, triangle="paid")
    }
    selections = {component: Selections(inputs, component) for component in SEGMENT_TABLES}
    rows: list[dict[str, Any]] = []
    relied_on, refusals = set(), []
    for component, table in SEGMENT_TABLES.items():
        for segment in parameter_segments(inputs, component):
            name, source = segment.segment, _triangle_of(segment)
            own = pattern(typed[component, name]) if typed[component, name] else None
            proposal = proposals[source].patterns[component] if source in proposals else "none."
            if isinstance(proposal, str):
                if own is None:
                    message = f"{name} needs its {component} rows in payment_patterns, since the "
                    message += f"paid triangle of {source} gives no pattern: {proposal}"
                    key = {"segment": name}
                    refusals.append(Finding(message, table=table, key=key, column="segment"))
                else:
                    rows += _rows(component, name, own, None)
                continue
            selected = None if own is None else implied.mean_term(own)
            selections[component].choose(
                name, "pattern_term", selected, implied.mean_term(proposal)
            )
            rows += _rows(component, name, proposal if own is None else own, proposal)
            if own is None:
                relied_on.add(source)
    if refusals:
        raise InputError(refusals)
    for name in sorted(relied_on):
        _record_tail(inputs, selections["AER"], name, proposals[name])
    chosen = [row for each in selections.values() for row in each.rows]
    return {"patterns": rows, "pattern_selections": chosen}


def _triangle_of(segment: AerSegmentRow | AepSegmentRow) -> str:
    """The AER segment whose paid triangle proposes this segment's pattern."""
    return (segment.pattern_from if isinstance(segment, AepSegmentRow) else "") or segment.segment


def _propose(inputs: Inputs, segment: AerSegmentRow) -> _Proposal:
    try:
        triangle, fit = fit_triangle(inputs, segment)
    except InputError as refusal:
        return _Proposal(dict.fromkeys(SEGMENT_TABLES, refusal.findings[0].message))
    fitted, selected = implied.fitted_tail(fit), given(segment.tail_factor)
    tail = fitted if selected is None else replace(fitted, factor=selected)
    origins = np.array(triangle.origins)
    ages = (origins + fit.latest).max() - origins
    found: dict[str, FloatArray | str] = {}
    for component in SEGMENT_TABLES:
        try:
            found[component] = (
                implied.run_off_pattern(fit, tail, ages)
                if component == "AER"
                else implied.new_business_pattern(fit, tail)
            )
        except InputError as refusal:
            found[component] = refusal.findings[0].message
    return _Proposal(found, selected, fitted.factor)


def _record_tail(inputs: Inputs, selections: Selections, name: str, proposal: _Proposal) -> None:
    factor = selections.choose(name, "tail_factor", proposal.selected_tail, proposal.fitted_tail)
    if proposal.selected_tail is None and factor and factor > _LONG_TAIL:
        inputs.warn(
            "long_tail",
            f"the triangle of {name} is far from settled: its fitted tail factor is {factor:.3g}, "
            "so the proposed patterns rest much on extrapolation. Select a tail_factor, or give "
            "the patterns (§5.5.3).",
            table="aer_segments",
            key={"segment": name},
            column="tail_factor",
        )


def _rows(
    component: str, segment: str, used: FloatArray, proposal: FloatArray | None
) -> list[dict[str, Any]]:
    pairs = zip_longest(used, () if proposal is None else proposal, fillvalue=0.0)
    return [
        {"component": component, "segment": segment, "year": year, "share": share}
        | {"proposal": None if proposal is None else proposed}
        for year, (share, proposed) in enumerate(pairs, start=1)
    ]
