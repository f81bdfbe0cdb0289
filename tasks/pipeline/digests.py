"""SHA-256 of files, plain values and the content of tables."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from schemas.case import PLACE_COLUMNS


def of_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def of_value(value: Any) -> str:
    """The digest of what JSON can hold, whatever the order of its mappings.

    >>> of_value({"a": 1, "b": 2}) == of_value({"b": 2, "a": 1})
    True
    """
    return of_bytes(json.dumps(value, sort_keys=True).encode())


def of_result(frame: pd.DataFrame) -> str:
    """The digest of a table's names and values, the same under every version of pandas."""
    digest = hashlib.sha256()
    for name, values in frame.items():
        if values.dtype.kind == "f":
            numbers = values.to_numpy()
            # A missing number has many bit patterns.
            data = np.where(np.isnan(numbers), np.nan, numbers).astype("<f8").tobytes()
        else:
            data = json.dumps([None if v is pd.NA else v for v in values.tolist()]).encode()
        digest.update(json.dumps([name, len(data)]).encode() + data)
    return digest.hexdigest()


def of_input(frame: pd.DataFrame) -> str:
    """The same for an input table, leaving out where its rows stood and the comments on them."""
    return of_result(frame.drop(columns=list(PLACE_COLUMNS), errors="ignore"))
