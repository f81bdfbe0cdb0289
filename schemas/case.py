"""A case as it was read: what the gate checks and the steps draw on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from schemas.settings.case import Settings
from standre.errors import Finding

# Beside its table's own columns, each row carries its place and its comment.
PLACE_COLUMNS = ("file", "row", "rationale")


@dataclass(frozen=True)
class Case:
    """Settings and tables, typed, with amounts in millions of the SST currency.

    `tables` has every input table, empty where the case has none, sorted by key and then by its
    other columns, with `PLACE_COLUMNS` at the end, and `converted_from` if a row was in another
    currency. `setting_places` gives the file and row of each dotted setting, and
    `rationales` the text beside it. `findings` are the reader's.
    """

    settings: Settings
    tables: Mapping[str, pd.DataFrame]
    setting_places: Mapping[str, tuple[str, int | None]] = field(default_factory=dict)
    rationales: Mapping[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
