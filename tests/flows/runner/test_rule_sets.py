"""Later warnings are shown to all, and stop a strict run from rule set 2."""

import pytest

from flows.runner.execute import Request, execute
from schemas.gate.catalogue import RULES
from schemas.gate.rule_sets import FIRST_RULE_SET
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.graph import Graph
from tasks.pipeline.step import step

SECOND = ("gate.rule_set=2",)


def strict_run(space, rule, overrides=()):
    @step(reads=[], writes=[])
    def warning(inputs):
        inputs.warn(rule, "look at this.")
        return {}

    request = Request(space.case, space.out, overrides, steps=("warning",), strict=True)
    return execute(request, graph=Graph([warning]))


def test_a_later_warning_is_shown_under_rule_set_1_and_stops_rule_set_2(space):
    assert "of_a_later_release" in set(
        strict_run(space, "of_a_later_release").table("findings").rule
    )
    with pytest.raises(InputError, match="look at this"):
        strict_run(space, "of_a_later_release", SECOND)


def test_a_released_warning_stops_rule_set_1(space):
    with pytest.raises(InputError, match="look at this"):
        strict_run(space, "trend")


def test_rule_set_1_never_changes():
    # A column `currency` stopped a strict run as an ignored one, and does so by this name.
    assert "converted_currency" in FIRST_RULE_SET
    assert digests.of_value(sorted(FIRST_RULE_SET - {"converted_currency"}))[:12] == "aaadd53bed49"
    assert {RULES[rule].severity for rule in FIRST_RULE_SET & RULES.keys()} == {"warning"}


def test_a_rationale_confirms_a_proposal_and_recomputes_nothing(space):
    def unconfirmed():
        run = space.run(steps=("calibrated_model",))
        findings = run.table("findings").query("rule == 'unconfirmed_proposal'")
        return run, dict(zip(findings["file"], findings["message"], strict=True))

    space.edit("case.yaml", "alpha_tail: 2.4", "alpha_tail: null")
    _, before = unconfirmed()
    assert "IE2 uses a proposal" in before["case.yaml"]
    space.edit("case.yaml", "alpha_tail: null", "alpha_tail: {value: null, rationale: It fits.}")
    run, after = unconfirmed()
    assert set(after) == set(before) - {"case.yaml"}
    assert {each.state for each in run.manifest.steps.values()} == {"cached"}
