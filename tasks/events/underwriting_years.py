"""The year of the AEP history from which a large loss is taken out (§2.12.1.2, §5.5.5)."""

from typing import Any

import pandas as pd

from tasks.pipeline.step import Inputs


def history_years(inputs: Inputs, losses: pd.DataFrame) -> "pd.Series[Any]":
    """For rows of large_losses, the year in which aep_history holds each."""
    stated = inputs.settings.attritional
    years = stated.history_years or stated.years
    underwritten = losses["underwriting_year"].fillna(losses["year"])
    earlier, blank = underwritten != losses["year"], losses["underwriting_year"].isna()

    def warn(rule: str, rows: pd.DataFrame, message: str) -> None:
        key = {name: rows[name].iloc[0] for name in ("event", "segment")}
        inputs.warn(rule, message, table="large_losses", key=key, column="underwriting_year")

    if years == "accident":
        if earlier.any():
            inputs.note(
                "underwriting_year_unused",
                "aep_history is by accident year, so the losses leave it in their year of "
                "occurrence, whatever their underwriting year.",
                table="large_losses",
                column="underwriting_year",
            )
        return losses["year"]
    if years is None and earlier.any():
        warn(
            "years_not_stated",
            losses[earlier],
            "this loss is taken out of its underwriting year in aep_history, but the case does not "
            "say that it is by underwriting year. State attritional.years (§2.12.1.2).",
        )
    if years == "underwriting" and blank.any():
        warn(
            "no_underwriting_year",
            losses[blank],
            f"aep_history is by underwriting year, but {blank.sum()} of the losses to be taken out "
            "have none, so their year of occurrence stands in. A loss that leaves the wrong year "
            "distorts the CV (§5.5.5). Give each its underwriting year.",
        )
    return underwritten
