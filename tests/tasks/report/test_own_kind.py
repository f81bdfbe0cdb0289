"""A kind of treaty that is added from outside runs from the case's file to the report."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal
from unittest.mock import patch

import numpy as np
import pytest

from flows.runner.execute import Request, execute
from schemas.settings.base import PositiveAmount
from schemas.settings.treaties import KINDS, PerEventTerms, treaty_kind
from standre.retrocession.treaties import PerEventTreaty

TOWER = Path(__file__).parents[2] / "cases" / "tower"


@dataclass(frozen=True, kw_only=True)
class Warranty(PerEventTreaty):
    """Pays its whole cover for each event that reaches the attachment."""

    most: float

    def event_count(self, losses):
        return self.cover * (losses >= self.attachment)

    def payable(self, counted):
        return np.minimum(counted, self.most)


class WarrantyTerms(PerEventTerms):
    title: ClassVar[str] = "Loss warranty"

    kind: Literal["warranty"]
    most: PositiveAmount
    """The most that it pays in a year."""

    def treaty(self, retro_year):
        return Warranty(**self.common_terms(), retro_year=retro_year, most=self.most)

    def own_clauses(self):
        yield f"pays {self.cover:g} from a loss of {self.attachment:g}"

    def idle_terms(self):
        if self.most < self.cover:
            yield "cover", "it is above the most that is paid."


def test_a_toy_kind_runs_through_to_the_report(tmp_path, read):
    shutil.copytree(TOWER, tmp_path / "case")
    treaty = (
        "{name: ILW, kind: warranty, segments: [property], attachment: 50, cover: 20, "
        "most: 10, currency: EUR}"
    )
    overrides = ("simulation.years=100000", f"retrocession=[{treaty}]")
    with patch.dict(KINDS):
        treaty_kind(WarrantyTerms)
        run = execute(Request(tmp_path / "case", tmp_path / "out", overrides=overrides, workers=1))

    # The chance of a Gen Pareto(5, 1.3, 1.8) loss above 50 euros, at four losses a year.
    hits = 4 * (1 + (50 * 0.9314 - 5) / (5 * 1.8 / 1.3)) ** -1.8
    (recovery,) = run.table("treaties")["expected_recovery"]
    assert recovery == pytest.approx(10 * 0.9314 * (1 - np.exp(-hits)), rel=0.01)
    (terms,) = read(run).table("Terms")
    assert terms[:2] == ["ILW", "Loss warranty"]
    assert terms[-1] == "pays 20 from a loss of 50; amounts in EUR"
    assert "treaty_term_without_effect" in set(run.table("findings")["rule"])
    assert "warranty" not in KINDS
