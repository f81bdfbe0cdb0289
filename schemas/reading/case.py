"""Read a case."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from pydantic import ValidationError

from schemas.case import Case
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError


def case_files(path: Path) -> list[Path]:
    """The files that the case consists of."""
    return [path / "case.yaml", *sorted(path.glob("*.csv"))]


def _plain(node: Any) -> Any:
    if isinstance(node, list):
        return [_plain(child) for child in node]
    if not isinstance(node, dict):
        return node
    rest = {key: _plain(child) for key, child in node.items() if key != "rationale"}
    return rest["value"] if set(rest) == {"value"} else rest


def read_case(path: Path, overrides: Sequence[str] = ()) -> Case:
    """The case in a folder, with `KEY=VALUE` overrides of its settings."""
    if not (path / "case.yaml").is_file():
        raise InputError("there is no case.yaml here.", file=str(path))
    given = _plain(yaml.safe_load((path / "case.yaml").read_text(encoding="utf-8")))
    for override in overrides:
        key, _, value = override.partition("=")
        *parents, last = key.split(".")
        node: Any = given
        for part in parents:
            node = node[int(part)] if isinstance(node, list) else node.setdefault(part, {})
        node[last] = yaml.safe_load(value)
    try:
        settings = Settings.model_validate(given)
    except ValidationError as error:
        raise InputError(
            Finding(e["msg"], table="settings", column=".".join(map(str, e["loc"])))
            for e in error.errors()
        ) from None
    tables = {}
    for name, table in INPUT_TABLES.items():
        file = path / f"{name}.csv"
        texts = {c.name: "str" for c in table.columns if c.kind == "text"}
        rows = pd.DataFrame()
        if file.is_file():
            rows = pd.read_csv(
                file,
                dtype=texts,
                keep_default_na=False,
                na_values=[""],
                float_precision="round_trip",
            )
        frame = table.frame(rows.drop(columns="rationale", errors="ignore"))
        if name == "year_losses" and settings.nat_cat.years:
            frame["weight"] = frame["weight"].fillna(1 / settings.nat_cat.years)
        order = list(dict.fromkeys((*table.key, *frame.columns)))
        frame = frame.assign(file=file.name, row=frame.index + 2, rationale="")
        tables[name] = frame.sort_values(order, ignore_index=True)
    return Case(settings, tables)
