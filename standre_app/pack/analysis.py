"""All that the documents need beyond the stored run, computed once with today's code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from flows.runner.code import code_in
from flows.runner.compute import evaluate
from flows.runner.gate import examine
from flows.runner.tracker import Watcher
from schemas.tables.results.aggregation import RiskRow
from standre.errors import InputError
from standre_app.analyses.attribution import Attribution, attribute
from standre_app.analyses.variations import Calibrated
from standre_app.pack.adjustments import AdjustmentEffect, adjustment_effects
from standre_app.pack.judgement_effects import JudgementEffect, judgement_effects
from tasks.pipeline.cases import in_order
from tasks.pipeline.run import Run
from tasks.pipeline.step import Resources
from tasks.report.contents import Contents

# A difference in the ES beyond so many standard errors is not one of random numbers.
_CHANCE = 5


@dataclass(frozen=True)
class LastYear:
    """`change` is None if today's code cannot lead from the one run to the other."""

    contents: Contents
    change: Attribution | None


@dataclass(frozen=True)
class Analysis:
    """`caveats` say where today's code does not stand behind the stored figures.

    `joint` is the change of the ES if a whole component is worse, as `joint_moves` has it.
    """

    judgements: Sequence[JudgementEffect]
    adjustments: Mapping[str, AdjustmentEffect]
    last_year: LastYear | None
    caveats: Sequence[str]
    joint: Mapping[str, float] = field(default_factory=dict)


def analyse(
    contents: Contents, prior: Run | None, resources: Resources, watcher: Watcher
) -> Analysis:
    """The steps are cached in the run's store, as those of `diff` are. No run is recorded."""
    run, caveats = contents.run, []
    judgements: Sequence[JudgementEffect] = ()
    joint: Mapping[str, float] = {}
    with run.store.locked():
        watcher.task("the run with today's code")
        try:
            examine(
                run.case, run.store, code_in(run.store), look_back=False
            ).ledger.stop_if_barred()
            results = evaluate(run.case, run.store, ("risk", "selections"), resources)
        except InputError as refusal:
            caveats.append(
                "This release refuses the run's case, so the effects of its judgements are not "
                f"known: {refusal.findings[0]} Correct the case, and run it again."
            )
        else:
            calibrated = Calibrated(in_order(run.case.settings), {**run.case.tables, **results})
            caveats += _if_corrected(contents, calibrated.inputs.rows(RiskRow, scope="total")[0])
            judgements, joint = judgement_effects(calibrated, run.store, resources, watcher)
        adjustments = adjustment_effects(contents, resources, watcher)
        last_year = None
        if prior:
            try:
                change = attribute(prior, run, run.store, resources, watcher)
            except InputError as refusal:
                change = None
                caveats.append(
                    f"The change since run {prior.id} cannot be attributed: "
                    f"{refusal.findings[0].message}"
                )
            last_year = LastYear(Contents(prior), change)
    return Analysis(judgements, adjustments, last_year, caveats, joint)


def _if_corrected(contents: Contents, today: RiskRow) -> list[str]:
    stored = contents.risk["total"]
    if abs(today.es - stored.es) <= _CHANCE * (today.es_se + stored.es_se) + 1e-9 * abs(stored.es):
        return []
    return [
        f"This release gives the run's case an ES of {contents.amount(today.es)}, where the run "
        f"has {contents.amount(stored.es)}. The figures here are the run's, and the effects are "
        "this release's. Read the release notes, and run the case again before filing."
    ]
