import json
from pathlib import Path

import pytest

QUICK = ("--years", 10_000, "--resamples", 4)


def test_diff_takes_a_bundle_and_gives_one_changed_input_the_whole_change(space):
    bundle = space.folder / "before.zip"
    assert space.standre("export", bundle).exit_code == 0
    space.run(overrides=("ie2.alpha_tail=1.5",))
    found = json.loads(space.standre("diff", bundle, 2, "--json").stdout)
    change = found["after"]["es"] - found["before"]["es"]
    assert change > 0
    assert {name: step["es"] for name, step in found["steps"].items()} == {
        "parameters": pytest.approx(change)
    }
    assert "ie2.alpha_tail" in Path(found["page"]).read_text(encoding="utf-8")
    assert f"{change:+,.2f}" in space.standre("diff", 1, 2).stdout


def test_diff_of_an_unknown_run_is_refused(space):
    result = space.standre("diff", 1, 7)
    assert (result.exit_code, "no run '7'" in result.stderr) == (3, True)


def test_sensitivity_ranks_the_moves_of_a_run(space, first_run):
    found = json.loads(space.standre("sensitivity", *QUICK, "--json").stdout)
    sizes = [max(abs(m["es_change"] or 0) for m in each["moves"]) for each in found["effects"]]
    assert (found["run"], sizes) == (first_run.id, sorted(sizes, reverse=True))
    assert "without casualty QS" in Path(found["page"]).read_text(encoding="utf-8")


def test_sensitivity_of_a_case_stands_behind_the_gate(space):
    space.edit("aep_plan.csv", "US liability", "US liabilities")
    result = space.standre("sensitivity", space.case, *QUICK)
    assert (result.exit_code, "US liabilities" in result.stderr) == (3, True)
    assert space.standre("sensitivity", space.case, "--run", 1).exit_code == 2
