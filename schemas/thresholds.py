"""IE1 amounts on the model's basis, and the lower bound of its thresholds (§6.6.6 to §6.6.8)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.settings.case import Settings
from schemas.terms import aep_segment_of, treaties_of
from standre.arrays import FloatArray
from standre.retrocession.per_event import LossParts, per_event_losses

BASIS_SETTINGS = (
    "ie1.basis",
    "ie1.segments.*.aep_segment",
    "nat_cat.segments.*.aep_segment",
    "retrocession",
    "inward",
    "retro_years",
)
PERIOD_SETTINGS = ("current_year", "ie1.observation_period")
FLOOR_SETTINGS = (*BASIS_SETTINGS, *PERIOD_SETTINGS)

_JUST_ABOVE = 1.0001


class Severities(NamedTuple):
    """Events by IE1 model segment. `severity` is what the model is fitted to."""

    severity: FloatArray
    gross: FloatArray
    netgross: FloatArray


def on_each_basis(losses: FloatArray, settings: Settings) -> Severities:
    """Apply the per-event conditions to losses by event and IE1 model segment (§6.6.7)."""
    events, columns = np.indices(losses.shape).reshape(2, -1)
    names = list(settings.ie1.segments)
    parts = LossParts(events, [names[c] for c in columns], losses.ravel(), np.ones_like(events))
    borne = per_event_losses(parts, *treaties_of(settings), aep_segment_of(settings))
    gross, netgross = (
        (np.diff(borne.edges) @ each).reshape(losses.shape)
        for each in (borne.gross, borne.netgross)
    )
    return Severities(losses if settings.ie1.basis == "gross" else netgross, gross, netgross)


def observation_period(as_if: pd.DataFrame, settings: Settings) -> range:
    """The years whose large losses count (§6.6.3)."""
    if period := settings.ie1.observation_period:
        return range(period[0], period[1] + 1)
    years = as_if["year"][as_if["year"] < settings.current_year]
    return range(years.min(), years.max() + 1) if len(years) else range(0)


def reporting_floors(as_if: pd.DataFrame, settings: Settings) -> dict[str, float]:
    """Each model segment's largest as-if reporting threshold, over the years with exposure.

    On the netgross basis each is taken to hit its segment alone, which recovers least (§6.6.7).
    Within a layer, smaller losses that are not listed leave the same retention, so the list is
    complete only above it.
    """
    observed = as_if[
        as_if["year"].isin(observation_period(as_if, settings)) & (as_if["exposure"] > 0)
    ]
    adjusted = observed["severity_factor"] * observed["reporting_threshold"]
    names = list(settings.ie1.segments)
    floors = adjusted.groupby(observed["model_segment"]).max().reindex(names).to_numpy(dtype=float)
    if settings.ie1.basis == "netgross":
        retained, of_less = (
            on_each_basis(np.diag(np.nan_to_num(amounts)), settings).severity.diagonal()
            for amounts in (floors, floors / _JUST_ABOVE)
        )
        retained = retained * np.where(np.isclose(of_less, retained, 1e-10, 0), _JUST_ABOVE, 1)
        floors = np.where(np.isnan(floors), np.nan, retained)
    return {name: float(f) for name, f in zip(names, floors, strict=True) if not np.isnan(f)}
