"""The two registers of AVO-FINMA Art. 24: expert judgements, and company-specific adjustments."""

import math
from collections.abc import Iterator, Sequence

from schemas.judgements import Judgement, judgements
from schemas.tables.findings import FindingRow
from schemas.tables.results.events import IeModelRow
from schemas.tables.results.reporting import AdjustmentRow
from standre.distributions.fit import INITIAL_BOUNDS, proposal_tail_bounds
from standre_app.pack.adjustments import ALL, AdjustmentEffect
from standre_app.pack.analysis import Analysis
from standre_app.pack.judgement_effects import (
    ATTRITIONAL_YEARS,
    CHANGE,
    EVENT_YEARS,
    Evidence,
    JudgementEffect,
)
from standre_app.pack.word.document import QUESTION_MARK, Part, Question
from tasks.consistency.correlations import CORRELATIONS_LOWERED
from tasks.report.contents import Contents
from tasks.report.formats import amount, percent
from tasks.report.grid import Column, Grid, amounts, codes, placed, words
from tasks.report.judgements import other_rationales, parameter_text
from tasks.report.page import Heading, Paragraph
from tasks.report.sections.findings import waived_findings
from tasks.report.wording import COMPONENTS, PARAMETERS

Entry = tuple[Judgement, JudgementEffect]
_NO_REASON = f"{QUESTION_MARK} §2.2.6: Why this value?"
_JOINT = {
    "AER": "Every CV of reserve risk",
    "AEP": "Every deviation of a loss ratio",
    "NE": "Every loss from natural catastrophes",
}
_ON_A_BOUND = (
    "* The fit ends on its bound: the scenarios do not determine this alpha, so the effect against "
    "it says little."
)


def judgement_register(contents: Contents, analysis: Analysis) -> Iterator[Part]:
    yield Paragraph(
        "AVO-FINMA Art. 24 para. 3 e asks for each expert judgement with its reasons, the size of "
        "its effect and its uncertainty. The reasons are the case's own words."
    )
    yield Paragraph(
        "The effect is the ES with the value in use, less the ES with the product's proposal: the "
        f"benchmark, estimate or fit. The next column is the change of the ES if the value is "
        f"{CHANGE:.0%} worse, which for an alpha means lower and for all else higher. Each figure "
        "moves one parameter alone, so they do not add up; only where an alpha takes its proposal "
        "is the other, if it was not selected, fitted anew. They "
        f"come from at most {ATTRITIONAL_YEARS:,} simulated years for a CV and {EVENT_YEARS:,} for "
        "the events, with the run's seed, and are rougher than the run's own figures. A dash means "
        "that there is no proposal, that the model refuses the value, or that a threshold was "
        "only moved to its proposal."
    )
    yield Paragraph(
        "The uncertainty is what one standard error of an estimate from the available data does to "
        "the ES, in proportion to that change; below it stand the data and that error. "
        "For a CV or deviation, it is that of a sample's "
        "standard deviation; for an alpha or IE2's frequency, one over the root of the number of "
        "scenarios; for IE1's frequency, that of §6.7.1. These take the model as true, so the real "
        "uncertainty is larger, above all that of a tail alpha."
    )
    entries = _entries(contents, analysis)
    for component in dict.fromkeys([*COMPONENTS, *(each.component for each, _ in entries)]):
        if own := [entry for entry in entries if entry[0].component == component]:
            yield _judgements(contents, COMPONENTS.get(component, component), own)
    yield Grid(
        f"A whole component {CHANGE:.0%} worse",
        [
            words("What is higher", (_JOINT[component] for component in analysis.joint)),
            amounts("Change of the ES", analysis.joint.values(), contents.places, signed=True),
        ],
    )
    yield Question(
        "Art. 24 para. 3 e",
        "For the judgements with the largest effects, and those without data: how uncertain does "
        "the company hold each to be, and on what grounds?",
    )
    if others := other_rationales(contents):
        yield Heading("Judgement in other inputs")
        yield Grid(
            "The case's other rationales",
            [
                codes("Setting or table", (each.place for each in others)),
                words("Value or row", (each.subject for each in others)),
                words("Reason", (each.text for each in others)),
            ],
        )
    yield Question(
        "Art. 24 para. 3 e",
        "Which other inputs rest on expert judgement, such as the scenarios' severities, the as-if "
        "factors and the payment patterns? Give the effect and the uncertainty of each.",
    )


def _entries(contents: Contents, analysis: Analysis) -> list[Entry]:
    effects = {(e.component, e.segment, e.parameter): e for e in analysis.judgements}
    chosen = judgements(contents.run.case, contents["selections"])
    rationales = contents.run.case.rationales
    for each in (effect for effect in analysis.judgements if effect.component == "NE"):
        group = f"nat_cat.segments.{each.segment}"
        reason = rationales.get(f"{group}.{each.parameter}") or rationales.get(group, "")
        named = ("NE", each.segment, each.parameter)
        chosen.append(Judgement(*named, each.value, math.nan, "selected", reason, None))
    return [
        (each, effects.get((each.component, each.segment, each.parameter)) or _not_computed(each))
        for each in sorted(chosen, key=lambda each: (each.segment != "all", each.segment))
    ]


def _not_computed(row: Judgement) -> JudgementEffect:
    named = (row.component, row.segment, row.parameter)
    return JudgementEffect(*named, row.value, math.nan, math.nan, Evidence("not moved"))


def _judgements(contents: Contents, title: str, entries: Sequence[Entry]) -> Grid:
    rows, effects = [row for row, _ in entries], [effect for _, effect in entries]
    reasons, places = list(_reasons(rows)), contents.places + 1
    if_worse = [_rough(effect.if_worse, places) for effect in effects]
    proposals = [
        parameter_text(row.parameter, row.proposal) + "*" * _is_on_a_bound(contents, row)
        for row in rows
    ]
    return Grid(
        f"Expert judgements: {title}",
        [
            words("Judgement", map(_name, rows)),
            Column("In use", [parameter_text(j.parameter, j.value) for j in rows], "number"),
            Column("Proposal", proposals, "number"),
            Column("Effect on ES", [_rough(e.against_proposal, places) for e in effects], "number"),
            Column(f"If {CHANGE:.0%} worse", if_worse, "number"),
            placed("Uncertainty of the ES", (_uncertainty(e, places) for e in effects)),
            words("Reason", reasons),
        ],
        _ON_A_BOUND if any(each.endswith("*") for each in proposals) else "",
        alerts={(row, 6) for row, reason in enumerate(reasons) if reason == _NO_REASON},
    )


def _is_on_a_bound(contents: Contents, row: Judgement) -> bool:
    models = contents.rows(IeModelRow, component=row.component, model_segment=row.segment)
    if not (models and row.parameter.startswith("alpha")):
        return False
    cap = None if math.isnan(models[0].cap) else models[0].cap
    bounds = proposal_tail_bounds(cap) if row.parameter == "alpha_tail" else INITIAL_BOUNDS
    return any(math.isclose(row.proposal, bound, rel_tol=1e-4) for bound in bounds)


def _rough(change: float, places: int) -> str:
    """A change from few simulated years has no more than three digits, or whole units.

    >>> [_rough(change, 2) for change in (0.004, -0.126, 26.07, -2888.96, math.inf)]
    ['0.00', '−0.13', '+26.1', '−2,889', 'infinite']
    """
    if math.isfinite(change) and change:
        places = max(0, min(places, 2 - math.floor(math.log10(abs(change)))))
    return amount(change, places, signed=True)


def _name(row: Judgement) -> str:
    parameter = PARAMETERS.get(row.parameter, row.parameter)
    return parameter if row.segment == "all" else f"{row.segment}: {parameter}"


def _reasons(rows: Sequence[Judgement]) -> Iterator[str]:
    for above, row in zip([None, *rows], rows, strict=False):
        if row.source == "proposed" and not row.is_proposal:
            yield "As the standard prescribes."
        elif not row.rationale:
            yield _NO_REASON
        elif above and (above.segment, above.rationale) == (row.segment, row.rationale):
            yield "As above." if above.is_proposal or above.source != "proposed" else row.rationale
        else:
            yield row.rationale


def _uncertainty(effect: JudgementEffect, places: int) -> tuple[str, str]:
    basis, error = effect.evidence
    source = basis if math.isnan(error) else f"{basis}, ±{percent(error, 0)}"
    return _rough(effect.uncertainty, places).replace("+", "±"), source


def adjustment_register(contents: Contents, analysis: Analysis) -> Iterator[Part]:
    rows = contents.rows(AdjustmentRow)
    if not rows:
        yield Paragraph("The case makes no company-specific adjustment that the product can see.")
        yield Question("§2.17", "Was any input derived in a way that departs from the standard?")
        return
    effects, places = analysis.adjustments, contents.places + 1
    described = {row.adjustment: f"{row.description} ({row.section})" for row in rows}
    yield Grid(
        "Company-specific adjustments and their effects (AVO-FINMA Art. 24 para. 5)",
        [
            codes("Adjustment", effects),
            words("What it is", (described.get(name, "") for name in effects)),
            amounts("Effect on ES", (each.es for each in effects.values()), places, signed=True),
            amounts("Effect on MVM", (each.mvm for each in effects.values()), places, signed=True),
        ],
        "Each effect is the figure with the adjustment, less that of the same case without it, "
        "computed in full with the same years and seed. Selected parameters stay as they are, and "
        "proposed ones are fitted anew."
        + (
            " Without `inward`, the cedants' losses are taken whole." if "inward" in effects else ""
        ),
        totals={len(rows)} if ALL in effects else (),
    )
    for row in rows:
        yield from _adjustment(contents, row, effects[row.adjustment])


def _adjustment(contents: Contents, row: AdjustmentRow, effect: AdjustmentEffect) -> Iterator[Part]:
    name = row.adjustment
    path = "challengers.selected" if name.startswith("challengers.") else name
    if reason := contents.run.case.rationales.get(path):
        yield Paragraph(f"The case's reason for {name}: {reason}")
    if effect.refusal:
        yield Question(
            "Art. 24 para. 5",
            f"Without {name} the case cannot be computed: {effect.refusal} What is its effect?",
        )
    if waived := next((f for f in waived_findings(contents) if _is_about(f, row)), None):
        yield Paragraph(f"{waived.waived_by} has accepted {name}: {waived.waiver_reason}")
    else:
        yield Question("§2.17", f"{name}: when, and by which decision, did FINMA approve it?")
    if not reason:
        why = "why would the standard model not reflect the risk well enough without it?"
        yield Question("§2.17", f"{name}: {why}")


def _is_about(finding: FindingRow, row: AdjustmentRow) -> bool:
    group, _, name = row.adjustment.partition(".")
    if group == "correlations":
        return finding.rule == CORRELATIONS_LOWERED and f" of {name} " in finding.message
    # Two segments' caps have the same description, and a scenario's finding has no column.
    return finding.message.startswith(row.description) and finding.column in ("", row.adjustment)
