import math

import pytest

from tests.schemas.reading.books import xlsx

EXPECTED = [("CHF", 1, 0.005), ("CHF", 2, 0.0125), ("EUR", 1, 0.02), ("EUR", 2, 0.025)]


def read(folder, *overrides):
    return folder.quiet_rows("yield_curves", "currency", "term", "rate", overrides=overrides)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{corner},CHF,EUR\n1,0.005,0.02\n2,0.0125,0.025"
            for corner in ("", "Tenor", "Laufzeit in Jahren", "Échéance (années)", "t", "Year")
        ),
        "Maturity,CHF,EUR\n1Y,0.5%,2%\n2Y,1.25%,2.5%",
        "Term (months),CHF,EUR\n12,0.005,0.02\n24,0.0125,0.025",
        "Maturity,CHF spot (%),Euro (%)\n1 year,0.5,2\n2 years,1.25,2.5",
        "Spot rates in %\nMaturity,Switzerland,Euro\n1,0.5,2\n2,1.25,2.5",
        ",1Y,2Y\nCHF,0.005,0.0125\nEUR,0.02,0.025",
        "FINMA\nWährung,1,2\nCHF,0.005,0.0125\nEUR,0.02,0.025",
        "ccy,tenor,Spot rate (bp)\nCHF,12M,50\nCHF,2Y,125\nEUR,1Y,200\nEUR,2Y,250",
    ],
)
def test_curves_are_read_as_they_are_published(folder, text):
    assert read(folder.write("yield_curves.csv", text)) == EXPECTED


def eiopa(day="31_12_2025"):
    """Invented rates in the layout of EIOPA's monthly workbook."""
    countries = {"Euro": "EUR", "Austria": "AT", "Liechtenstein": "LI", "Russia": "RU"}
    countries |= {"Switzerland": "CH", "Turkey": "TR"}
    parameters = {
        "Coupon_freq": 1,
        "LLP": 20,
        "Convergence": 40,
        "UFR": 3.3,
        "alpha": 0.1,
        "CRA": 10,
    }
    rows = [
        [],
        ["", "Main menu", *countries],
        ["", "", *(f"{code}_{day}_SWP_LLP_20_EXT_40_UFR_3.30" for code in countries.values())],
        *(["", name, *[value] * 6] for name, value in parameters.items()),
        ["", "VA"],
        ["", 1, 0.02, 0.02, 0.005, "-", 0.005, 0.4],
        ["", 2, 0.025, 0.025, 0.0125, "-", 0.0125, 0.35],
    ]

    def with_other_sheets(sheet):
        for at, name in enumerate(("Main_Menu", "README-Production Notes", "RFR_spot_with_VA")):
            sheet.parent.create_sheet(name, at).append(["", "Main menu", "Euro"])

    return xlsx(rows, with_other_sheets, "RFR_spot_no_VA")


@pytest.mark.parametrize("name", ["yield_curves.xlsx", "EIOPA_RFR_20251231_Term_Structures.xlsx"])
def test_eiopas_workbook_is_read_as_it_comes(folder, name):
    (folder.path / "yield_curves.csv").unlink()
    folder.write("fx_rates.csv", "currency,rate\nEUR,0.93").write(name, eiopa())
    assert read(folder) == EXPECTED
    assert folder.warning("rate_compounding=continuous").startswith("stated_compounding")
    assert folder.write(name, eiopa("30_11_2025")).warning().startswith("valuation_date")


def test_continuous_rates_discount_as_they_would_unconverted(folder):
    folder.write("yield_curves.csv", "Continuously compounded\nterm,CHF\n1,0.02\n2,0.03")
    assert folder.warning().startswith("stated_compounding")
    discounts = [
        (1 + rate) ** -term for _, term, rate in read(folder, "rate_compounding=continuous")
    ]
    assert discounts == pytest.approx([math.exp(-0.02), math.exp(-0.06)], rel=1e-14)


def test_a_term_within_a_year_is_refused(folder):
    folder.write("yield_curves.csv", "term,CHF\n6M,0.01\n1Y,0.01")
    assert '"6M" is not a whole number of years' in folder.refusal()


def test_per_cent_may_be_said_in_a_note(folder):
    folder.write("yield_curves.csv", "term,CHF,EUR\n1,0.5,2\n2,1.25,2.5\n\nRates in %")
    assert read(folder) == EXPECTED


def test_per_cent_above_one_curve_does_not_divide_the_others(folder):
    folder.write("yield_curves.csv", "term,CHF,EUR (%)\n1,0.005,2\n2,0.0125,2.5")
    assert 'headed as per cent, but not "CHF"' in folder.refusal()


@pytest.mark.parametrize("header", ["term,CHF (%)", "Rates in %\nterm,CHF", "VA in bp\nterm,CHF"])
def test_low_rates_that_could_be_fractions_are_a_warning(folder, header):
    folder.write("yield_curves.csv", f"{header}\n1,0.04\n2,0.13")
    assert "0.13, as 13%" in folder.warning()


@pytest.mark.parametrize("title", ["Forward rates", "Diskontfaktoren", "Semi-annual compounding"])
def test_a_title_that_speaks_of_other_rates_is_a_warning(folder, title):
    table = "term,CHF,EUR\n1,0.005,0.02\n2,0.0125,0.025"
    assert (
        folder.write("yield_curves.csv", f"{title}\n{table}").warning().startswith("stated_rates")
    )
    folder.write("yield_curves.csv", f"Spot rates\n{table}\n\nSource: {title}")
    assert read(folder) == EXPECTED
