"""Indices, exclusions and the options of a paid triangle."""

from tests.schemas.gate.faults.parts import LIABILITY, NAN

MOTOR = "segment == 'motor'"
FAULTS = [
    (
        "implausible_index",
        "indices.value",
        "rates of change",
        lambda d: d.add("indices", ("motor", 2015, 0.02), ("motor", 2016, 0.025)),
    ),
    (
        "implausible_index",
        "indices.value",
        "from 100 to 1.03",
        lambda d: d.add("indices", ("motor", 2015, 100), ("motor", 2016, 1.03)),
    ),
    (
        "commission_without_treaty",
        "settings.result.commissions.old QS",
        "no treaty old QS",
        lambda d: d.set("result", {"commissions": {"old QS": 0.3}}),
    ),
    (
        "missing_severity_factor",
        "as_if.severity_factor",
        "no series motor",
        lambda d: d.cell("as_if", MOTOR, severity_factor=NAN),
    ),
    (
        "missing_severity_factor",
        "as_if.severity_factor",
        "lacks 2015 or 2026",
        lambda d: d.cell("as_if", MOTOR, severity_factor=NAN).add("indices", ("motor", 2015, 100)),
    ),
    ("unused_index", "indices.series", "wages", lambda d: d.add("indices", ("wages", 2015, 100))),
    (
        "unused_index",
        "as_if.index_series",
        "wages",
        lambda d: d.cell("as_if", MOTOR, index_series="wages"),
    ),
    (
        "as_if_not_rebased",
        "as_if.severity_factor",
        "Rebase them to 2026",
        lambda d: d.cell("as_if", f"{MOTOR} and year == 2025", severity_factor=1),
    ),
    (
        "exclusion_without_cell",
        "excluded_cells.development",
        "no such increment",
        lambda d: d.add("excluded_cells", ("US liability", 2020, 0)),
    ),
    (
        "exclusion_without_cell",
        "excluded_diagonals.calendar_year",
        "no such increment",
        lambda d: d.add("excluded_diagonals", ("US liability", 2026)),
    ),
    (
        "unused_triangle_option",
        "aer_segments.triangle",
        "no rows in triangles",
        lambda d: d.cell("aer_segments", "segment == 'small books'", triangle="paid"),
    ),
    (
        "unused_triangle_option",
        "aer_segments.tail_factor",
        "paid triangle",
        lambda d: d.cell("aer_segments", LIABILITY, tail_factor=1.1),
    ),
    (
        "unused_triangle_option",
        "aep_segments.pattern_from",
        "US auto",
        lambda d: d.cell("aep_segments", LIABILITY, pattern_from="US auto"),
    ),
]
