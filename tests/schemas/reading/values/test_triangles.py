import itertools
from decimal import Decimal

import pytest

YEAR = 2026
INCREMENTS = {2022: ["0.1", "0.2", "0", "-0.05"], 2023: ["0", "4.1", "0.7"], 2024: ["3", "1.1"]}
INCREMENTS[2025] = ["2.2"]
CUMULATIVES = {o: list(itertools.accumulate(map(Decimal, row))) for o, row in INCREMENTS.items()}
EXPECTED = [(o, k, float(c)) for o, row in CUMULATIVES.items() for k, c in enumerate(row)]
LABELS = {
    "from 0": lambda origin, k: k,
    "from 1": lambda origin, k: k + 1,
    "months": lambda origin, k: 12 * k + 12,
    "calendar": lambda origin, k: origin + k,
    "dates": lambda origin, k: f"31.12.{origin + k}",
}


def read(folder, text):
    folder.write("triangles.csv", text)
    return folder.rows("triangles", "origin", "development", "cumulative")


def long(basis, cells):
    rows = (f"s,{origin},{label},{value}" for origin, label, value in cells)
    return "\n".join([f"segment,origin,development,{basis}", *rows])


def increments(keep):
    cells = ((o, k, v) for o, row in INCREMENTS.items() for k, v in enumerate(row))
    return long("incremental", [cell for cell in cells if keep(*cell)])


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("basis", ["cumulative", "incremental"])
@pytest.mark.parametrize(("shape", "filling"), [("long", "0"), ("wide", ""), ("wide", "0")])
def test_every_form_gives_the_same_cumulatives(folder, labels, basis, shape, filling):
    values = CUMULATIVES if basis == "cumulative" else INCREMENTS
    cells = {(o, LABELS[labels](o, k)): v for o, row in values.items() for k, v in enumerate(row)}
    across = sorted({label for _, label in cells})
    if shape == "long":
        text = long(basis, [(o, a, cells.get((o, a), filling)) for o in values for a in across])
    else:
        rows = [["s", o, *(cells.get((o, a), filling) for a in across)] for o in values]
        lines = [[f"Paid, {basis}"], ["Segment", "Accident year", *across], *rows]
        text = "\n".join(";".join(map(str, line)) for line in lines)
    assert read(folder, text) == EXPECTED
    assert folder.findings("warning") == []


def test_origins_may_run_across(folder):
    text = "segment,development,2024,2025\ns,0,1,2\ns,1,3,"
    assert read(folder, text) == [(2024, 0, 1), (2024, 1, 3), (2025, 0, 2)]


def test_omitted_increments_are_zero_and_reported(folder):
    assert read(folder, increments(lambda origin, k, value: value != "0")) == EXPECTED
    assert (
        "2 omitted increments of s, first origin 2022, development 2"
        in (folder.findings("warning")[0])
    )


def test_omitted_cumulatives_stay_omitted(folder):
    kept = [cell for cell in EXPECTED if cell[:2] not in [(2022, 0), (2023, 1)]]
    assert read(folder, long("cumulative", kept)) == kept


def test_increments_without_their_oldest_diagonal_give_no_cumulatives(folder):
    folder.write("triangles.csv", increments(lambda origin, k, value: origin + k > 2022))
    assert "origin 2022, development 0 is missing" in folder.refusal()


def test_a_missing_latest_diagonal_of_increments_is_pointed_out(folder):
    read(folder, increments(lambda origin, k, value: origin + k < 2025))
    assert "It has none after 2024" in folder.findings("warning")[0]


@pytest.mark.parametrize(("last", "first"), [(3, 0), (2, 1)])
def test_the_current_year_tells_where_a_run_off_book_counts_from(folder, last, first):
    cells = [(2023, label, 5) for label in range(1, last + 1)]
    assert read(folder, long("cumulative", cells))[0] == (2023, first, 5)
    assert len(folder.findings("warning")) == first


def test_zeros_for_a_diagonal_that_is_not_yet_known_are_not_losses(folder):
    text = "segment,origin,0,1,2\ns,2023,1,2,0\ns,2024,3,0,0"
    assert read(folder, text) == [(2023, 0, 1), (2023, 1, 2), (2024, 0, 3)]


def test_zeros_inside_the_triangle_and_cells_after_it_are_kept(folder):
    text = "segment,origin,0,1\ns,2024,0,0\ns,2025,-,7"
    assert read(folder, text) == [(2024, 0, 0), (2024, 1, 0), (2025, 0, 0), (2025, 1, 7)]


def test_a_wide_triangle_that_looks_incremental_must_say_what_it_is(folder):
    folder.write("triangles.csv", "segment,origin,0,1,2\ns,2023,9,4,1\ns,2024,8,3,")
    assert "Add a column `basis`" in folder.refusal()
    text = "segment,origin,basis,0,1,2\ns,2023,Incremental,9,4,1\ns,2024,,8,3,"
    assert [cell[2] for cell in read(folder, text)] == [9, 13, 14, 8, 11]


def test_repeated_increments_stay_for_the_gate(folder):
    cells = read(folder, long("incremental", [(2025, 0, 1), (2025, 0, 1)]))
    assert [cell[:2] for cell in cells] == [(2025, 0)] * 2


@pytest.mark.parametrize(
    ("cells", "refusal"),
    [
        ([(2024, 0, 1), (2024, 1, "")], "row 3, cumulative: a value is needed"),
        ([(2024, 2023, 1)], "row 2, development: this cell lies before"),
        ([(24, 0, 1)], "row 2, origin: this is not a year near 2026"),
    ],
)
def test_a_faulty_cell_is_named(folder, cells, refusal):
    assert refusal in folder.write("triangles.csv", long("cumulative", cells)).refusal()


RISING = "segment;origin;12 Monate;24 Monate;36 Monate;48 Monate;60 Monate\n" + "\n".join(
    f"s;{2025 - n};" + ";".join(str(10 + k) for k in range(n + 1)) for n in range(5)
)


def test_a_title_that_mentions_increments_does_not_sum_cumulatives_again(folder):
    assert (2021, 4, 14) in read(folder, f"Accumulated increments\n{RISING}")
    folder.write("triangles.csv", f"Summed from incremental payments\n{RISING}")
    assert "as cumulatives do" in folder.refusal()


def test_cumulatives_under_the_heading_incremental_are_a_warning(folder):
    cells = [(2025 - n, k, 10 + k) for n in range(5) for k in range(n + 1)]
    folder.write("triangles.csv", long("incremental", cells))
    assert "as cumulatives do" in folder.findings("warning")[0]


def test_finmas_symbol_heads_the_bf_years(folder):
    folder.write("aer_segments.csv", "segment,currency,k*\nreserves,CHF,3")
    assert folder.rows("aer_segments", "bf_years") == [(3,)]
