"""Triangles as reserving teams and annual reports lay them out. The figures are invented."""

import pytest

CELLS = [(2023, 0, 10), (2023, 1, 15), (2023, 2, 17), (2024, 0, 11), (2024, 1, 16), (2025, 0, 12)]
COLUMNS = ("origin", "development", "cumulative")


def long(header, label):
    return header + "".join(f"\nproperty;{o};{label(o, d)};{x}" for o, d, x in CELLS)


def annual_report(*labels):
    rows = zip(labels, ("10;11;12", "15;16;", "17;;"), strict=True)
    return "Segment;Abwicklung;2023;2024;2025*" + "".join(f"\nproperty;{a};{b}" for a, b in rows)


@pytest.mark.parametrize(
    "text",
    [
        long("Sparte;AJ;Periode;kumuliert", lambda o, d: f"{o + d}12"),
        long("Segment;Schadenjahr;Geschäftsjahr;kumuliert", lambda o, d: f"012.{o + d}"),
        annual_report("Am Ende des Schadenjahres", "1 Jahr später", "Zwei Jahre später"),
        annual_report("At end of accident year", "One year later", "Two years later¹"),
        annual_report("À la fin de l’année de survenance", "Un an après", "2 ans plus tard"),
    ],
)
def test_it_reads_as_the_plain_triangle(folder, text):
    assert sorted(folder.write("triangles.csv", text).quiet_rows("triangles", *COLUMNS)) == CELLS


@pytest.mark.parametrize("label", ["2022 und früher", "<=2022", "Vorjahre", "Prior"])
def test_a_row_for_all_earlier_years_is_refused_for_what_it_is(folder, label):
    text = f"segment;origin;0;1\nproperty;{label};70;80\nproperty;2024;11;16\nproperty;2025;12;"
    assert "adds up several years" in folder.write("triangles.csv", text).refusal()
