"""One spelling for each of the user's own names, throughout the tables and settings."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd
from pydantic import ValidationError

from schemas.reading.report import Report
from schemas.reading.spelling import unspaced
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding

# Where names of one kind stand; the first place that has a name gives its spelling. A column is
# `table:column`, with `:component` to pick rows. A setting is dotted, with `*` for every entry;
# one that ends in a mapping means its names. Kinds are kept apart because the AER segment "Motor"
# and the IE1 segment "motor" are two things.
_KINDS = (
    """aer_segments:segment aer_reserves:segment triangles:segment aer_history:segment
    payment_patterns:segment:AER correlations:segment_a:AER correlations:segment_b:AER""",
    """aep_segments:segment aep_plan:segment aep_history:segment payment_patterns:segment:AEP
    correlations:segment_a:AEP correlations:segment_b:AEP large_losses:aep_segment
    claim_counts:segment claim_sizes:segment challengers.claim_cvs""",
    """aep_segments:model_segment ie1.segments.*.aep_segment nat_cat.segments.*.aep_segment
    retrocession.annual.segments inward.annual.segments""",
    """ie1.segments nat_cat.segments as_if:model_segment scenarios:segment programmes:segment
    event_losses:segment year_losses:segment nat_cat.ord.*.segments.*
    retrocession.xol.segments inward.xol.segments ie1.co_occurrence.groups.*
    ie1.co_occurrence.adjustments.*.segments challengers.market_alphas
    challengers.calibration.priors""",
    "as_if:segment large_losses:segment large_losses:frequency_segment",
    """programmes:programme programme_curves:programme scenario_programmes:programme
    layer_experience:programme""",
    """scenarios:scenario scenario_programmes:scenario scenarios.covered_by_nat_cat
    scenarios.not_applicable""",
    "retro_years.shares retrocession.*.retro_year inward.*.retro_year",
    "retrocession.*.name inward.*.name",
)
# Kinds of treaty that a part of a dotted name picks.
_TREATIES = {"xol": ("xol",), "annual": ("quota_share", "stop_loss")}
# Numbered by a model, in their millions, and so never misspelt.
_GENERATED = ("event_losses:event", "year_losses:event", "year_losses:year", "claim_sizes:claim")


def places() -> Iterator[list[str]]:
    """The places of each kind of name. Any other key column is a kind of its own."""
    kinds = [kind.split() for kind in _KINDS]
    yield from kinds
    listed = {":".join(place.split(":")[:2]) for kind in kinds for place in kind}
    for table in INPUT_TABLES.values():
        for column in table.columns:
            place = f"{table.name}:{column.name}"
            is_own = column.kind == "text" and column.name in table.key and not column.choices
            if is_own and place not in listed and place not in _GENERATED:
                yield [place]


def with_one_spelling(
    settings: Settings, tables: dict[str, pd.DataFrame], findings: list[Finding]
) -> tuple[Settings, dict[str, str]]:
    """Respell `tables` in place. Returns the settings, and each changed name in them."""
    values = settings.model_dump(exclude_unset=True)
    changed: dict[str, str] = {}
    for kind in places():
        spellings: dict[str, str] = {}
        for place in kind:
            if ":" in place:
                _respell_column(tables, place, spellings, findings)
            else:
                _respell_setting(values, place, spellings, changed)
    try:
        return Settings.model_validate(values) if changed else settings, changed
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        Report("settings", "", findings).refuse(f"with one spelling for each name, {reason}.")
        return settings, {}


def _respell_column(
    tables: dict[str, pd.DataFrame], place: str, spellings: dict[str, str], findings: list[Finding]
) -> None:
    name, column, *component = place.split(":")
    rows = tables[name]
    if rows.empty:
        return
    names = rows[column][rows["component"] == component[0]] if component else rows[column]
    counts = Counter(names.tolist()) if len(names) < 1000 else names.value_counts().to_dict()
    is_first_place, renamed = not spellings, {}
    for given in sorted(map(str, counts), key=lambda given: (-counts[given], given)):
        if (usual := spellings.setdefault(unspaced(given), given)) != given:
            renamed[given] = usual
    if not renamed:
        return
    affected = names[names.isin(list(renamed))]
    for at, given in affected.drop_duplicates().head(20).items():
        first: Any = rows.loc[at]  # type: ignore[call-overload]
        Report(name, first["file"], findings).note(
            "warning" if is_first_place else "info",
            "spelling",
            respelt(given, renamed[given]),
            first["row"],
            column,
        )
    rows.loc[affected.index, column] = affected.map(renamed)


def respelt(given: str, usual: str) -> str:
    return f'"{given}" is read as "{usual}". Give it a name of its own if it is something else.'


def _respell_setting(
    values: dict[str, Any], place: str, spellings: dict[str, str], changed: dict[str, str]
) -> None:
    def respell(given: str, dotted: str) -> str:
        if (usual := spellings.setdefault(unspaced(given), given)) != given:
            changed[dotted] = respelt(given, usual)
        return usual

    values |= _visited(values, place.split("."), "", respell)


def _visited(value: Any, path: list[str], dotted: str, respell: Callable[[str, str], str]) -> Any:
    def below(key: object) -> str:
        return f"{dotted}.{key}" if dotted else str(key)

    def is_picked(key: object, child: Any) -> bool:
        return path[0] in ("*", key) or (
            path[0] in _TREATIES and child["kind"] in _TREATIES[path[0]]
        )

    if isinstance(value, str):
        return respell(value, dotted)
    if isinstance(value, tuple | list):
        return tuple(
            _visited(child, path[1:], below(at), respell)
            if not path or is_picked(at, child)
            else child
            for at, child in enumerate(value)
        )
    if isinstance(value, dict) and not path:
        return {respell(key, below(key)): child for key, child in value.items()}
    if isinstance(value, dict):
        return {
            key: _visited(child, path[1:], below(key), respell) if is_picked(key, child) else child
            for key, child in value.items()
        }
    return value
