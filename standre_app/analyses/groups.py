"""The groups of inputs in an analysis of change, and cases that mix the groups of two others."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from schemas.case import Case
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES


@dataclass(frozen=True)
class Group:
    """What is swapped in one go.

    A table is named whole, or as `table:COMPONENT` for those rows, or as `table.column`. A column,
    or a setting within another group's setting, is swapped wherever both cases have its row or
    segment. A `*` stands for every segment.
    """

    tables: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()


# In the order of swapping. A table or setting that is not named belongs to OTHER.
OTHER = "other inputs"
GROUPS = {
    "market data": Group(("yield_curves", "fx_rates")),
    "reserves": Group(
        ("aer_segments", "aer_reserves", "triangles", "aer_history", "payment_patterns:AER")
    ),
    "plan": Group(
        (
            *("aep_segments", "aep_plan", "aep_history", "payment_patterns:AEP"),
            *("claim_counts", "claim_sizes"),
        )
    ),
    "large losses": Group(("large_losses", "as_if"), ("ie1",)),
    "scenarios": Group(
        (
            *("scenarios", "scenario_programmes", "programmes", "programme_curves"),
            *("layer_experience", "fm_exposures", "emla_shares", "boinj_exposures"),
            *("retrocessionaires", "natr_reserves"),
        ),
        ("scenarios",),
    ),
    "nat cat": Group(("event_losses", "year_losses"), ("nat_cat",)),
    "parameters": Group(
        ("aer_segments.cv", "aer_segments.bf_years", "aep_segments.loss_ratio_sd", "correlations"),
        (
            *("edition", "ie2", "challengers", "ie1.frequency", "ie1.co_occurrence"),
            *(f"ie1.segments.*.{n}" for n in ("threshold", "alpha_initial", "alpha_tail", "cap")),
            "ie1.segments.*.alphas_at",
        ),
    ),
    "retrocession": Group(
        settings=(
            *("retrocession", "inward", "retro_years", "ie1.basis"),
            *("ie1.segments.*.contract_events", "ie1.segments.*.same_date"),
        )
    ),
    "balance sheet and MVM": Group(
        ("balance_sheet", "currency_shares", "cash_flow_patterns"), ("cash_flows", "mvm")
    ),
    OTHER: Group(),
    "simulation settings": Group(settings=("simulation",)),
}
_TABLE_GROUPS = {table: name for name, group in GROUPS.items() for table in group.tables}
_SETTING_GROUPS = {path: name for name, group in GROUPS.items() for path in group.settings}


def table_group(table: str, component: str = "", column: str = "") -> str:
    """The group of a table, or of one of its rows or cells.

    >>> table_group("aer_segments", column="cv"), table_group("payment_patterns", "AEP")
    ('parameters', 'plan')
    """
    names = (f"{table}.{column}", f"{table}:{component}", table)
    return next((_TABLE_GROUPS[name] for name in names if name in _TABLE_GROUPS), OTHER)


def setting_group(path: tuple[str, ...]) -> str:
    """The group that names the longest beginning of a setting's path."""
    general = [*path[:2], "*", *path[3:]] if path[:2] == ("ie1", "segments") else path
    names = (".".join(general[:length]) for length in range(len(path), 0, -1))
    return next((_SETTING_GROUPS[name] for name in names if name in _SETTING_GROUPS), OTHER)


def mixed(before: Case, after: Case, swapped: Collection[str]) -> Case:
    """The case with the groups `swapped` from `after`, and all others from `before`."""
    tables = {name: _table(name, before, after, swapped) for name in INPUT_TABLES}
    # A waiver belongs to the data that it was given for, whichever side they come from.
    waivers = pd.concat([after.tables["waivers"], before.tables["waivers"]])
    tables["waivers"] = waivers.drop_duplicates(
        list(INPUT_TABLES["waivers"].key), ignore_index=True
    )
    plain = _setting((), before.settings.model_dump(), after.settings.model_dump(), swapped)
    return Case(Settings.model_validate(plain | {"gate": {}}), tables)


def in_year(case: Case, current_year: int) -> Case:
    """The same case with every year relabelled, which changes no result.

    The groups of two SST years can then be swapped one by one, as they share a reference date.
    """
    shift = current_year - case.settings.current_year
    tables = {
        name: frame.assign(
            **{
                c.name: frame[c.name] + shift
                for c in INPUT_TABLES[name].columns
                if c.unit == "year"
            }
        )
        for name, frame in case.tables.items()
    }
    plain: dict[str, Any] = case.settings.model_dump() | {"current_year": current_year}
    if period := case.settings.ie1.observation_period:
        plain["ie1"]["observation_period"] = [year + shift for year in period]
    return replace(case, settings=Settings.model_validate(plain), tables=tables)


def _table(name: str, before: Case, after: Case, swapped: Collection[str]) -> pd.DataFrame:
    def source(component: str = "", column: str = "") -> pd.DataFrame:
        return (after if table_group(name, component, column) in swapped else before).tables[name]

    components = sorted(n.partition(":")[2] for n in _TABLE_GROUPS if n.startswith(f"{name}:"))
    if components:
        parts = [source(each)[source(each)["component"] == each] for each in components]
        return pd.concat(parts, ignore_index=True)
    frame, key = source(), list(INPUT_TABLES[name].key)
    for column in (n.partition(".")[2] for n in _TABLE_GROUPS if n.startswith(f"{name}.")):
        other = frame[key].merge(source(column=column), how="left", on=key, indicator=True)
        frame = frame.assign(
            **{column: other[column].where(other["_merge"] == "both", frame[column])}
        )
    return frame


def _setting(path: tuple[str, ...], before: Any, after: Any, swapped: Collection[str]) -> Any:
    own = after if setting_group(path) in swapped else before
    # Only ie1 is shared out among groups. Any other setting moves whole.
    splits = path in ((), ("ie1",)) or (path[:2] == ("ie1", "segments") and len(path) <= 3)
    if not (splits and isinstance(own, Mapping)):
        return own
    return {
        name: _setting((*path, name), before[name], after[name], swapped)
        if name in before and name in after
        else value
        for name, value in own.items()
    }
