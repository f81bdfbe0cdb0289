"""A changed case is read only as far as it changed, and is what a whole reading would give."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest

from schemas.reading.case import read_sources
from schemas.reading.files.sources import sources_of
from schemas.reading.memo import Memo
from standre_app.api.changes import as_parquet
from tests.conftest import ROOT

CHANGES = [
    "retrocession.0.cover=14",
    "amounts_in=thousands",
    "decimal_mark=comma",
    "current_year=2025",
    "sst_currency=EUR",
    "rate_compounding=continuous",
    "vocabulary.headings={remark: unread}",
    "nat_cat.years=5000",
    "ie1.segments={DAMAGE: {aep_segment: property}}",
]


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The example with a column that is not read, so that a recalled stage has a finding."""
    folder = shutil.copytree(ROOT / "data" / "example", tmp_path_factory.mktemp("memo") / "case")
    rates = pd.read_csv(folder / "fx_rates.csv")
    rates.assign(remark="as published").to_csv(folder / "fx_rates.csv", index=False)
    return replace(sources_of(folder), memo=Memo(depth=4))


def assert_as_a_whole_reading(sources, overrides):
    recalled = read_sources(sources, overrides)
    whole = read_sources(replace(sources, memo=Memo()), overrides)
    assert (recalled.settings, recalled.findings) == (whole.settings, whole.findings)
    assert [
        name for name, table in whole.tables.items() if not table.equals(recalled.tables[name])
    ] == []
    return recalled


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_setting_gives_what_a_whole_reading_gives(sources, change):
    read_sources(sources)
    assert_as_a_whole_reading(sources, [change])


def test_only_a_changed_table_is_read_again(sources):
    def new_in(case):
        return {name for name, table in case.tables.items() if table is not first.tables[name]}

    first = assert_as_a_whole_reading(sources, [])
    assert any(finding.column == "remark" for finding in first.findings)
    assert new_in(read_sources(sources, ["ie2.alpha_tail=2.1", CHANGES[0]])) == set()
    plan = pd.read_csv(sources.tables["aep_plan"].path).assign(premium=7.0)
    changed = sources.with_tables({"aep_plan": as_parquet("aep_plan", plan)})
    assert new_in(assert_as_a_whole_reading(changed, [])) == {"aep_plan"}
