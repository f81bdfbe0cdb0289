"""What makes a validation quick changes nothing of what Great Expectations says."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from schemas.gate import remembering, suites
from schemas.gate.expectations import between
from schemas.gate.run import suites_of
from schemas.gate.suites import Suite, validate

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def faulty(worked):
    """The plan's suite, and a plan with faults in several rows and columns."""
    draft = worked.table(
        "aep_plan",
        lambda plan: pd.concat([plan, plan.head(1).assign(premium=-1.0)], ignore_index=True),
    )
    draft = draft.cell("aep_plan", "premium > 100", loss_ratio=float("nan"))
    (suite,) = (each for each in suites_of(draft.case) if each.name == "aep_plan")
    return suite, draft["aep_plan"]


@pytest.fixture
def expectation(faulty):
    validate(*faulty)  # The gate imports Great Expectations in its own way.
    from great_expectations.expectations import ExpectColumnToExist

    return ExpectColumnToExist(column="premium")


def test_the_release_that_we_pin_is_spared_its_repetitions(expectation):
    with remembering.remembering():
        assert expectation.configuration is expectation.configuration


def test_another_release_is_left_as_it_is(expectation, monkeypatch):
    monkeypatch.setattr("great_expectations.__version__", "1.250.0")
    with remembering.remembering():
        assert expectation.configuration is not expectation.configuration


def test_nothing_is_remembered_for_another_thread_or_after_a_failure(expectation):
    def is_remembered():
        return expectation.configuration is expectation.configuration

    with remembering.remembering(), ThreadPoolExecutor(1) as other:
        assert not other.submit(is_remembered).result()
    with pytest.raises(ZeroDivisionError), remembering.remembering():
        _ = 1 / 0
    assert not is_remembered()


def test_suites_and_results_are_those_of_great_expectations_left_alone(worked, faulty, monkeypatch):
    pairs = [faulty, *((suite, worked[suite.table]) for suite in suites_of(worked.case))]

    def said():
        made = [validate(*pair) for pair in pairs]
        return [(each.suite, each.result["results"], each.findings) for each in made]

    quick = said()
    monkeypatch.setattr(remembering, "KNOWN_RELEASES", ())
    assert quick == said()


def test_counting_first_finds_the_rows_that_asking_for_all_positions_does(faulty, monkeypatch):
    quick = validate(*faulty)
    monkeypatch.setattr(suites, "_COUNTS", suites._POSITIONS)
    full = validate(*faulty)
    assert {f.rule for f in quick.findings} == {"duplicate", "out_of_bounds", "unusable_value"}
    assert quick.findings == full.findings
    assert quick.result["statistics"] == full.result["statistics"]
    for ours, theirs in zip(quick.result["results"], full.result["results"], strict=True):
        assert ours["result"].items() <= theirs["result"].items()
        assert ours["success"] or ours == theirs


def test_a_table_is_not_judged_by_the_like_column_of_the_one_before(worked):
    def findings(table, premium):
        suite = Suite(table, table, (between(table, "premium", "is negative", low=0),))
        return len(validate(suite, worked[table].head(1).assign(premium=premium)).findings)

    turns = [("aep_plan", 1.0), ("aep_history", -1.0), ("aep_plan", 1.0), ("aep_plan", -1.0)]
    assert [findings(*turn) for turn in turns] == [0, 1, 0, 1]
