"""The risks that the SST ratio takes as given."""

import math

import pandas as pd

from standre.distributions.discrete import Discrete
from standre.errors import InputError
from standre.solvency.ratio import Company
from standre.solvency.shortfall import Normal, Risk, Scenario
from tasks.pipeline.step import Inputs, Outputs, step

# A mean of this share of the ES is more than the sampling error of a centred simulation.
_MATERIAL_MEAN = 0.02
# With fewer equally likely points, the worst 1% are fewer than ten.
_FEWEST_SIMULATIONS = 1000


@step(reads=("other_risks",), settings=("sst",), writes=("given_risks",))
def given_risks(inputs: Inputs) -> Outputs:
    """The market, credit, life and health risk of the indicative SST ratio, each on its own."""
    sst, table = inputs.settings.sst, inputs["other_risks"]
    given = sst.risks.given() if sst else {}
    for name, rows in table.groupby("risk"):
        if name not in given or not given[str(name)].distribution:
            raise InputError(
                f"these rows would have no effect. Set sst.risks.{name} to "
                "{distribution: other_risks}, or remove them.",
                table="other_risks",
                key=_first_key(rows),
                column="risk",
            )
    found = []
    for name, risk in given.items():
        if risk.es is not None:
            found.append({"risk": name, "form": "normal", "mean": 0.0, "es": risk.es})
            continue
        rows = table[table["risk"] == name]
        results = _distribution(name, rows)
        mean, es = -results.mean, results.centred().es
        _report(inputs, rows, mean, es)
        found.append({"risk": name, "form": "other_risks", "mean": mean, "es": es})
    if sst and sst.risks.market and sst.non_hedgeable_factor is None:
        inputs.note(
            "no_non_hedgeable_mvm",
            "without this factor, the SST ratio has no MVM for non-hedgeable market risk.",
            table="settings",
            column="sst.non_hedgeable_factor",
        )
    return {"given_risks": found}


def company_of(inputs: Inputs) -> Company | None:
    """The rest of the SST, from the settings `sst` and `other_risks`; None without them."""
    if (sst := inputs.settings.sst) is None:
        return None
    table = inputs["other_risks"]
    risks: dict[str, Risk] = {
        name: _distribution(name, table[table["risk"] == name]).centred()
        if risk.es is None
        else Normal(risk.es)
        for name, risk in sst.risks.given().items()
    }
    return Company(
        sst.risk_bearing_capital,
        risks,
        [(pair.a, pair.b, pair.correlation) for pair in sst.correlations],
        [Scenario(each.probability, each.loss) for _, each in sorted(sst.scenarios.items())],
        sst.expected_financial_result,
        sst.non_hedgeable_factor or 0.0,
        sst.other_mvm,
    )


def _distribution(name: str, rows: pd.DataFrame) -> Discrete:
    if rows.empty:
        raise InputError(
            f"other_risks has no rows for {name}. Add them, or give its es.",
            table="settings",
            column=f"sst.risks.{name}.distribution",
        )
    blank = rows["probability"].isna()
    if blank.all():
        return Discrete.of(-rows["loss"])
    total = rows["probability"].sum()
    if blank.any() or not math.isclose(total, 1, abs_tol=1e-6):
        raise InputError(
            f"give a probability in all rows of {name}, or in none."
            if blank.any()
            else f"the probabilities of {name} sum to {total:.8g}, not to 1. Give that of each "
            "point, not the distribution function.",
            table="other_risks",
            key=_first_key(rows[blank] if blank.any() else rows),
            column="probability",
        )
    return Discrete.of(-rows["loss"], rows["probability"])


def _report(inputs: Inputs, rows: pd.DataFrame, mean: float, es: float) -> None:
    key = _first_key(rows)
    if abs(mean) > _MATERIAL_MEAN * es:
        inputs.warn(
            "other_risk_not_centred",
            f"the {key['risk']} risk has an expected loss of {mean:.4g}, which centring takes out. "
            "Check that losses are positive. If it is to count, it belongs in "
            "sst.expected_financial_result; then centre the rows, or waive this.",
            table="other_risks",
            key=key,
            column="loss",
        )
    if rows["probability"].isna().all() and len(rows) < _FEWEST_SIMULATIONS:
        inputs.warn(
            "other_risk_few_points",
            f"{len(rows)} equally likely points say little about the worst 1% of the {key['risk']} "
            f"risk. Give {_FEWEST_SIMULATIONS:,} or more, or their probabilities.",
            table="other_risks",
            key=key,
            column="probability",
        )


def _first_key(rows: pd.DataFrame) -> dict[str, str]:
    return {column: rows[column].iloc[0] for column in ("risk", "outcome")}
