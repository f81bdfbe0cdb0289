from dataclasses import replace

from schemas.reading.case import read_case
from standre_app.analyses.changes import changes
from tests import company


def test_a_treaty_that_is_renewed_under_a_new_name_shows_its_terms(tmp_path):
    before, after = (read_case(company.write(tmp_path / str(year), year)) for year in (2026, 2027))
    details = {change.input: change.detail for change in changes([before], after)[0]}
    assert details["retrocession.XL 2025/26"] == "removed: xol, attachment 6, cover 20"
    assert details["retrocession.XL 2027/28"] == "added: xol, attachment 9, cover 20"


def test_each_earlier_case_has_its_own_changes(tmp_path):
    after = read_case(company.write(tmp_path / "case", 2026))
    rows = after.tables["large_losses"]
    halved = rows.assign(amount=rows["amount"].where(rows.index != 1, rows["amount"] / 2))
    befores = [
        replace(after, tables={**after.tables, "large_losses": each})
        for each in (halved, halved, rows, halved[1:].reset_index(drop=True))
    ]
    same_keys, again, none, other_keys = changes(befores, after)
    assert [(c.input, c.amount) for c in same_keys] == [
        ("large_losses.amount", rows["amount"][1] / 2)
    ]
    assert (again, none) == (same_keys, [])
    assert [c for c in other_keys if "1 row added" not in c.detail] == same_keys
