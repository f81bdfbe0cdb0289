import logging
from dataclasses import replace

import pytest

from schemas.tables.catalogue import TABLES
from standre.errors import InputError
from tasks.aggregation.model import MODEL_TABLES
from tasks.events.as_if import as_if_adjustment
from tasks.pipeline.rerun import leading_to, rerun, with_reruns
from tasks.pipeline.step import Inputs, Varies, step
from tasks.selection import challenged
from tasks.steps import STEPS

CALIBRATION = leading_to(STEPS, MODEL_TABLES)


def selecting(case, parameter, segment, value):
    """The rerun with one selected parameter, and the names of the steps that it computed."""
    computed = []

    def watched(each):
        return replace(each, function=lambda i: computed.append(each.name) or each.function(i))

    for name in MODEL_TABLES:
        case[name]
    row = {"parameter": parameter, "segment": segment, "value": value}
    table = {"selected_parameters": TABLES["selected_parameters"].frame([row])}
    before = Inputs(case.tables, case.case.settings)
    return rerun(map(watched, CALIBRATION), before, table), computed


def test_only_the_steps_that_see_a_difference_are_computed(calculate):
    case = calculate("worked")
    after, computed = selecting(case, "ie1.alpha_tail", "damage", 2.5)
    assert computed == ["ie1_model", "inflation_scenarios"]  # INFL is as it was, so IE2 stays.
    assert after.whole()["ie1_model"].set_index("model_segment")["alpha_tail"]["damage"] == 2.5
    assert case.row("ie1_model", model_segment="damage")["alpha_tail"] == 1.8


def test_a_refusal_removes_the_tables_that_follow_and_keeps_the_others(calculate):
    after, _ = selecting(calculate("worked"), "ie1.frequency", "all", 1e-6)
    gone = set(MODEL_TABLES) - set(after.inputs.tables)
    assert gone == {"ie1_model", "co_occurrence", "ie2_model"}
    with pytest.raises(InputError, match=r"6\.7\.2"):
        after.whole()


def test_a_new_step_on_the_way_is_found_from_the_declarations():
    def declared(name, reads, writes, **more):
        return replace(step(reads=reads, writes=writes, **more)(lambda inputs: {}), name=name)

    *_, last = with_reruns(
        declared("before", ["x"], ["varied"]),
        declared("first", ["varied", "y"], ["a"], settings=["ie2"]),
        declared("aside", ["a"], ["b"]),
        declared("second", ["a"], ["model"]),
        declared("last", [], ["c"], varies=Varies("varied", ("model",))),
    )
    assert [each.name for each in last.reruns] == ["first", "second"]
    assert (set(last.reads), "ie2" in last.settings) == ({"varied", "y", "a", "model"}, True)


def test_a_parameter_that_a_step_did_not_declare_is_not_silently_absent(calculate):
    @step(reads=[], parameters=["aer.cv"], writes=[])
    def curious(inputs):
        return challenged(inputs, "ie1.frequency")

    case = calculate("simple")
    with pytest.raises(KeyError, match="declared"):
        curious({"selected_parameters": case["selected_parameters"]}, case.case.settings)


def test_a_step_logs_its_decisions_but_not_when_it_is_rerun(calculate, caplog):
    case = calculate("worked")
    with caplog.at_level(logging.INFO, "standre"):
        selecting(case, "ie1.alpha_tail", "damage", 2.5)
    (record,) = (each for each in caplog.records if "damage: alpha_tail" in each.message)
    assert record.name == "standre.steps.ie1_model"
    assert "is 1.8, selected in the case (the proposal is" in record.message


def test_a_step_sums_up_what_it_decides_for_each_of_many_events(calculate, caplog):
    case = calculate("worked")
    losses = case["large_losses"]
    with caplog.at_level(logging.INFO, "standre"):
        as_if_adjustment({n: case[n] for n in as_if_adjustment.reads}, case.case.settings)
    spanning = (losses.groupby("event")["segment"].nunique() > 1).sum()
    (message,) = caplog.messages
    assert message.startswith(f"{losses['event'].nunique()} events lie in")
    assert f"; {spanning} of them span" in message
