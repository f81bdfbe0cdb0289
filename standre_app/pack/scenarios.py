"""Each scenario of §9 with its treatment, and the company's own scenarios."""

from collections.abc import Iterator

from schemas.tables.results.events import EventScenarioRow, IeScenarioRow, InflationScenarioRow
from schemas.tables.results.reporting import ScenarioCatalogueRow
from standre.prescribed.load import prescribed
from standre_app.pack.word.document import Part, Question
from tasks.report.contents import Contents
from tasks.report.formats import amount, ratio, significant
from tasks.report.grid import Grid, words
from tasks.report.page import Heading
from tasks.report.wording import SCENARIOS

_MANDATORY = {"yes": "Mandatory", "no": "Not mandatory", "unknown": "Perhaps mandatory"}


def scenarios(contents: Contents) -> Iterator[Part]:
    catalogue = contents.rows(ScenarioCatalogueRow)
    catalogue.sort(key=lambda row: [int(n) for n in row.section.lstrip("§").split(".")])
    yield Heading("FINMA's scenarios")
    for row in catalogue:
        yield from _prescribed(contents, row)
    yield Heading("Own scenarios")
    own = dict.fromkeys(row.scenario for row in contents.rows(EventScenarioRow, kind="own"))
    for name in own:
        reasons = _rationales(contents, name)
        yield _grid(name, _calculation(contents, name) | reasons)
        if not reasons:
            yield Question("§6.10.2", f"{name}: what happens, and how were its figures derived?")
    yield Question(
        "§6.10.2",
        "What is the company's business model, and how do its own scenarios follow from it?"
        if own
        else "What is the company's business model, and why does it call for no own scenario?",
    )


def _prescribed(contents: Contents, row: ScenarioCatalogueRow) -> Iterator[Part]:
    code, reasons = row.scenario, _rationales(contents, row.scenario)
    title = f"{code}: {SCENARIOS.get(code, code)} (§{row.section.lstrip('§')})"
    facts = {"Obligation": f"{_MANDATORY[row.mandatory]}: {row.reason}"}
    calculation = _calculation(contents, code) or {"Treatment": "Not calculated"}
    yield _grid(title, facts | calculation | reasons)
    if reasons:
        return
    if row.calculated:
        yield Question("§6.9.1.1", f"{code}: on which assumptions was it calculated?")
    elif row.mandatory != "no" or code in contents.settings.scenarios.not_applicable:
        yield Question("§6.9.1", f"{code}: why is it not calculated?")


def _calculation(contents: Contents, name: str) -> dict[str, str]:
    """A severity that the case gives prevails over the inflation formula's."""
    parts = contents.rows(EventScenarioRow, scenario=name) or [
        *contents.rows(InflationScenarioRow, scenario=name)
    ]
    if not parts:
        return {}
    first = parts[0]
    counted = [r for r in contents.rows(IeScenarioRow, scenario=name) if r.kind == first.kind]
    if first.exempt:
        scope = "left out, as the nat cat or the credit risk model covers it"
    elif any(row.in_scope for row in counted):
        scope = f"it counts in {first.component}"
    elif _is_the_smaller_shock(contents, name):
        scope = "left out, as only the larger of the two inflation shocks counts"
    else:
        scope = f"outside the scope of {first.component}, so it counts in no frequency and no fit"
    if first.component == "IE1":
        losses = "; ".join(f"{amount(row.gross)} in {row.model_segment}" for row in parts)
        loss = {"Gross loss": losses}
    else:
        loss = {"Net loss, discounted": amount(first.net)}
    source = "Given by the company" if first.source == "given" else "Computed from its inputs"
    return {
        "Treatment": f"{source}; {scope}",
        "Return period": f"{significant(ratio(1, first.frequency))} years",
        **loss,
    }


def _is_the_smaller_shock(contents: Contents, name: str) -> bool:
    shocks = prescribed(contents.settings.edition).inflation
    return (
        name in shocks
        and not contents.settings.scenarios.inflation.both
        and any(row.scenario in shocks for row in contents.rows(IeScenarioRow, in_scope=True))
    )


def _rationales(contents: Contents, name: str) -> dict[str, str]:
    """Those of the scenario's rows, and of a setting that names it."""
    texts = [
        text
        for table in map(contents.__getitem__, ("scenarios", "scenario_programmes"))
        for text in table["rationale"][table["scenario"] == name]
    ]
    options, given = contents.settings.scenarios, contents.run.case.rationales
    for setting in ("not_applicable", "covered_by_nat_cat"):
        if name in (listed := getattr(options, setting)):
            path = f"scenarios.{setting}"
            texts.append(given.get(f"{path}.{listed.index(name)}") or given.get(path, ""))
    joined = "\n".join(dict.fromkeys(filter(None, texts)))
    return {"The company's reason": joined} if joined else {}


def _grid(title: str, facts: dict[str, str]) -> Grid:
    return Grid(title, [words("", facts), words("", facts.values())])
