"""Reads a reference case, which is clean CSV and YAML."""

import csv
from pathlib import Path

import yaml

CASES = Path(__file__).parents[1] / "cases"

KNOWN_COLUMNS = {
    "aep_history": "segment year premium loss_ratio",
    "aep_plan": "segment lob region contract_type premium loss_ratio",
    "aep_segments": "segment currency model_segment loss_ratio_sd",
    "aer_history": "segment origin prior_ultimate paid_to_date",
    "aer_reserves": "segment lob region contract_type best_estimate",
    "aer_segments": "segment currency bf_years cv",
    "as_if": "segment model_segment year severity_factor exposure reporting_threshold",
    "balance_sheet": "position amount earned_share",
    "fx_rates": "currency rate",
    "large_losses": "event year reporting_year segment amount",
    "payment_patterns": "component segment year share",
    "scenarios": "scenario component return_period segment gross net",
    "triangles": "segment origin development cumulative",
    "yield_curves": "currency term rate",
}
KNOWN_SETTINGS = {
    "": "format company current_year sst_currency expected_result simulation ie1 ie2 "
    "retrocession mvm",
    "ie1": "basis frequency observation_period segments",
    "ie1.segments": "aep_segment threshold alpha_initial alpha_tail",
    "ie2": "frequency threshold alpha_initial alpha_tail",
    "retrocession": "name kind segments share attachment cover aggregate_deductible premium "
    "reinstatements",
    "mvm": "urr",
}


class Case:
    def __init__(self, folder):
        self.settings = yaml.safe_load((folder / "case.yaml").read_text("utf-8"))
        self.tables = {path.stem: _read_rows(path) for path in folder.glob("*.csv")}
        self._refuse_the_unknown()

    def rows(self, table, **matching):
        """The rows of a table that have these values."""
        return [row for row in self.tables.get(table, []) if matching.items() <= row.items()]

    def row(self, table, **matching):
        (row,) = self.rows(table, **matching)
        return row

    def spot_rate(self, currency, term):
        """The cases give every whole term up to their last, and the curve is flat after it."""
        rates = {row["term"]: row["rate"] for row in self.rows("yield_curves", currency=currency)}
        return rates[min(max(term, 1), max(rates))]

    def discount(self, currency, term):
        return (1 + self.spot_rate(currency, term)) ** -term

    def _refuse_the_unknown(self):
        settings = self.settings
        sections = [("", settings)]
        sections += [(name, settings.get(name, {})) for name in ("ie1", "ie2", "mvm")]
        sections += [("ie1.segments", each) for each in settings["ie1"]["segments"].values()]
        sections += [("retrocession", each) for each in settings.get("retrocession", [])]
        given = [(name, keys, KNOWN_SETTINGS[name]) for name, keys in sections]
        given += [
            (name, rows[0], KNOWN_COLUMNS.get(name, "")) for name, rows in self.tables.items()
        ]
        for name, keys, known in given:
            if unknown := set(keys) - set(known.split()):
                raise NotImplementedError(f"{name}: {', '.join(sorted(unknown))}")
        if settings["ie1"]["basis"] != "gross":
            raise NotImplementedError("ie1: the netgross basis")


def _read_rows(path):
    def value(text):
        for number in (int, float):
            try:
                return number(text)
            except ValueError:
                continue
        return text or None

    with path.open(encoding="utf-8", newline="") as file:
        return [{name: value(text) for name, text in row.items()} for row in csv.DictReader(file)]
