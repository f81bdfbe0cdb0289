import pandas as pd
import pytest

from schemas.tables.catalogue import INPUT_TABLES, TABLES
from schemas.triangles import lay_out

CELLS = {(2023, 0): 10, (2023, 1): 15, (2023, 2): 16, (2024, 0): 11, (2024, 1): 17, (2025, 0): 9}
HISTORY = {2023: (20, 16), 2024: (20, 17), 2025: (20, 9)}


def without(mapping, *keys):
    return {key: value for key, value in mapping.items() if key not in keys}


def findings(cells, history, bf_years=1, current_year=2026):
    triangles = TABLES["triangles"].frame(
        {"segment": "s", "origin": origin, "development": development, "cumulative": amount}
        for (origin, development), amount in cells.items()
    )
    past = TABLES["aer_history"].frame(
        {"segment": "s", "origin": origin, "prior_ultimate": prior, "paid_to_date": paid}
        for origin, (prior, paid) in history.items()
    )
    found = lay_out(triangles, past, "s", bf_years, current_year).findings
    return [(finding.severity, finding.rule, finding.key.get("origin")) for finding in found]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((CELLS, HISTORY), []),
        ((without(CELLS, (2023, 0)), HISTORY), []),
        ((CELLS | {(2025, 1): 0}, HISTORY), [("critical", "future_cell", 2025)]),
        ((without(CELLS, (2023, 1)), HISTORY), [("critical", "triangle_hole", 2023)]),
        ((without(CELLS, (2024, 1)), HISTORY), [("critical", "triangle_hole", 2024)]),
        ((without(CELLS, (2025, 0)), HISTORY), [("critical", "triangle_hole", 2025)]),
        ((without(CELLS, (2024, 0)), HISTORY), [("warning", "omitted_cells", 2024)]),
        ((CELLS | {(2024, 0): -1}, HISTORY), [("warning", "negative_volume", 2024)]),
        ((CELLS, HISTORY | {2025: (-1, 9)}), [("warning", "negative_volume", 2025)]),
        ((CELLS, HISTORY | {2025: (None, 9)}), [("critical", "missing_history", 2025)]),
        ((CELLS, without(HISTORY, 2024), None), [("critical", "missing_history", 2024)]),
        ((CELLS, {}, None), [("warning", "paid_assumed", None)]),
        ((CELLS, HISTORY, 1, 2027), [("warning", "old_triangle", None)]),
    ],
)
def test_each_flaw_of_a_triangle_is_named_with_its_origin(arguments, expected):
    assert findings(*arguments) == expected


def test_many_cells_after_the_reference_date_share_one_refusal():
    rectangle = [("s", origin, k, 1.0) for origin in range(2021, 2026) for k in range(5)]
    triangles = pd.DataFrame(rectangle, columns=["segment", "origin", "development", "cumulative"])
    findings = lay_out(triangles, INPUT_TABLES["aer_history"].frame(), "s", 0, 2026).findings
    (refusal,) = (finding for finding in findings if finding.severity == "critical")
    assert refusal.message.endswith("9 more like it, of the origins 2022, 2023, 2024, 2025.")
