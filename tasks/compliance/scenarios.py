"""Which scenarios must be calculated (§6.5.2, §6.8.2, §6.10.2, §9)."""

from collections import Counter
from typing import Any

from schemas.tables.inputs.attritional import AepPlanRow
from schemas.tables.inputs.events import ProgrammeRow
from schemas.tables.inputs.reporting import BalanceSheetRow, PortfolioRow
from schemas.tables.inputs.scenarios import ScenarioProgrammeRow
from standre.prescribed.load import CatalogueScenario
from standre.prescribed.segments import high_level_lob, lines_within
from tasks.pipeline.step import Inputs
from tasks.selection import given

Verdict = tuple[str, str]


def scenario_catalogue(inputs: Inputs) -> list[dict[str, Any]]:
    """FINMA's scenarios with their duty for this case; each that is missing gets a finding."""
    calculated = {*inputs["event_scenarios"]["scenario"], *inputs.prescribed.inflation}
    rows = []
    for code, entry in inputs.prescribed.scenarios.items():
        mandatory, reason = _exemption(inputs, code) or _duty(inputs, entry, calculated)
        rows.append(
            {
                "scenario": code,
                "section": f"§{entry.section}",
                "component": entry.component,
                "mandatory": mandatory,
                "reason": reason,
                "calculated": code in calculated,
            }
        )
        if mandatory != "no" and code not in calculated:
            duty = "is mandatory" if mandatory == "yes" else "may be mandatory"
            inputs.warn(
                "missing_scenario",
                f"{code} {duty} under §6.5.2 and §{entry.section}: {reason}. Calculate it, or list "
                "it in scenarios.not_applicable with a rationale.",
                table="scenarios",
                key={"scenario": code},
            )
    _check_numbers(inputs)
    _check_portfolio_scenarios(inputs)
    _check_contract_events(inputs)
    return rows


def _exemption(inputs: Inputs, code: str) -> Verdict | None:
    options = inputs.settings.scenarios
    if code in options.covered_by_nat_cat:
        return "no", "NE covers it"
    if code in options.not_applicable:
        return "no", "declared not applicable"
    if code == "RETROR" and options.retror_in_credit_model:
        return "no", "the credit risk model covers it"
    return None


def _duty(inputs: Inputs, entry: CatalogueScenario, calculated: set[str]) -> Verdict:
    match entry.mandatory:
        case "always":
            return "yes", "every company calculates it"
        case "never":
            return "no", "optional"
        case "without_nat_cat":
            return "yes", "it is not listed in scenarios.covered_by_nat_cat"
        case "either" if entry.alternative in calculated:
            return "no", f"only the more severe of this and {entry.alternative} is needed"
        case "either":
            return "yes", f"the more severe of this and {entry.alternative} is needed"
        case "retroceded":
            return _by_retroceded_share(inputs)
        case _:
            return _by_premium_share(inputs, entry)


def _by_retroceded_share(inputs: Inputs) -> Verdict:
    positions = {row.position: row.amount for row in inputs.rows(BalanceSheetRow)}
    if not positions:
        return "unknown", "without balance_sheet the retroceded share of reserves is not known"
    reserves = positions.get("reinsurance_reserves")
    share = positions.get("retro_recoverables", 0.0) / reserves if reserves else 0.0
    due = _reaches(share, inputs.prescribed.rules.mandatory_retroceded_share)
    return ("yes" if due else "no"), f"{share:.1%} of the reserves are retroceded"


def _premiums(inputs: Inputs) -> list[PortfolioRow] | list[AepPlanRow]:
    return inputs.rows(PortfolioRow) or inputs.rows(AepPlanRow)


def _by_premium_share(inputs: Inputs, entry: CatalogueScenario) -> Verdict:
    """Whether the premium of its lines makes a scenario mandatory.

    The premium is that of the reporting portfolio, or else of the plan's coarser lines.
    """
    figures, detailed = inputs.prescribed, len(inputs["portfolio"]) > 0
    rows = _premiums(inputs)
    total = sum(row.premium for row in rows)
    if not total:
        return "no", "no premium is written"
    concerned = {line for lob in entry.lobs for line in lines_within(figures, lob)}
    least = most = 0.0
    for row in rows:
        if entry.cover:
            premium = (given(getattr(row, f"{entry.cover}_premium")) or 0.0) if detailed else 0.0
            least, most = least + premium, most + (premium if detailed else row.premium)
        else:
            inside = [line in concerned for line in lines_within(figures, row.lob)]
            least, most = least + row.premium * all(inside), most + row.premium * any(inside)
    trigger = figures.rules.mandatory_premium_share
    if _reaches(least / total, trigger):
        return "yes", f"its business is {least / total:.1%} of the premium"
    if _reaches(most / total, trigger):
        return "unknown", "without the table portfolio its share of the premium is not known"
    return "no", f"its business is at most {most / total:.1%} of the premium"


def _reaches(share: float, trigger: float) -> bool:
    return round(share, 12) >= trigger


def _check_numbers(inputs: Inputs) -> None:
    catalogue, rules = inputs.prescribed.scenarios, inputs.prescribed.rules
    names = set(inputs["event_scenarios"]["scenario"])
    duties = [catalogue[name].mandatory if name in catalogue else "own" for name in names]
    # One of the two scenarios marked `either` is mandatory, so only a second counts as further.
    further = len(duties) - duties.count("always") - min(duties.count("either"), 1)
    if further < rules.minimum_further_scenarios:
        inputs.warn(
            "too_few_scenarios",
            f"§6.5.2 (5) asks for {rules.minimum_further_scenarios} scenarios that are own, "
            f"optional or conditionally mandatory; the case has {further}.",
            table="scenarios",
        )
    if duties.count("own") < rules.minimum_own_scenarios:
        inputs.warn(
            "too_few_own_scenarios",
            f"§6.10.2 asks for {rules.minimum_own_scenarios} own scenarios; the case has "
            f"{duties.count('own')}.",
            table="scenarios",
        )
    if duties.count("either") > 1:
        inputs.note(
            "both_alternatives",
            "PR1 and PR2 are given, so both count. Only the more severe is required (§9.1.12).",
            table="scenarios",
            key={"scenario": "PR1"},
        )


def _check_portfolio_scenarios(inputs: Inputs) -> None:
    figures = inputs.prescribed
    listed = {high_level_lob(figures, lob) for lob in inputs["programmes"]["lob"]}
    written = _premiums(inputs)
    lines = {
        row.lob: {line.high_level for line in lines_within(figures, row.lob)}
        for row in written
        if row.premium
    }
    if missing := sorted(lob for lob, high_level in lines.items() if listed.isdisjoint(high_level)):
        inputs.warn(
            "no_portfolio_scenarios",
            "§6.8.2 asks for two portfolio structure scenarios in each high-level line of "
            f"business. List the largest inward programmes for {', '.join(missing)} in the table "
            "programmes.",
            table="programmes",
        )


def _check_contract_events(inputs: Inputs) -> None:
    """Unless told otherwise, a scenario is one contract event, and so bears one retention."""
    settings, scenarios = inputs.settings, inputs["event_scenarios"]
    if settings.ie1.basis == "gross":
        return
    layered = {name for t in settings.retrocession if t.per_event for name in t.segments}
    under_layers = {
        row.programme
        for row in inputs.rows(ProgrammeRow)
        if layered & {row.segment, row.as_if_segment}
    }
    hits = inputs["scenario_programmes"]
    computed = set(scenarios["scenario"][scenarios["source"] == "computed"])
    computed -= set(hits["scenario"][hits["contract_event"].notna()])
    hit = Counter(
        row.scenario
        for row in inputs.rows(ScenarioProgrammeRow)
        if row.scenario in computed and row.programme in under_layers
    )
    for name in sorted(name for name, count in hit.items() if count > 1):
        inputs.warn(
            "one_contract_event",
            f"{name} hits {hit[name]} programmes under layers, and is taken as one contract event. "
            "If each bears its own retention (§6.9.1.1), number them in contract_event.",
            table="scenario_programmes",
            key={"scenario": name},
        )
