import pytest

from tests.schemas.reading.books import xlsx

TABLE = "event,reserves\na,1\n"


@pytest.mark.parametrize(
    ("text", "rule", "named"),
    [
        *(
            (f"{title}\n{TABLE}", "stated_currency", named)
            for title, named in [
                ("Net reserves in USD m", "USD"),
                ("Rückstellungen in Mio. Euro", "EUR"),
                ("Reserves (£m)", "GBP"),
                ("Reserves in $", "USD or other dollars"),
                ("In EUR; the SST currency is CHF", "EUR"),
            ]
        ),
        (f"{TABLE}\nAll amounts in USD", "stated_currency", "USD"),
        (f"{TABLE}\nWährung:,EUR", "stated_currency", "EUR"),
        (f"{TABLE}\nBeträge in TCHF", "stated_unit", "thousands"),
        (f"{TABLE}\nNote: CHF '000", "stated_unit", "thousands"),
        (f"Importi in migliaia\n{TABLE}", "stated_unit", "thousands"),
        (f"Reserves in CHF bn\n{TABLE}", "stated_unit", "billions"),
        (f"Reserves as at 30.09.2025\n{TABLE}", "valuation_date", "the end of 2025"),
        (f"Reserves Q3 2025\n{TABLE}", "valuation_date", "the end of 2025"),
        (f"{TABLE}\nStand: 31. Dezember 2024", "valuation_date", "the end of 2025"),
        ("event,reserves,As of\na,1,2025-06-30", "valuation_date", "the end of 2025"),
        *(
            (f"{title}\n{TABLE}", "valuation_date", "the end of 2025")
            for title in (
                *("As at YE2024", "Stand Ende 2024", "Per 30.9.25", "Cut-off 30.11.2025"),
                *("as at 15.12.2025", "Reserves 9M 2025", "HY 2025"),
            )
        ),
        (f"Beträge in Originalwährung\n{TABLE}", "stated_currency", "own currencies"),
        (f"In USD and to be converted to CHF\n{TABLE}", "stated_currency", "USD"),
        (f"In RMB\n{TABLE}", "stated_currency", "CNY"),
        ("event,reserves,(in TCHF)\na,1,", "stated_unit", "thousands"),
    ],
)
def test_a_statement_that_contradicts_the_case_is_a_warning(folder, text, rule, named):
    warning = folder.write("natr_reserves.csv", text.replace("; ", " - ")).warning()
    assert warning.startswith(rule)
    assert named in warning


@pytest.mark.parametrize(
    "remark",
    [
        "Reserves in CHF m as at 31.12.2025",
        "SST 2026 Mio. Fr.",
        "Europe and all other regions",
        "Converted from USD",
        "Only events above USD 5m",
        "Stand 15.01.2026",
        "As at 01.01.2026",
        "Year-end 2025",
        "Accident year 2024",
        "Converted from original currency",
    ],
)
def test_a_statement_that_agrees_or_is_about_something_else_is_no_warning(folder, remark):
    folder.write("natr_reserves.csv", f"{remark}\n{TABLE}\n{remark}")
    assert folder.quiet_rows("natr_reserves", "reserves") == [(1,)]


def test_a_currency_that_the_rows_name_too_is_no_contradiction(folder):
    folder.write("fx_rates.csv", "currency,rate\nUSD,0.5")
    header = "event,year,reporting_year,segment,amount (USD m),currency"
    folder.write("large_losses.csv", f"Losses in USD\n{header}\na,2020,2020,s,4,USD\nTotal,,,,4,")
    assert folder.quiet_rows("large_losses", "amount") == [(2,)]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("natr_reserves", "event,reserves (USD m)\na,1", "speaks of USD"),
        ("natr_reserves", "event,Reserves in CHF 1'000\na,1", "speaks of thousands"),
        ("fx_rates", "currency,rate in EUR\nUSD,1", "speaks of EUR"),
    ],
)
def test_a_heading_that_contradicts_the_case_is_refused(folder, name, text, cause):
    assert cause in folder.write(f"{name}.csv", text).refusal()


@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("[$USD] #,##0.0", "USD"),
        ("#,##0.00\\ [$€-407]", "EUR"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "USD"),
        ('#,##0 "TCHF"', "thousands"),
        ('#,##0.0,,"m"', "units"),
        ('"CHF" #,##0.0"m";[Red]-0.0', None),
        ("[$-807]#,##0.00", None),
    ],
)
def test_a_cells_number_format_is_a_statement(folder, code, named):
    def formatted(sheet):
        sheet["B2"].number_format = code

    folder.write("natr_reserves.xlsx", xlsx([["event", "reserves"], ["a", 1]], formatted))
    warnings = folder.findings("warning")
    assert [f"speaks of {named}" in warning for warning in warnings] == [True] * bool(named)


RESERVES = "segment;lob;region;contract_type;{}\nproperty;Property;Europe;prop;{}\n"


@pytest.mark.parametrize(
    ("title", "heading", "cell", "warning"),
    [
        ("Diskontierte Rückstellungen", "Reserven", "5", "must not be discounted"),
        ("Bruttoreserven", "Reserven", "5", "must not be gross"),
        ("Reserves, not discounted", "Reserven", "5", ""),
        ("Undiskontiert, inkl. grosse Schäden", "Rückstellungen netto", "5", ""),
        ("Gross less retro, so net", "Reserven", "5", ""),
        ("", "Best Estimate per 31.12.2025 (Mio. CHF)", "5", ""),
        ("", "Best Estimate 2024", "5", "not the end of 2025"),
        ("", "Reserven (30.09.2025)", "5", "not the end of 2025"),
        ("", "Reserven;IBNR", "5;2", "must include these amounts"),
        ("", "Reserven", "Fr. 5.–", ""),
        ("", "Reserven", "CHF 5.00", ""),
        ("", "Reserven", "5,00 €", "speaks of EUR"),
    ],
)
def test_what_reserves_say_of_themselves(folder, title, heading, cell, warning):
    folder.write("aer_reserves.csv", f"{title}\n{RESERVES.format(heading, cell)}")
    assert folder.rows("aer_reserves", "best_estimate") == [(5,)]
    assert [warning in each for each in folder.findings("warning")] == [True] * bool(warning)


def test_of_two_years_side_by_side_neither_is_guessed(folder):
    folder.write("aer_reserves.csv", RESERVES.format("Reserven 2024;Reserven 2025", "4;5"))
    assert "twice" in folder.refusal()
