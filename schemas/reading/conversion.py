"""Rows in their own currency, converted with `fx_rates` once all tables are read."""

from collections.abc import Mapping

import pandas as pd

from schemas.currencies import CONVERTED_FROM, scaled
from schemas.reading.report import Report
from schemas.reading.values.rows import refuse_rows
from schemas.settings.case import Settings
from schemas.tables.spec import Table
from standre.errors import Finding

# Release 0.1 passed over a column `currency` in these tables, with a warning.
_ONCE_IGNORED = frozenset(
    {
        *("aer_reserves", "triangles", "aer_history", "aep_plan", "aep_history", "as_if"),
        *("scenarios", "fm_exposures", "boinj_exposures", "retrocessionaires", "natr_reserves"),
        *("event_losses", "year_losses", "balance_sheet", "portfolio"),
    }
)


def converted(
    rows: pd.DataFrame,
    table: Table,
    rates: Mapping[str, float],
    settings: Settings,
    findings: list[Finding],
) -> pd.DataFrame:
    """`rows` in the SST currency, if the table lets each row have its own."""
    column = table.currency_column
    if column is None or not (rows[column] != "").any():
        return rows
    foreign = rows[column].where(rows[column] != settings.sst_currency, "")
    if not (foreign != "").any():
        return rows.assign(**{column: ""})
    if "development" in table.key:
        _refuse_a_change_of_currency(rows, foreign, table, findings)
    _warn_of_blanks(rows, table, column, settings.sst_currency, findings)
    is_known = foreign.isin(list(rates))
    unknown = rows[~is_known]
    messages = "fx_rates has no rate for " + unknown[column] + ". Add it there."
    findings += refuse_rows(unknown, table.name, column, messages)
    rows = rows.assign(**{column: ""}).assign(**{CONVERTED_FROM: foreign})[is_known]
    # A vendor's table, which that release could not read, may have its currency from a setting.
    is_by_setting = getattr(getattr(settings.nat_cat, table.name, None), "currency", None)
    if settings.gate.rule_set == 1 and table.name in _ONCE_IGNORED and not is_by_setting:
        _name_both_readings(rows, table, rates, settings.sst_currency, findings)
    return scaled(table, rows, rates)


def _refuse_a_change_of_currency(
    rows: pd.DataFrame, foreign: "pd.Series[str]", table: Table, findings: list[Finding]
) -> None:
    """Increments were added up before they were converted, and a factor would show the rate."""
    origins = [rows[name] for name in table.key if name != "development"]
    odd = rows[foreign != foreign.groupby(origins).transform("first")].drop_duplicates("segment")
    message = (
        "the cells of one origin differ in their currency. Give them all in one, and name it in "
        "each row: a blank is the SST currency."
    )
    findings += refuse_rows(odd, table.name, "currency", message)


def _warn_of_blanks(
    rows: pd.DataFrame, table: Table, column: str, sst_currency: str, findings: list[Finding]
) -> None:
    """In a history, a currency that is written only in a segment's first row is a common slip."""
    if table.renewal.kind != "extended":
        return
    named = rows[column].where(~rows[column].isin(["", sst_currency]))
    elsewhere = named.groupby(rows[table.renewal.by]).transform("first")
    has_amounts = rows[table.amounts].notna().any(axis=1)
    blank = rows[(rows[column] == "") & elsewhere.notna() & has_amounts]
    if len(blank):
        first = blank.iloc[0]
        Report(table.name, first["file"], findings).note(
            "warning",
            "blank_currency",
            f"{first[table.renewal.by]} has other rows in {elsewhere[blank.index[0]]}, but a blank "
            f"currency is read as {sst_currency} ({len(blank):,} such rows). Name it in each row.",
            first["row"],
            column,
        )


def _name_both_readings(
    rows: pd.DataFrame,
    table: Table,
    rates: Mapping[str, float],
    sst_currency: str,
    findings: list[Finding],
) -> None:
    foreign = rows[(rows[CONVERTED_FROM] != "") & rows[table.amounts].notna().any(axis=1)]
    if foreign.empty:
        return
    first = foreign.iloc[0]
    currency, amount = first[CONVERTED_FROM], first[table.amounts].dropna().iloc[0]
    Report(table.name, first["file"], findings).note(
        "warning",
        "converted_currency",
        f"its amounts are converted by this column: here {amount:.6g} million {currency} count as "
        f"{amount * rates[currency]:.6g} million {sst_currency}. Release 0.1 ignored the column, "
        f"and took them as {amount:.6g} million {sst_currency}. If they are already in "
        f"{sst_currency}, remove or rename the column; if not, set gate.rule_set to 2.",
        first["row"],
        "currency",
    )
