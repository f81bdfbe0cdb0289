"""Models whose severities are fitted anew, to show how uncertain the fits are."""

import zlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from schemas.tables.results.events import Ie1ModelRow
from standre.aggregation.model import Model
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.events.bootstrap import refitted
from tasks.events.by_segment import fitted_scenarios, observed_frequencies
from tasks.pipeline.step import Inputs


def scenario_frequencies(inputs: Inputs, model: Model) -> dict[tuple[str, str], FloatArray]:
    """The frequencies of the scenarios behind each severity that has two or more."""
    frequencies = {
        ("IE1", row.model_segment): observed_frequencies(
            fitted_scenarios(inputs, row.model_segment, row.threshold)
        )
        for row in inputs.rows(Ie1ModelRow)
    }
    if model.ie2:
        scenarios = inputs["ie2_scenarios"]
        frequencies["IE2", "all"] = scenarios["frequency"][scenarios["in_scope"]].to_numpy()
    return {name: each for name, each in frequencies.items() if np.count_nonzero(each) >= 2}


def resampled(
    model: Model, scenarios: Mapping[tuple[str, str], FloatArray], seed: int, number: int
) -> Model:
    """The model with each of these severities fitted to new draws from itself."""

    def anew(name: tuple[str, str], severity: GenPareto) -> GenPareto:
        rng = np.random.default_rng([seed, number, zlib.crc32(" ".join(name).encode())])
        return refitted(severity, scenarios[name], rng) if name in scenarios else severity

    ie1, ie2 = model.ie1, model.ie2
    if ie1:
        segments = (replace(s, severity=anew(("IE1", s.name), s.severity)) for s in ie1.segments)
        ie1 = replace(ie1, segments=tuple(segments))
    if ie2:
        ie2 = replace(ie2, severity=anew(("IE2", "all"), ie2.severity))
    return replace(model, ie1=ie1, ie2=ie2)
