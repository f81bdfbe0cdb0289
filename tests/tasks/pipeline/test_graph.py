from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from schemas.tables.catalogue import RESULT_TABLES
from tasks.pipeline.graph import Graph, model_graph
from tasks.pipeline.step import step


def test_the_diagram_in_the_docs_is_that_of_the_declarations():
    page = (Path(__file__).parents[3] / "docs" / "architecture.md").read_text(encoding="utf-8")
    current = f"```mermaid\n{model_graph().diagram()}\n```"
    assert current in page, "run `python -m tasks.pipeline.graph docs/architecture.md`"


def test_every_result_table_has_its_step():
    of_two_runs = {"prior_year", "actual_against_expected"}
    assert model_graph().writers.keys() == RESULT_TABLES.keys() - of_two_runs


def test_no_step_holds_values_that_its_module_does_not_show():
    """A closure's values may come from a module that the step's key does not cover."""
    assert [s.name for s in model_graph().steps.values() if s.function.__closure__] == []


def test_steps_out_of_order_or_with_one_table_are_refused():
    steps = list(model_graph().steps.values())
    with pytest.raises(ValueError, match="before they are written"):
        Graph(reversed(steps))
    with pytest.raises(ValueError, match="twice"):
        Graph([*steps, replace(steps[0], name="another")])
    with pytest.raises(ValueError, match=r"catalogue\.py"):
        Graph([replace(steps[0], writes=("undeclared",))])


@pytest.mark.parametrize(
    ("peek", "error"),
    [
        (lambda inputs: inputs["triangles"], KeyError),
        (lambda inputs: inputs["fx_rates"]["rationale"], KeyError),
        (lambda inputs: inputs.settings.ie2.alpha_tail, AttributeError),
        (lambda inputs: inputs.settings.simulation.years, AttributeError),
    ],
)
def test_a_step_sees_only_what_it_declared(first_run, peek, error):
    @step(reads=["fx_rates"], settings=["simulation.seed"], writes=[])
    def curious(inputs):
        assert isinstance(inputs["fx_rates"]["rate"], pd.Series)
        assert inputs.settings.simulation.seed == 1
        with pytest.raises(error):
            peek(inputs)
        return {}

    assert curious(first_run.case.tables, first_run.case.settings) == ({}, [])
