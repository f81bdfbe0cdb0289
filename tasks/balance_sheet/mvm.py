"""The market value margin."""

import numpy as np

from schemas.tables.results.aggregation import RiskRow
from standre.arrays import FloatArray
from standre.balance_sheet.cash_flows import add_payments
from standre.balance_sheet.mvm import cost_of_capital, prior_year_exposure
from standre.errors import InputError
from tasks.payments import PAYMENT_SETTINGS, PAYMENT_TABLES, expected_payments, yield_curves
from tasks.pipeline.step import Inputs, Outputs, step

_USUAL_INTENSITY = 5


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
    for scope, component in {"PY": "AER", "CY": "AEP"}.items():
        streams = expected_payments(inputs, component)
        payments[scope] = add_payments(stream.by_year for stream in streams)
        volumes[scope] = sum(stream.loss.amount for stream in streams)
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
        unexpired.append((earned, payments["CY"] / volumes["CY"]))
    if special := settings.urr_spec:
        earned = special.best_estimate * np.array(special.earning_pattern)
        charges["URR SPEC"] = special.risk_intensity * earned
        unexpired.append((earned, np.array(special.payment_pattern)))
    exposure = prior_year_exposure(payments["PY"], payments["CY"], unexpired)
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


def _intensities(inputs: Inputs, volumes: dict[str, float]) -> dict[str, float]:
    """The centred ES of the current year for one unit of best estimate."""
    shortfalls = {row.scope: row.es for row in inputs.rows(RiskRow)}
    intensities = {s: shortfalls.get(s, 0.0) / v if v else 0.0 for s, v in volumes.items()}
    if volumes["CY"] and not volumes["PY"]:
        inputs.warn(
            "no_reserve_intensity",
            "there are no reserves, so §8.3.1.4 has no risk intensity for the current year's "
            "losses once they become reserves. The MVM takes that of the current year.",
            table="aer_reserves",
            column="best_estimate",
        )
        intensities["PY"] = intensities["CY"]
    return intensities
