"""The portfolio structure scenarios."""

from collections.abc import Callable
from typing import Any

import numpy as np

from schemas.tables.inputs.events import ProgrammeCurveRow
from schemas.thresholds import BASIS_SETTINGS, Severities, on_each_basis
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError
from standre.scenarios import portfolio
from standre.scenarios.programmes import ExceedanceCurve, Programme, fit_tower, layer_losses
from tasks.events.by_segment import modeling_thresholds, reaches
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.programmes import InwardProgramme, inward_programmes
from tasks.selection import challenged

# Least squares favours the large layers, so the top one, which sets the scenario, may fit badly.
_FITS_WITHIN = 0.25


@step(
    reads=("programmes", "programme_curves", "ie1_thresholds"),
    settings=BASIS_SETTINGS,
    parameters=("programme.expected_loss",),
    writes=("programme_fits", "portfolio_scenarios"),
)
def portfolio_scenarios(inputs: Inputs) -> Outputs:
    """The two portfolio structure scenarios of each high-level line of business (§6.8)."""
    programmes = inward_programmes(inputs, challenged(inputs, "programme.expected_loss"))
    exposures = {name: programme_exposure(inputs, name, p) for name, p in programmes.items()}
    thresholds, rows = modeling_thresholds(inputs), []
    for lob in sorted({programme.lob for programme in programmes.values()}):
        in_lob = [exposures[name] for name in programmes if programmes[name].lob == lob]
        largest = max(in_lob, key=lambda exposure: exposure.maximal_loss)
        if np.isnan(threshold := thresholds[segment := programmes[largest.name].segment]):
            raise InputError(
                f"the programme {largest.name} needs this threshold (§6.8.2 (3)), and there is no "
                "loss or scenario to propose one from. Select it.",
                table="settings",
                column=f"ie1.segments.{segment}.threshold",
            )
        if not reaches(largest.maximal_loss, threshold):
            inputs.note(
                "out_of_scope",
                f"the largest loss in {lob} is below the IE1 threshold, so the line has no "
                "portfolio structure scenario (§6.8.2 (3)).",
                table="programmes",
                key={"programme": largest.name},
            )
            continue
        try:
            pair = portfolio.portfolio_scenarios(
                in_lob, inputs.prescribed.rules.second_portfolio_share
            )
        except InputError as refusal:
            raise refusal.at(table="programmes", column="expected_loss") from None
        inputs.log(f"{lob}: the largest of {len(in_lob)} programmes is {largest.name}")
        for scenario in pair:
            segment = programmes[scenario.largest.name].segment
            on_gross_basis = inputs.settings.ie1.basis == "gross"
            gross = scenario.severity if on_gross_basis else scenario.gross
            rows.append(
                {
                    "scenario": f"{lob} {scenario.share:.0%}",
                    "model_segment": segment,
                    "frequency": scenario.frequency,
                    "severity": scenario.severity,
                    "gross": gross,
                    "netgross": _alone(inputs, segment, gross).netgross.sum(),
                }
            )
    fits = [_fit_row(name, programmes[name], e.curve) for name, e in exposures.items()]
    return {"programme_fits": fits, "portfolio_scenarios": rows}


def programme_exposure(inputs: Inputs, name: str, programme: InwardProgramme) -> portfolio.Exposure:
    """A programme with its curve, and its loss on the basis of the model."""
    curve = _curve(inputs, name, programme.terms)
    return portfolio.Exposure(name, programme.terms, curve, _retained(inputs, name, programme))


def _alone(inputs: Inputs, segment: str, loss: float) -> Severities:
    """One loss to one model segment, on each basis."""
    parts = [[loss * (name == segment) for name in inputs.settings.ie1.segments]]
    return on_each_basis(np.array(parts), inputs.settings)


def _retained(inputs: Inputs, name: str, programme: InwardProgramme) -> Callable[[float], float]:
    """From the programme's gross loss to the basis of the model: h in §6.8.2."""
    segment = programme.segment
    streams = {"xol": segment, "annual": inputs.settings.ie1.segments[segment].aep_segment}
    for treaty in inputs.settings.inward:
        if streams.get(treaty.kind, streams["annual"]) in treaty.segments:
            raise InputError(
                f"the inward treaty {treaty.name} makes {segment} a segment of cedants' losses, "
                "while a programme's losses are the reinsurer's (§4.7). Use another segment.",
                table="programmes",
                key={"programme": name},
                column="segment",
            )
    if inputs.settings.ie1.basis == "gross":
        return lambda gross: gross
    return lambda gross: float(_alone(inputs, segment, gross).severity.sum())


def _curve(inputs: Inputs, name: str, programme: Programme) -> ExceedanceCurve | None:
    """The curve of the layers' subject loss: the actuary's own, or else the tower's."""
    for own in inputs.rows(ProgrammeCurveRow, programme=name):
        threshold = own.threshold * programme.subject_share
        return ExceedanceCurve(
            own.frequency, GenPareto(threshold, own.alpha_initial, own.alpha_tail)
        )
    if not (layers := programme.priced_layers):
        return None
    curve = fit_tower(layers, inputs.prescribed.rules.starting_tower_alpha)
    for layer, fitted in zip(layers, layer_losses(curve, layers), strict=True):
        if abs(fitted - (layer.expected_loss or 0)) > _FITS_WITHIN * (layer.expected_loss or 0):
            inputs.warn(
                "poor_tower_fit",
                f"the fitted curve gives the layer {layer.cover:g} xs {layer.attachment:g} an "
                f"expected loss of {fitted:.3g}, not {layer.expected_loss:.3g}. Check the prices, "
                "or give a curve in programme_curves (§6.8.3.2).",
                table="programmes",
                key={"programme": name},
                column="expected_loss",
            )
    return curve


def _fit_row(
    name: str, programme: InwardProgramme, curve: ExceedanceCurve | None
) -> dict[str, Any]:
    row = {
        "programme": name,
        "lob": programme.lob,
        "model_segment": programme.segment,
        "maximal_loss": programme.terms.maximal_loss,
    }
    if curve is None:
        return row
    shape = {c: getattr(curve.severity, c) for c in ("threshold", "alpha_initial", "alpha_tail")}
    return row | {"frequency": curve.frequency} | shape
