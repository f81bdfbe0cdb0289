"""What each company-specific adjustment does to the ES and the MVM (AVO-FINMA Art. 24 para. 5)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

import pandas as pd
from pydantic import ValidationError

from flows.runner.code import code_in
from flows.runner.compute import evaluate
from flows.runner.gate import examine
from flows.runner.tracker import Watcher
from schemas.case import Case
from schemas.settings.case import Settings
from standre.errors import InputError
from standre.prescribed.load import prescribed
from tasks.pipeline.step import Resources
from tasks.report.contents import Contents

ALL = "all together"


class AdjustmentEffect(NamedTuple):
    """The figures with the adjustment, less those without it; or NaN, and the reason for none."""

    es: float
    mvm: float
    refusal: str = ""


def adjustment_effects(
    contents: Contents, resources: Resources, watcher: Watcher
) -> dict[str, AdjustmentEffect]:
    """By the adjustment's name, and for several also under `ALL`.

    Each is a whole calculation with the case's own years and seed, as a run would make it.
    """
    case, store = contents.run.case, contents.run.store
    names = list(contents["adjustments"]["adjustment"])
    groups = {name: [name] for name in names} | ({ALL: list(names)} if len(names) > 1 else {})
    effects = {}
    watcher.task("the model without each adjustment")
    for name, undone in groups.items():
        try:
            standard = reduce(partial(_without, contents), undone, case)
            with store.locked():
                examine(standard, store, code_in(store), look_back=False).ledger.stop_if_barred()
            (es, mvm), (standard_es, standard_mvm) = (
                _es_and_mvm(evaluate(each, store, ("risk", "sst_input"), resources))
                for each in (case, standard)
            )
            effects[name] = AdjustmentEffect(es - standard_es, mvm - standard_mvm)
        except InputError as refusal:
            effects[name] = AdjustmentEffect(math.nan, math.nan, refusal.findings[0].message)
        watcher.batches(len(effects), len(groups))
    return effects


def _without(contents: Contents, case: Case, adjustment: str) -> Case:
    """The case as the standard would have it, in place of a row of the table `adjustments`."""
    group, _, name = adjustment.partition(".")
    if group == "challengers":
        kept = [each for each in case.settings.challengers.selected if each != name]
        return _with_setting(case, ("challengers", "selected"), kept)
    if group == "scenarios" and name in prescribed(case.settings.edition).scenarios:
        return _as_prescribed(case, name)
    if group == "correlations":
        return _with_prescribed_correlations(case, name, contents[f"{name.lower()}_parts"])
    if adjustment.startswith("ie1.segments."):  # A segment's name may have dots.
        segment, _, setting = name.removeprefix("segments.").rpartition(".")
        return _with_setting(case, ("ie1", "segments", segment, setting), None)
    return _with_setting(case, tuple(adjustment.split(".")), None)


def _with_setting(case: Case, path: tuple[str, ...], value: Any) -> Case:
    """None stands for the setting's default."""
    plain = inner = case.settings.model_dump()
    for name in path[:-1]:
        inner = inner.get(name) or {}
    if path[-1] not in inner:
        raise InputError(f"this release does not know how to undo {'.'.join(path)}.")
    if value is None:
        del inner[path[-1]]
    else:
        inner[path[-1]] = value
    try:
        return replace(case, settings=Settings.model_validate(plain))
    except ValidationError as error:
        raise InputError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None


def _as_prescribed(case: Case, code: str) -> Case:
    """With the prescribed return period, or the nearest in its range, and the formula's losses."""
    figures, tables = prescribed(case.settings.edition), dict(case.tables)
    entry = figures.scenarios[code]
    shortest, longest = entry.return_period_range or (entry.return_period or math.nan,) * 2
    for name in ("scenarios", "scenario_programmes"):
        table = tables[name]
        own, periods = table["scenario"] == code, table["return_period"]
        tables[name] = table.assign(
            return_period=periods.mask(own, periods.clip(shortest, longest))
        )
    if code == "HAIL":
        table = tables["scenario_programmes"]
        shares = table["loss_share"].mask(table["scenario"] == code)
        tables["scenario_programmes"] = table.assign(loss_share=shares)
    if code in figures.inflation:
        table = tables["scenarios"]
        tables["scenarios"] = table[table["scenario"] != code].reset_index(drop=True)
        if (case.settings.scenarios.inflation.return_period or 0) > longest:
            case = _with_setting(case, ("scenarios", "inflation", "return_period"), None)
    return replace(case, tables=tables)


def _with_prescribed_correlations(case: Case, component: str, parts: pd.DataFrame) -> Case:
    """Own correlations stay only between segments that share a StandRe segment (§5.8.1)."""
    groups = parts[parts["mean"] > 0].groupby(["lob", "region", "contract_type"])["segment"]
    sharing = [set(segments) for _, segments in groups]
    table = case.tables["correlations"]
    kept = [
        of != component or any({a, b} <= segments for segments in sharing)
        for of, a, b in table[["component", "segment_a", "segment_b"]].to_numpy()
    ]
    return replace(case, tables={**case.tables, "correlations": table[kept].reset_index(drop=True)})


def _es_and_mvm(tables: Mapping[str, pd.DataFrame]) -> tuple[float, float]:
    risk, items = tables["risk"].set_index("scope"), tables["sst_input"].set_index("item")
    return float(risk["es"]["total"]), float(items["value"]["mvm"])
