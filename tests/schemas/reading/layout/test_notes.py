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


LOSSES = "event,year,reporting_year,segment,amount\nfire 1,2020,2020,s,3\nfire 2,2021,2021,s,4\n"


@pytest.mark.parametrize(
    "notes",
    [
        "\nSource:,Claims department\nConfidential",
        "Confidential",
        "Prepared by,Reserving,2026-01-15",
        "All amounts in CHF m",
        "\nAs at,31.12.2025\nNumber of losses,2",
        "\nAmounts are gross, at ultimate, before fees, taxes, levies, and any recoveries",
        "\n1) Without motor\n2) Revised",
        "Total,,,,7\nQuelle: Schadenabteilung",
        "\n,,Seite 1 von 1",
    ],
)
def test_notes_of_any_shape_below_a_table_are_passed_over(folder, notes):
    folder.write("large_losses.csv", LOSSES + notes)
    assert folder.quiet_rows("large_losses", "amount") == [(3,), (4,)]


@pytest.mark.parametrize("last", ["\nfire 3,,,,5", "\nstorm,2021,2021,s,x", "\nstorm,,,,#REF!"])
def test_a_last_row_with_faults_is_no_note_even_if_it_stands_apart(folder, last):
    assert folder.write("large_losses.csv", LOSSES + last).findings("critical")


@pytest.mark.parametrize("last", ["\nreserve for storm,,,,5", "Storm over Jura", "End"])
def test_a_note_that_could_be_a_row_is_a_warning(folder, last):
    assert folder.write("large_losses.csv", LOSSES + last).warning().startswith("note_or_row")


@pytest.mark.parametrize("last", ["New book,Cyber,Global,QS,tbd", "Internal QS,Moter,EU-27,QS,5"])
def test_a_whole_row_of_unknown_labels_is_not_dropped_silently(folder, last):
    table = "segment,lob,region,contract_type,best_estimate\na,Motor,Europe,prop,1"
    assert (
        folder.write("aer_reserves.csv", f"{table}\n\n{last}").warning().startswith("note_or_row")
    )
