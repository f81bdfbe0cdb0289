"""The number and size of last year's large losses, against their prediction."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from schemas.basis import Basis
from schemas.tables.results.events import CoOccurrencePairRow, Ie1ModelRow
from schemas.terms import rates_for_treaties
from standre import percentiles
from standre.distributions.gen_pareto import GenPareto
from tasks.pipeline.step import Inputs
from tasks.selection import given


def large_losses(
    last_year: Inputs, losses: pd.DataFrame, as_if: pd.DataFrame
) -> Iterator[dict[str, Any]]:
    """This year's `large_losses` of last year, from last year's thresholds and on its basis.

    They need no as-if adjustment, since last year's model was for just that year.
    """
    year = last_year.settings.current_year
    models = {m.model_segment: m for m in last_year.rows(Ie1ModelRow) if given(m.alpha_tail)}
    # Without as-if data for that year, the case keeps no record of its large losses.
    recorded = as_if[(as_if["year"] == year) & as_if["model_segment"].isin(models)]
    if recorded.empty:
        return
    models = {name: models[name] for name in sorted(set(recorded["model_segment"]))}
    severities = _on_the_basis(last_year, losses[losses["year"] == year], recorded)
    thresholds = severities["model_segment"].map({n: m.threshold for n, m in models.items()})
    hits = severities[severities["severity"] >= thresholds.astype(float)]

    if len(models) == len(last_year["ie1_model"]) > 1:
        first = next(iter(models.values()))
        yield _count(last_year, first, "all", first.frequency, hits["observation"].nunique())
    for name, model in models.items():
        (pair,) = last_year.rows(CoOccurrencePairRow, segment_a=name, segment_b=name)
        amounts = sorted(hits["severity"][hits["model_segment"] == name])
        yield _count(last_year, model, name, pair.frequency, len(amounts))
        severity = GenPareto(
            model.threshold, model.alpha_initial, model.alpha_tail, given(model.cap)
        )
        count = len(amounts)
        ranks = {"median_loss": math.ceil(count / 2)} if count > 2 else {}
        for quantity, rank in (ranks | {"largest_loss": count}).items() if count else ():
            yield {
                "quantity": quantity,
                "segment": name,
                "expected": percentiles.median_ranked_loss(severity, rank, count),
                "actual": amounts[rank - 1],
                "percentile": percentiles.of_ranked_loss(severity, amounts[rank - 1], rank, count),
            }


def _on_the_basis(last_year: Inputs, losses: pd.DataFrame, as_if: pd.DataFrame) -> pd.DataFrame:
    """Each event's `severity` by model segment. Over retro years, it is the mean."""
    model_segments = losses["segment"].map(as_if.set_index("segment")["model_segment"])
    parts = pd.DataFrame(
        {
            "observation": losses["event"],
            "model_segment": model_segments,
            "as_if_segment": losses["segment"],
            "contract_event": 1,
            "contract_events": losses["contract_events"].fillna(1).astype(int),
            "amount": losses["amount"],
            "net": losses["net"],
        }
    )[model_segments.notna() & losses["use"].isin(["", "event"])]
    if parts.empty:
        return parts.assign(severity=0.0)
    rates = rates_for_treaties(last_year.settings, last_year["fx_rates"])
    scenarios = Basis.of(last_year.settings, rates).scenarios(parts.reset_index(drop=True))
    weighted = scenarios.assign(severity=scenarios["severity"] * scenarios["weight"])
    return weighted.groupby(["observation", "model_segment"], as_index=False)[["severity"]].sum()


def _count(
    last_year: Inputs, model: Ie1ModelRow, segment: str, frequency: float, actual: int
) -> dict[str, Any]:
    """Only the losses that are reported within their year can have been seen by now."""
    mean = frequency * _reported_at_once(last_year, segment)
    variance = given(model.frequency_variance)
    if variance and model.frequency:
        # Thinning a negative binomial count keeps its contagion.
        variance = mean + (variance - model.frequency) * (mean / model.frequency) ** 2
    return {
        "quantity": "large_losses",
        "segment": segment,
        "expected": mean,
        "actual": actual,
        "percentile": percentiles.of_count(mean, actual, variance),
    }


def _reported_at_once(last_year: Inputs, segment: str) -> float:
    """The share of last year's as-if frequency, with IBNyR, that has no reporting lag."""
    losses = last_year["as_if_losses"]
    thresholds = losses["model_segment"].map(
        last_year["ie1_model"].set_index("model_segment")["threshold"]
    )
    losses = losses[(losses["amount"] >= thresholds.astype(float)) & (losses["use"] == "event")]
    if segment != "all":
        losses = losses[losses["model_segment"] == segment]
    losses = losses.drop_duplicates("event")
    total = losses["frequency"].sum()
    return float(losses["frequency"][losses["reporting_lag"] == 0].sum() / total) if total else 1.0
