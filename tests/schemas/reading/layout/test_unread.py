import pytest

EVENTS = "event,segment,rate,amount"
LOSSES = "event,year,reporting_year,segment,amount"


@pytest.mark.parametrize(
    ("name", "text", "could_be"),
    [
        ("event_losses", f"{EVENTS},sigma\n1,wind,0.1,20,18", "could be sd"),
        ("aer_segments", "segment,currency,Unsicherheit\na,CHF,12%", "could be cv"),
        ("aer_segments", "segment,currency,cv,own CoV\na,CHF,,0.1", "could be cv,"),
        ("aer_segments", "segment,currency,VK,Vko\na,CHF,0.2,0.1", "could be cv,"),
        ("large_losses", f"{LOSSES},Moeda\na,2020,2020,s,1,USD", "It holds USD"),
        ("large_losses", f"{LOSSES},Herkunft\na,2020,2020,s,1,Property", "could be aep_segment"),
        ("large_losses", f"{LOSSES},Flag\na,2020,2020,s,1,nat cat", "could be use"),
        ("large_losses", f"{LOSSES},Einheit\na,2020,2020,s,1,TCHF", "It says thousands"),
        ("large_losses", f"{LOSSES},Exclude?\na,2020,2020,s,1,yes", "Every row counts"),
        ("natr_reserves", "event,reserves,Original currency\na,1,EUR", "It holds EUR"),
        ("natr_reserves", "event,reserves,Original currency\na,1,KES", "It holds KES"),
        ("natr_reserves", "event,reserves,In\na,1,US dollar\nb,1,Swiss franc", "It holds US"),
        ("natr_reserves", "event,reserves,Status\na,1,open\nb,1,storniert", "Every row counts"),
        ("event_losses", f"{EVENTS},\N{GREEK SMALL LETTER SIGMA}\n1,w,0.1,20,18", "could be sd"),
        ("fx_rates", "currency,Einheit,rate\nEUR,1,0.93\nJPY,100,0.51", "quoted per 100"),
        (
            "triangles",
            "segment,loss date,payment date,amount,Booking\n"
            "a,03.02.2025,14.05.2025,1,Payment\na,03.02.2025,15.12.2025,9,Reserve change",
            "Every row counts",
        ),
    ],
)
def test_a_column_that_could_be_an_absent_one_is_a_warning(folder, name, text, could_be):
    findings = [
        f for f in folder.write(f"{name}.csv", text).read().findings if f.severity != "info"
    ]
    assert {(finding.severity, finding.rule) for finding in findings} == {
        ("warning", "unread_column")
    }
    assert could_be in findings[0].message


@pytest.mark.parametrize(
    "text",
    [
        f"{LOSSES},Cedant\na,2020,2020,s,1,Alpina",
        f"{LOSSES},Claim no\na,2020,2020,s,1,4711",
        f"{LOSSES},Moeda\na,2020,2020,s,1,CHF",
        f"{LOSSES},Line\na,2020,2020,s,1,1\nb,2020,2020,s,1,2\nc,2020,2020,s,1,3",
    ],
)
def test_a_column_that_could_be_none_is_a_note(folder, text):
    assert folder.write("large_losses.csv", text).findings("warning") == []
    assert "has no such column" in folder.findings("info")[0]


def test_a_currency_under_a_foreign_heading_is_read(folder):
    folder.write("fx_rates.csv", "Währung;Kurs\nUSD;0,5")
    folder.write("large_losses.csv", f"{LOSSES},Devise\na,2020,2020,s,10,US$")
    assert folder.quiet_rows("large_losses", "amount") == [(5,)]


def test_many_harmless_columns_share_one_note(folder):
    folder.write("fx_rates.csv", f"currency,rate,{','.join('abcdefgh')}\nEUR,1" + ",x" * 8)
    assert folder.findings("info") == [
        "fx_rates.csv: 8 columns are none of fx_rates, and are not read: a, b, c, d, e and others."
    ]
