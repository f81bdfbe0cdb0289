"""The step that estimates every challenger's parameters, and passes on the selected ones."""

from collections.abc import Callable

from schemas.settings.challengers import Challenger
from schemas.tables.inputs.challengers import ClaimCountRow
from schemas.terms import TREATY_RATES
from schemas.thresholds import FLOOR_SETTINGS
from standre.errors import Finding, InputError
from tasks.challengers import calibration, frequency, premium_risk, reserve_risk, severity
from tasks.challengers.attempt import Attempt
from tasks.challengers.experience import EXPERIENCE_TABLES
from tasks.pipeline.step import Inputs, Outputs, step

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


@step(
    reads=(
        *EXPERIENCE_TABLES,
        *premium_risk.PREMIUM_RISK_TABLES,
        *reserve_risk.RESERVE_RISK_TABLES,
        "programmes",
        "programme_curves",
        "layer_experience",
        TREATY_RATES,
    ),
    settings=(*FLOOR_SETTINGS, "ie1.frequency", "challengers"),
    writes=("challenger_estimates", "selected_parameters", "reserve_errors"),
)
def challengers(inputs: Inputs) -> Outputs:
    """The parameters by other estimators than the standard's, and those selected (§2.17)."""
    _report_unused(inputs)
    selected, rows, refusals = inputs.settings.challengers.selected, [], []
    for name, method in METHODS.items():
        attempt = Attempt()
        with attempt.on():
            method(inputs, attempt)
        rows += [
            {"challenger": name, "parameter": parameter, "segment": segment, "value": value}
            for (parameter, segment), value in attempt.estimates.items()
        ]
        if attempt.estimates:
            role = "selected" if name in selected else "only shown"
            inputs.log(f"{name} estimates {len(attempt.estimates)} parameters, and is {role}")
        needs = " ".join(attempt.needs) or "it needs an IE1 model segment."
        if not attempt.estimates and name in selected:
            message = f"{name} is selected but gives no estimate; {needs}"
            refusals.append(Finding(message, table="settings", column=_SELECTION["column"]))
        elif not attempt.estimates:
            inputs.note("challenger_needs", f"{name} gives no estimate; {needs}", **_SELECTION)
        elif attempt.needs:
            (inputs.warn if name in selected else inputs.note)(
                "challenger_needs",
                f"{name} leaves the standard's method in place for {needs}",
                **_SELECTION,
            )
    if refusals:
        raise InputError(refusals)
    return {
        "challenger_estimates": rows,
        "selected_parameters": [row for row in rows if row["challenger"] in selected],
        "reserve_errors": reserve_risk.reserve_errors(inputs),
    }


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
