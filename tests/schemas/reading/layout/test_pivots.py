import pytest

COLUMNS = ("segment", "lob", "region", "best_estimate")
HEADER = "segment,lob,region,contract_type,Sum of best_estimate\n"
EXPECTED = [
    ("a", "MAT", "Europe", 3),
    ("a", "Motor", "Europe", 1),
    ("a", "Motor", "Japan", 2),
    ("b", "Motor", "Europe", 4),
]


@pytest.mark.parametrize(
    "rows",
    [
        "a,Motor,Europe,P,1\n,,Japan,P,2\n,MAT,Europe,P,3\nb,Motor,Europe,P,4",
        "a,Motor,Europe,P,1\n,,Japan,P,2\n,Motor Total,,,3\n,MAT,Europe,P,3\na Total,,,,6\n"
        "b,Motor,Europe,P,4\nb Total,,,,4\nGrand Total,,,,10",
        "a\n,Motor,Europe,P,1\n,Motor,Japan,P,2\n,MAT,Europe,P,3\nb\n,Motor,Europe,P,4",
    ],
)
def test_a_pivot_tables_blank_labels_are_those_above(folder, rows):
    folder.write("aer_reserves.csv", HEADER + rows)
    assert folder.quiet_rows("aer_reserves", *COLUMNS) == EXPECTED


def test_a_wide_pivot_table_is_filled_in_too(folder):
    folder.write(
        "triangles.csv", "segment,AY,0,1,2\na,2023,1,2,3\n,2024,4,5,\n,2025,6,,\nb,2025,7,,"
    )
    assert [name for (name,) in folder.quiet_rows("triangles", "segment")] == [*"aaaaaab"]


@pytest.mark.parametrize(
    "rows",
    [
        "a,Motor,Europe,P,1\n,MAT,Japan,P,2\nb,MAT,Europe,P,3",
        "a,Motor,Europe,P,1\na,MAT,Japan,P,2\n,Motor,Japan,P,3\n,MAT,Europe,P,3",
    ],
)
def test_a_forgotten_label_is_refused(folder, rows):
    folder.write("aer_reserves.csv", HEADER + rows)
    assert "segment: a value is needed" in folder.findings("critical")[0]
