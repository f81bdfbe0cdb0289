import pytest

from schemas.reading.layout.periods import Age, Dated, periods_in


@pytest.mark.parametrize(
    ("label", "period"),
    [
        ("31.12.16", Dated(2016, 12, 1, 31)),
        ("EOY 2016", Dated(2016)),
        ("Ende 2016", Dated(2016)),
        ("2e année", Age(2, 12)),
        ("2° anno", Age(2, 12)),
        ("nach 24 Mt.", Age(24, 1)),
        ("@24", Age(24)),
        ("D2", Age(2)),
    ],
)
def test_a_label_is_read_as_its_period(label, period):
    assert periods_in(label) == (period,)


@pytest.mark.parametrize(
    "header",
    [
        "segment,origin,2024,,2025,\n,,H1,H2,H1,H2",
        ",,2024,2024,2025,2025\nsegment,origin,Jun,Dec,Jun,Dec",
        "Segment,Accident,2024,,2025,\n,year,Q2,Q4,Q2,Q4",
    ],
)
def test_years_may_stand_above_their_parts(folder, header):
    folder.write("triangles.csv", f"{header}\na,2024,1,2,3,4\na,2025,,,5,6")
    cells = folder.quiet_rows("triangles", "origin", "development", "cumulative")
    assert cells == [(2024, 0, 2), (2024, 1, 4), (2025, 0, 6)]
