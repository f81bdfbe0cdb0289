"""The mean excess and the alphas by threshold, of each severity's scenarios and of its model."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from standre.distributions.gen_pareto import GenPareto
from standre.events.tail_diagnostics import model_tail, scenarios_tail, trial_thresholds
from tasks.events.misfit import Comparison
from tasks.selection import given


def tail_diagnostics(comparisons: list[Comparison]) -> Iterator[dict[str, Any]]:
    """The rows of tail_diagnostics. Whole events have no single severity, and so no rows."""
    for each in comparisons:
        if (model := each.model) is None:
            continue
        cap = given(model.cap)
        severity = GenPareto(model.threshold, model.alpha_initial, model.alpha_tail, cap)
        table = each.scenarios[each.scenarios["frequency"] > 0]
        losses = np.maximum(table["severity"].to_numpy(), model.threshold)
        frequencies = table["frequency"].to_numpy()
        observations = np.asarray(table.groupby(["kind", "observation"]).ngroup(), np.int64)
        for threshold in trial_thresholds(losses, observations, model.threshold).tolist():
            if cap is None or threshold < cap:
                mean_excess, alpha = model_tail(severity, threshold)
                yield {
                    "component": each.component,
                    "model_segment": each.segment,
                    "threshold": threshold,
                    **scenarios_tail(losses, frequencies, observations, threshold, cap)._asdict(),
                    "model_mean_excess": mean_excess,
                    "model_alpha": alpha,
                }
