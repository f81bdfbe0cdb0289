"""The curves of the inward programmes, which no treaty and no threshold moves."""

from functools import lru_cache
from typing import Any

from schemas.tables.inputs.events import ProgrammeCurveRow
from schemas.tables.results.events import ProgrammeFitRow
from standre.distributions.gen_pareto import GenPareto
from standre.scenarios.programmes import ExceedanceCurve, Programme, fit_tower, layer_losses
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.programmes import InwardProgramme, inward_programmes
from tasks.selection import challenged, given

# Least squares favours the large layers, so the top one, which sets the scenario, may fit badly.
_FITS_WITHIN = 0.25
# The challenger `calibration` needs the same towers, and a changed price moves only one of them.
_fitted_tower = lru_cache(maxsize=10_000)(fit_tower)


@step(
    reads=("programmes", "programme_curves"),
    parameters=("programme.expected_loss",),
    writes=("programme_fits",),
)
def programme_fits(inputs: Inputs) -> Outputs:
    """Each programme's largest loss, and the curve of its layers' subject loss (§6.8.3)."""
    programmes = inward_programmes(inputs, challenged(inputs, "programme.expected_loss"))
    return {
        "programme_fits": [
            _fit_row(name, programme, programme_curve(inputs, name, programme.terms))
            for name, programme in programmes.items()
        ]
    }


def fitted_curve(fit: ProgrammeFitRow) -> ExceedanceCurve | None:
    """The curve in a row of the step's table."""
    if given(fit.frequency) is None:
        return None
    severity = GenPareto(fit.threshold, fit.alpha_initial, fit.alpha_tail)
    return ExceedanceCurve(fit.frequency, severity)


def programme_curve(inputs: Inputs, name: str, programme: Programme) -> ExceedanceCurve | None:
    """The curve of the layers' subject loss: the actuary's own, or else the tower's."""
    for own in inputs.rows(ProgrammeCurveRow, programme=name):
        threshold = own.threshold * programme.subject_share
        return ExceedanceCurve(
            own.frequency, GenPareto(threshold, own.alpha_initial, own.alpha_tail)
        )
    if not (layers := programme.priced_layers):
        return None
    curve = _fitted_tower(tuple(layers), inputs.prescribed.rules.starting_tower_alpha)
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
