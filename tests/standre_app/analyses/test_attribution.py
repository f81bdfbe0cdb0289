import re

import pytest

from flows.runner.tracker import Watcher
from schemas.tables.catalogue import INPUT_TABLES
from standre import InputError
from standre_app.analyses.attribution import CODE_VERSION, attribute
from standre_app.analyses.groups import OTHER, table_group
from standre_app.analyses.pages import diff_page
from tasks.pipeline.run import Run
from tasks.pipeline.step import Resources

pytestmark = pytest.mark.xdist_group("explain")


def diff(before, after):
    found = attribute(before, after, after.store, Resources(), Watcher())
    whole = found.after - found.before
    assert sum(step.es for step in found.steps.values()) == pytest.approx(whole.es, abs=1e-9)
    assert sum(step.mvm for step in found.steps.values()) == pytest.approx(whole.mvm, abs=1e-9)
    return found


def replacing(old, new):
    return lambda text: text.replace(old, new)


def test_only_tables_that_move_no_figure_are_without_a_group():
    rest = {name for name in INPUT_TABLES if table_group(name, "AER") == OTHER}
    assert rest == {"portfolio", "waivers"}


@pytest.mark.parametrize(
    ("overrides", "edits", "group", "named"),
    [
        (
            [],
            {"yield_curves": replacing("CHF,1,0", "CHF,1,0.02")},
            "market data",
            "yield_curves.rate",
        ),
        ([], {"aer_reserves": replacing("900", "1000")}, "reserves", "aer_reserves.best_estimate"),
        ([], {"aer_segments": replacing("0.06", "0.09")}, "parameters", "aer_segments.cv"),
        (
            ["ie1.segments.property.alpha_tail=2"],
            {},
            "parameters",
            "ie1.segments.property.alpha_tail",
        ),
        (["retrocession.1.cover=50"], {}, "retrocession", "retrocession.layer 2.cover"),
        (["simulation.seed=2"], {}, "simulation settings", "simulation.seed"),
    ],
)
def test_a_single_changed_input_gets_all_of_the_change(run_of, overrides, edits, group, named):
    found = diff(run_of("tower"), run_of("tower", *overrides, **edits))
    assert [change.input for change in found.changes] == [named]
    assert list(found.steps) == [group]
    assert found.steps[group].es != 0


def test_each_step_is_the_difference_between_two_real_runs(run_of):
    reserves = {"aer_reserves": replacing("900", "1000")}
    cv = {"aer_segments": replacing("0.06", "0.09")}
    runs = [
        run_of("tower"),
        run_of("tower", **reserves),
        run_of("tower", **reserves, **cv),
        run_of("tower", "retrocession=[]", **reserves, **cv),
    ]
    shortfalls = [run.table("risk").set_index("scope")["es"]["total"] for run in runs]
    found = diff(runs[0], runs[-1])
    assert {name: step.es for name, step in found.steps.items()} == {
        name: shortfalls[index + 1] - shortfalls[index]
        for index, name in enumerate(["reserves", "parameters", "retrocession"])
    }


def test_groups_that_share_a_renamed_segment_move_together_and_no_others(run_of):
    renamed = run_of(
        "tower",
        "ie2.alpha_tail=2.5",
        case=lambda text: text.replace("    property: {", "    <b>fire: {").replace(
            "xol\n  segments: [property]", "xol\n  segments: [<b>fire]"
        ),
    )
    before = run_of("tower")
    found = diff(before, renamed)
    assert list(found.steps) == ["large losses + retrocession", "parameters"]
    assert "&lt;b&gt;fire" in diff_page(before, renamed, found).html()


def test_a_year_later_with_the_same_data_only_the_real_change_counts(run_of):
    def a_year_on(text):
        return re.sub(r"(?<![\d.])20[12]\d(?![\d.])", lambda year: str(int(year[0]) + 1), text)

    later = run_of(
        "worked",
        everywhere=a_year_on,
        aer_reserves=replacing("198.569", "220"),
        large_losses=replacing("building,4.575", "building,45.75"),
    )
    found = diff(run_of("worked"), later)
    assert list(found.steps) == ["reserves", "large losses"]
    assert "current_year" in [change.input for change in found.changes]


def test_what_the_inputs_do_not_explain_is_put_down_to_the_code(run_of):
    before, other = run_of("tower"), run_of("tower", "simulation.seed=2")
    # The same inputs with other results: what another release would have stored.
    after = Run(other.store, other.manifest.model_copy(update={"case": before.manifest.case}))
    found = diff(before, after)
    assert list(found.steps) == [CODE_VERSION]
    assert found.steps[CODE_VERSION].es != 0


def test_runs_in_two_currencies_are_refused(run_of):
    in_euros = run_of("simple", "sst_currency=EUR", fx_rates=lambda _: "currency,rate\nCHF,1.07")
    with pytest.raises(InputError, match="cannot be compared"):
        diff(run_of("simple"), in_euros)
