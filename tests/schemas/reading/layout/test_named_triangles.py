"""Triangles under their titles, or on their own sheets. The figures are invented."""

import pytest

from standre_app.analyses.roll.roll import roll
from tests.schemas.reading.books import xlsx

MOTOR = [["Anfalljahr", 0, 1, 2], [2023, 10, 15, 17], [2024, 11, 16], [2025, 12]]
MOTOR_XL = [["Anfalljahr", 12, 24], [2024, 1.5, 4], [2025, 2]]
CELLS = [
    (segment, row[0], age, amount)
    for segment, rows in (("Motor", MOTOR), ("Motor XL", MOTOR_XL))
    for row in rows[1:]
    for age, amount in enumerate(row[1:])
]
COLUMNS = ("segment", "origin", "development", "cumulative")


@pytest.fixture
def folder(new_folder):
    segments = "segment,currency,triangle\nMotor,CHF,paid\nMotor XL,CHF,\n"
    return new_folder().write("aer_segments.csv", segments)


def stacked(folder, *rows):
    return folder.write("triangles.csv", "\n".join(";".join(map(str, row)) for row in rows))


def on_sheets(folder, **sheets):
    def add(first):
        for name, rows in sheets.items():
            page = first.parent.create_sheet(name.replace("_", " "))
            for row in rows:
                page.append(row)

    return folder.write("triangles.xlsx", xlsx([["Ours."]], add, "README"))


@pytest.mark.parametrize("gap", [[], [[]], [["Total", 33, 31, 17], [], []]])
def test_each_triangle_takes_the_longest_name_in_its_title(folder, gap):
    total = [[], ["Total"], *MOTOR]
    stacked(
        folder, ["Zahlungsdreieck Motor"], *MOTOR, *gap, ["Motor XL (CHF m)"], *MOTOR_XL, *total
    )
    assert sorted(folder.quiet_rows("triangles", *COLUMNS)) == CELLS


def test_each_sheet_is_a_triangle_and_is_rolled(folder):
    on_sheets(folder, Motor=MOTOR, Motor_XL=[["Segment:", "Motor XL"], [], *MOTOR_XL])
    assert sorted(folder.quiet_rows("triangles", *COLUMNS)) == CELLS
    assert folder.rows("triangles", "file", "row")[-1] == ("triangles.xlsx, sheet Motor XL", 5)
    assert roll(folder.path, folder.path.with_name("new")).opened == {"triangles": 2}


def test_a_title_above_the_first_name_holds_for_all(folder):
    stacked(folder, ["Inkrementell"], ["Motor"], *MOTOR, [], ["Motor XL"], *MOTOR_XL)
    assert ("Motor XL", 2024, 1, 5.5) in folder.rows("triangles", *COLUMNS)


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("Motor Fleet", "also says Fleet"),
        ("Motor in TCHF", "thousands"),
        ("Motor incurred", "paid"),
    ],
)
def test_a_title_that_says_more_is_a_warning(folder, title, cause):
    assert cause in stacked(folder, ["Motor XL"], *MOTOR_XL, [], [title], *MOTOR).warning()


def test_a_triangle_of_no_known_segment_is_refused(folder):
    stacked(folder, ["Motor"], *MOTOR, [], ["Marine"], *MOTOR_XL)
    assert "row 8, segment: no title of this triangle names" in folder.refusal()


def test_a_sheet_and_its_title_must_agree(folder):
    assert "different" in on_sheets(folder, Motor=[["Motor XL"], *MOTOR]).refusal()


def test_each_triangle_may_head_its_origins_in_its_own_way(folder):
    stacked(folder, ["Motor"], *MOTOR, ["Motor XL"], ["AY", 12, 24], *MOTOR_XL[1:])
    assert sorted(folder.quiet_rows("triangles", *COLUMNS)) == CELLS


def test_two_triangles_of_one_segment_are_one_finding(folder):
    stacked(folder, ["Motor paid"], *MOTOR, [], ["Motor incurred"], *MOTOR)
    assert "6 cells of Motor stand twice" in folder.refusal()
