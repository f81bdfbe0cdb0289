"""The nat cat component (§2.11)."""

from schemas.gate.checks import settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule

_ROUNDING = 1e-6


@rule("critical")
def nat_cat_source(case: Evidence) -> Checks:
    """An NE segment has no losses, or has them both from a frequency model and from rows."""
    segments = case.settings.nat_cat.segments
    tabled = {*case["event_losses"]["segment"].unique(), *case["year_losses"]["segment"].unique()}
    modelled = {name for name, segment in segments.items() if segment.frequency is not None}
    rows = settings((f"nat_cat.segments.{name}", name) for name in segments)
    yield rows.holds(
        "value",
        rows["value"].isin(tabled | modelled),
        "{value} has no losses. Give it rows in event_losses or year_losses, an ORD file, or a "
        "frequency, threshold and alphas.",
    )
    yield rows.holds(
        "value",
        ~rows["value"].isin(tabled & modelled),
        "{value} has a frequency model and rows of losses too, which would count it twice. Keep "
        "one of them.",
    )


@rule("critical")
def event_rate(case: Evidence) -> Checks:
    """The rows of one event in `event_losses` differ in rate."""
    message = "{event} has a rate of {value:g} here and of {other:g} in another row. Give one."
    yield case["event_losses"].agree("rate", ["source", "event"], message)


@rule("critical")
def event_above_maximum(case: Evidence) -> Checks:
    """An event's mean loss is above its `max_loss`."""
    rows = case["event_losses"]
    room = rows["max_loss"] * (1 + _ROUNDING) - rows["amount"]
    message = "{value:g} million is below the mean loss, {amount:g} million. Correct one of them."
    yield rows.between("max_loss", message, low=0, of=room)


@rule("critical", computable=True)
def event_deviation(case: Evidence) -> Checks:
    """No loss from 0 to `max_loss` has an event's mean and `sd`. If waived, the sd is lowered."""
    rows = case["event_losses"].once_per("source")
    room = (rows["max_loss"] - rows["amount"]).where(rows["amount"] != 0, 0.0)
    rows = rows.assign(widest=(rows["amount"] * room).clip(lower=0) ** 0.5)
    yield rows.where(room >= 0).between(
        "sd",
        "this mean and max_loss allow an sd of at most {widest:.6g} million, not {value:g}. Check "
        "the three.",
        high=1.0005,  # Models round an all-or-nothing loss, which is right at the bound.
        of=rows["sd"] / rows["widest"],
    )


@rule("critical")
def year_weight(case: Evidence) -> Checks:
    """A simulated year has no weight or two, or the years of a source weigh more than 1."""
    rows = case["year_losses"]
    message = "give nat_cat.years, the number of simulated years, or each year's weight."
    yield rows.once_per("source").holds("weight", rows["weight"].notna(), message)
    rows = rows.where(rows["weight"].notna())
    message = (
        "year {year} has a weight of {value:g} here and of {other:g} in another row. Give one."
    )
    yield rows.agree("weight", ["source", "year"], message)
    years = rows.where(~rows.frame.duplicated(["source", "year"]))
    yield years.totals("weight", "source").between(
        "weight",
        "the years with losses have a probability of {value:.9g} in all, which is above 1. Check "
        "nat_cat.years and the weights.",
        high=1 + _ROUNDING,
    )
