"""A company's suites in Great Expectations' JSON, as rows of the table `own_expectations`.

They are only taken apart here. The gate decides what an expectation may hold.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from schemas.reading import limits
from schemas.reading.files.encodings import decode
from schemas.reading.files.sources import Sources, shown
from schemas.reading.report import Report, refusals_into
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError

TABLE = INPUT_TABLES["own_expectations"]
# What an expectation may hold beside its type and kwargs. The last four only document it.
_OTHER_FIELDS = ("severity", "description", "id", "meta", "notes", "rendered_content")


def with_suite_files(
    typed: pd.DataFrame, sources: Sources, settings: Settings, findings: list[Finding]
) -> pd.DataFrame:
    """The rows of `own_expectations`: those `typed` as a table, and those of the files."""
    parts = [typed]
    for table, file in _named(settings):
        with refusals_into(Report(TABLE.name, shown(file), findings)):
            source = sources.beside(file)
            text = decode(sources.contents.read(source.path, limits.SETTINGS_BYTES))
            rows = TABLE.frame(
                _row(expectation, table, f"{shown(Path(source.name).stem)} {number}")
                for number, expectation in enumerate(_expectations(text), start=1)
            )
            parts.append(rows.assign(file=shown(source.name), row=None, rationale=""))
    filled = [part.astype(typed.dtypes.to_dict() | {"row": "Int64"}) for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else typed


def _named(settings: Settings) -> Iterator[tuple[str, str]]:
    return ((table, file) for table, files in settings.gate.suites.items() for file in files)


def _expectations(text: str) -> list[Any]:
    try:
        suite = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"it is not JSON: {error.msg}, in line {error.lineno}.") from None
    except (ValueError, RecursionError):
        raise InputError("it is nested too deeply, or holds too long a number.") from None
    listed = suite.get("expectations") if isinstance(suite, dict) else None
    if not isinstance(listed, list) or not listed:
        raise InputError(
            "it is no suite: it has no list of `expectations`. Save a suite's to_json_dict()."
        )
    if suite.get("suite_parameters") or suite.get("evaluation_parameters"):
        raise InputError("suite parameters are evaluated, and a case stays data. Give the values.")
    return listed


def _row(expectation: Any, table: str, name: str) -> dict[str, str]:
    fields = dict(expectation) if isinstance(expectation, dict) else {}
    # Before its release 1.0, Great Expectations wrote `expectation_type`.
    kind = fields.pop("type", None) or fields.pop("expectation_type", None)
    kwargs = fields.pop("kwargs", {})
    texts = {"type": kind, **{key: fields.get(key) or "" for key in ("severity", "description")}}
    if not all(isinstance(text, str) for text in texts.values()):
        raise InputError(f"{name} needs a type; that, its severity and its description are text.")
    if unknown := [key for key, value in fields.items() if value and key not in _OTHER_FIELDS]:
        raise InputError(f"{name} has {shown(unknown[0])}, which is not read. Remove it.")
    place = {"table": table, "name": name, "arguments": json.dumps(kwargs)}
    return place | {key: shown(str(text)) for key, text in texts.items()}
