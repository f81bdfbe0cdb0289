import csv
import shutil
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

from schemas.case import PLACE_COLUMNS
from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import InputError
from tasks.pipeline.cases import ingest

ROOT = Path(__file__).parents[3]
WORKED = ROOT / "tests" / "cases" / "worked"
PLAN = "segment,lob,region,contract_type,premium,loss_ratio\n"
LOSSES = "event,year,reporting_year,segment,amount\n"


@pytest.mark.parametrize("path", [WORKED, ROOT / "data" / "example"])
def test_a_clean_case_gives_what_pandas_reads_and_no_findings(path):
    case = read_case(path)
    assert case.findings == ()
    assert set(ingest(path).files) == {"case.yaml", *(file.name for file in path.glob("*.csv"))}
    for name, table in INPUT_TABLES.items():
        file, read = path / f"{name}.csv", case.tables[name]
        given = pd.read_csv(file) if file.exists() else pd.DataFrame()
        expected = table.frame(given.drop(columns="rationale", errors="ignore"))
        assert tuple(read.columns[-3:]) == PLACE_COLUMNS
        if "currency" in table.key or not given.get("currency", pd.Series()).notna().any():
            expected = expected.sort_values(list(table.key))
            assert read["row"].tolist() == (expected.index + 2).tolist()
            pd.testing.assert_frame_equal(read.iloc[:, :-3], expected.reset_index(drop=True))


def test_a_case_in_thousands_is_the_same_to_the_last_bit(tmp_path):
    path = shutil.copytree(WORKED, tmp_path / "case")
    for file in path.glob("*.csv"):
        rows = list(csv.DictReader(file.read_text("utf-8").splitlines()))
        for row in rows:
            for column in INPUT_TABLES[file.stem].columns:
                if column.unit == "amount" and row.get(column.name):
                    row[column.name] = f"{Decimal(row[column.name]) * 1000:f}"
        pd.DataFrame(rows).to_csv(file, index=False)
    overrides = ["amounts_in=thousands", "ie1.segments.motor.threshold=4'100.1"]
    thousands, millions = read_case(path, overrides), read_case(WORKED)
    for name, rows in millions.tables.items():
        pd.testing.assert_frame_equal(thousands.tables[name], rows, check_exact=True)
    motor = thousands.settings.ie1.segments["motor"]
    assert (motor.threshold, motor.alpha_tail) == (4.1001, 2.6)
    assert thousands.settings.retrocession[0].cover == 0.015
    assert thousands.settings.amounts_in == "millions"


def test_all_faults_are_named_with_their_places_and_their_rows_left_out(folder):
    rows = "a,Motr,Europe,prop,1,0.5\n\nb,Motor,Europe,prop,x,\nc,Motor,Europe,prop,5%,#DIV/0!\n"
    folder.write("aep_plan.csv", f"Plan 2026\n{PLAN}{rows}" + "d,Motor,Europe,prop,1,0.5\n" * 2)
    assert [line.partition(".")[2][:52] for line in folder.findings("critical")] == [
        'csv, row 3, lob: "Motr" is not one of the choices. D',
        'csv, row 5, premium: "x" is not a number. Write digi',
        'csv, row 6, premium: "5%" is a percentage, which doe',
        "csv, row 5, loss_ratio: a value is needed here. Plan",
        'csv, row 6, loss_ratio: "#DIV/0!" is a spreadsheet\'s',
    ]
    assert folder.read().tables["aep_plan"]["row"].tolist() == [7, 8]


def test_a_column_of_faults_is_counted_not_listed(folder):
    folder.write("fx_rates.csv", "currency,rate\n" + "EUR,x\n" * 500)
    assert folder.refusal() == (
        'fx_rates.csv, row 2, rate: "x" is not a number. Write digits only, without a unit. So it '
        "is with 499 more cells, in rows 3, 4, 5, 6, 7 and others."
    )


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ('"Marine, Aviation and Other Transport",ROW,NP', ("MAT", "Rest of world", "non-prop")),
        (
            "Directors and Officers (D&O) (management liability),north  america,Non-Prop",
            ("Directors and Officers", "North America", "non-prop"),
        ),
        (
            "Other/Non-Specific or Combined Liability,Asia & Pacific,Proportional",
            ("Other Liability", "Asia and Pacific", "prop"),
        ),
        (
            '"Other Non-Life (Assistance, Miscellaneous etc.)",Not Regional,P',
            ("Miscellaneous Non-Life", "Not regional", "prop"),
        ),
        ("other non-life,Europe,prop", ("Other Non-Life", "Europe", "prop")),
        (
            "Professional Indemnity incl. Errors & Omissions (E&O) (incl. Medical malpractice),"
            "Japan,prop",
            ("Professional Indemnity", "Japan", "prop"),
        ),
    ],
)
def test_finmas_spellings_are_understood(folder, written, meant):
    folder.write("aep_plan.csv", f"{PLAN}a,{written},1,0.5")
    assert folder.rows("aep_plan", "lob", "region", "contract_type") == [meant]


def test_codes_take_their_prescribed_form_and_own_names_stay(folder):
    folder.write("scenarios.csv", "scenario,component\ninfl a,ie2\nENRG,IE 1\nDam burst,IE1")
    folder.write("emla_shares.csv", "market,contract_type,market_share\nUS,NP,1%")
    folder.write("retrocessionaires.csv", "retrocessionaire,ceded_reserves,rating\nA,1,aa–\nB,1,aa")
    folder.write("fx_rates.csv", "currency,rate\neur,0.9")
    case = folder.read("scenarios.not_applicable=[Infl B, und, Mine]", "sst_currency=chf")
    assert case.tables["scenarios"]["scenario"].tolist() == ["Dam burst", "ENERG", "INFL_A"]
    assert case.tables["emla_shares"]["market"].tolist() == ["USA"]
    assert case.tables["retrocessionaires"]["rating"].tolist() == ["AA-", "AA"]
    assert case.tables["fx_rates"]["currency"].tolist() == ["EUR"]
    assert case.settings.scenarios.not_applicable == ("INFL_B", "UND", "Mine")
    assert case.settings.sst_currency == "CHF"


def test_own_names_of_one_kind_get_one_spelling_and_kinds_stay_apart(folder):
    folder.write("aer_segments.csv", "segment,currency\nUS Motor,CHF\nPROPERTY,CHF")
    folder.write("aer_history.csv", "segment,origin,paid_to_date\nusmotor,2020,1")
    folder.write("scenarios.csv", "scenario,component,segment\nPR1,IE1,Property")
    treaty = "retrocession=[{name: QS, kind: QS, segments: [Pro perty]}]"
    case = folder.read(treaty, "ie1.segments.property.aep_segment=PROPERTY")
    assert case.tables["aer_history"]["segment"].tolist() == ["US Motor"]
    assert case.tables["aer_segments"]["segment"].tolist() == ["PROPERTY", "US Motor"]
    assert case.tables["scenarios"]["segment"].tolist() == ["property"]
    assert case.settings.retrocession[0].segments == ("property",)
    assert case.settings.ie1.segments["property"].aep_segment == "property"
    assert {"aer_history", "scenarios", "settings"} <= {
        finding.table for finding in case.findings if finding.rule == "spelling"
    }


def test_every_column_that_names_a_segment_or_programme_defines_it_or_refers_to_it():
    columns = {(t.name, c.name): c for t in INPUT_TABLES.values() for c in t.columns}
    named = {(r.defined_in, r.column) for c in columns.values() for r in c.refers_to if r.column}
    assert named <= set(columns)
    for (table, name), column in columns.items():
        if "segment" in name or name in ("programme", "scenario"):
            defines = (table, name) in {*named, ("aep_segments", "model_segment")}
            assert defines != bool(column.refers_to), (table, name)


@pytest.mark.parametrize(
    "total", ["Total,,,,7", "Summe:,,,,99", ",,,,7", "fire Total,,,,7", ",Gesamt,,,7"]
)
def test_a_totals_row_is_never_data(folder, total):
    folder.write("large_losses.csv", f"{LOSSES}a,2020,2020,s,3\nb,2020,2020,s,4\n{total}")
    assert folder.rows("large_losses", "event") == [("a",), ("b",)]
    assert "row 4: this row is taken as a total" in folder.findings("info")[0]


@pytest.mark.parametrize("label", ["Total", "Total ceded"])
def test_a_total_that_looks_like_a_whole_row_is_not_data(folder, label):
    folder.write("retrocessionaires.csv", f"retrocessionaire,ceded_reserves\nA,3\nB,4\n{label},7")
    assert folder.rows("retrocessionaires", "retrocessionaire") == [("A",), ("B",)]


def test_data_that_is_called_total_is_data(folder):
    rows = "Total refinery,2020,2020,s,3\nb,2020,2020,total,4\n"
    folder.write("large_losses.csv", LOSSES + rows)
    assert len(folder.rows("large_losses", "event")) == 2
    folder.write("large_losses.csv", f"{LOSSES}{rows}c,,2020,total,5\nTotal rig,,2020,s,1\n,,,,9")
    assert {line.split(",")[1] for line in folder.findings("critical")} == {
        " row 4",
        " row 5",
        " row 6",
    }


@pytest.mark.parametrize(
    "text",
    [
        "currency,1,2\nCHF,0.01,0.02\nEUR,0.03,",
        "Currency;1Y;2Y\nchf;1%;2%\neur;3%;NA",
        "Maturity\tCHF\tEUR\n1\t0,01\t0,03\n2\t0,02",
    ],
)
def test_yield_curves_may_be_wide_either_way(folder, text):
    folder.write("yield_curves.csv", text)
    expected = [("CHF", 1, 0.01), ("CHF", 2, 0.02), ("EUR", 1, 0.03)]
    assert folder.rows("yield_curves", "currency", "term", "rate") == expected


@pytest.mark.parametrize(
    "text",
    [
        "component,segment,Year 1,Year 2,Total\nAER,a,0.6,0.4,1\nAER,NA,1,,1",
        "component,year,a,NA\nAER,1,0.6,1\nAER,2,0.4,\nTotal,,1,1",
    ],
)
def test_patterns_may_be_wide_either_way(folder, text):
    folder.write("payment_patterns.csv", text)
    expected = [("NA", 1, 1), ("a", 1, 0.6), ("a", 2, 0.4)]
    assert folder.rows("payment_patterns", "segment", "year", "share") == expected


@pytest.mark.parametrize(
    ("name", "text", "refusal"),
    [
        ("yield_curves", "currency,6M,1Y\nCHF,0,0", 'row 1: the heading "6M" is not a term'),
        ("yield_curves", "currency,1,2\nCHF,0,x", 'row 2, term 2: "x" is not a number'),
        (
            "yield_curves",
            "currency,term,rate (old)\nCHF,1,2",
            'If it is "rate (old)", head it rate',
        ),
        (
            "fx_rates",
            "currency,rate,Rate\nCHF,1,2",
            "row 1, rate: the header has this column twice",
        ),
        ("fx_rates", "currency,rate\nCHF,1\nEUR,0,93", "row 3: the row has 3 cells"),
        ("fx_rates", 'currency,rate\n"CHF,1\nEUR,1', "row 2: a quotation mark"),
        ("fx_rates", "CHF,1", "no header"),
        ("fx_rates", "", "it is empty"),
        ("fx_rates", "currency,rate\nÄÖÜ,1\n".encode() + b"\xe9,1", "row 3: a character here"),
        ("aer_segments", "segment,currency,BF year\na,CHF,2", "If it is bf_years"),
        ("aer_segments", "segment,currency,cv\na,CHF,-", "a dash may mean zero or no value"),
        ("scenarios", "scenario,component,gross,net\nA,IE1,1,\nB,IE1,17,5,", "row 3: the row has"),
    ],
)
def test_what_could_be_misread_is_refused(folder, name, text, refusal):
    assert refusal in folder.write(f"{name}.csv", text).refusal()


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("aer_segments", "segment,currency,last CV\na,CHF,0.1", "If it is cv"),
        ("aer_segments", "segment,currency,cv\na,CHF,n/a", "is read as blank"),
        ("aer_segments", "segment,currency,cv,rationale\na,CHF,0,1", "decimal comma"),
        ("natr_reserves", "event,reserves,unit\na,1,USD", "taken in the SST currency"),
        ("natr_reserves", "Reserves in TCHF\nevent,reserves\na,1", "speaks of thousands"),
        ("natr_reserves", "event,reserves\na,1\nTotal rig,5", "named like a total"),
        ("natr_reserves", "event,reserves\nFire 1,1\nfire 1,5", '"fire 1" is read as "Fire 1"'),
        ("natr_reserves", "", "it is empty"),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(folder, name, text, warning):
    folder.write(f"{name}.csv", text)
    assert folder.findings("critical") == []
    assert warning in folder.findings("warning")[0]


def test_notes_repeated_headers_and_excels_separator_line_are_passed_over(folder):
    text = "sep=;\ncurrency;rate\nCHF;1\ncurrency;rate\nEUR;0,9\n\nAs at year end\nSource: ECB"
    assert folder.write("fx_rates.csv", text).rows("fx_rates", "rate", "row") == [(1, 2), (0.9, 4)]


def test_rows_in_their_own_currency_are_converted(folder):
    folder.write("fx_rates.csv", "currency,rate\nUSD,0.8")
    rows = "a,2020,2020,s,10,usd\nb,2020,2020,s,10,\nc,2020,2020,s,10,CHF\n"
    folder.write("large_losses.csv", f"{LOSSES[:-1]},currency\n{rows}")
    assert folder.rows("large_losses", "amount", "currency") == [(8, ""), (10, ""), (10, "")]
    folder.write("fx_rates.csv", "currency,rate\n")
    assert folder.refusal().startswith("large_losses.csv, row 2, currency: fx_rates has no rate")


def test_years_get_their_weight_from_the_settings(folder):
    folder.write("year_losses.csv", "year,event,segment,amount,weight\n1,a,s,1,\n2,a,s,1,0.5")
    assert folder.rows("year_losses", "weight", overrides=["nat_cat.years=8"]) == [(0.125,), (0.5,)]
    assert "nat_cat.years" in folder.refusal()


@pytest.mark.parametrize("title", ["", "A title\n"])
def test_a_large_file_is_read_like_a_small_one(folder, title):
    rows = [f'{i};"s";0,{i:06d};{i},5' for i in range(20_000)]
    rows[15_000] = "15000;s;x;1"
    folder.write("event_losses.csv", f"{title}event;segment;rate;amount\n" + "\n".join(rows))
    case = folder.read()
    assert [f.row for f in case.findings if f.severity == "critical"] == [15_002 + bool(title)]
    assert case.tables["event_losses"]["amount"].sum() == sum(range(20_000)) + 10_000 - 15_000.5


@pytest.mark.parametrize(
    ("name", "severity"),
    [
        ("large_loses.csv", "critical"),
        ("triangles (1).csv", "critical"),
        ("scenarios.json", "critical"),
        ("large_losses_final_v2.csv", "warning"),
        ("fx_rate.csv", "warning"),
        ("gul_S1_splt.csv", "warning"),
        ("minutes.docx", "info"),
        ("triangles.pdf", "info"),
        *((name, None) for name in ("README.md", ".DS_Store", "~$scenarios.xlsx")),
    ],
)
def test_a_stray_file_is_reported_by_how_much_it_looks_like_a_table(folder, name, severity):
    (folder.path / "out" / "store").mkdir(parents=True)
    (folder.path / name).write_text("a,b\n1,2")
    found = [(finding.file, finding.severity) for finding in folder.read().findings]
    assert found == ([(name, severity)] if severity else [])


def test_a_table_is_in_exactly_one_file(folder):
    (folder.path / "fx_rates.csv").rename(folder.path / "FX Rates.CSV")
    assert folder.findings("critical") == []
    (folder.path / "fx_rates.parquet").touch()
    assert "is in FX Rates.CSV too" in folder.refusal()
    (folder.path / "fx_rates.parquet").unlink()
    (folder.path / "FX Rates.CSV").unlink()
    assert folder.refusal().startswith("fx_rates: the case lacks this table")


def test_a_path_that_is_no_case_is_refused(folder, tmp_path):
    assert read_case(folder.path / "case.yaml").settings.company == "Simple Re"
    for path, reason in [
        (tmp_path / "nowhere", "no such folder"),
        (tmp_path, "has no case.yaml"),
        (folder.path / "fx_rates.csv", "a case is a folder"),
    ]:
        with pytest.raises(InputError, match=reason):
            read_case(path)
