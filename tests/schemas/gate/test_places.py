from dataclasses import replace

import pytest

from schemas.gate.places import locate
from schemas.gate.run import suites_of
from schemas.gate.suites import validate
from standre.errors import Finding


@pytest.mark.parametrize(
    ("table", "key", "place"),
    [
        ("aep_plan", {"segment": "US auto", "contract_type": "non-prop"}, ("aep_plan.csv", 4)),
        # The first in the file, which is not the first by key.
        ("aep_plan", {"segment": "US auto"}, ("aep_plan.csv", 3)),
        ("aep_plan", {"segment": "fire", "treaty": "none"}, ("aep_plan.csv", 7)),
        ("as_if", {"segment": "building", "year": 2016}, ("as_if.csv", 3)),
        ("aep_plan", {"segment": "hull"}, ("aep_plan.csv", None)),
        ("aep_plan", {}, ("aep_plan.csv", None)),
        ("portfolio", {"lob": "Credit"}, ("", None)),
        ("risk", {"scope": "total"}, ("", None)),
    ],
)
def test_a_row_is_found_by_its_key(worked, table, key, place):
    (located,) = locate([Finding("", table=table, key=key)], worked.case)
    assert (located.file, located.row) == place


@pytest.mark.parametrize(
    ("setting", "row"), [("ie2.threshold", 9), ("ie2.cap", 8), ("mvm.urr", None)]
)
def test_a_setting_takes_the_place_of_its_nearest_parent(worked, setting, row):
    places = {
        "format": ("case.yaml", 1),
        "ie2": ("case.yaml", 8),
        "ie2.threshold": ("case.yaml", 9),
    }
    case = replace(worked.case, setting_places=places)
    (located,) = locate([Finding("", table="settings", column=setting)], case)
    assert (located.file, located.row) == ("case.yaml", row)


def test_a_duplicate_names_the_repeated_row_and_the_first(worked):
    case = worked.add("fx_rates", ("EUR", 0.5)).case
    (suite,) = (each for each in suites_of(case) if each.name == "fx_rates")
    (located,) = locate(validate(suite, case.tables["fx_rates"]).findings, case)
    assert str(located).startswith("fx_rates.csv, row 10, currency: ")
    assert located.message.endswith("The first is row 3.")
    assert locate([located], case) == [located]
