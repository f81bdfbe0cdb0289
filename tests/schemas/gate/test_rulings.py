"""A rule is spared only if it would find the same again."""

from dataclasses import replace

import pytest

from flows.runner.rulings import Judge
from schemas.gate.catalogue import CASE_RULES, RULES
from schemas.gate.evidence import Evidence
from schemas.gate.rule import rule
from tasks.pipeline.memory_store import MemoryStore
from tests.schemas.gate.test_rules import FAULTS


@pytest.fixture
def judged(tmp_path):
    """The findings of some rules on a draft, given earlier rulings; and the new rulings."""
    store = MemoryStore(tmp_path)

    def of(rules, evidence, draft, earlier=None, common=""):
        judge = Judge(earlier or {}, store.contents(draft.case.tables), common)
        return [finding for each in rules for finding in judge(each, evidence)], judge.rulings

    return of


def test_each_rules_fault_is_found_after_a_clean_case_and_is_gone_when_it_is_mended(worked, judged):
    clean = Evidence.of(worked.case, earlier=worked.case)
    _, rulings = judged(CASE_RULES, clean, worked)
    for name, place, text, fault in {listed[0]: listed for listed in FAULTS}.values():
        if (each := RULES[name]) in CASE_RULES:
            faulty = fault(worked)
            evidence = replace(Evidence.of(faulty.case), earlier=clean.earlier)
            findings, then = judged([each], evidence, faulty, rulings)
            assert any(f"{f.table}.{f.column}" == place and text in f.message for f in findings)
            assert judged([each], clean, worked, then)[0] == []


def test_a_rule_runs_again_only_for_what_it_read(worked, judged):
    calls = []

    @rule("warning")
    def counting(case):
        calls.append((len(case["aep_plan"]), case.settings.ie2.threshold))
        yield from ()

    def runs(draft, unreadable=(), common=""):
        calls.clear()
        judged([counting], Evidence.of(draft.case).without(unreadable, ()), draft, rulings, common)
        return bool(calls)

    _, rulings = judged([counting], Evidence.of(worked.case), worked)
    assert not runs(worked.set("retrocession.0.cover", 14).cell("fx_rates", "", rate=2.0))
    assert runs(worked.cell("aep_plan", "", premium=1.0))
    assert runs(worked.set("ie2.threshold", 77))
    assert runs(worked, unreadable=["fx_rates"])
    assert runs(worked, common="other code")
