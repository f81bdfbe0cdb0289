"""Each table's suite is cached by that table, and kept with the run."""

import json
import subprocess
import sys

import pytest

from flows.runner import suites
from flows.runner.clean import clean
from flows.runner.execute import Request, check
from standre.errors import InputError
from tasks.pipeline.store import Store

ONLY = {"steps": ("discounting",)}


@pytest.fixture
def validated(monkeypatch):
    """The names of the suites that Great Expectations is given from now on."""
    names, real = [], suites.validate

    def validate(suite, table):
        names.append(suite.name)
        return real(suite, table)

    validate.__module__ = real.__module__
    monkeypatch.setattr(suites, "validate", validate)
    return names


def test_only_a_changed_table_is_validated_again_even_after_cleaning(space, validated):
    clean(Store(space.out))
    space.edit("aep_plan.csv", "61.194", "61.2")
    check(Request(space.case, space.out, ("ie1.segments.motor.threshold=4.5",)), steps_too=False)
    assert validated == ["aep_plan"]


def test_a_changed_setting_does_not_import_great_expectations(space):
    code = (
        "import sys, standre;"
        "standre.check(*sys.argv[1:], overrides=['ie2.threshold=9']);"
        "sys.exit('great_expectations' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code, space.case, space.out]).returncode == 0


def test_great_expectations_reads_a_runs_suites_and_results_and_agrees(first_run):
    import great_expectations as gx
    from great_expectations.core import ExpectationSuiteValidationResultSchema

    def saved(folder, name):
        assert f"{folder}/{name}.json" in first_run.manifest.files
        return json.loads((first_run.folder / folder / f"{name}.json").read_text("utf-8"))

    for name, table in first_run.case.tables.items():
        if len(table):
            suite = gx.ExpectationSuite(**saved("expectations", name))
            result = ExpectationSuiteValidationResultSchema().load(saved("validations", name))
            assert result.success
            assert len(result.results) == len(suite.expectations) > 1
            columns = {getattr(each, "column", None) for each in suite.expectations}
            assert columns - {None} <= set(table.columns)

    source = gx.get_context(mode="ephemeral").data_sources.add_pandas("audit")
    plan = source.read_dataframe(first_run.table("aep_plan").assign(premium=-1.0))
    assert not plan.validate(gx.ExpectationSuite(**saved("expectations", "aep_plan"))).success


def test_a_companys_suite_stops_a_run_until_waived_and_is_kept_with_it(space):
    kwargs = {"column": "premium", "max_value": 300}
    suite = {"expectations": [{"type": "expect_column_sum_to_be_between", "kwargs": kwargs}]}
    (space.case / "budget.json").write_text(json.dumps(suite))
    named = ("gate.suites.aep_plan=[budget.json]",)
    with pytest.raises(InputError, match=r"aep_plan.*400.47.* fails your expectation budget 1"):
        space.run(overrides=named, **ONLY)
    (space.case / "waivers.csv").write_text("rule,name,reason\nown_expectation,CRO,New budget\n")
    run = space.run(overrides=named, **ONLY)
    assert not json.loads((run.folder / "validations" / "aep_plan-own.json").read_text())["success"]
