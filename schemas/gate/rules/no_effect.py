"""Input that the calculation will not use."""

from collections.abc import Callable, Iterator

from schemas.gate.checks import Check, settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.gate.rules.scenarios import listed_codes
from schemas.gate.rules.treaties import treaty_terms
from schemas.terms import listed_treaties
from schemas.thresholds import observation_period
from standre.balance_sheet.positions import SHORT_TERM

# Looks for one kind of input that has no effect, or is spare.
Part = Callable[[Evidence], Iterator[Check]]


def _without_history(case: Evidence) -> Iterator[Check]:
    """Options of a benchmark, for a segment that has no data for one."""
    developed = case["triangles"].distinct("segment")
    history, reserves, premiums = case["aer_history"], case["aer_segments"], case["aep_segments"]
    message = "{segment} has no triangle, so this is not used. Add the triangle, or remove this."
    known = history.where(history["segment"].isin(reserves["segment"])).once_per("segment")
    yield known.holds("segment", history["segment"].isin(developed), message)
    undeveloped = reserves.where(~reserves["segment"].isin(developed))
    for column in ("bf_years", "outside_volume"):
        yield undeveloped.holds(column, reserves[column].isna(), message)
    yield premiums.where(~premiums["segment"].isin(case["aep_history"].distinct("segment"))).holds(
        "outside_volume",
        premiums["outside_volume"].isna(),
        "{segment} has no aep_history, so this is not used. Add the history, or remove this.",
    )


def _in_as_if(case: Evidence) -> Iterator[Check]:
    """Years after the current one, and a severity factor for the current one."""
    as_if, now = case["as_if"].once_per("segment"), case.settings.current_year
    message = "{value} is after the current year, so it is not used. Check current_year."
    yield as_if.holds("year", as_if["year"] <= now, message)
    yield as_if.where(as_if["year"] == now).holds(
        "severity_factor",
        as_if["severity_factor"] == 1,
        "the factor of the current year is 1, so {value:g} is not used. Give each earlier year's "
        "factor to the current year, not an index.",
    )


def _in_scenarios(case: Evidence) -> Iterator[Check]:
    """A scenario that is declared not applicable, and is calculated all the same."""
    named = listed_codes(case, "not_applicable")
    given = [*case["scenarios"]["scenario"], *case["scenario_programmes"]["scenario"]]
    formulas = {
        "FM": "fm_exposures",
        "EMLA": "emla_shares",
        "BOINJ": "boinj_exposures",
        "RETROR": "retrocessionaires",
        "NATR": "natr_reserves",
    }
    given += [code for code, table in formulas.items() if len(case[table])]
    yield named.holds(
        "value",
        ~named["value"].isin([*given, *case.prescribed.inflation]),
        "{value} is calculated, so it counts although it is listed here. Remove it here, or remove "
        "its input.",
    )


def _in_treaties(case: Evidence) -> Iterator[Check]:
    """A treaty without a share, and a retro year without a treaty."""
    shares = treaty_terms(case, lambda treaty: [("share", treaty.share)])
    message = "{treaty} has a share of 0, so it pays nothing. Give its share, or remove it."
    yield shares.holds("value", shares["value"] > 0, message)
    years = settings((f"retro_years.shares.{n}", n) for n in case.settings.retro_years.shares)
    yield years.holds(
        "value",
        years["value"].isin([treaty.retro_year for _, treaty in listed_treaties(case.settings)]),
        "no treaty has the retro_year {value}. Name it in its treaties, or remove it.",
    )


def _in_contract_events(case: Evidence) -> Iterator[Check]:
    """Contract events without a layer, and annual shares without an annual treaty."""
    ie1, treaties = case.settings.ie1, [treaty for _, treaty in listed_treaties(case.settings)]
    # On the netgross basis, a layer has met IE1's scenarios before the aggregation.
    in_aggregation = [t for t in treaties if not (t.per_event and ie1.basis == "netgross")]
    seeing_events = [t for t in in_aggregation if t.sees_events]
    yield settings(
        (f"ie1.segments.{name}.contract_events", name)
        for name, segment in ie1.segments.items()
        if max(segment.contract_events) > 1
        and not any(t.covers(name, segment.aep_segment) for t in seeing_events)
    ).never(
        "value",
        "contract events count only for an xol in the aggregation, and {value} has none: it needs "
        "one, and ie1.basis: gross. Otherwise remove this.",
    )
    annual = {treaty.retro_year for treaty in treaties if not treaty.per_event}
    shares = case.settings.retro_years.annual_shares
    yield settings((f"retro_years.annual_shares.{n}", n) for n in shares if n not in annual).never(
        "value", "no quota share or stop loss has the retro_year {value}. Remove this."
    )


def _in_co_occurrence(case: Evidence) -> Iterator[Check]:
    """A prior for the co-occurrence of a single segment."""
    options = case.settings.ie1.co_occurrence
    given = {"prior_weight": options.prior_weight, "prior": options.prior == "uniform" or None}
    if len(case.settings.ie1.segments) < 2:
        rows = settings((f"ie1.co_occurrence.{name}", value) for name, value in given.items())
        yield rows.never("value", "this needs two IE1 model segments or more. Remove it.")


def _without_scenarios(case: Evidence) -> Iterator[Check]:
    """A layer on the netgross basis, with no scenario to apply it to."""
    ie1, scenarios = case.settings.ie1, case["scenarios"]
    computed = len(case["large_losses"]) or len(case["programmes"])
    unnetted = (scenarios["component"] == "IE1") & scenarios["net"].isna()
    nat_cat = set(case.settings.nat_cat.segments)
    if ie1.basis == "netgross" and not (computed or unnetted.any()):
        yield treaty_terms(
            case,
            lambda t: [("segments", 1)] if t.per_event and {*t.segments} - nat_cat else [],
        ).never(
            "value",
            "on the netgross basis {treaty} applies to IE1's scenarios, and there is none for it. "
            "The selections are taken as net of it; if they are not, set ie1.basis: gross.",
        )


def _in_aep_amounts(case: Evidence) -> Iterator[Check]:
    """An amount to take out of a history that is not named."""
    losses = case["large_losses"].once_per()
    message = "without an aep_segment nothing is taken out of a history. Name it, or remove this."
    unassigned = losses.where(losses["aep_segment"] == "")
    yield unassigned.holds("aep_amount", losses["aep_amount"].isna(), message)


def _in_nat_cat(case: Evidence) -> Iterator[Check]:
    """A number of simulated years, without any."""
    if not len(case["year_losses"]):
        message = "there are no year_losses for this to apply to. Add them, or remove this."
        yield settings([("nat_cat.years", case.settings.nat_cat.years)]).never("value", message)


def _in_cash_flows(case: Evidence) -> Iterator[Check]:
    """Options of the cash flows, without a balance sheet."""
    if not len(case["balance_sheet"]):
        message = "without balance_sheet there are no cash flows, so this is not used. Add it."
        for table in ("currency_shares", "cash_flow_patterns"):
            yield case[table].once_per().never("share", message)
        factors = vars(case.settings.cash_flows).items()
        yield settings((f"cash_flows.{n}", value) for n, value in factors).never("value", message)


@rule(
    "warning",
    each=(
        _without_history,
        _in_as_if,
        _in_aep_amounts,
        _in_scenarios,
        _in_treaties,
        _in_contract_events,
        _in_co_occurrence,
        _without_scenarios,
        _in_nat_cat,
        _in_cash_flows,
    ),
)
def no_effect(case: Evidence, part: Part) -> Checks:
    """An input looks meant to move the result but cannot, such as `bf_years` without a triangle or
    a retro year without a treaty."""
    yield from part(case)


def _spare_years(case: Evidence) -> Iterator[Check]:
    as_if, now = case["as_if"].once_per(), case.settings.current_year
    yield as_if.where(as_if["year"] < now).holds(
        "year",
        as_if["year"].isin(observation_period(as_if.frame, case.settings)),
        "{value} is outside ie1.observation_period, so this row is not used.",
    )
    message = "the current year has no losses yet, so its reporting threshold is not used."
    current = as_if.where(as_if["year"] == now)
    yield current.holds("reporting_threshold", as_if["reporting_threshold"].isna(), message)


def _spare_prices(case: Evidence) -> Iterator[Check]:
    rows = case["programmes"].once_per("programme")
    with_curve = rows["programme"].isin(case["programme_curves"]["programme"])
    yield rows.where(with_curve | (rows["kind"] == "quota_share")).holds(
        "expected_loss",
        rows["expected_loss"].isna(),
        "this is not used: the tower is fitted to layers, and only without a programme_curves row.",
    )


def _spare_cells(case: Evidence) -> Iterator[Check]:
    positions, events = case["balance_sheet"], case["event_losses"].once_per()
    yield positions.where(positions["position"].isin(list(SHORT_TERM))).holds(
        "earned_share",
        positions["earned_share"].isna(),
        "{position} is due within the year, so its earned share is not used (§8.2.5.4).",
    )
    message = "without an sd the loss is certain, so max_loss is not used."
    yield events.where(events["sd"].isna()).holds("max_loss", events["max_loss"].isna(), message)


def _spare_net(case: Evidence) -> Iterator[Check]:
    if case.settings.ie1.basis == "gross":
        rows = case["scenarios"].once_per()
        message = "ie1.basis is gross, so the net severity of an IE1 scenario is only listed."
        yield rows.where(rows["component"] == "IE1").holds("net", rows["net"].isna(), message)


@rule("info", each=(_spare_years, _spare_prices, _spare_cells, _spare_net))
def not_used(case: Evidence, part: Part) -> Checks:
    """An input is spare, such as an as-if year outside the observation period."""
    yield from part(case)
