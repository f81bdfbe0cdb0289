"""The market value margin."""

import numpy as np

from schemas.settings.balance_sheet import RunOff
from schemas.tables.results.aggregation import RiskRow
from standre.arrays import FloatArray
from standre.balance_sheet.cash_flows import add_payments
from standre.balance_sheet.mvm import cost_of_capital, prior_year_exposure
from standre.errors import InputError
from tasks.payments import PAYMENT_SETTINGS, PAYMENT_TABLES, expected_payments, yield_curves
from tasks.pipeline.step import Inputs, Outputs, step

_USUAL_INTENSITY = 5
# An established company's reserves have an ES of a fraction of their best estimate.
_USUAL_PY_INTENSITY = 1
# A best estimate that replaces the default should be of its size.
_COMPARABLE_WITHIN = 2


@step(
    reads=("risk", "yield_curves", *PAYMENT_TABLES),
    settings=("sst_currency", "mvm", *PAYMENT_SETTINGS),
    writes=("mvm_run_off",),
)
def mvm(inputs: Inputs) -> Outputs:
    """The risk capital of the run-off, and its cost: the market value margin (§8.3.1)."""
    rate, curve = (
        inputs.settings.mvm.cost_of_capital,
        yield_curves(inputs)[inputs.settings.sst_currency],
    )
    rows = [
        {"year": index + 1, "risk_class": risk_class, "capital": capital[index], "cost": cost}
        for risk_class, capital in _risk_charges(inputs).items()
        for index, cost in enumerate(cost_of_capital(capital, rate, curve))
    ]
    return {"mvm_run_off": rows}


def _risk_charges(inputs: Inputs) -> dict[str, FloatArray]:
    """The one-year risk capital of each future year, by risk class."""
    settings = inputs.settings.mvm
    payments, volumes = {}, {}
    volumes["PY"], payments["PY"] = _run_off(inputs, "AER", "prior_years", settings.prior_years)
    volumes["CY"], payments["CY"] = _run_off(inputs, "AEP", "current_year", settings.current_year)
    intensities = _intensities(inputs, volumes)

    for scope, intensity in intensities.items():
        inputs.log(f"the {scope} risk intensity is {intensity:.4g}, on {volumes[scope]:.6g}")

    charges, unexpired = {}, []
    if (urr := settings.urr) and urr.best_estimate:
        if not volumes["CY"]:
            raise InputError(
                "the unexpired risk takes its intensity and payment pattern from AEP, which "
                "expects no losses (§8.3.1.4). Give it as urr_spec instead.",
                table="settings",
                column="mvm.urr",
            )
        if intensities["CY"] > _USUAL_INTENSITY:
            inputs.warn(
                "high_risk_intensity",
                f"the ES of the current year is {intensities['CY']:.0f} times its attritional "
                "losses, and §8.3.1.4 charges the unexpired risk at that rate. If its mix is not "
                "that of the current year, give it as urr_spec (§8.3.1.5).",
                table="settings",
                column="mvm.urr",
            )
        earned = urr.best_estimate * np.array(urr.earning_pattern)
        charges["CY"] = intensities["CY"] * earned
        unexpired.append((earned, np.array(urr.payment_pattern or payments["CY"] / volumes["CY"])))
    if special := settings.urr_spec:
        earned = special.best_estimate * np.array(special.earning_pattern)
        charges["URR SPEC"] = special.risk_intensity * earned
        unexpired.append((earned, np.array(special.payment_pattern)))
    exposure = prior_year_exposure(payments["PY"], payments["CY"], unexpired)
    _check_prior_year_intensity(inputs, intensities["PY"], volumes["PY"], exposure)
    charges = {"PY": intensities["PY"] * exposure} | charges

    further = {f"scenario {name}": charge for name, charge in sorted(settings.scenarios.items())}
    if settings.credit_risk:
        further = {"credit risk": settings.credit_risk} | further
    for name, charge in further.items():
        if charge.run_off is None and not volumes["PY"]:
            raise InputError(
                f"{name} needs its run_off, as there are no reserves for it to follow.",
                table="settings",
                column="mvm",
            )
        factors = exposure / volumes["PY"] if charge.run_off is None else np.array(charge.run_off)
        charges[name] = charge.capital * factors
    return charges


def _run_off(inputs: Inputs, component: str, name: str, own: RunOff) -> tuple[float, FloatArray]:
    """A risk class's best estimate and its payments: the component's, or as `own` replaces them."""
    streams = expected_payments(inputs, component)
    default = sum(stream.loss.amount for stream in streams)
    volume = own.best_estimate or default
    if default and not 1 / _COMPARABLE_WITHIN <= volume / default <= _COMPARABLE_WITHIN:
        inputs.warn(
            "mvm_volume_differs",
            f"this is {volume:.4g}, and the mean of {component}, which it replaces, {default:.4g}. "
            "The risk intensity and the run-off both rest on it (§8.3.1.4). Correct it, or waive "
            "this with the reconciliation of the two.",
            table="settings",
            column=f"mvm.{name}.best_estimate",
        )
    if own.payment_pattern:
        return volume, volume * np.array(own.payment_pattern)
    if volume and not default:
        raise InputError(
            f"{component} expects no losses, so it has no payment pattern to lend. Give one.",
            table="settings",
            column=f"mvm.{name}.payment_pattern",
        )
    payments = add_payments(stream.by_year for stream in streams)
    return volume, payments * (volume / default if default else 1.0)


def _check_prior_year_intensity(
    inputs: Inputs, intensity: float, reserves: float, exposure: FloatArray
) -> None:
    """Small reserves may bear a large IE2. That ratio does not carry over to larger ones."""
    later = exposure.max(initial=0.0)
    is_selected = inputs.settings.mvm.prior_years.risk_intensity is not None
    if intensity > _USUAL_PY_INTENSITY and later > reserves > 0 and not is_selected:
        inputs.warn(
            "implausible_py_intensity",
            f"the ES of the prior years is {intensity:.3g} times their reserves of {reserves:.4g}, "
            f"and §8.3.1.4 charges later reserves of up to {later:.4g} at that rate, which likely "
            "overstates the MVM. Check aer_reserves. If they are right, select "
            "mvm.prior_years.risk_intensity, a company-specific adjustment.",
            table="settings",
            column="mvm.prior_years",
        )


def _intensities(inputs: Inputs, volumes: dict[str, float]) -> dict[str, float]:
    """The centred ES of the current year for one unit of best estimate."""
    shortfalls = {row.scope: row.es for row in inputs.rows(RiskRow)}
    intensities = {s: shortfalls.get(s, 0.0) / v if v else 0.0 for s, v in volumes.items()}
    if selected := inputs.settings.mvm.prior_years.risk_intensity:
        intensities["PY"] = selected
    elif volumes["CY"] and not volumes["PY"]:
        inputs.warn(
            "no_reserve_intensity",
            "there are no reserves, so §8.3.1.4 has no risk intensity for the current year's "
            "losses once they become reserves. The MVM takes that of the current year.",
            table="aer_reserves",
            column="best_estimate",
        )
        intensities["PY"] = intensities["CY"]
    return intensities
