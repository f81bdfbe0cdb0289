"""What a triangle proposes, and the evidence for its benchmark."""

import numpy as np
import pytest

from schemas.gate.judgements import review
from standre import InputError

SEGMENTS = "segment,currency,triangle,tail_factor,rationale\nreserves,EUR,paid,{},{}"
# Both factors are 1.5 and 1.1 in all.
TRIANGLE = """segment,origin,0,1,2
    reserves,2022,100,140,150
    reserves,2023,100,160,180
    reserves,2024,100,150,
    reserves,2025,200,,"""
AEP_PATTERNS = "component,segment,year,share\nAEP,property,1,1\nAEP,casualty,1,1"


@pytest.fixture
def paid(calculate):
    def of(tail="1", rationale="", **tables):
        given = {"triangles": TRIANGLE, "payment_patterns": AEP_PATTERNS}
        return calculate("tower", aer_segments=SEGMENTS.format(tail, rationale), **given | tables)

    return of


def shares(found, component, segment, column="share"):
    rows = found["patterns"].query("component == @component and segment == @segment")
    return rows[column].tolist()


def test_a_paid_triangle_gives_the_payments_to_date_and_the_run_off_pattern(paid):
    found = paid()
    assert found.row("aer_benchmark")["reserve"] == pytest.approx(15 + 130)
    assert shares(found, "AER", "reserves") == pytest.approx([115 / 145, 30 / 145])
    factor = found.row("discount_factors", component="AER")["discount_factor"]
    assert factor == pytest.approx((115 * 0.95 + 30 * 0.95**2) / 145)
    chosen = found["selections"].query("component == 'AER'").set_index("parameter")
    assert chosen["value"]["paid_to_date"] == 680
    assert set(chosen["source"][["paid_to_date", "pattern_term"]]) == {"proposed"}


def test_new_business_takes_the_pattern_of_the_triangle_that_it_names_with_its_tail(paid):
    found = paid(
        tail="1.1",
        payment_patterns="component,segment,year,share\nAEP,casualty,1,1",
        aep_segments="segment,currency,model_segment,loss_ratio_sd,pattern_from\n"
        "property,CHF,property,0.1,reserves\ncasualty,CHF,casualty,0.1,",
    )
    pattern = shares(found, "AEP", "property")
    assert pattern[:3] == pytest.approx(np.array([1, 0.5, 0.15]) / 1.65 / 1.1, rel=1e-5)
    assert sum(pattern) == pytest.approx(1)


def test_a_typed_pattern_is_used_and_shown_beside_the_proposal(paid):
    found = paid(payment_patterns=AEP_PATTERNS + "\nAER,reserves,1,1")
    assert shares(found, "AER", "reserves") == [1, 0]
    term = found.row("selections", parameter="pattern_term")
    assert (term["source"], term["value"]) == ("selected", 1)
    assert term["proposal"] == pytest.approx(175 / 145)


def test_a_rationale_confirms_the_proposals(paid):
    def unconfirmed(found):
        findings = review(found.case, found["selections"])
        return " ".join(f.message for f in findings if f.rule == "unconfirmed_proposal")

    assert "pattern_term of reserves" in unconfirmed(paid())
    assert "reserves" not in unconfirmed(paid(rationale="As the triangle implies."))


def test_a_triangle_that_implies_no_pattern_is_refused_with_the_reason(paid):
    settled = "segment,origin,0,1\nreserves,2023,9,9\nreserves,2024,9,8\nreserves,2025,9,"
    with pytest.raises(InputError, match=r"needs its AER rows.*no further payment"):
        paid(triangles=settled)["patterns"]


def test_the_evidence_has_the_factors_and_each_cells_residual(paid):
    found = paid()
    assert found["development_factors"]["factor"].tolist() == pytest.approx([1.5, 1.1])
    cell = found.row("triangle_residuals", origin=2023, development=1)
    # The increments 40, 60 and 50 on volumes of 100 have s² = 1.
    assert (cell["calendar_year"], cell["expected"], cell["residual"]) == pytest.approx(
        (2024, 50, 1)
    )
    assert found["triangle_residuals"]["variance_share"].sum() == pytest.approx(1)


def test_excluding_a_cell_gives_the_cv_that_the_evidence_promised(paid):
    before = paid()
    promised = before.row("triangle_residuals", origin=2023, development=1)["cv_without"]
    after = paid(excluded_cells="segment,origin,development,rationale\nreserves,2023,1,Commuted.")
    assert after["development_factors"]["factor"][0] == pytest.approx(1.45)
    assert after.row("aer_benchmark")["cv"] == pytest.approx(promised)
    effect = after.row("exclusion_effects")
    assert (effect["cells"], effect["cv_with_all"]) == (1, before.row("aer_benchmark")["cv"])


def test_a_diagonal_is_excluded_whole_and_a_year_without_a_cell_draws_a_warning(paid):
    found = paid(excluded_diagonals="segment,calendar_year,rationale\nreserves,2025,Backlog.")
    assert found["development_factors"]["factor"].tolist() == pytest.approx([1.5, 150 / 140])
    assert not found.found("development_excluded", after="aer_benchmark")
    both = "segment,origin,development,rationale\nreserves,2022,2,Odd.\nreserves,2023,2,Odd."
    assert paid(excluded_cells=both).found("development_excluded", after="aer_benchmark")


def test_an_exclusion_without_a_rationale_is_refused(paid):
    found = paid(excluded_cells="segment,origin,development\nreserves,2023,1")
    refusals = [f for f in review(found.case, found["selections"]) if f.severity == "critical"]
    assert [(f.table, f.column) for f in refusals] == [("excluded_cells", "rationale")]
