"""The steps that estimate the challengers' parameters: of the selected ones, and of all."""

from collections.abc import Callable
from typing import Any

from schemas.settings.challengers import Challenger
from schemas.settings.view import IF_NETGROSS
from schemas.tables.inputs.challengers import ClaimCountRow
from schemas.tables.results.challengers import SelectedParameterRow
from schemas.terms import TREATY_RATES
from schemas.thresholds import FLOOR_SETTINGS
from standre.errors import Finding, InputError
from tasks.challengers import calibration, frequency, premium_risk, reserve_risk, severity
from tasks.challengers.attempt import Attempt
from tasks.challengers.experience import EXPERIENCE_TABLES
from tasks.pipeline.step import SELECTED_PARAMETERS, Inputs, Outputs, step

METHODS: dict[Challenger, Callable[[Inputs, Attempt], None]] = {
    "negative_binomial": frequency.negative_binomial,
    "amended_mean": frequency.amended_mean,
    "loss_free_segments": frequency.loss_free_segments,
    "layer_rating": frequency.layer_rating,
    "unbiased_alpha": severity.unbiased_alpha,
    "credibility_alpha": severity.credibility_alpha,
    "calibration": calibration.calibration,
    "parameter_risk": premium_risk.parameter_risk,
    "frequency_risk": premium_risk.frequency_risk,
    "mack": reserve_risk.mack,
}
_SELECTION = {"table": "settings", "column": "challengers.selected"}
_TABLES = (
    *EXPERIENCE_TABLES,
    *premium_risk.PREMIUM_RISK_TABLES,
    *reserve_risk.RESERVE_RISK_TABLES,
    "programmes",
    "programme_curves",
    "layer_experience",
    TREATY_RATES,
)
_SETTINGS = (
    *(path + IF_NETGROSS if path == "retrocession" else path for path in FLOOR_SETTINGS),
    "ie1.frequency",
    "challengers",
)


@step(reads=_TABLES, settings=_SETTINGS, writes=(SELECTED_PARAMETERS,))
def selected_challengers(inputs: Inputs) -> Outputs:
    """The selected challengers' parameters, which replace the standard's (§2.17)."""
    rows = []
    refusals: list[Finding] = []
    for name in METHODS:
        if name in inputs.settings.challengers.selected:
            try:
                rows += _estimates(inputs, name)
            except InputError as refusal:
                refusals += refusal.findings
    if refusals:
        raise InputError(refusals)
    return {SELECTED_PARAMETERS: rows}


@step(
    reads=(*_TABLES, SELECTED_PARAMETERS),
    settings=_SETTINGS,
    writes=("challenger_estimates", "reserve_errors"),
)
def challengers(inputs: Inputs) -> Outputs:
    """The parameters by every estimator beside the standard's. The model does not read them."""
    _report_unused(inputs)
    rows = []
    for name in METHODS:
        if name in inputs.settings.challengers.selected:
            rows += [row.as_dict() for row in inputs.rows(SelectedParameterRow, challenger=name)]
        else:
            rows += _estimates(inputs, name)
    return {"challenger_estimates": rows, "reserve_errors": reserve_risk.reserve_errors(inputs)}


def _estimates(inputs: Inputs, name: Challenger) -> list[dict[str, Any]]:
    """One challenger's rows. If it has none and is selected, the case is refused."""
    is_selected, attempt = name in inputs.settings.challengers.selected, Attempt()
    with attempt.on():
        METHODS[name](inputs, attempt)
    if attempt.estimates:
        role = "selected" if is_selected else "only shown"
        inputs.log(f"the challenger {name} is {role}; its estimates: {len(attempt.estimates)}")
    needs = " ".join(attempt.needs) or "it needs an IE1 model segment."
    if not attempt.estimates and is_selected:
        raise InputError(f"{name} is selected but gives no estimate; {needs}", **_SELECTION)
    if not attempt.estimates:
        inputs.note("challenger_needs", f"{name} gives no estimate; {needs}", **_SELECTION)
    elif attempt.needs:
        (inputs.warn if is_selected else inputs.note)(
            "challenger_needs",
            f"{name} leaves the standard's method in place for {needs}",
            **_SELECTION,
        )
    return [
        {"challenger": name, "parameter": parameter, "segment": segment, "value": value}
        for (parameter, segment), value in attempt.estimates.items()
    ]


def _report_unused(inputs: Inputs) -> None:
    """Names that match no segment, and rows that nothing reads."""
    options, ie1 = inputs.settings.challengers, set(inputs.settings.ie1.segments)
    aep = set(inputs["aep_plan"]["segment"])
    for setting, named, known in (
        ("market_alphas", options.market_alphas, ie1),
        ("calibration.priors", options.calibration.priors, ie1),
        ("claim_cvs", options.claim_cvs, aep & set(inputs["claim_counts"]["segment"])),
    ):
        for name in sorted(set(named) - known):
            inputs.warn(
                "no_effect",
                f"{name} has no effect: it is none of the segments that this setting can apply to "
                f"({', '.join(sorted(known)) or 'there are none'}).",
                table="settings",
                column=f"challengers.{setting}.{name}",
            )
    counted = set(inputs["claim_counts"]["segment"])
    for table, names, why in (
        ("claim_counts", counted - aep, "it is no segment of aep_plan"),
        ("claim_sizes", set(inputs["claim_sizes"]["segment"]) - counted, "it has no claim_counts"),
        (
            "claim_sizes",
            set(inputs["claim_sizes"]["segment"]) & set(options.claim_cvs),
            "challengers.claim_cvs gives its CV",
        ),
    ):
        for name in sorted(names):
            message = f"the rows of {name} have no effect: {why}."
            inputs.warn("no_effect", message, table=table, key={"segment": name})
    for row in inputs.rows(ClaimCountRow):
        if row.year > inputs.settings.current_year:
            inputs.warn(
                "no_effect",
                f"{row.year} is after the current year, so this row has no effect.",
                table="claim_counts",
                key={"segment": row.segment, "year": int(row.year)},
            )
