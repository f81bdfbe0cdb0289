"""The large-loss experience and its volumes, as the challengers count them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from schemas.tables.inputs.events import AsIfRow
from standre.arrays import FloatArray
from standre.challengers.amended_mean import reported_volumes
from standre.errors import InputError
from tasks.events.as_if import frequency_exposures
from tasks.events.by_segment import by_observation, modeling_thresholds, reaches
from tasks.pipeline.step import Inputs

EXPERIENCE_TABLES = ("experience_severities", "as_if_losses", "as_if", "ie1_thresholds")


def experience_events(inputs: Inputs) -> pd.DataFrame:
    """One row for each historical loss that counts in §6.7.1, with the frequency that it adds."""
    table = inputs["experience_severities"]
    counted = by_observation(table[table["in_scope"] & (table["use"] == "event")])
    frequencies = counted.set_index("observation")["frequency"]
    losses = inputs["as_if_losses"].drop_duplicates("event")
    losses = losses[losses["event"].isin(frequencies.index)]
    return losses.assign(frequency=frequencies[losses["event"]].to_numpy())


def segment_losses(inputs: Inputs, segment: str) -> pd.DataFrame:
    """One row for each historical loss that reaches this model segment's own threshold."""
    threshold = modeling_thresholds(inputs)[segment]
    if np.isnan(threshold):
        raise InputError("it needs a modelling threshold.")
    table = inputs["experience_severities"]
    table = table[(table["model_segment"] == segment) & (table["use"] != "total_only")]
    reached = by_observation(table[table["in_scope"] & reaches(table["severity"], threshold)])
    return reached.assign(severity=reached["severity"].clip(lower=threshold))


@dataclass(frozen=True)
class Volumes:
    """Each past year's reported exposure over the current year's, by as-if segment."""

    years: range
    relative: dict[str, FloatArray]
    model_segments: dict[str, str]

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        now, exposures = inputs.settings.current_year, frequency_exposures(inputs)
        years = range(min((min(by_year) for by_year in exposures.values()), default=now), now)
        lag_factors = inputs.settings.challengers.lag_factors or _observed_lag_factors(inputs)
        relative = {
            segment: reported_volumes([by_year.get(year, 0) for year in years], lag_factors)
            / by_year[now]
            for segment, by_year in exposures.items()
            if by_year.get(now)
        }
        return cls(years, relative, {r.segment: r.model_segment for r in inputs.rows(AsIfRow)})

    def observed(self, model_segment: str | None = None) -> list[FloatArray]:
        """Those as-if segments, of one model segment or of all, that have a past."""
        volumes = [
            volume
            for segment, volume in self.relative.items()
            if volume.any() and model_segment in (None, self.model_segments[segment])
        ]
        if not volumes:
            raise InputError("it needs an exposure in as_if for the current year and a past one.")
        return volumes

    def weighted_years(self, model_segment: str | None = None) -> float:
        """Exposures in different units do not add, so each as-if segment gets an equal say."""
        return 1 / float(np.mean([1 / volume.sum() for volume in self.observed(model_segment)]))


def _observed_lag_factors(inputs: Inputs) -> tuple[float, ...]:
    """The reporting pattern that the standard's IBNyR implies (§6.6.9.2)."""
    events = experience_events(inputs)
    if events.empty:
        return ()
    lags = events["reporting_lag"].to_numpy(dtype=int)
    reported = np.cumsum(np.bincount(lags, events["frequency"].to_numpy()))
    return tuple((reported / reported[-1]).tolist())
