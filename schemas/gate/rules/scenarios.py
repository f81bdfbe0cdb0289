"""Event scenarios and own scenarios (§6.9, §6.10, §9)."""

import difflib
import re
from collections.abc import Collection

import pandas as pd

from schemas.gate.checks import Rows, settings
from schemas.gate.evidence import Evidence
from schemas.gate.expectations import at_most
from schemas.gate.rule import Checks, Expectations, rule, suite_rule

_TABLES = ("scenarios", "scenario_programmes")


def listed_codes(case: Evidence, option: str) -> Rows:
    """The codes under a setting of `scenarios`."""
    codes = getattr(case.settings.scenarios, option)
    return settings((f"scenarios.{option}.{index}", code) for index, code in enumerate(codes))


@rule("critical")
def scenario_component(case: Evidence) -> Checks:
    """A scenario is not in the component that §9 prescribes or is in both, or an IE2 scenario is
    computed from programmes."""
    rows = case["scenarios"]
    assigned = {code: entry.component for code, entry in case.prescribed.scenarios.items()}
    is_finmas = rows["scenario"].isin(list(assigned))
    rows = rows.assign(assigned=rows["scenario"].map(assigned))
    yield rows.where(is_finmas).holds(
        "component",
        rows["component"] == rows["assigned"],
        "§9 assigns {scenario} to {assigned}. Correct the component, or give an own scenario a "
        "name of its own.",
    )
    message = "{scenario} is in {value} here and in {other} in another row. Use two names."
    yield rows.where(~is_finmas).agree("component", ["scenario"], message)
    components = dict(zip(rows["scenario"], rows["component"], strict=True)) | assigned
    hits = case["scenario_programmes"]
    yield hits.once_per("scenario").holds(
        "scenario",
        hits["scenario"].map(components) != "IE2",
        "{value} is an IE2 scenario, but programmes give only IE1 losses. Remove it here, and give "
        "its net severity in scenarios.",
    )


@rule("critical")
def scenario_severity(case: Evidence) -> Checks:
    """An IE1 row lacks `gross`, or its `segment` where there is not just one; an IE2 row lacks
    `net` or has a `segment`."""
    rows, segments = case["scenarios"], list(case.settings.ie1.segments)
    ie1, ie2 = (rows.where(rows["component"] == component) for component in ("IE1", "IE2"))
    message = "an IE1 scenario needs its gross severity (§6.9.1). Fill it in."
    yield ie1.holds("gross", ie1["gross"].notna(), message)
    if len(segments) == 1:
        yield ie1.assign(hit=ie1["segment"].replace("", segments[0])).unique(
            "segment",
            ("scenario", "hit"),
            "{scenario} has two rows for {hit}, which is what a blank segment means. Keep one.",
        )
    else:
        message = "name the IE1 model segment that {scenario} hits, one of ie1.segments."
        yield ie1.holds("segment", ie1["segment"] != "", message)
    message = "an IE2 scenario needs its net, discounted severity (§6.13). Fill it in."
    yield ie2.holds("net", ie2["net"].notna(), message)
    message = "IE2 has no segments. Give {scenario} one row, with a blank segment (§4.2)."
    yield ie2.holds("segment", ie2["segment"] == "", message)


@rule("critical")
def return_period(case: Evidence) -> Checks:
    """An own scenario, DROU or a given RETROR has no return period, or a scenario has two."""
    stated = pd.concat([case[table].frame[["scenario", "return_period"]] for table in _TABLES])
    first = stated.groupby("scenario")["return_period"].first()
    prescribed = [code for code, entry in case.prescribed.scenarios.items() if entry.return_period]
    for table in _TABLES:
        rows = case[table].assign(other=case[table]["scenario"].map(first).astype(float))
        yield (
            rows.where(~rows["scenario"].isin(prescribed))
            .once_per("scenario")
            .holds(
                "return_period",
                rows["other"].notna(),
                "{scenario} has no prescribed return period. Give it one, in years.",
            )
        )
        yield rows.where(rows["return_period"].notna()).holds(
            "return_period",
            rows["return_period"] == rows["other"],
            "{scenario} has a return period of {value:g} here and of {other:g} in another row. "
            "Give one.",
        )


@rule("critical")
def scenario_exemption(case: Evidence) -> Checks:
    """`scenarios.not_applicable` names no code of §9, or `scenarios.covered_by_nat_cat` none of
    IE1, or there is no nat cat model to cover it."""
    catalogue, covered = case.prescribed.scenarios, listed_codes(case, "covered_by_nat_cat")
    message = "{value} is not the code of a scenario of §9. Correct it."
    yield listed_codes(case, "not_applicable").among("value", catalogue, message)
    message = "{value} is not the code of an IE1 scenario of §9. Correct it."
    yield covered.among("value", (c for c, e in catalogue.items() if e.component == "IE1"), message)
    if not case.settings.nat_cat.segments:
        message = "there are no nat_cat.segments to cover {value} (§6.5.2 (1)). Add the nat cat "
        yield covered.never("value", message + "model, or calculate the scenario.")


@rule("warning", each=_TABLES)
def nearly_a_code(case: Evidence, table: str) -> Checks:
    """The name of an own scenario is nearly one of FINMA's codes."""
    rows, codes = case[table], case.prescribed.scenarios
    rows = rows.where(~rows["scenario"].isin(list(codes))).once_per("scenario")
    rows = rows.assign(code=[_nearest_code(name, codes) for name in rows["scenario"]])
    yield rows.holds(
        "scenario",
        rows["code"] == "",
        "{value} counts as an own scenario. If FINMA's {code} is meant, write it so (§9).",
    )


def _nearest_code(name: str, codes: Collection[str]) -> str:
    """The code of §9 that a name nearly is, or "".

    >>> [_nearest_code(name, ["ENERG", "INFL_A", "MA"]) for name in ("ENRG", "Infl A", "dam")]
    ['ENERG', 'INFL_A', '']
    """
    by_letters = {code.replace("_", ""): code for code in codes}
    letters = re.sub(r"[\W_]", "", name.upper())
    nearest = difflib.get_close_matches(letters, by_letters, n=1, cutoff=0.75)
    return by_letters[nearest[0]] if nearest else ""


@suite_rule("warning")
def net_above_gross() -> Expectations:
    """A scenario's net severity exceeds its gross one."""
    message = "{value:g} million net is more than {gross:g} million gross. Check the two columns."
    yield at_most("scenarios", "net", "gross", message)
