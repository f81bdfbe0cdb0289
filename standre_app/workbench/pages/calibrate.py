"""A severity against its scenarios, with the fields that move it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from typing import Any

from schemas.gate.waivers import apply_waivers
from schemas.reading.values.numbers import SHIFTS
from schemas.tables.results.events import ExceedanceRow, IeModelRow, SeverityFitRow
from standre.errors import InputError
from standre_app.workbench.desk import Desk
from standre_app.workbench.draft import SEVERITY, Place, unit_of, value_in
from standre_app.workbench.fields import text_of
from standre_app.workbench.trial import Trial
from tasks.report.contents import Contents, LooseContents
from tasks.report.formats import significant
from tasks.report.sections.fit import comparison, fits_table

_LABELS = {
    "threshold": "Threshold",
    "alpha_initial": "Initial alpha",
    "alpha_tail": "Tail alpha",
    "cap": "Cap",
}
_ALPHAS = ("alpha_initial", "alpha_tail")


@dataclass(frozen=True)
class Slider:
    """A field with a slider on a logarithmic scale. `blank` says what a blank field means."""

    place: Place
    label: str
    text: str
    blank: str
    hint: str
    low: float
    at: float
    high: float


def context(desk: Desk, query: Mapping[str, str]) -> dict[str, Any]:
    trial = desk.trial
    choices = [*(("IE1", name) for name in trial.settings.ie1.segments), ("IE2", "all")]
    asked = (query.get("component"), query.get("segment"))
    key = next((each for each in choices if each == asked), choices[0])
    changed = {place.key for place in desk.draft if place.kind == SEVERITY}
    shown = {
        "choices": [(*each, each == key, each in changed) for each in choices],
        "subject": Place(SEVERITY, key).subject,
        "is_changed": key in changed,
    }
    start = trial if desk.good.is_refused else desk.good
    try:
        severity = trial.severity(start, *key)
    except InputError as error:
        if not any(each.column.startswith(("ie1.segments.", "ie2")) for each in error.findings):
            raise
        # There is no curve yet, but the fields can mend that.
        fields = [_field(desk, Place(SEVERITY, key, each)) for each in _LABELS]
        return shown | {"refusals": error.findings, "fields": fields}
    contents = LooseContents(trial.settings, severity.tables)
    (model,) = contents.rows(IeModelRow)
    fits, curve = contents.rows(SeverityFitRow), contents.rows(ExceedanceRow)
    name = "IE2" if key[0] == "IE2" else key[1]
    ranged = start if desk.saved.trial.is_refused else desk.saved.trial
    return shown | {
        "refusals": (),
        "sliders": [
            _slider(desk, Place(SEVERITY, key, each), contents, ranged) for each in _LABELS
        ],
        "fits": [(fit, _accepting(key, fit.method)) for fit in fits if fit.method != "model"],
        "frequency": curve[0].model_frequency / (1 - curve[0].model_cdf or 1) if curve else 0,
        "warnings": apply_waivers(
            (each for each in severity.findings if each.severity != "info"), contents["waivers"]
        ),
        "blocks": [*comparison(contents, name, curve, model, fits), fits_table(fits)]
        if curve
        else [],
    }


def _accepting(key: tuple[str, str], method: str) -> dict[str, str]:
    """The fields as they are when both alphas are left to this fit."""
    blank = (*_ALPHAS, "alphas_at") if key[0] == "IE1" else _ALPHAS
    texts = dict.fromkeys(blank, "") | {"fit": method}
    return {Place(SEVERITY, key, name).id: text for name, text in texts.items()}


def _field(desk: Desk, place: Place) -> tuple[Place, str, str]:
    """With its label and its text."""
    saved, label = desk.saved.trial, _LABELS[place.name]
    if place.name not in _ALPHAS:
        label += f", {saved.settings.sst_currency} {unit_of(saved.case)}"
    return place, label, text_of(desk.draft.get(place, value_in(saved.case, place)))


def _slider(desk: Desk, place: Place, contents: Contents, ranged: Trial) -> Slider:
    """Its range comes from `ranged`: best the saved case, which stays while the slider moves."""
    saved = desk.saved.trial
    unit = unit_of(saved.case)
    scale = 1 if place.name in _ALPHAS else 10 ** SHIFTS[unit]
    used = getattr(contents.rows(IeModelRow)[0], place.name) * scale
    given = value_in(saved.case, place)
    value = desk.draft.get(place, given)
    hints = [f"Saved: {text_of(given) or 'blank'}."] if place in desk.draft else []
    at_lower = value_in(saved.case, lower := place._replace(name="alphas_at"))
    if place.name == "alpha_initial" and desk.draft.get(lower, at_lower):
        hints.append(f"At {text_of(at_lower)}; at the threshold it is {significant(used)}.")
    chosen = contents["ie2_selections" if place.key[0] == "IE2" else "ie1_selections"]
    if ((chosen["parameter"] == place.name) & (chosen["source"] == "challenger")).any():
        hints.append(f"A selected challenger replaces it with {significant(used)}.")

    low, high = 0.3, 8.0
    if place.name not in _ALPHAS:
        start = LooseContents(ranged.settings, ranged.severity(ranged, *map(str, place.key)).tables)
        threshold = scale * _or(start.rows(IeModelRow)[0].threshold, 1)
        largest = scale * _or(start["exceedance"]["amount"].max(), 0)
        low, high = 2 * threshold, 20 * max(largest, threshold)
        if place.name == "threshold":
            floors = start["ie1_thresholds"]["reporting_threshold"]
            floor = scale * _or(floors.max(), 0) if place.key[0] == "IE1" else 0
            # The slider rounds to three digits, which must not take it below the floor.
            low, high = min(max(1.005 * floor, threshold / 4), threshold), 4 * threshold
            hints += [f"The losses are listed from {_rounded_up(floor)}."] if floor else []
    blank = "none" if place.name == "cap" or math.isnan(used) else f"{significant(used)} proposed"
    blank = blank if value is None or place.name == "cap" else "as proposed"
    at = value or _or(used, high)
    logs = (math.log(low), math.log(min(max(at, low), high)), math.log(high))
    return Slider(*_field(desk, place), blank, " ".join(hints), *logs)


def _rounded_up(amount: float) -> str:
    """As a field takes it, and not below the amount.

    >>> _rounded_up(2501.2), _rounded_up(2.5012), _rounded_up(2.2)
    ('2510', '2.51', '2.2')
    """
    return text_of(float(Context(3, ROUND_CEILING).create_decimal(f"{amount:.12g}")))


def _or(figure: float, default: float) -> float:
    return default if math.isnan(figure) else float(figure)
