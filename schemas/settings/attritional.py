"""The years by which the attritional components are cut (§2.12.1)."""

from typing import Literal

from schemas.settings.base import Section

Years = Literal["accident", "underwriting"]


class Attritional(Section):
    years: Years | None = None
    """Whether AER and AEP are prior and current accident years, as in the standard, or underwriting
    years, as §2.12.1.2 allows. Left out, accident years."""
    history_years: Years | None = None
    """Those of aep_history, where they are not the model's. §2.12.1.2 asks that this be said."""
