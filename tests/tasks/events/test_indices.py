"""Severity factors from an index series."""

import re

import pytest

from schemas.judgements import judgements

INDEX = "series,year,value,rationale\n" + "\n".join(
    f"motor,{year},{1.05 ** (year - 2000)}," for year in range(2015, 2028)
)


def without_motor_factors(text):
    return re.sub(r"(?m)^(motor,motor,\d+),[^,]*", r"\1,", text)


@pytest.mark.parametrize("year", [2026, 2027])
def test_blank_factors_lead_to_the_current_year_whichever_that_is(calculate, year):
    def as_if(text):
        now = re.findall(r"(?m)^.*,2026,.*$", text) if year == 2027 else []
        return without_motor_factors(
            "\n".join([text.strip(), *(r.replace("2026", "2027") for r in now)])
        )

    found = calculate("worked", f"current_year={year}", as_if=as_if, indices=INDEX)
    loss = found["large_losses"].query("segment == 'motor'").iloc[0]
    as_if_loss = found.row("as_if_losses", event=loss["event"], model_segment="motor")
    assert as_if_loss["amount"] == pytest.approx(loss["amount"] * 1.05 ** (year - loss["year"]))
    assert found.row("as_if_selections")["source"] == "proposed"


def test_typed_factors_prevail_and_are_shown_beside_the_index(calculate):
    found = calculate("worked", indices=INDEX)
    typed = found.row("as_if", segment="motor", year=2015)["severity_factor"]
    chosen = found.row("as_if_selections")
    assert (chosen["source"], chosen["value"]) == ("selected", typed)
    assert chosen["proposal"] == pytest.approx(1.05**11)


def test_a_rationale_beside_the_index_confirms_its_factors(calculate):
    def is_unconfirmed(index):
        found = calculate("worked", as_if=without_motor_factors, indices=index)
        return judgements(found.case, found["as_if_selections"])[0].unconfirmed

    assert is_unconfirmed(INDEX)
    assert not is_unconfirmed(INDEX + "The wage index.")
