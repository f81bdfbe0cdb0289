"""All tables of a case, from its files and from the few settings that bear on reading them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.currencies import rates_of
from schemas.reading import limits
from schemas.reading.conventions import Conventions
from schemas.reading.conversion import converted
from schemas.reading.files.sources import Sources
from schemas.reading.nat_cat.named_files import add_named_files
from schemas.reading.nat_cat.own_years import with_occurrences
from schemas.reading.nat_cat.vendor_tables import read_vendor_tables
from schemas.reading.nat_cat.weights import with_weights
from schemas.reading.own_names import Spellings, defined_in, tables_respelt
from schemas.reading.settings.model import ReadSettings
from schemas.reading.suite_files import with_suite_files
from schemas.reading.tables import read_tables
from schemas.settings.case import Settings
from schemas.settings.nat_cat import NatCat
from schemas.settings.view import declared
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding, InputError

_SETTINGS_SEEN = (
    "vocabulary",
    "decimal_mark",
    "code_page",
    "sst_currency",
    "gate.rule_set",
    "gate.suites",
    "nat_cat.segments.*.frequency",
    *(f"nat_cat.{name}" for name in NatCat.model_fields if name != "segments"),
)


@dataclass(frozen=True)
class Guidance:
    """All that the tables' readers learn from the settings. No other change has them read again.

    Attributes:
        conventions: How the tables are written.
        read: With only those settings that the readers may see, and the places that they may name.
        names: The names that the settings define, whose spelling holds.
    """

    conventions: Conventions
    read: ReadSettings
    names: Spellings

    @classmethod
    def of(cls, read: ReadSettings, conventions: Conventions) -> Self:
        places = {
            name: place
            for name, place in read.places.items()
            if name.startswith("nat_cat.") and name.endswith(".currency")
        }
        seen = declared(read.settings, _SETTINGS_SEEN)
        narrowed = replace(read, settings=seen, places=places, rationales={})
        return cls(conventions, narrowed, defined_in(read.settings))


class AllTables(NamedTuple):
    """The tables as `Case` has them, the spelling of every name, and the findings on them."""

    tables: dict[str, pd.DataFrame]
    names: Spellings
    findings: tuple[Finding, ...]


def read_all_tables(sources: Sources, guidance: Guidance) -> AllTables:
    findings: list[Finding] = []
    settings, memo = guidance.read.settings, sources.memo
    tables = tables_as_written(sources, guidance.conventions, settings, "millions", findings)
    rates = rates_of(tables["fx_rates"], settings.sst_currency)
    for name, table in INPUT_TABLES.items():
        tables[name] = memo.call(name, converted, (tables[name], table, rates, settings), findings)
    tables |= _with_named_files(tables, sources, guidance.read, rates, findings)
    typed = tables["own_expectations"]
    tables["own_expectations"] = with_suite_files(typed, sources, settings, findings)
    respelt, names = memo.call("", tables_respelt, (tables, guidance.names), findings)
    ordered = {
        name: memo.call(name, _in_order, (respelt[name], table), findings)
        for name, table in INPUT_TABLES.items()
    }
    return AllTables(ordered, names, tuple(findings))


def tables_as_written(
    sources: Sources,
    conventions: Conventions,
    settings: Settings | None,
    vendor_unit: str,
    findings: list[Finding],
) -> dict[str, pd.DataFrame]:
    """Each table on its own, before anything passes from one to another."""
    sources = sources.in_code_page(conventions.code_page)
    from_vendors, others = read_vendor_tables(sources, settings, vendor_unit, findings)
    return read_tables(others, conventions, findings) | from_vendors


def files_of_tables(sources: Sources, settings: Settings) -> dict[str, bytes]:
    """The bytes of every file that the tables are read from. One that cannot be had is refused."""
    files = {entry.file: limits.FILE_BYTES for entry in settings.nat_cat.files.values()}
    for suites in settings.gate.suites.values():
        files |= dict.fromkeys(suites, limits.SETTINGS_BYTES)
    named = {n: sources.contents.read(sources.beside(n).path, most) for n, most in files.items()}
    return named | {s.path.name: s.contents.read(s.path) for s in sources.tables.values()}


def _with_named_files(
    tables: dict[str, pd.DataFrame],
    sources: Sources,
    read: ReadSettings,
    rates: dict[str, float],
    findings: list[Finding],
) -> dict[str, pd.DataFrame]:
    """The two loss tables, whole. They can be long, so they get only what they depend on."""
    named = named_paths(sources, read.settings)
    also_tables = {name: each for name, each in sources.tables.items() if each.path in named}
    arguments = (
        {name: tables[name] for name in ("event_losses", "year_losses")},
        replace(sources, tables=also_tables).in_code_page(read.settings.code_page or ""),
        read,
        rates,
    )
    return sources.memo.call("", _loss_tables, arguments, findings)


def _loss_tables(
    given: dict[str, pd.DataFrame],
    sources: Sources,
    read: ReadSettings,
    rates: dict[str, float],
    findings: list[Finding],
) -> dict[str, pd.DataFrame]:
    weighted = with_weights(given["year_losses"], read.settings.nat_cat.years, findings)
    tables = given | {"year_losses": with_occurrences(weighted, findings)}
    add_named_files(tables, sources, read, rates, findings)
    return tables


def named_paths(sources: Sources, settings: Settings) -> list[Path]:
    """The files that the settings name, as far as they lie within the case."""
    files = [entry.file for entry in settings.nat_cat.files.values()]
    files += [file for suites in settings.gate.suites.values() for file in suites]
    paths = []
    for file in files:
        with suppress(InputError):
            paths.append(sources.beside(file).path)
    return paths


def _in_order(rows: pd.DataFrame, table: Table, findings: list[Finding]) -> pd.DataFrame:
    if len(rows) > 1:
        names = dict.fromkeys((*table.key, *(column.name for column in table.columns)))
        keys = pa.table({name: pa.array(rows[name]) for name in names})
        rows = rows.take(pc.sort_indices(keys, [(name, "ascending") for name in names]).to_numpy())
    return rows.assign(row=rows["row"].astype("Int64")).reset_index(drop=True)
