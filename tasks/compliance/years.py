"""Accident and underwriting years (§2.12.1.2)."""

from schemas.tables.inputs.attritional import AepHistoryRow, AepPlanRow
from tasks.pipeline.step import Inputs

# The standard says "significantly less new business" and gives no figure.
_MOST_DECLINE = 0.25


def check_years(inputs: Inputs) -> None:
    stated = inputs.settings.attritional
    years = stated.years or "accident"
    if stated.history_years not in (None, years) and len(inputs["aep_history"]):
        inputs.warn(
            "mixed_years",
            f"the model is by {years} year and aep_history by {stated.history_years} year. "
            "§2.12.1.2 asks for an estimate of how material that is: give it in a waiver.",
            table="settings",
            column="attritional.history_years",
        )
    history = inputs.rows(AepHistoryRow, year=inputs.settings.current_year - 1)
    before = sum(row.premium for row in history)
    planned = sum(row.premium for row in inputs.rows(AepPlanRow))
    if years == "underwriting" and planned < (1 - _MOST_DECLINE) * before:
        inputs.warn(
            "underwriting_years_understate",
            f"the premium falls from {before:.4g} to {planned:.4g}. By underwriting year, last "
            "year's larger unearned business then counts as reserves, which may understate the "
            "risk (§2.12.1.2). Model by accident year, or show in a waiver that it is immaterial.",
            table="settings",
            column="attritional.years",
        )
