"""Second opinions: the second calculations, and the challengers."""

import math
from collections.abc import Iterator

from schemas.tables.results.challengers import ChallengerEffectRow, ChallengerRow
from schemas.tables.results.cross_check import CrossCheckRow
from tasks.report.charts.bars import Bar, strip
from tasks.report.contents import Contents
from tasks.report.formats import BLANK
from tasks.report.grid import Column, Grid, amounts, codes, placed, words, yes_no
from tasks.report.judgements import parameter_text
from tasks.report.page import Block, Heading, Paragraph, Section, section
from tasks.report.wording import CHALLENGERS, COMPARISONS


def checks(contents: Contents) -> Section:
    blocks = [*_cross_check(contents), *_challengers(contents)]
    return section("checks", "Cross-check and challengers", blocks)


def disagreements(contents: Contents) -> list[str]:
    """The scopes whose simulated ES is further from the second one than the errors explain."""
    return [
        row.scope for row in contents.rows(CrossCheckRow) if abs(row.difference) > row.tolerance
    ]


def _cross_check(contents: Contents) -> Iterator[Block]:
    yield Heading("The simulation against a second calculation")
    labels = contents.scopes
    by_scope = {row.scope: row for row in contents.rows(CrossCheckRow)}
    rows, places = [by_scope[scope] for scope in labels], contents.places + 1
    apart = disagreements(contents)
    verdicts = [
        BLANK if math.isnan(r.difference) else "no" if r.scope in apart else "yes" for r in rows
    ]
    plain = [row.plain for row in rows]
    columns = [
        placed("Scope and method", ((labels[row.scope], _method(row)) for row in rows)),
        amounts("Simulated", (row.simulated for row in rows), places),
        amounts("Exact", (row.exact for row in rows), places),
        *([amounts("Plain", plain, places)] if not all(map(math.isnan, plain)) else []),
        amounts("Difference", (row.difference for row in rows), places, signed=True),
        amounts("Tolerance", (row.tolerance for row in rows), places),
        Column("Agrees", verdicts, "number"),
    ]
    yield Grid(
        "Each ES by both methods",
        columns,
        "The tolerance is the largest difference that the errors of both methods explain. Both "
        "use the same parameters, so this tests the simulation and not the calibration. "
        "Where there is no exact figure, a strict run checks the ES against a plain simulation, as "
        "does any run with the setting cross_check.plain_simulation.",
        alerts={(n, len(columns) - 1) for n, row in enumerate(rows) if row.scope in apart},
    )


def _challengers(contents: Contents) -> Iterator[Block]:
    rows = contents.rows(ChallengerRow)
    variants = [row for row in rows if row.challenger not in COMPARISONS]
    estimates = [row for row in variants if row.challenger != "none"]
    yield Heading("Challengers")
    yield Paragraph(
        "A challenger estimates a parameter by another method than the standard's. To use one is "
        "a company-specific adjustment (§2.17)."
        + (
            ""
            if estimates
            else " The case has the data for none; the findings say what each needs."
        )
    )
    yield _shortfalls(contents, variants)
    yield _effects(contents)
    yield Grid(
        "The challengers' parameters",
        [
            codes("Challenger", (row.challenger for row in estimates)),
            codes("Parameter", (row.parameter for row in estimates)),
            *_side_by_side(estimates, "Without it", "With it"),
        ],
        "“Without it” is the selection or proposal that applies when no challenger is in use.",
    )
    others = [row for row in rows if row.challenger in COMPARISONS]
    others = [row for row in others if row.challenger != "mack_errors" or row.parameter == "sd"]
    names = [row.challenger for row in others]
    subjects = [
        "" if name == above else COMPARISONS[name]
        for above, name in zip(["", *names], names, strict=False)
    ]
    yield Grid(
        "Figures for comparison only",
        [words("What is compared", subjects), *_side_by_side(others, "StandRe", "Other")],
    )


def _effects(contents: Contents) -> Grid:
    rows = contents.rows(ChallengerEffectRow)
    return Grid(
        "Through which component each challenger moves the ES",
        [
            codes("Challenger", (row.challenger for row in rows)),
            words("Component", (row.component for row in rows)),
            amounts("Change", (row.es_change for row in rows), contents.places, signed=True),
            words("Remark", (row.remark for row in rows)),
        ],
    )


def _side_by_side(rows: list[ChallengerRow], standard: str, other: str) -> list[Column]:
    return [
        words("Segment", (row.segment for row in rows)),
        Column(standard, [parameter_text(r.parameter, r.standard) for r in rows], "number"),
        Column(other, [parameter_text(r.parameter, r.value) for r in rows], "number"),
    ]


def _shortfalls(contents: Contents, estimates: list[ChallengerRow]) -> Grid:
    first = {row.challenger: row for row in estimates}.values()
    rows = sorted(first, key=lambda row: math.inf if math.isnan(row.es) else -row.es)
    changes = [row.es - contents.risk["total"].es for row in rows]
    return Grid(
        "The ES that each challenger would give",
        [
            placed("Challenger", ((r.challenger, CHALLENGERS.get(r.challenger, "")) for r in rows)),
            yes_no("In use", (row.selected for row in rows)),
            amounts("ES", (row.es for row in rows), contents.places),
            amounts("Change", changes, contents.places, signed=True),
            amounts("Sampling error", (row.es_se for row in rows), contents.places + 1),
        ],
        "Where there is no ES, a note among the findings says why."
        if any(map(math.isnan, changes))
        else "",
        strip=strip(
            f"Change in the ES, {contents.unit}",
            ([Bar(change, tone="accent" if change > 0 else "light")] for change in changes),
        ),
    )


def _method(row: CrossCheckRow) -> str:
    return str(row.method or f"no exact figure, as {row.reason}")
