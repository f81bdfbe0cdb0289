"""A case's findings as a list of what to do, and the waiver that would accept one of them."""

from flows.runner.findings import Ledger
from flows.runner.preview import simulating_steps
from schemas.gate.checks import SETTINGS
from standre.errors import Finding
from tasks.pipeline.graph import model_graph
from tasks.pipeline.run import Run


def add_simulations_findings(ledger: Ledger, run: Run) -> None:
    """Add what only a simulation finds, if `run` is of the same case but for its waivers."""
    ours, theirs = ledger.case, run.case
    if ours.settings != theirs.settings or not all(
        table.equals(theirs.tables[name])
        for name, table in ours.tables.items()
        if name != "waivers"
    ):
        return
    known = {(entry.finding.rule, entry.finding.message) for entry in ledger.entries}
    for name in sorted(simulating_steps(model_graph()) & run.manifest.steps.keys()):
        found = run.manifest.steps[name].findings
        ledger.add(name, (each for each in found if (each.rule, each.message) not in known))


def waiver_key(finding: Finding) -> dict[str, str]:
    """The rule, table and subject of the narrowest waiver that accepts it.

    >>> waiver_key(Finding("", rule="trend", table="as_if", key={"segment": "motor", "year": 2020}))
    {'rule': 'trend', 'table': 'as_if', 'subject': 'motor'}
    """
    setting = finding.column if finding.table == SETTINGS else ""
    subject = next(map(str, finding.key.values()), setting)
    return {"rule": finding.rule, "table": finding.table, "subject": subject}
