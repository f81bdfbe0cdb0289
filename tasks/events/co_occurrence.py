"""The co-occurrence of IE1 model segments."""

from dataclasses import replace
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from schemas.tables.results.events import Ie1FrequencyRow
from schemas.thresholds import PERIOD_SETTINGS, observation_period
from standre.arrays import BoolArray
from standre.errors import InputError
from standre.events import co_occurrence as model
from standre.events.hit_frequencies import with_hit_frequencies
from tasks.events.by_segment import BySegment, modeling_thresholds, reaches
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import challenged

# A loss counts as large if it is in this top share of its segment's severity.
_LARGE_SHARE = 0.1


@step(
    reads=("ie1_severities", "ie1_thresholds", "ie1_frequency", "as_if"),
    settings=("ie1.co_occurrence", *PERIOD_SETTINGS),
    parameters=("ie1.segment_frequency", "ie1.hit_frequency"),
    writes=("co_occurrence", "co_occurrence_pairs"),
)
def co_occurrence(inputs: Inputs) -> Outputs:
    """The probabilities with which an IE1 event hits each set of segments (§6.12.3, §6.12.5)."""
    names = list(modeling_thresholds(inputs))
    if not names:
        return {"co_occurrence": [], "co_occurrence_pairs": []}
    frequency = inputs.rows(Ie1FrequencyRow, item="frequency")[0].value
    fitted = _with_loss_free_segments(inputs, _posterior(inputs, frequency), names, frequency)
    fitted = _with_calibrated_hits(inputs, fitted, names, frequency)
    for index, change in enumerate(inputs.settings.ie1.co_occurrence.adjustments):
        segments = [names.index(name) for name in change.segments]
        try:
            fitted = fitted.adjusted(segments, change.probability, change.keep_single)
        except InputError as refusal:
            setting = f"ie1.co_occurrence.adjustments.{index}"
            raise refusal.at(table="settings", column=setting) from None
    is_joint = fitted.patterns.sum(axis=1) > 1
    inputs.log(f"{fitted.posterior[is_joint].sum():.1%} of IE1 events hit several segments")
    rows = [
        {
            "segments": "+".join(np.array(names)[pattern]),
            "prior": fitted.prior[index],
            "posterior": fitted.posterior[index],
            "observed": fitted.observed[index],
        }
        for index, pattern in enumerate(fitted.patterns)
    ]
    return {"co_occurrence": rows, "co_occurrence_pairs": _pairs(inputs, fitted, names, frequency)}


def _posterior(inputs: Inputs, frequency: float) -> model.CoOccurrence:
    thresholds, options = modeling_thresholds(inputs), inputs.settings.ie1.co_occurrence
    names, table = list(thresholds), inputs["ie1_severities"]
    events = BySegment.of(table[table["use"] == "event"], ["kind", "scenario"], names)
    hits = reaches(events.matrix("severity"), list(thresholds.values()))
    groups = [sorted(names.index(name) for name in group) for group in options.groups or [names]]
    _require_one_group(events, hits, groups)

    frequencies = events.scenarios["frequency"].to_numpy()
    observed = events.scenarios["kind"].isin(["experience", "damage"]).to_numpy()
    years = len(observation_period(inputs["as_if"], inputs.settings))
    if frequency and len(names) > 1 and not frequencies.any() and options.prior != "uniform":
        inputs.warn(
            "no_co_occurrence_data",
            "no scenario is in scope, so every set of segments is taken as equally likely "
            "(§6.12.3.3). Add scenarios, or confirm this with `prior: uniform`.",
            table="settings",
            column="ie1.co_occurrence",
        )
    return model.co_occurrence(
        hits,
        frequencies,
        years * frequencies * observed,
        groups,
        options.prior_weight,
        uniform=options.prior == "uniform",
    )


def _require_one_group(events: BySegment, hits: BoolArray, groups: list[list[int]]) -> None:
    groups_hit = np.sum([hits[:, group].any(axis=1) for group in groups], axis=0)
    for scenario in events.scenarios["scenario"][groups_hit > 1]:
        raise InputError(
            f"{scenario} reaches thresholds in more than one group, which groups rule out "
            "(§6.12.3.5). Join these groups.",
            table="settings",
            column="ie1.co_occurrence.groups",
        )


def _with_loss_free_segments(
    inputs: Inputs, fitted: model.CoOccurrence, names: list[str], frequency: float
) -> model.CoOccurrence:
    """A challenger's frequency for a segment without losses adds events that hit it alone."""
    added = challenged(inputs, "ie1.segment_frequency")
    if not any(added.values()):
        return fitted
    alone = fitted.patterns.sum(axis=1) == 1
    extra = alone * (fitted.patterns @ np.array([added.get(name, 0.0) for name in names]))
    posterior = (frequency - extra.sum()) * fitted.posterior + extra
    return replace(fitted, posterior=np.maximum(posterior / frequency, 0))


def _with_calibrated_hits(
    inputs: Inputs, fitted: model.CoOccurrence, names: list[str], frequency: float
) -> model.CoOccurrence:
    """Segments are hit as often as a challenger says. Events in none of them keep their share."""
    wanted = challenged(inputs, "ie1.hit_frequency")
    if not wanted:
        return fitted
    columns, hits = [names.index(name) for name in wanted], np.array(list(wanted.values()))
    concerned = fitted.patterns[:, columns].any(axis=1)
    share = fitted.posterior[concerned].sum()
    total = min(max(frequency, hits.max()), hits.sum())
    start = total * fitted.posterior[concerned]
    found = with_hit_frequencies(fitted.patterns[concerned][:, columns], start, hits, total)
    posterior = fitted.posterior.copy()
    posterior[concerned] = share * found / found.sum()
    return replace(fitted, posterior=posterior)


def _pairs(
    inputs: Inputs, fitted: model.CoOccurrence, names: list[str], frequency: float
) -> list[dict[str, Any]]:
    both_large = model.jointly_large(_LARGE_SHARE, inputs.prescribed.copulas.ie1_clayton_theta)
    rows = []
    for first, second in combinations_with_replacement(range(len(names)), 2):
        hit = fitted.hitting([first, second])
        probability = fitted.posterior[hit].sum()
        rows.append(
            {
                "segment_a": names[first],
                "segment_b": names[second],
                "observed": fitted.observed[hit].sum(),
                "probability": probability,
                "frequency": frequency * probability,
                "large_frequency": frequency
                * probability
                * (_LARGE_SHARE if first == second else both_large),
            }
        )
    return rows
