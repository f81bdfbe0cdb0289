"""The model with one judgement moved, or one treaty removed."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import pandas as pd
from pydantic import ValidationError

from schemas.settings.case import Settings
from schemas.tables.catalogue import TABLES
from schemas.tables.results.events import Ie1ThresholdRow
from schemas.tables.results.selections import SelectionRow
from standre.aggregation.model import Model
from standre.errors import InputError
from tasks.aggregation.model import MODEL_TABLES, model_of
from tasks.pipeline.rerun import leading_to, rerun
from tasks.pipeline.step import Inputs
from tasks.steps import STEPS

# These rows of `selections` sum up a table of data. They are no parameter that could be moved.
_DATA = ("paid_to_date", "pattern_term", "tail_factor", "severity_factor")
_ALPHAS = ("alpha_initial", "alpha_tail")


@dataclass(frozen=True)
class Judgement:
    """A figure of the case, and the model that another value of it would give.

    `model_with` holds the other alpha of a severity. `refitted_with` fits that one anew if it is
    only proposed, as a run would.
    """

    name: str
    value: float
    model_with: Callable[[float], Model]
    least: float = 0.0
    selection: SelectionRow | None = None
    refitted_with: Callable[[float], Model] | None = None


@dataclass(frozen=True)
class Calibrated:
    """A case's settings, with its input and result tables."""

    settings: Settings
    tables: Mapping[str, pd.DataFrame]

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.tables, self.settings)

    @cached_property
    def model(self) -> Model:
        return model_of(self.inputs)

    def judgements(self) -> Iterator[Judgement]:
        """Every selection and proposal, and the parameters of the nat cat curves."""
        rows = self.inputs.rows(SelectionRow)
        floors = {r.model_segment: r.reporting_threshold for r in self.inputs.rows(Ie1ThresholdRow)}
        for row in (row for row in rows if row.value and row.parameter not in _DATA):
            name = " ".join(
                part for part in (row.component, row.segment, row.parameter) if part != "all"
            )
            # An alpha that is only proposed would be fitted anew, and undo the move of the other.
            alphas = [
                other
                for other in rows
                if (other.component, other.segment) == (row.component, row.segment)
                and {other.parameter, row.parameter} <= set(_ALPHAS)
            ]
            held = {other.parameter: other.value for other in alphas}
            chosen = {a.parameter: a.value for a in alphas if a.source != "proposed"}
            floor = (
                floors[row.segment] if (row.component, row.parameter) == ("IE1", "threshold") else 0
            )
            least = 0.0 if pd.isna(floor) else min(floor, row.value)
            moved, refitted = (partial(self._with_selection, row, kept) for kept in (held, chosen))
            yield Judgement(name, row.value, moved, least, row, refitted)
        for name, segment in self.settings.nat_cat.segments.items():
            for parameter in ("frequency", *_ALPHAS) if segment.frequency else ():
                move = partial(self._with_setting, ("nat_cat", "segments", name), parameter)
                yield Judgement(f"NE {name} {parameter}", getattr(segment, parameter), move)

    def without(self, treaty: str) -> Model:
        kept = [each.model_dump() for each in self.settings.retrocession if each.name != treaty]
        return self._with_setting((), "retrocession", kept)

    def _with_selection(self, row: SelectionRow, held: dict[str, float], value: float) -> Model:
        values = held | {row.parameter: value}
        if row.component == "IE2":
            return self._recalibrated(self._edited(("ie2",), values), {})
        if row.parameter == "threshold":
            return self._with_setting(("ie1", "segments", row.segment), "threshold", value)
        # These rows prevail over selections, proposals and challengers alike.
        table = self.tables["selected_parameters"]
        moved = TABLES["selected_parameters"].frame(
            {"parameter": f"{row.component.lower()}.{name}", "segment": row.segment, "value": each}
            for name, each in values.items()
        )
        if row.parameter == "frequency":
            scaled = table["parameter"].isin(["ie1.frequency_variance", "ie1.hit_frequency"])
            table = table.assign(
                value=table["value"].mask(scaled, table["value"] * value / row.value)
            )
        selected = pd.concat([moved, table]).drop_duplicates(["parameter", "segment"])
        return self._recalibrated(self.settings, {"selected_parameters": selected})

    def _with_setting(self, section: tuple[str, ...], name: str, value: Any) -> Model:
        return self._recalibrated(self._edited(section, {name: value}), {})

    def _edited(self, section: tuple[str, ...], values: Mapping[str, Any]) -> Settings:
        plain = inner = self.settings.model_dump()
        for name in section:
            inner = inner[name]
        inner.update(values)
        try:
            return Settings.model_validate(plain)
        except ValidationError as error:
            raise InputError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None

    def _recalibrated(self, settings: Settings, replaced: dict[str, pd.DataFrame]) -> Model:
        """Rerun the steps that the edit reaches. The challengers' estimates stay as they are."""
        steps = [
            s for s in leading_to(STEPS, MODEL_TABLES) if "selected_parameters" not in s.writes
        ]
        nat_cat = self.model.nat_cat if settings.nat_cat == self.settings.nat_cat else None
        return model_of(rerun(steps, self.inputs, replaced, settings).whole(), nat_cat)
