from schemas.reading.case import read_case
from standre_app.analyses.changes import changes
from tests import company


def test_a_treaty_that_is_renewed_under_a_new_name_shows_its_terms(tmp_path):
    cases = (read_case(company.write(tmp_path / str(year), year)) for year in (2026, 2027))
    details = {change.input: change.detail for change in changes(*cases)}
    assert details["retrocession.XL 2025/26"] == "removed: xol, attachment 6, cover 20"
    assert details["retrocession.XL 2027/28"] == "added: xol, attachment 9, cover 20"
