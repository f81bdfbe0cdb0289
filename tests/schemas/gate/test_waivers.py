import pytest

from schemas.gate.waivers import Waiver, apply_waivers, unused_waivers
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding

IN_TABLE = Finding("", "warning", "of_a_step", table="as_if", key={"segment": "fire", "year": 2019})
IN_SETTING = Finding(
    "", "warning", "of_a_step", table="settings", column="ie1.segments.St. Gall.cap"
)


def waivers(*rows):
    return INPUT_TABLES["waivers"].frame({"name": "Actuary", "reason": "Seen."} | r for r in rows)


@pytest.mark.parametrize(
    ("finding", "row", "waived"),
    [
        (IN_TABLE, {}, True),
        (IN_TABLE, {"table": "as_if", "subject": "fire"}, True),
        (IN_TABLE, {"subject": "2019"}, True),
        (IN_TABLE, {"subject": "fir"}, False),
        (IN_TABLE, {"table": "scenarios"}, False),
        (IN_TABLE, {"rule": "another"}, False),
        (IN_TABLE, {"reason": " "}, False),
        (IN_SETTING, {"subject": "St. Gall"}, True),
        (IN_SETTING, {"subject": "ie1.segments.St. Gall.cap"}, True),
        (IN_SETTING, {"subject": "segment"}, False),
    ],
)
def test_a_waiver_accepts_only_what_it_names(finding, row, waived):
    ((_, waiver),) = apply_waivers([finding], waivers({"rule": "of_a_step"} | row))
    assert waiver == (Waiver("of_a_step", "Actuary", "Seen.") if waived else None)


def test_the_most_specific_waiver_gives_its_reason():
    rows = waivers(
        {"rule": "of_a_step"}, {"rule": "of_a_step", "subject": "fire", "reason": "Own."}
    )
    assert apply_waivers([IN_TABLE], rows)[0][1].reason == "Own."


@pytest.mark.parametrize(
    ("rule", "waived"),
    [
        ("threshold_below_reporting", True),
        ("pattern_sum", False),
        ("input", False),
        ("no_effect", False),
    ],
)
def test_a_critical_finding_is_waived_only_if_it_can_be_computed_on(rule, waived):
    findings, rows = [Finding("", "critical", rule)], waivers({"rule": rule})
    assert (apply_waivers(findings, rows)[0][1] is not None) == waived
    notes = unused_waivers(findings, rows)
    assert ["cannot be waived" in note.message for note in notes] == ([] if waived else [True])


def test_a_waiver_that_matches_nothing_is_noted_at_its_row():
    rows = waivers({"rule": "of_a_step"}, {"rule": "of_a_step", "subject": "hull"})
    (note,) = unused_waivers([IN_TABLE], rows)
    assert (note.severity, note.table, note.key["subject"]) == ("info", "waivers", "hull")
