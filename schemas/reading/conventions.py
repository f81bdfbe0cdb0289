"""What a case's settings say about how its tables are written."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Conventions:
    """These are taken from the settings one by one, so that a fault elsewhere in the settings does
    not hide the faults of the tables. Without a `current_year`, triangles are only checked.
    """

    unit: str = "millions"
    decimal_mark: str | None = None
    current_year: int | None = None
    sst_currency: str = ""
    code_page: str = ""
    compounding: str = "annual"
    headings: Mapping[str, str] = field(default_factory=dict)
    """What each of the case's own headings stands for, by its folded form."""
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By column, the label that each of the case's own codes stands for."""
    unit_remedy: str = "Check the setting amounts_in, which holds for the whole case."
    """What to do about a file that speaks of another unit."""
