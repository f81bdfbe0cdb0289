"""The observation period, and the lower bound of the IE1 thresholds (§6.6.3, §6.6.6 to §6.6.8)."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from schemas.basis import BASIS_SETTINGS, Basis
from schemas.settings.case import Settings
from standre.arrays import FloatArray
from standre.retrocession.per_event import LossParts
from standre.retrocession.treaties import Treaty

PERIOD_SETTINGS = ("current_year", "ie1.observation_period")
FLOOR_SETTINGS = (*BASIS_SETTINGS, *PERIOD_SETTINGS)

_JUST_ABOVE = 1.0001
_MOST_SPLITS = 20_000


def observation_period(as_if: pd.DataFrame, settings: Settings) -> range:
    """The years whose large losses count (§6.6.3)."""
    if period := settings.ie1.observation_period:
        return range(period[0], period[1] + 1)
    years = as_if["year"][as_if["year"] < settings.current_year]
    return range(years.min(), years.max() + 1) if len(years) else range(0)


def reporting_floors(
    as_if: pd.DataFrame, settings: Settings, treaty_rates: pd.DataFrame
) -> dict[str, float]:
    """Each model segment's largest as-if reporting threshold, over the years with exposure."""
    observed = as_if[
        as_if["year"].isin(observation_period(as_if, settings)) & (as_if["exposure"] > 0)
    ]
    adjusted = observed["severity_factor"] * observed["reporting_threshold"]
    largest = adjusted.groupby(observed["model_segment"]).max().dropna()
    floors = {name: float(largest[name]) for name in settings.ie1.segments if name in largest}
    if settings.ie1.basis == "gross":
        return floors
    basis, within = Basis.of(settings, treaty_rates), observed.groupby("model_segment")["segment"]
    return {
        name: _netgross_floor(basis, name, sorted(set(within.get_group(name))), floor)
        for name, floor in floors.items()
    }


def _netgross_floor(basis: Basis, segment: str, as_if_segments: list[str], gross: float) -> float:
    """The most that the company can bear of a loss that was too small to be listed (§6.6.7).

    That is the largest over its date, and over its splits among as-if segments that have layers of
    their own. It hits this model segment alone, which recovers least. Within a layer, or beyond a
    franchise, a smaller loss leaves as much, so the list is complete only above that amount.
    """
    layered = [name for name in as_if_segments if name in basis.layered_as_if_segments]
    parts = [*layered, *([""] if len(layered) < len(as_if_segments) else [])]
    treaties = (*basis.inward, *basis.outward)
    kinks = [_kinks(treaties, {segment, name}, gross) for name in parts]
    if math.prod(map(len, kinks)) > _MOST_SPLITS:
        return gross

    def most_borne(total: float) -> float:
        splits = _splits(kinks, total)
        events = np.repeat(np.arange(len(splits)), len(parts))
        losses = LossParts(events, [segment] * events.size, splits.ravel(), np.ones_like(events))
        borne = basis.netgross(basis.borne(losses, parts * len(splits)))
        return float(borne.reshape(-1, len(parts)).sum(axis=1).max())

    most = most_borne(gross)
    of_less = most_borne(gross / _JUST_ABOVE)
    return most * _JUST_ABOVE if math.isclose(of_less, most, rel_tol=1e-10) else most


def _kinks(treaties: Sequence[Treaty], names: set[str], below: float) -> list[float]:
    """0, and the losses to these segments just short of which a layer starts or stops to pay."""
    found = {0.0}
    for treaty in (each for each in treaties if each.per_event and names & {*each.segments}):
        shares = treaty.retro_year.shares if treaty.retro_year else (1.0,)
        for edge in (treaty.least_loss, treaty.layer[1]):
            found.update(edge / share * (1 - 1e-13) for share in shares if share)
    return sorted(kink for kink in found if kink < below)


def _splits(kinks: list[list[float]], total: float) -> FloatArray:
    """Losses of at most `total`, by part, among which is the one that leaves most.

    What is left is linear between the kinks, so at its largest all parts but one are at a kink.
    """
    corners = np.array([each for each in product(*kinks) if sum(each) <= total])
    rest = total - corners.sum(axis=1, keepdims=True)
    return np.vstack([corners, *(corners + rest * part for part in np.eye(len(kinks)))])
