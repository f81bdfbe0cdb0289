"""Changes that are made in Python, in the forms that the reader takes from any user.

A setting becomes an override as for `--set`, and a DataFrame a Parquet file in memory. So they
meet every check that a file does, and the manifest records them.
"""

import json
import os
import re
from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from standre.errors import InputError

_NEEDS_NO_QUOTES = re.compile(r"(?!null$)[a-z]\w*( \w+)*", re.IGNORECASE)


def override(name: str, value: object) -> str:
    """A setting's new value as `KEY=VALUE`.

    >>> override("inward.QS", {"segments": ["motor, UK"], "share": 0.5, "premium": None})
    'inward.QS={segments: ["motor, UK"], share: 0.5, premium: null}'
    """
    try:
        return f"{name}={as_yaml(value)}"
    except InputError as error:
        raise error.at(table="settings", column=name) from None


def by_dotted_name(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Settings under the names that `override` takes. A list of plain values is one setting.

    >>> by_dotted_name({"inward": [{"segments": ["motor", "fire"]}], "gate": {}})
    {'inward.0.segments': ['motor', 'fire'], 'gate': {}}
    """
    found: dict[str, Any] = {}
    for name, value in settings.items():
        if isinstance(value, list) and any(isinstance(each, dict) for each in value):
            value = dict(enumerate(value))
        if isinstance(value, dict) and value:
            found |= by_dotted_name(value, f"{prefix}{name}.")
        else:
            found[f"{prefix}{name}"] = copy(value)
    return found


def as_yaml(value: object) -> str:
    """A value on one line, as the reader takes it."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int | float):
        # A fourth decimal keeps 1.234 from looking like a thousand under a decimal comma.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    if isinstance(value, str | os.PathLike):
        text = os.fspath(value)
        return text if _NEEDS_NO_QUOTES.fullmatch(text) else json.dumps(text, ensure_ascii=False)
    if isinstance(value, Mapping):
        entries = (f"{as_yaml(key)}: {as_yaml(each)}" for key, each in value.items())
        return f"{{{', '.join(entries)}}}"
    if isinstance(value, Iterable) and not isinstance(value, bytes | pd.DataFrame):
        return f"[{', '.join(map(as_yaml, value))}]"
    raise InputError(
        f"the type {type(value).__name__} is no value. Give a number, text, list or dict."
    )


def as_parquet(name: str, table: object) -> bytes:
    """A DataFrame as a file. Its index is among the columns if it has a name."""
    if not isinstance(table, pd.DataFrame):
        message = f"give a DataFrame, or None to remove the table, not a {type(table).__name__}."
        raise InputError(message, table=name)
    named = [level for level in table.index.names if level is not None and level not in table]
    frame = table.reset_index(level=named) if named else table
    columns = [_column(values) for _, values in frame.items()]
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(columns, names=[str(heading) for heading in frame.columns]), sink)
    return bytes(sink.getvalue())


def _column(values: "pd.Series[str]") -> pa.Array:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        # Text among numbers. The reader then names the cell that is at fault.
        cells = zip(values, values.isna(), strict=True)
        return pa.array([None if is_blank else _as_text(cell) for cell, is_blank in cells])


def _as_text(cell: object) -> str:
    return as_yaml(cell) if isinstance(cell, float) else str(cell)
