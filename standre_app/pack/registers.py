"""The two registers of AVO-FINMA Art. 24: expert judgements, and company-specific adjustments."""

import math
from collections.abc import Iterator, Sequence

from schemas.judgements import Judgement, judgements
from schemas.tables.results.reporting import AdjustmentRow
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
from tasks.report.contents import Contents
from tasks.report.formats import amount, percent
from tasks.report.grid import Column, Grid, amounts, codes, words
from tasks.report.judgements import other_rationales, parameter_text
from tasks.report.page import Heading, Paragraph
from tasks.report.wording import COMPONENTS, PARAMETERS

Entry = tuple[Judgement, JudgementEffect]
_NO_REASON = f"{QUESTION_MARK} §2.2.6: Why this value?"


def judgement_register(contents: Contents, analysis: Analysis) -> Iterator[Part]:
    yield Paragraph(
        "AVO-FINMA Art. 24 para. 3 e asks for each expert judgement with its reasons, the size of "
        "its effect and its uncertainty. The reasons are the case's own words."
    )
    yield Paragraph(
        "The effect is the ES with the value in use, less the ES with the product's proposal: the "
        f"benchmark, estimate or fit. The next column is the change of the ES if the value is "
        f"{CHANGE:.0%} worse, which for an alpha means lower and for all else higher. Each figure "
        "moves one parameter alone, so they do not add up. They "
        f"come from at most {ATTRITIONAL_YEARS:,} simulated years for a CV and {EVENT_YEARS:,} for "
        "the events, with the run's seed, and are rougher than the run's own figures. A dash means "
        "that there is no proposal, that the model refuses the value, or that a threshold was "
        "only moved to its proposal."
    )
    yield Paragraph(
        "The uncertainty is what one standard error of an estimate from the available data does to "
        "the ES, in proportion to that change; below it stand that error and the data. "
        "For a CV or deviation, it is that of a sample's "
        "standard deviation; for an alpha or IE2's frequency, one over the root of the number of "
        "scenarios; for IE1's frequency, that of §6.7.1. These take the model as true, so the real "
        "uncertainty is larger, above all that of a tail alpha."
    )
    entries = _entries(contents, analysis)
    for component in dict.fromkeys([*COMPONENTS, *(each.component for each, _ in entries)]):
        if own := [entry for entry in entries if entry[0].component == component]:
            yield _judgements(contents, COMPONENTS.get(component, component), own)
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
        for each in sorted(chosen, key=lambda each: each.segment)
    ]


def _not_computed(row: Judgement) -> JudgementEffect:
    named = (row.component, row.segment, row.parameter)
    return JudgementEffect(*named, row.value, math.nan, math.nan, Evidence("not moved"))


def _judgements(contents: Contents, title: str, entries: Sequence[Entry]) -> Grid:
    rows, effects = [row for row, _ in entries], [effect for _, effect in entries]
    reasons, places = list(_reasons(rows)), contents.places + 1
    return Grid(
        f"Expert judgements: {title}",
        [
            words("Judgement", map(_name, rows)),
            Column("In use", [parameter_text(j.parameter, j.value) for j in rows], "number"),
            Column("Proposal", [parameter_text(j.parameter, j.proposal) for j in rows], "number"),
            amounts("Effect on ES", (e.against_proposal for e in effects), places, signed=True),
            amounts(f"If {CHANGE:.0%} worse", (e.if_worse for e in effects), places, signed=True),
            words("Uncertainty of the ES", (_uncertainty(e, places) for e in effects)),
            words("Reason", reasons),
        ],
        alerts={(row, 6) for row, reason in enumerate(reasons) if reason == _NO_REASON},
    )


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


def _uncertainty(effect: JudgementEffect, places: int) -> str:
    basis, error = effect.evidence
    if math.isnan(effect.uncertainty):
        return basis.capitalize()
    sign = "±" if math.isfinite(effect.uncertainty) else ""
    return f"{sign}{amount(effect.uncertainty, places)}\n±{percent(error, 0)} from\n{basis}"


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
    yield Question(
        "§2.17",
        f"{name}: why would the standard model not reflect the risk well enough without it, and "
        "when did FINMA approve it?",
    )
