"""The large losses make most of the tail. Are they all there, and at their full size?"""

from collections.abc import Iterator

import numpy as np

from schemas.basis import BASIS_SETTINGS, Basis
from schemas.terms import TREATY_RATES
from schemas.thresholds import PERIOD_SETTINGS, observation_period
from tasks.consistency.comparison import Comparison, Volumes, at_cell, at_setting
from tasks.pipeline.step import Inputs

LARGE_LOSS_TABLES = ("as_if_parts", "scenario_parts", "programme_fits", TREATY_RATES)
LARGE_LOSS_SETTINGS = (*BASIS_SETTINGS, *PERIOD_SETTINGS)

# A period of this length is long enough, however old the company is.
_ENOUGH_YEARS = 10
# Several contract events may rightly leave somewhat less of a loss than one does.
_LEAST_OF_CALCULATED_NET = 0.6
# One event can hit many programmes, so it takes several losses that dwarf the largest of them.
_SEVERAL_LOSSES, _TIMES_LARGEST_PROGRAMME = 3, 3.0


def observed_years(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """A period that starts after a bad year leaves no trace of that year."""
    as_if, history = inputs["as_if"], inputs["aep_history"]
    period = observation_period(as_if, inputs.settings)
    observed = len(set(as_if["year"][as_if["exposure"] > 0]).intersection(period))
    written = history["year"][history["premium"] > 0].nunique()
    if observed and written:
        yield Comparison(
            "short_observation_period",
            "years of large losses",
            "the years of aep_history",
            observed,
            written,
            f"the large losses are those of {observed} years, but aep_history has premium in "
            f"{written}. The period must be as long as reasonably possible (§6.6.3): add the other "
            "years to as_if and large_losses, or say in a waiver why they cannot be used.",
            at_setting("ie1.observation_period"),
            least=min(written, _ENOUGH_YEARS),
        )


def given_nets(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """A given net prevails over the layers, so one from an older programme would pass unseen."""
    if inputs.settings.ie1.basis != "netgross":
        return
    basis = Basis.of(inputs.settings, inputs[TREATY_RATES])
    for source, table, key in (
        ("as_if_parts", "large_losses", "event"),
        ("scenario_parts", "scenarios", "scenario"),
    ):
        parts = inputs[source]
        parts = parts[parts["observation"].isin(parts["observation"][parts["net"].notna()])]
        if parts.empty:
            continue
        # By loss, at the date at which the layers leave least of it.
        given, calculated = (
            basis.scenarios(each)
            .groupby(["observation", "scenario"])["severity"]
            .sum()
            .groupby("observation")
            .min()
            for each in (parts, parts.assign(net=np.nan))
        )
        least = (_LEAST_OF_CALCULATED_NET * calculated).clip(upper=calculated - volumes.immaterial)
        name, others = str((least - given).idxmax()), int((given < least).sum()) - 1
        yield Comparison(
            "net_below_treaties",
            f"given net of {name} in {table}",
            "what the layers leave of it",
            given[name],
            calculated[name],
            f"{name} is given as {given[name]:.4g} net, at this year's values, but the current "
            f"layers leave {calculated[name]:.4g} of it (§6.6.7). Leave net blank, and give its "
            "contract_events; or say in a waiver what else reduces it."
            + f" The same holds of {others} more."
            * (others > 0),
            at_cell(table, "net", **{key: name}),
            least=max(least[name], 0.0),
        )


def largest_programme(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The portfolio scenarios, and those computed from programmes, are only as large as these."""
    losses = inputs["as_if_parts"].groupby("observation")["amount"].sum().nlargest(_SEVERAL_LOSSES)
    if len(losses) == _SEVERAL_LOSSES and len(inputs["programme_fits"]):
        largest, loss = float(inputs["programme_fits"]["maximal_loss"].max()), float(losses.min())
        yield Comparison(
            "programmes_below_losses",
            "largest loss to one programme",
            "the third largest as-if loss",
            largest,
            loss,
            f"no programme can cost more than {largest:.4g}, but {_SEVERAL_LOSSES} as-if losses "
            f"are {loss:.4g} or more. Check that the largest programmes are listed, with their "
            "covers at 100% and the company's shares (§6.8.2).",
            at_cell("programmes", "cover"),
            least=loss / _TIMES_LARGEST_PROGRAMME,
        )
