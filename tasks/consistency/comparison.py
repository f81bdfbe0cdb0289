"""One figure of the case held against another, and the volumes that most are held against."""

import math
from dataclasses import dataclass
from typing import Any, Self

from schemas.tables.inputs.reporting import BalanceSheetRow
from schemas.tables.results.attritional import AepPartRow, AerPartRow
from tasks.pipeline.step import Inputs

# An amount below this share of all reserves and planned losses is not worth a warning.
_IMMATERIAL = 0.01


@dataclass(frozen=True)
class Comparison:
    """A `value` that should lie from `least` to `most`, given some `reference`.

    It is a row of the table `consistency`. If it lies outside, it is also a warning of the `rule`,
    with the `message` and at the `place` (the arguments of a finding).
    """

    rule: str
    subject: str
    against: str
    value: float
    reference: float
    message: str
    place: dict[str, Any]
    least: float = -math.inf
    most: float = math.inf

    @property
    def agrees(self) -> bool:
        return self.least <= self.value <= self.most


def at_setting(name: str) -> dict[str, Any]:
    """The place of a finding on a setting."""
    return {"table": "settings", "column": name}


def at_cell(table: str, column: str, **key: str | int) -> dict[str, Any]:
    """The place of a finding on a column, in the first row that has this key."""
    return {"table": table, "column": column, "key": key}


@dataclass(frozen=True)
class Volumes:
    """The size of the business, in millions. `losses` are the planned attritional ones."""

    reserves: float
    discounted_reserves: float
    premium: float
    losses: float
    discounted_losses: float
    positions: dict[str, BalanceSheetRow]
    by_underwriting_year: bool
    """AER then holds the unearned business too, and AEP all that the year writes (§2.12.1.2)."""

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        reserves, plan = inputs.rows(AerPartRow), inputs.rows(AepPartRow)
        return cls(
            reserves=sum(part.mean for part in reserves),
            discounted_reserves=sum(part.mean * part.discount_factor for part in reserves),
            premium=float(inputs["aep_plan"]["premium"].sum()),
            losses=sum(part.mean for part in plan),
            discounted_losses=sum(part.mean * part.discount_factor for part in plan),
            positions={row.position: row for row in inputs.rows(BalanceSheetRow)},
            by_underwriting_year=inputs.settings.attritional.years == "underwriting",
        )

    @property
    def immaterial(self) -> float:
        """The largest amount by which two figures may differ in any event."""
        return _IMMATERIAL * (self.reserves + self.losses)

    def position(self, name: str) -> float:
        """A position of the balance sheet, or 0 if it has none."""
        return self.positions[name].amount if name in self.positions else 0.0

    @property
    def earned_reserves(self) -> float:
        """The balance sheet's reserves for earned business, net of retrocession and discounted."""
        return self._earned("reinsurance_reserves") - self._earned("retro_recoverables")

    @property
    def unearned_reserves(self) -> float:
        """The same for business that is written and not yet earned."""
        net = self.position("reinsurance_reserves") - self.position("retro_recoverables")
        return net - self.earned_reserves

    def _earned(self, name: str) -> float:
        return self.position(name) and self.position(name) * self.positions[name].earned_share
