"""The shipped examples show good practice."""

from pathlib import Path

import pytest

import standre


@pytest.mark.parametrize("name", ["example", "netgross", "startup"])
def test_an_example_passes_a_strict_run_with_few_waivers_that_all_apply(name, tmp_path):
    case = standre.open_case(Path(__file__).parents[1] / "data" / name)
    assert case.settings["gate.rule_set"] == 2
    assert case.settings["scenarios.inflation.whole"]
    quick = case.changed(settings={"simulation.years": 20_000})
    findings = quick.run(out=tmp_path, tracked=False, strict=True).table("findings")
    assert len(case.table("waivers")) <= 6
    assert not findings["rule"].isin(["unused_waiver", "tail_below_scenarios"]).any()
