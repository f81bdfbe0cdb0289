"""The groups of inputs in an analysis of change, and cases that mix the groups of two others.

A table or column declares its group as its `subject`. Those of the settings are listed here.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from schemas.case import Case
from schemas.currencies import at_rates, rates_of
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES

OTHER = "other inputs"
_MARKET = ("exchange rates", "interest rates")
# A table of this subject is split by its column `component`.
_BY_COMPONENT, _COMPONENT_GROUPS = "reserves or plan", {"AER": "reserves", "AEP": "plan"}
# Each group's settings, in the order of swapping. A `*` stands for every segment. A setting within
# another group's setting is swapped wherever both cases have its segment.
GROUPS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_MARKET, ()),
    "reserves": (),
    "plan": (),
    "large losses": ("ie1",),
    "scenarios": ("scenarios",),
    "nat cat": ("nat_cat",),
    "parameters": (
        *("edition", "ie2", "challengers", "ie1.frequency", "ie1.co_occurrence"),
        *(f"ie1.segments.*.{n}" for n in ("threshold", "alpha_initial", "alpha_tail", "cap")),
        "ie1.segments.*.alphas_at",
    ),
    "retrocession": (
        *("retrocession", "inward", "retro_years", "ie1.basis", "result.commissions"),
        *("ie1.segments.*.contract_events", "ie1.segments.*.same_date"),
    ),
    "expected result": ("expected_result", "result"),
    "balance sheet and MVM": ("cash_flows", "mvm"),
    "other risks and capital": ("sst",),
    OTHER: (),
    "simulation settings": ("simulation", "cross_check"),
}
_SETTING_GROUPS = {path: name for name, paths in GROUPS.items() for path in paths}


def table_group(table: str, component: str = "", column: str = "") -> str:
    """The group of a table, or of one of its rows or cells.

    >>> table_group("aer_segments", column="cv"), table_group("payment_patterns", "AEP")
    ('parameters', 'plan')
    """
    declared = INPUT_TABLES[table]
    own = next((each.subject for each in declared.columns if each.name == column), "")
    subject = own or declared.subject or OTHER
    return _COMPONENT_GROUPS[component] if subject == _BY_COMPONENT else subject


def setting_group(path: tuple[str, ...]) -> str:
    """The group that names the longest beginning of a setting's path."""
    general = [*path[:2], "*", *path[3:]] if path[:2] == ("ie1", "segments") else path
    names = (".".join(general[:length]) for length in range(len(path), 0, -1))
    return next((_SETTING_GROUPS[name] for name in names if name in _SETTING_GROUPS), OTHER)


def mixed(before: Case, after: Case, swapped: Collection[str]) -> Case:
    """The case with the groups `swapped` from `after`, and all others from `before`.

    Amounts in their own currency are converted at its exchange rates, whichever side they are from.
    """
    rates = rates_of(_table("fx_rates", before, after, swapped), after.settings.sst_currency)
    before, after = at_rates(before, rates), at_rates(after, rates)
    tables = {name: _table(name, before, after, swapped) for name in INPUT_TABLES}
    # A waiver belongs to the data that it was given for, whichever side they come from.
    waivers = pd.concat([after.tables["waivers"], before.tables["waivers"]])
    tables["waivers"] = waivers.drop_duplicates(
        list(INPUT_TABLES["waivers"].key), ignore_index=True
    )
    # A company's own limits are set for one year's figures, and a mixture is no such year.
    tables["own_expectations"] = after.tables["own_expectations"].head(0)
    plain = _setting((), before.settings.model_dump(), after.settings.model_dump(), swapped)
    return Case(Settings.model_validate(plain | {"gate": {}}), tables)


def in_year(case: Case, current_year: int) -> Case:
    """The same case with every year relabelled, which changes no result.

    The groups of two SST years can then be swapped one by one, as they share a reference date.
    """
    shift = current_year - case.settings.current_year
    tables = dict(case.tables)
    for name, frame in case.tables.items():
        # A table without years stays the same object, whose digest the store knows.
        if years := [column.name for column in INPUT_TABLES[name].columns if column.unit == "year"]:
            tables[name] = frame.assign(**{column: frame[column] + shift for column in years})
    plain: dict[str, Any] = case.settings.model_dump() | {"current_year": current_year}
    if period := case.settings.ie1.observation_period:
        plain["ie1"]["observation_period"] = [year + shift for year in period]
    return replace(case, settings=Settings.model_validate(plain), tables=tables)


def with_attritional_history(case: Case, taken_out: "pd.Series[float]") -> Case:
    """The case with a history from which no large loss is left to take out (§5.5.5).

    `taken_out` has their part of the loss ratio, by segment and year.
    """
    history, losses = case.tables["aep_history"], case.tables["large_losses"]
    parts = taken_out.reindex(pd.MultiIndex.from_frame(history[["segment", "year"]]))
    ratios = (history["loss_ratio"] - parts.fillna(0.0).to_numpy()).clip(lower=0)
    tables = {
        "aep_history": history.assign(loss_ratio=ratios),
        "large_losses": losses.assign(aep_segment="", aep_amount=float("nan")),
    }
    return replace(case, tables={**case.tables, **tables})


def _table(name: str, before: Case, after: Case, swapped: Collection[str]) -> pd.DataFrame:
    def source(component: str = "", column: str = "") -> pd.DataFrame:
        return (after if table_group(name, component, column) in swapped else before).tables[name]

    table = INPUT_TABLES[name]
    if table.subject == _BY_COMPONENT:
        parts = [source(c)[source(c)["component"] == c] for c in sorted(_COMPONENT_GROUPS)]
        return pd.concat(parts, ignore_index=True)
    frame, key = source(), list(table.key)
    if table.subject in _MARKET:
        # A currency that only one side has keeps its data, or no mixture could do without it.
        both = pd.concat([before.tables[name], after.tables[name]])
        rest = both[~both["currency"].isin(frame["currency"])]
        return pd.concat([frame, rest]).sort_values(key, ignore_index=True) if len(rest) else frame
    for column in (each.name for each in table.columns if each.subject):
        if source(column=column) is source():
            continue
        other = frame[key].merge(source(column=column), how="left", on=key, indicator=True)
        frame = frame.assign(
            **{column: other[column].where(other["_merge"] == "both", frame[column])}
        )
    return frame


def _setting(path: tuple[str, ...], before: Any, after: Any, swapped: Collection[str]) -> Any:
    own = after if setting_group(path) in swapped else before
    # Only ie1 and result are shared out among groups. Any other setting moves whole.
    splits = path in ((), ("ie1",), ("result",))
    splits |= path[:2] == ("ie1", "segments") and len(path) <= 3
    if not (splits and isinstance(before, Mapping) and isinstance(after, Mapping)):
        return own
    return {
        name: _setting((*path, name), before[name], after[name], swapped)
        if name in before and name in after
        else value
        for name, value in own.items()
    }
