import io

import openpyxl
import pytest

from schemas.reading.case import read_case
from standre.errors import InputError

SETTINGS = [
    ["setting", "value"],
    *(["format", 1], ["company", "Re"], ["current_year", 2026]),
    *(["sst_currency", "CHF"], ["expected_result", 1]),
]
HEADER = ["name", "kind", "segments", "attachment", "cover"]
LAYER = ["XL", "xol", "fire", 10, 20]


@pytest.fixture
def read(tmp_path):
    def with_treaties(*rows, settings=()):
        book, content = openpyxl.Workbook(), io.BytesIO()
        for name, lines in {"settings": [*SETTINGS, *settings], "retrocession": rows}.items():
            sheet = book.create_sheet(name)
            for line in lines:
                sheet.append(line)
        book.save(content)
        (tmp_path / "case.xlsx").write_bytes(content.getvalue())
        case = read_case(tmp_path / "case.xlsx")
        loud = [f for f in case.findings if f.severity != "info" and f.table == "settings"]
        return case.settings.retrocession, list(map(str, loud))

    return with_treaties


def test_a_title_a_broker_and_notes_are_passed_over(read):
    rows = [
        ["Outward programme"],
        [*HEADER, "Broker"],
        [*LAYER, "Alpina"],
        [],
        ["Source:", "Slips"],
    ]
    assert read(*rows, ["Signed lines still to come"]) == read(HEADER, LAYER)


def test_headings_may_be_german_the_cases_own_or_have_units(read):
    header = ["Vertrag", "Art", "Segmente", "Priorität (Mio. CHF)", "Strecke", "Anteil (%)"]
    (layer,), loud = read(header, [*LAYER, 90], settings=[["vocabulary.headings.Strecke", "cover"]])
    assert (layer.attachment, layer.cover, layer.share, loud) == (10, 20, 0.9, [])


def test_a_column_that_could_be_a_term_is_a_warning(read):
    (warning,) = read([*HEADER, "Inner aggregate"], [*LAYER, 5])[1]
    assert "could be" in warning


def test_a_slip_for_a_term_is_refused_once(read):
    with pytest.raises(InputError) as refusal:
        read([*HEADER, "agregate_deductible"], [*LAYER, 5], ["XL 2", *LAYER[1:], 5])
    (finding,) = (each for each in refusal.value.findings if each.table == "settings")
    assert "Did you mean aggregate_deductible?" in finding.message
