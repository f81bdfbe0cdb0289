"""`compare`: the current retrocession, each option, and the frontier of the quotes."""

import logging
import re
from dataclasses import dataclass, replace
from functools import partial

from flows.runner.code import code_in
from flows.runner.compute import Computation
from flows.runner.findings import Ledger
from flows.runner.gate import examine
from flows.runner.tracker import Watcher
from schemas.case import Case
from schemas.reading.options import CURRENT, Editor, Offer
from schemas.reading.settings.nodes import fault
from schemas.settings.case import Settings
from standre.errors import InputError
from standre_app.analyses.options.figures import Bench, Figures
from standre_app.analyses.options.programmes import Programme, Workshop
from standre_app.analyses.options.quotes import FRONTIER, Frontier, Market
from tasks.aggregation.cluster import job_map
from tasks.pipeline.cases import in_order
from tasks.pipeline.graph import model_graph
from tasks.pipeline.memory_store import MemoryStore
from tasks.pipeline.step import Inputs, Resources
from tasks.pipeline.store import Store

log = logging.getLogger("standre")

# A difference on common random numbers needs far fewer years than the ES itself.
DEFAULT_YEARS = 200_000


@dataclass(frozen=True)
class Compared:
    """What `compare` found.

    Attributes:
        settings: Those of the case.
        years: Simulated for each difference.
        current: The case as it is.
        options: In the order given.
        changes: By option, what it changes in words, and its rationale.
        frontier: If there are quotes.
    """

    settings: Settings
    years: int
    current: Figures
    options: tuple[Figures, ...]
    changes: dict[str, tuple[list[str], str]]
    frontier: Frontier | None

    @property
    def rows(self) -> tuple[Figures, ...]:
        return self.current, *self.options, *(self.frontier.programmes if self.frontier else ())


def compare(
    case: Case,
    editor: Editor,
    offer: Offer,
    years: int | None,
    store: Store,
    resources: Resources,
    watcher: Watcher,
) -> Compared:
    """Measure the offer against the case. The caller holds the store's lock."""
    _refuse_taken_names(offer)
    for option in offer.options:  # a slip in the terms is told before any time is spent
        editor.case_with(option)
    code, resources = code_in(store), replace(resources, progress=watcher.batches)

    def gate(changed: Case, cache: Store) -> Ledger:
        return examine(changed, cache, code, look_back=False).ledger

    watcher.task("gate")
    ledger = gate(case, store)
    ledger.stop_if_barred()
    current = _current(case, Computation(case, store, code, resources), ledger, watcher)
    if any(e.finding.severity == "warning" and not e.waiver for e in ledger.entries):
        log.warning("The case itself has open warnings, which check lists.")
    watcher.task("reading the options")
    workshop = Workshop(current, ledger, editor, partial(gate, cache=MemoryStore.over(store)))
    programmes = workshop.programmes(offer.options)
    market = Market(offer.quotes, workshop) if offer.quotes else None

    simulation = case.settings.simulation
    years = int(years or min(simulation.years, DEFAULT_YEARS))
    with job_map(resources) as jobs:
        bench = Bench(current, years, resources, jobs, workshop.without_netted_layers())
        watcher.task("options")
        options = bench.figures(programmes, simulation.seed)
        watcher.task("frontier")
        frontier = market.frontier(bench) if market else None
    code.remember()
    changes = {each.name: (list(each.changes_from(current)), each.rationale) for each in programmes}
    return Compared(
        case.settings, bench.years, bench.current_figures(), tuple(options), changes, frontier
    )


def _current(case: Case, computation: Computation, ledger: Ledger, watcher: Watcher) -> Programme:
    """The case with the results that its run has, or would have. They are cached as for a run."""
    for step in model_graph().needed_for(["sst_ratio" if case.settings.sst else "sst_input"]):
        watcher.task(step.name)
        ledger.add(step.name, computation.advance(step).findings)
        ledger.stop_if_barred()
    tables = {name: computation.table(name) for name in (*case.tables, *computation.artefacts)}
    return Programme(CURRENT, Inputs(tables, in_order(case.settings)))


def _refuse_taken_names(offer: Offer) -> None:
    for option in offer.options if offer.quotes else ():
        if re.fullmatch(rf"{FRONTIER} \d+", option.name):
            message = "the programmes of the frontier have such names. Give this option another."
            raise InputError([fault(message, option.file, option.row, option.name)])
