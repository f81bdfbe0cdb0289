"""The Gen Pareto of an IE1 model segment or of IE2: the selection beside the fit (§6.11.2)."""

import math
from typing import Any

import numpy as np

from schemas.settings.events import FittedSeverity
from standre.arrays import FloatArray
from standre.distributions.fit import INITIAL_BOUNDS, fit_to_curve, fit_within, proposal_tail_bounds
from standre.errors import InputError
from tasks.events.by_segment import reaches
from tasks.pipeline.step import Inputs
from tasks.selection import Selections

SEVERITY_FIELDS = ("alpha_initial", "alpha_tail", "cap", "fit")
FITS = {"likelihood": fit_within, "curve": fit_to_curve}

_FEW_SCENARIOS = 10
# The standard allows "no large gap" above a threshold; we call this factor large.
_LARGE_GAP = 2.0


def choose_severity(
    inputs: Inputs,
    selections: Selections,
    segment: str,
    selected: FittedSeverity,
    threshold: float,
    scenarios: tuple[FloatArray, FloatArray],
    challengers: dict[str, float],
    needed: bool,
    observations: int | None = None,
) -> dict[str, Any]:
    """The severity's columns of ie_models. `scenarios` are the severities and frequencies in scope.

    An alpha that is left out is fitted with the other one held at its selection. `observations`
    is the number of losses behind the scenarios, if that may be smaller than theirs.
    """
    is_ie2 = selections.component == "IE2"
    setting = "ie2" if is_ie2 else f"ie1.segments.{segment}"
    severities, frequencies = scenarios
    held = {name: challengers.get(name, getattr(selected, name)) for name in SEVERITY_FIELDS[:2]}
    open_alphas = [name for name, value in held.items() if value is None]
    if selected.cap is not None and selected.cap <= threshold:
        raise InputError(
            f"the cap must be above the threshold, {threshold:.4g}.",
            table="settings",
            column=f"{setting}.cap",
        )

    proposals: dict[str, float] = {}
    bounds = {"alpha_initial": INITIAL_BOUNDS, "alpha_tail": proposal_tail_bounds(selected.cap)}
    if frequencies.any():
        fit, losses = FITS[selected.fit], np.maximum(severities, threshold)
        initial, tail = bounds.values()
        proposals = vars(fit(losses, frequencies, threshold, initial, tail, selected.cap))
        inputs.log(f"{setting}: the {selected.fit} fit rests on {len(losses)} scenarios")
        if len(open_alphas) == 1:
            initial, tail = (bounds[n] if a is None else (a, a) for n, a in held.items())
            refit = fit(losses, frequencies, threshold, initial, tail, selected.cap)
            proposals = proposals | {open_alphas[0]: getattr(refit, open_alphas[0])}
        _report_fit(
            inputs,
            setting,
            observations or len(losses),
            {n: (proposals[n], bounds[n]) for n in open_alphas},
        )
        _report_range(inputs, setting, severities, threshold, selected.cap)
    elif needed and (open_alphas or math.isnan(threshold)):
        raise InputError(
            "no scenario is in scope, so nothing can be fitted. Select threshold, alpha_initial "
            "and alpha_tail, or add scenarios.",
            table="settings",
            column=setting,
        )

    alphas = {
        name: selections.choose(
            segment, name, getattr(selected, name), proposals.get(name), challengers.get(name)
        )
        for name in held
    }
    if needed and selected.cap is None and (alphas["alpha_tail"] or 0) <= 1:
        raise InputError(
            f"an alpha_tail of {alphas['alpha_tail']:.3g} has no finite expected shortfall.",
            table="settings",
            column=f"{setting}.alpha_tail",
        )
    return {"threshold": threshold, **alphas, "cap": selected.cap}


def _report_fit(
    inputs: Inputs, setting: str, count: int, used: dict[str, tuple[float, tuple[float, float]]]
) -> None:
    """What is doubtful about the fitted alphas that the model uses."""
    for name, (alpha, bounds) in used.items():
        if any(math.isclose(alpha, bound, rel_tol=1e-4) for bound in bounds):
            inputs.warn(
                "fit_on_bound",
                f"the fit ends on its bound of {alpha:.3g}, so the scenarios do not determine it. "
                "Select a value (§6.11.2).",
                table="settings",
                column=f"{setting}.{name}",
            )
    if used and count < _FEW_SCENARIOS:
        inputs.warn(
            "few_scenarios",
            f"the fit rests on few scenarios: {count}. Compare the exceedance curves and select "
            "the alphas (§6.11.2).",
            table="settings",
            column=setting,
        )


def _report_range(
    inputs: Inputs, setting: str, severities: FloatArray, threshold: float, cap: float | None
) -> None:
    if severities.min() > _LARGE_GAP * threshold:
        section = "§6.13.2" if setting == "ie2" else "§6.6.8.1 (3)"
        inputs.warn(
            "threshold_gap",
            f"the smallest scenario in scope, {severities.min():.4g}, is far above the threshold, "
            f"{threshold:.4g}. There should be no large gap ({section}).",
            table="settings",
            column=f"{setting}.threshold",
        )
    if cap is not None and not reaches(cap, severities.max()):
        inputs.warn(
            "scenario_above_cap",
            f"a scenario of {severities.max():.4g} exceeds the cap, which must be shown to be the "
            "largest possible loss (§6.2).",
            table="settings",
            column=f"{setting}.cap",
        )
