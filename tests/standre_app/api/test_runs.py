import gc
import shutil

import pytest

import standre
from tests.conftest import ROOT

BUNDLE = ROOT / "tests" / "promises" / "format-1" / "bundle.zip"


def test_the_figures_are_those_of_the_tables(first_run):
    run = standre.open_run(first_run.store.folder)
    items = run.table("sst_input").set_index("item")["value"]
    assert run.es == run.table("risk").set_index("scope").loc["total", "es"]
    assert (run.mvm, run.one_year_risk) == (items["mvm"], pytest.approx(run.es - 20))
    assert f"{run.es:,.2f} CHF m" in run._repr_html_()
    assert run.report == first_run.report


def test_a_run_of_single_steps_is_opened_only_by_name(space, first_run):
    fragment = standre.run(space.case, space.out, tracked=False, steps="discounting")
    assert standre.open_run(space.out).id == first_run.id
    assert standre.open_run(space.out, run=2).id == fragment.id
    assert standre.runs(space.out)["run"].tolist() == [first_run.id, fragment.id]
    for figure in ("es", "mvm", "charts"):
        with pytest.raises(standre.InputError, match="single steps"):
            getattr(fragment, figure)


def test_a_bundle_of_format_1_gives_its_report_and_each_chart():
    report = standre.open_run(BUNDLE).report
    gc.collect()
    page, run = report.read_text(encoding="utf-8"), standre.open_run(BUNDLE)
    assert len(run.charts) == page.count('<figure class="chart')
    for title, chart in run.charts.items():
        assert (chart.html.count("<figure"), "<svg" in chart.html) == (1, True)
        assert run.chart(title) is chart
    with pytest.raises(standre.InputError, match="fits several charts"):
        run.chart("e")
    with pytest.raises(standre.InputError, match="holds the run"):
        standre.open_run(BUNDLE, run="20000101-000000-0001")


def test_the_residuals_of_each_triangle_go_by_its_segment(first_run):
    run = standre.open_run(first_run.store.folder)
    segments = set(run.table("triangle_residuals")["segment"])
    assert len(segments) > 1
    titles = {title for title in run.charts if "Residuals by origin" in title}
    assert titles == {f"{segment}: Residuals by origin" for segment in segments}


def test_a_bundle_is_exported_into_a_folder_that_exists(tmp_path):
    run = standre.open_run(BUNDLE)
    assert run.export(tmp_path) == tmp_path / f"standre-{run.id}.zip"
    assert standre.verify(tmp_path / f"standre-{run.id}.zip")


def test_an_edited_report_gives_no_chart_and_does_not_verify(tmp_path):
    shutil.unpack_archive(BUNDLE, tmp_path)
    run = standre.open_run(tmp_path)
    assert run.verify()
    run.report.write_text("<figure>", encoding="utf-8")
    assert not run.verify()
    with pytest.raises(standre.DamageError, match="was changed"):
        run.charts  # noqa: B018


def test_diff_of_two_runs_gives_the_changed_input_the_whole_change(space):
    before = standre.open_run(space.out)
    other = standre.open_case(space.case).changed({"ie2.alpha_tail": 1.5})
    after = other.run(space.out, tracked=False)
    found = before.diff(after)
    assert found.table.set_index("group")["es"].to_dict() == {
        "parameters": pytest.approx(after.es - before.es)
    }
    assert found.page.is_relative_to(space.out)
    assert standre.open_run(after.export(space.folder / "after.zip")).es == after.es


def test_clean_keeps_at_least_one_run(tmp_path):
    with pytest.raises(standre.InputError, match="Keep 1 run or more"):
        standre.clean(tmp_path, keep=0)
