import pytest

from schemas.reading.layout.headings import headings_of
from schemas.reading.spelling import folded_forms, label
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.other_labels import OTHER_LABELS
from tests.schemas.reading.books import xlsx

PLAN = ("lob", "region", "contract_type", "premium", "loss_ratio")
MOTOR = [("Motor", "North America", "non-prop", 120, 0.65)]


def test_no_heading_or_label_stands_for_two_things():
    for table in INPUT_TABLES.values():
        known = headings_of(table)
        for column in table.columns:
            for heading in column.headings:
                meant = {known[form].name for form in folded_forms(heading)}
                assert meant == {column.name}, (table.name, heading)
            for choice in column.choices:
                for other in set(OTHER_LABELS.get(choice, ())) - set(column.choices):
                    assert label(other, column.choices) == choice, other


@pytest.mark.parametrize(
    "text",
    [
        "Segment;Sparte;Gebiet;Vertragsart;Prämie;Schadenquote\n"
        "a;Motorfahrzeug;Nordamerika;nicht proportional;120;0,65",
        "Segment;Branche;Region;Vertragsart;Praemie in Mio. CHF;Schadenquote in %\n"
        "a;MF;Nordamerika;NP;120;65",
        "Segment;Branche;Région;Type de contrat;Primes (MCHF);Taux de sinistres (%)\n"
        "a;Véhicules à moteur;Amérique du Nord;non proportionnel;120;65,0",
        "Segmento;Ramo;Regione;Tipo di contratto;Premi [CHF m];Sinistralità\n"
        "a;Veicoli a motore;America del Nord;non proporzionale;120;65%",
        "segment,lob,region,contract,premium,loss\n,,,type,CHF m,ratio %\na,Motor,US,NP,120,65",
        "segment,lob,region,contract_type,premium,loss_ratio\n,,,,CHF m,%\na,Motor,US,NP,120,65%",
    ],
)
def test_headings_and_labels_may_be_in_swiss_languages_and_have_units(folder, text):
    assert folder.write("aep_plan.csv", text).quiet_rows("aep_plan", *PLAN) == MOTOR


def test_a_cell_formatted_as_a_percentage_is_not_divided_again(folder):
    def formatted(sheet):
        sheet["C2"].number_format = "0.0%"

    rows = [["segment", "currency", "CV (%)"], ["a", "CHF", 0.125], ["b", "CHF", 20]]
    folder.write("aer_segments.xlsx", xlsx(rows, formatted))
    assert folder.quiet_rows("aer_segments", "cv") == [(0.125,), (0.2,)]


def test_fractions_under_a_heading_in_per_cent_are_refused(folder):
    folder.write("aer_segments.csv", "segment,currency,CV (%)\na,CHF,0.125")
    assert "says per cent, but figures up to 0.125 could be fractions" in folder.refusal()


def test_a_vague_heading_yields_to_a_plain_one(folder):
    folder.write("aer_history.csv", "segment,Year,AY,paid_to_date\na,2026,2020,1")
    assert folder.quiet_rows("aer_history", "origin") == [(2020,)]


def test_missing_columns_share_one_refusal_that_quotes_what_was_not_understood(folder):
    folder.write(
        "aep_plan.csv", "segment,lob,region,contract_type,Umsatz,Kosten\na,Motor,US,NP,1,1"
    )
    assert 'missing, as is loss_ratio. Not understood: "Umsatz", "Kosten"' in folder.refusal()
    folder.write("aep_plan.csv", "Abteilung,Umsatz\na,1")
    assert 'None of "Abteilung", "Umsatz" is understood' in folder.refusal()


VOCABULARY = """
vocabulary:
  headings:
    Umsatz netto: aep_plan.premium
    S/U: loss_ratio
    Kostenstelle: unread
    Bewegung: incremental
  lines: {"010": Motorfahrzeug}
  regions: {NAFTA: North America}
  contract_types: {Cat XL: NP}
"""


def test_a_case_maps_its_own_headings_and_codes_once(folder):
    text = "segment,lob,region,contract_type,Umsatz netto,S/U,Kostenstelle\n"
    text += "a,10,nafta,CatXL,120,65%,0.5"
    folder.add_settings(VOCABULARY).write("aep_plan.csv", text)
    folder.write("triangles.csv", "segment,origin,dev,Bewegung\na,2024,0,5\na,2024,1,1")
    assert folder.quiet_rows("aep_plan", *PLAN) == MOTOR
    assert folder.quiet_rows("triangles", "cumulative") == [(5,), (6,)]
    assert folder.findings("info") == []


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [("headings.X=premum", "Did you mean premium?"), ("lines.X=Motr", "Did you mean Motor?")],
)
def test_an_own_word_for_nothing_of_ours_is_refused(folder, setting, remedy):
    assert folder.refusal(f"vocabulary.{setting}").endswith(remedy)
