import re
from dataclasses import replace

import pytest

from standre.prescribed.load import prescribed
from tasks.pipeline.run import Run
from tasks.report import wording
from tasks.report.publish import REPORT, WORKBOOK, publish

# Those of every report. The evidence for reserve risk needs a triangle.
SECTIONS = {
    *("drivers", "retrocession", "attritional", "events", "fit", "derived", "run-off"),
    *("checks", "judgement", "findings", "lineage", "top"),
}


def number(text):
    return float(text.replace("−", "-").replace(",", "").rstrip("%"))


def test_every_case_gets_every_section_without_a_raw_blank(any_run, read):
    page = read(any_run)
    anchors = {attributes["id"] for _, attributes in page.tags if "id" in attributes}
    links = {attributes["href"] for tag, attributes in page.tags if tag == "a"}
    assert anchors - {"evidence"} == SECTIONS
    assert links == {f"#{anchor}" for anchor in anchors}
    drawn = " ".join(v for _, attributes in page.tags for v in attributes.values() if v)
    assert not re.search(r"\b(nan|inf|None)\b|<NA>", page.text + drawn)


def test_every_rationale_reaches_the_report(any_run, read):
    case, text = any_run.case, read(any_run).text
    of_rows = {reason for table in case.tables.values() for reason in table["rationale"]}
    reasons = {*case.rationales.values(), *of_rows, *case.tables["waivers"]["reason"]}
    assert [reason for reason in reasons if reason not in text] == []


def test_every_finding_reaches_the_report(any_run, read):
    text = read(any_run).text
    assert [
        message for message in any_run.table("findings")["message"] if message not in text
    ] == []


def test_the_waterfall_and_the_allocation_end_at_the_es(any_run, read):
    page = read(any_run)
    es = any_run.table("risk").set_index("scope").loc["total", "es"]
    level = 0.0
    for label, value in page.table("From the standalone risks"):
        if label in ("Sum of the standalone risks", "Gross ES", "Net ES", "One-year risk"):
            assert number(value) == pytest.approx(level, abs=0.31)
            level = number(value)
        else:
            level += number(value)
    assert level == pytest.approx(es - any_run.case.settings.expected_result, abs=0.051)
    *parts, total = page.table("Contributions to the ES")
    components = [row for row in parts if row[0] in (*wording.COMPONENTS.values(), "Retrocession")]
    assert number(total[1]) == pytest.approx(es, abs=0.051)
    assert sum(number(row[-2]) for row in components) == pytest.approx(es, abs=0.31)


def test_the_first_screen_has_the_figures_and_the_limits(run_of, read):
    run = run_of("worked")
    opening = read(run).text.partition("Contents")[0]
    total = run.table("risk").set_index("scope").loc["total"]
    items = run.table("sst_input").set_index("item")["value"]
    warnings = (run.table("findings")["severity"] == "warning").sum()
    for expected in (
        f"Expected shortfall\n{total.es:.1f}\n± {total.es_se:.2f} sampling error",
        "Expected result\n20.0",
        f"One-year risk\n{total.es - 20:.1f}",
        f"Market value margin\n{items['mvm']:.1f}",
        f"Open findings\n{warnings}\n",
        "CL-BF benchmark is a reconstruction",
        "cost of capital (6%) and the trigger of chi (10%",
        "could not check",
        "FINMA has not endorsed",
        "not the uncertainty of the parameters",
        "standre sensitivity",
    ):
        assert expected in opening


def test_open_judgements_are_counted_and_named(run_of, read):
    # The worked case leaves four CVs and four deviations blank, and explains no selection.
    page = read(run_of("worked"))
    assert "8 proposals waiting to be confirmed" in page.text
    assert "14 selections without a rationale" in page.text
    assert ["AER", "US auto", "CV", "29.0%"] in page.table("Proposals that are not yet confirmed")
    expected = ["AER", "small books", "CV", "16.0%", "–", "No rationale given."]
    assert expected in page.table("Selections")


def test_a_selection_shows_the_rationale_of_its_row_or_group(run_of, read, awkward_names):
    rows = read(run_of("awkward")).table("Selections")
    reasons = {tuple(row[:3]): row[-1] for row in rows}
    name = awkward_names[3]
    assert reasons["AER", name, "CV"] == f"Reserves: {name}"
    assert reasons["IE1", name, "Threshold"] == name
    assert reasons["AEP", name, "Loss ratio s.d."] == "No rationale given."
    assert reasons["IE1", "all", "Frequency"] == "No rationale given."


def test_the_report_says_how_the_run_was_made(run_of, read, tmp_path):
    run = run_of("riskless")
    what_if = read(run).text
    for expected in ("Untracked:", "Not a strict run", "1 setting overridden", "years=10000"):
        assert expected in what_if
    case = run.manifest.case.model_copy(update={"overrides": ()})
    changes = {"tracked": True, "prefect_run_id": "flow-7", "strict": True, "case": case}
    filed = replace(run, manifest=run.manifest.model_copy(update=changes))
    filing = read(publish(filed, tmp_path).read_text("utf-8")).text
    for expected in ("Tracked:", "flow-7", "Strict run", "No setting was overridden"):
        assert expected in filing


def test_treaties_challengers_and_steps_show_the_tables_figures(run_of, read):
    run = run_of("worked")
    page = read(run)
    shown = {row[0]: row[1:] for row in page.table("What each treaty does")}
    for treaty in run.table("treaties").itertuples():
        recovery, _, attaching, _ = shown[treaty.treaty]
        assert number(recovery) == pytest.approx(treaty.expected_recovery, abs=0.0051)
        assert number(attaching) == pytest.approx(100 * treaty.attachment_probability, abs=0.051)
    reliefs = {row[0].removeprefix("– "): number(row[1]) for row in page.table("Relief: what")}
    removed = run.table("relief")
    names = removed["name"].mask(removed["kind"] == "tower", "Tower on " + removed["name"])
    assert reliefs == pytest.approx(dict(zip(names, removed["relief"], strict=True)), abs=0.051)
    lines = {row[0]: row[1:] for row in page.table("Reserve and premium risk by line")}
    contributions = run.table("allocation").groupby("component")["es"].sum()[["AER", "AEP"]]
    assert list(map(number, lines["All lines"][:2])) == pytest.approx(
        list(contributions), abs=0.051
    )
    challengers = run.table("challengers").dropna(subset="es").groupby("challenger")["es"].first()
    shortfalls = {row[0].split()[0]: number(row[2]) for row in page.table("The ES that each")}
    assert shortfalls == pytest.approx(challengers.to_dict(), abs=0.051)
    keys = {row[0]: row[2] for row in page.table("Each step's key")}
    assert keys == {name: step.key[:12] for name, step in run.manifest.steps.items()}


def test_the_exact_es_stands_beside_the_simulated_one(run_of, read):
    run = run_of("worked")
    rows = {row[0].partition("\n")[0]: row[1:] for row in read(run).table("Each ES by both")}
    labels = wording.SCOPES | wording.COMPONENTS
    checked = run.table("cross_check").query("exact > 0")
    assert len(checked) > 3
    for row in checked.itertuples():
        shown = [number(cell) for cell in rows[labels[row.scope]][:2]]
        assert shown == pytest.approx([row.simulated, row.exact], abs=0.0051)


def test_a_failed_cross_check_is_on_the_first_screen(run_of, read, tmp_path):
    class Disagreeing(Run):
        def table(self, name):
            frame = super().table(name)
            if name == "cross_check":
                frame.loc[frame["scope"] == "AER", "difference"] = -99.0
            return frame

    run = run_of("worked")
    assert "disagrees" not in read(run).text
    report = publish(Disagreeing(run.store, run.manifest), tmp_path).read_text("utf-8")
    assert "disagrees with the exact ES of AER." in read(report).text.partition("Contents")[0]


def test_an_infinite_deviation_is_said_in_words(run_of, read):
    assert read(run_of("worked")).table("Risk measures")[0][2] == "infinite"


def test_names_stay_text(run_of, read, awkward_names):
    page = read(run_of("awkward"))
    assert not {"script", "img", "r", "t"} & {tag for tag, _ in page.tags}
    segments = {row[0] for row in page.table("Reserve risk: CVs")}
    assert len(segments) == 40
    assert segments >= set(awkward_names)
    assert len(page.table("What each treaty does")) == 20


def test_the_same_run_gives_the_same_bytes(run_of, tmp_path):
    run = run_of("example")
    assert publish(run, tmp_path) == tmp_path / REPORT
    for name in (REPORT, WORKBOOK):
        assert (tmp_path / name).read_bytes() == (run.folder / name).read_bytes()


def test_every_prescribed_scenario_has_a_name():
    assert wording.SCENARIOS.keys() == prescribed().scenarios.keys()
