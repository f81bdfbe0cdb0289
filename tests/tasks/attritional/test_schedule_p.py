"""All triangles of the CAS Loss Reserve Database (G. Meyers and P. Shi), as a user's case."""

from collections import Counter
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from schemas.tables.catalogue import TABLES
from standre import InputError
from tasks.attritional.aer_benchmark import fit_triangle
from tasks.pipeline.step import Inputs


@pytest.fixture(scope="module")
def cells(shared):
    raw = pd.read_csv(shared / "data" / "schedule_p_1998_2007.csv.gz")
    return raw.assign(
        segment=raw["GRCODE"].astype(str) + " " + raw["LOB"],
        origin=raw["AccidentYear"],
        development=raw["DevelopmentLag"] - 1,
        paid=raw["CumPaidLoss"] / 1000,
        reported=(raw["IncurredLosses"] - raw["BulkLoss"]) / 1000,
        prior_ultimate=0.7 * raw["EarnedPremNet"] / 1000,
    )


def tables(cells, losses):
    latest = cells.sort_values("development").groupby(["segment", "origin"], as_index=False).last()
    triangles = cells.assign(cumulative=cells[losses])
    history = latest.assign(paid_to_date=latest["paid"])
    return {
        name: TABLES[name].frame(frame.filter(items=[c.name for c in TABLES[name].columns]))
        for name, frame in {"triangles": triangles, "aer_history": history}.items()
    } | {name: TABLES[name].frame() for name in ("excluded_cells", "excluded_diagonals")}


def outcome(case, segment, bf_years):
    inputs = Inputs(case, SimpleNamespace(current_year=2008))
    try:
        _, fit = fit_triangle(
            inputs, SimpleNamespace(segment=segment, bf_years=bf_years, triangle="")
        )
    except InputError as refusal:
        return "refused" if "origin" in refusal.findings[0].key else "refused without a cell"
    return "answered" if np.isfinite([fit.ultimate, fit.one_year_sd]).all() else "not finite"


def test_every_triangle_gets_an_answer_or_a_refusal_that_names_a_cell(cells):
    outcomes = Counter()
    for losses in ("paid", "reported"):
        every = tables(cells, losses)
        grouped = {name: frame.groupby("segment") for name, frame in every.items() if len(frame)}
        for segment, size in cells["segment"].value_counts().items():
            case = every | {name: groups.get_group(segment) for name, groups in grouped.items()}
            outcomes.update((size == 55, outcome(case, segment, k)) for k in (None, 3))
    assert outcomes.total() == 772 * 4
    assert {result for _, result in outcomes} <= {"answered", "refused"}
    complete = outcomes[True, "answered"] + outcomes[True, "refused"]
    assert outcomes[True, "answered"] >= 0.85 * complete, outcomes


def test_a_reinsurers_triangles_run_as_a_case(cells, calculate):
    own = cells[cells["GRCODE"] == 33499]
    files = {name: frame.to_csv(index=False) for name, frame in tables(own, "reported").items()}
    names = sorted(set(own["segment"]))

    def case(selected):
        rows = {
            "aer_segments": ("segment,currency,bf_years,cv", "{},CHF,3,{}"),
            "aer_reserves": (
                "segment,lob,region,contract_type,best_estimate",
                "{},General Liability,North America,non-prop,10",
            ),
            "payment_patterns": ("component,segment,year,share\nAEP,property,1,1", "AER,{},1,1"),
        }
        by_segment = {
            table: "\n".join([head, *(row.format(n, 0.3 if n in selected else "") for n in names)])
            for table, (head, row) in rows.items()
        }
        return calculate(
            "simple", "current_year=2008", "simulation.years=20000", **files, **by_segment
        )

    with pytest.raises(InputError, match="needs a selected cv") as refusal:
        case(selected=[])["aer_model"]
    lacking = [finding.key["segment"] for finding in refusal.value.findings]
    assert len(lacking) < len(names)
    assert 0 < case(selected=lacking).row("risk", scope="AER")["es"] < np.inf
