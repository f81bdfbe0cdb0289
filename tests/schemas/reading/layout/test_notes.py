import pytest

HEADER = "event,reserves\n"


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("# checked\na,1\nb,2", 2),
        ("a,1\nSource: claims\nb,2", 3),
        ("a,1\nb,2\n* estimated", 4),
        ("a,1\nb,2\n\nAll net of retrocession", 5),
    ],
)
def test_a_note_is_named_and_not_read(folder, text, row):
    folder.write("natr_reserves.csv", HEADER + text)
    assert folder.rows("natr_reserves", "event", "reserves") == [("a", 1), ("b", 2)]
    (note,) = folder.findings("info")
    assert note.startswith(f"natr_reserves.csv, row {row}: ")
    assert "is taken as a note" in note


@pytest.mark.parametrize(
    ("text", "row"),
    [("a,1\nStorm Lothar\nb,2", 3), ("a,1\n\nStorm Lothar\nb,2", 4), ("a,1\nStorm Lothar", 3)],
)
def test_a_row_that_only_lacks_its_figure_is_no_note(folder, text, row):
    folder.write("natr_reserves.csv", HEADER + text)
    assert folder.refusal().startswith(f"natr_reserves.csv, row {row}, reserves: a value is needed")


def test_a_row_that_starts_like_a_note_but_is_whole_is_data(folder):
    folder.write("natr_reserves.csv", HEADER + "a,1\n\nSource Perrier,2")
    assert folder.rows("natr_reserves", "event") == [("Source Perrier",), ("a",)]
