"""What the steps of a run would find before its simulation, for `check` and the gate flow."""

from flows.runner.code import Code
from flows.runner.compute import Computation
from flows.runner.findings import Ledger
from schemas.case import Case
from schemas.gate.judgements import review
from schemas.tables.results.selections import SELECTIONS
from standre.errors import Finding, InputError
from tasks.pipeline.graph import Graph
from tasks.pipeline.records import StepRun
from tasks.pipeline.step import Resources, Step
from tasks.pipeline.store import Store

SIMULATIONS = ("sampling", "relief", "nat_cat_curves")


def preview(ledger: Ledger, store: Store, code: Code, graph: Graph) -> None:
    """Add the findings of every step that needs no simulation. Their tables are cached for a run.

    A step that refuses holds up only those that need it, so one pass finds all that can be found.
    No step sees a case with an open critical finding.
    """
    from tasks.previews import PREVIEWS

    if ledger.has_open_critical():
        return
    computation = Computation(ledger.case, store, code, Resources())
    simulating = simulating_steps(graph)
    held_up = set(simulating)
    steps = {name: step for name, step in graph.steps.items() if name not in simulating}
    for name, step in (steps | PREVIEWS).items():
        if held_up.intersection(graph.parents(step)):
            held_up.add(name)
            continue
        try:
            findings = findings_of(step, computation.advance(step), computation, ledger.case)
        except InputError as refusal:
            held_up.add(name)
            findings = list(refusal.findings)
        ledger.add(name, findings, is_preview=True)
    code.remember()


def simulating_steps(graph: Graph) -> set[str]:
    """The names of the simulations and of the steps that need one."""
    names = set(SIMULATIONS)
    for step in graph.steps.values():
        if names.intersection(graph.parents(step)):
            names.add(step.name)
    return names


def findings_of(
    step: Step, outcome: StepRun, computation: Computation, case: Case
) -> list[Finding]:
    """A step's own findings and, once the selections are known, those on their rationales."""
    if SELECTIONS.name not in step.writes:
        return list(outcome.findings)
    return [*outcome.findings, *review(case, computation.table(SELECTIONS.name))]
