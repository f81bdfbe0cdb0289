"""Which run stands for last year, and a run of the first release as that run."""

import shutil
from pathlib import Path

import pytest

from schemas.tables.results.events import AepExclusionRow
from standre_app.analyses.groups import in_year
from tasks.pipeline.run import open_run
from tasks.prior_year.runs import last_years_run, run_for_year
from tasks.prior_year.tables import prior_year_tables


@pytest.fixture
def released(tmp_path):
    shutil.unpack_archive(Path(__file__).parents[2] / "promises" / "format-1" / "out.zip", tmp_path)
    return open_run(tmp_path)


def test_a_run_of_the_first_release_gives_its_figures_and_predictions(released):
    # Relabelled, the losses of 2025 are those of 2026.
    later = in_year(released.case, 2027)
    tables = prior_year_tables(released, later, lambda name: AepExclusionRow.TABLE.frame())
    figures = tables["prior_year"].set_index(["figure", "scope"])["value"]
    assert figures["es", "total"] == released.table("risk").set_index("scope")["es"]["total"]
    outcomes = tables["actual_against_expected"].set_index(["quantity", "segment"])
    losses = released.table("experience_scenarios").query("year == 2025")
    # That run's as-if losses of 2025 are a little larger than the losses themselves.
    assert 0 < outcomes["actual"]["large_losses", "property"] <= losses["in_scope"].sum()
    assert 0 < outcomes["actual"]["largest_loss", "property"] <= losses["severity"].max()
    assert outcomes["percentile"].between(0, 1).all()


def test_only_this_companys_undamaged_run_of_last_year_is_found(released):
    store, settings = released.store, in_year(released.case, 2027).settings
    assert last_years_run(store, settings, None).id == released.id
    assert last_years_run(store, released.case.settings, released) is None
    renamed = settings.model_copy(update={"company": "Other Re"})
    assert last_years_run(store, renamed, None) is None
    assert last_years_run(store, renamed, released) is released
    (store.folder / released.manifest.artefacts["risk"].path).unlink()
    assert last_years_run(store, settings, None) is None


def test_a_signed_run_comes_before_a_whole_one_and_that_before_a_what_if(
    space, first_run, monkeypatch
):
    what_if = space.run(overrides=("expected_result=21",))
    space.run(steps=("discounting",))
    store, settings = what_if.store, what_if.case.settings
    assert run_for_year(store, settings, 2026).id == first_run.id
    monkeypatch.setattr(
        "tasks.prior_year.runs.sign_off_files", lambda _, run: [run] * (run == what_if.id)
    )
    assert run_for_year(store, settings, 2026).id == what_if.id
