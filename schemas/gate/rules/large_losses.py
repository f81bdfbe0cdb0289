"""Years, large losses and their as-if adjustments (§6.6)."""

import pandas as pd

from schemas.gate.checks import Rows, settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.gate.rules.treaties import treaties_are_sound, treaty_rates
from schemas.thresholds import observation_period, reporting_floors

_PERIOD = "ie1.observation_period"
_YEARS_IN_THE_PAST = (
    ("aer_history", "origin"),
    ("aep_history", "year"),
    ("claim_sizes", "year"),
    ("large_losses", "year"),
    ("large_losses", "reporting_year"),
    ("large_losses", "underwriting_year"),
    ("settings", _PERIOD),
)


def _observed_years(case: Evidence) -> range:
    return observation_period(case["as_if"].frame, case.settings)


@rule("critical", each=_YEARS_IN_THE_PAST)
def impossible_year(case: Evidence, place: tuple[str, str]) -> Checks:
    """History, an origin, a loss, its report or the observation period lies in or after the
    current year, or a loss is reported before it occurs or underwritten after that."""
    (table, column), last = place, case.settings.current_year - 1
    if table == "settings":
        period = case.settings.ie1.observation_period
        rows, column = settings([(column, period and period[1])]), "value"
    else:
        rows = case[table]
    if column == "underwriting_year":
        rows = rows.where(rows[column].notna())
        message = "{value} is after the year of the loss, {year}. Correct one of the two."
        yield rows.between(column, message, high=0, of=rows[column] - rows["year"])
        return
    if column == "reporting_year":
        message = "{value} is before the year of the loss, {year}. Correct one of the two."
        yield rows.between(column, message, low=0, of=rows[column] - rows["year"])
        rows = rows.where(rows["year"] <= last)
    message = f"{{value}} is after the reference date at the end of {last}. Correct it, or "
    yield rows.between(column, message + "current_year.", high=last)


@rule("critical")
def inconsistent_event(case: Evidence) -> Checks:
    """The rows of one event in `large_losses` differ in year, reporting year, frequency segment
    or use."""
    losses = case["large_losses"]
    losses = losses.assign(use=losses["use"].replace("", "event"))
    for column in ("year", "reporting_year", "use", "frequency_segment"):
        rows = losses.where(losses[column] != "") if column == "frequency_segment" else losses
        message = f"{{event}} has {column} {{value}} here and {{other}} in another row. An event "
        yield rows.agree(column, ["event"], message + "has one; give two events two names.")


@rule("critical")
def inconsistent_as_if(case: Evidence) -> Checks:
    """An as-if segment lies in more than one IE1 model segment."""
    rows = case["as_if"].once_per("segment", "model_segment")
    message = "{segment} is in {value} here and in {other} in another year. Keep it in one."
    yield rows.agree("model_segment", ["segment"], message)


@rule("critical")
def missing_as_if(case: Evidence) -> Checks:
    """An as-if segment lacks a year of the observation period, or the current year, or a year
    with exposure lacks its reporting threshold."""
    as_if, now = case["as_if"], case.settings.current_year
    observed = {year for year in _observed_years(case) if year < now}
    lacking = [
        (segment, ", ".join(map(str, sorted({*observed, now} - set(years)))))
        for segment, years in as_if.frame.groupby("segment")["year"]
    ]
    rows = Rows("as_if", pd.DataFrame(lacking, columns=["segment", "year"]), ("segment",))
    yield rows.holds(
        "year",
        rows["year"] == "",
        "{segment} has no row for {value}. Add one for each year of the observation period and "
        "for the current year, with an exposure of 0 where there was none (§6.6.5).",
    )
    yield as_if.where(as_if["year"].isin(observed) & (as_if["exposure"] > 0)).holds(
        "reporting_threshold",
        as_if["reporting_threshold"].notna(),
        "give the amount from which all losses of {segment} in {year} are listed (§6.6.4).",
    )


@rule("critical", computable=True)
def threshold_below_reporting(case: Evidence) -> Checks:
    """An IE1 modelling threshold is below the largest as-if reporting threshold (§6.6.8.1 (4)), on
    the gross or the netgross basis."""
    as_if, ie1 = case["as_if"], case.settings.ie1
    if not len(as_if) or (ie1.basis == "netgross" and not treaties_are_sound(case)):
        return
    floors = reporting_floors(as_if.frame, case.settings, treaty_rates(case))
    selected = {name: t for name in floors if (t := ie1.segments[name].threshold)}
    rows = settings((f"ie1.segments.{name}.threshold", t) for name, t in selected.items())
    rows = rows.assign(floor=[floors[name] for name in selected])
    yield rows.between(
        "value",
        f"{{value:g}} million is below the largest as-if reporting threshold, {{floor:.10g}} "
        f"million {ie1.basis}, so losses in between are missing and the frequency is too low "
        "(§6.6.8.1 (4)). Raise the threshold, or list smaller losses.",
        high=1 + 1e-9,
        of=rows["floor"] / rows["value"],
    )


@rule("warning")
def loss_outside_period(case: Evidence) -> Checks:
    """A large loss lies outside the observation period, and is left out."""
    losses, period = case["large_losses"], _observed_years(case)
    if len(case["as_if"]):
        yield (
            losses.where(losses["year"] < case.settings.current_year)
            .once_per("year")
            .holds(
                "year",
                losses["year"].isin(period),
                "{value} is outside the observation period, so {event} is left out (§6.6.3). "
                f"Extend {_PERIOD} and as_if, or remove the loss.",
            )
        )


@rule("warning")
def old_observation_period(case: Evidence) -> Checks:
    """The observation period ends before the last year."""
    period, last = _observed_years(case), case.settings.current_year - 1
    yield settings([(_PERIOD, period[-1])] if period else []).between(
        "value",
        f"the observation period ends in {{value}}, not in {last}. Bring it, as_if and "
        "large_losses up to date (§6.6.3).",
        low=last,
    )


@rule("warning")
def no_current_exposure(case: Evidence) -> Checks:
    """An as-if segment with losses has no exposure in the current year, so they add no
    frequency."""
    as_if, losses = case["as_if"], case["large_losses"]
    with_losses = as_if["segment"].isin([*losses["segment"], *losses["frequency_segment"]])
    yield as_if.where(with_losses & (as_if["year"] == case.settings.current_year)).holds(
        "exposure",
        as_if["exposure"] != 0,
        "{segment} has no exposure in {year}, so its losses add no frequency (§6.6.9). Enter the "
        "planned exposure, unless the business is no longer written.",
    )


@rule("warning")
def no_past_exposure(case: Evidence) -> Checks:
    """An as-if segment is new, so the experience gives it no frequency."""
    as_if = case["as_if"]
    observed = as_if["segment"][as_if["year"].isin(_observed_years(case)) & (as_if["exposure"] > 0)]
    current = as_if.where((as_if["year"] == case.settings.current_year) & (as_if["exposure"] > 0))
    yield current.holds(
        "exposure",
        as_if["segment"].isin(observed),
        "{segment} has no exposure in the observation period, so it adds nothing to the IE1 "
        "frequency (§6.6.9). Add its exposure to a segment with a history, or give it scenarios.",
    )


@rule("warning")
def mixed_reporting_thresholds(case: Evidence) -> Checks:
    """The as-if segments of one model segment have different reporting thresholds in one year."""
    as_if = case["as_if"]
    observed = as_if.where(as_if["year"].isin(_observed_years(case)) & (as_if["exposure"] > 0))
    by_year = observed.frame.groupby(["model_segment", "year"])["reporting_threshold"]
    observed = observed.assign(largest=by_year.transform("max"))
    yield observed.once_per("model_segment").holds(
        "reporting_threshold",
        ~(observed["reporting_threshold"] < observed["largest"]),
        "{model_segment} also has a reporting threshold of {largest:g} in {year}. §6.6.6.1 takes "
        "one for an event's whole loss to the model segment: events that are shared among its "
        "as-if segments may be missing. Give the amount from which all such events are listed.",
    )
