"""Findings on inputs that are still last year's.

They depend on rationales and on all settings, so the runner asks for them in every run. They need
no other table to be in order, so that one `check` gives the year's whole list.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from schemas.case import Case
from schemas.renewal import WHOLE, YearlyInput, yearly_inputs
from schemas.tables.inputs.renewal import CarriedOverRow
from standre.errors import Finding

CARRIED_OVER, AS_LAST_YEAR = "carried_over", "as_last_year"
# Rules that tell in their own way that an input is last year's, with the inputs that they speak of.
SAME_CAUSE = {
    "not_updated": ("yield_curves", "fx_rates", "aer_reserves"),
    "old_triangle": ("triangles",),
    "missing_history": ("aer_history",),
    "missing_as_if": ("as_if",),
    "paid_behind_triangle": ("aer_history.paid_to_date",),
    "as_if_not_rebased": ("as_if.severity_factor",),
}
_MOST_NAMED = 6


def with_stale_inputs(
    findings: Sequence[Finding], case: Case, last_year: Case | None
) -> list[Finding]:
    """The gate's `findings`, with one more for each input that is last year's and no two alike.

    What `standre roll` listed in carried_over is judged by that table. Any other input is held
    against `last_year`, the case of last year's run.
    """
    listed = _carried_over(case)
    is_open = {name for name, finding in listed.items() if finding}
    kept = [f for f in findings if not _is_covered(f, is_open, set(listed) - is_open)]
    said = {name for f in findings for name in _inputs_of(f)}
    unlisted = _as_last_year(case, last_year, said | set(listed)) if last_year else ()
    return [*kept, *filter(None, listed.values()), *unlisted]


def _inputs_of(finding: Finding) -> list[str]:
    return [n for n in SAME_CAUSE.get(finding.rule, ()) if n.partition(".")[0] == finding.table]


def _is_covered(finding: Finding, still_open: set[str], settled: set[str]) -> bool:
    """A confirmation answers `not_updated`. The other rules show a fault, and come back."""
    covering = still_open | settled if finding.rule == "not_updated" else still_open
    return finding.severity != "critical" and bool(covering.intersection(_inputs_of(finding)))


def _carried_over(case: Case) -> dict[str, Finding | None]:
    """The inputs that `roll` listed and that are unchanged: with a finding, unless confirmed."""
    table, now = case.tables[CarriedOverRow.TABLE.name], case.settings.current_year
    inputs = {year: yearly_inputs(case, year) for year in set(table["year"].dropna().tolist())}
    listed: dict[str, Finding | None] = {}
    for row, rationale in zip(CarriedOverRow.all_in(table), table["rationale"], strict=True):
        each = inputs.get(row.year, {}).get(row.input)
        if each and (same := _unchanged(each, row.fingerprints.split())):
            # A confirmation holds for one year.
            is_confirmed = bool(rationale.strip()) and row.year == now - 1
            remedy = f"confirm it with a rationale in the row {row.input} of carried_over"
            finding = _finding(
                CARRIED_OVER, each, same, f"carried over from {row.year}", remedy, now
            )
            listed[row.input] = None if is_confirmed else finding
    return listed


def _as_last_year(case: Case, last_year: Case, judged: set[str]) -> Iterator[Finding]:
    then, now = last_year.settings.current_year, case.settings.current_year
    before = yearly_inputs(last_year, then)
    for name, each in yearly_inputs(case, then).items():
        if each.is_judgement or name in judged or name not in before:
            continue
        if same := _unchanged(each, list(before[name].parts.values())):
            state = f"just as in the run for {then}"
            yield _finding(AS_LAST_YEAR, each, same, state, "waive this", now)


def _unchanged(each: YearlyInput, fingerprints: Sequence[str]) -> list[str]:
    return [part for part, fingerprint in each.parts.items() if fingerprint in fingerprints]


def _finding(
    rule: str, each: YearlyInput, same: list[str], state: str, remedy: str, now: int
) -> Finding:
    which = ""
    if len(same) < len(each.parts):
        more = len(same) - _MOST_NAMED
        which = f" for {', '.join(same[:_MOST_NAMED])}" + (f" and {more} more" if more > 0 else "")
    default = "Review it." if each.is_judgement else "Bring it up to date."
    advice = each.advice.format(year=now, last=now - 1) or default
    key: dict[str, Any] = {each.by: same[0]} if each.by and which and same[0] != WHOLE else {}
    message = f"{each.name} is {state}{which}. {advice} If it is right as it is, {remedy}."
    return Finding(message, "warning", rule, table=each.table, key=key, column=each.column)
