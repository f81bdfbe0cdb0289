import math

import numpy as np
import pytest

from flows.runner.tracker import Watcher
from standre import GenPareto
from standre.errors import InputError
from standre.events.bootstrap import refitted
from standre_app.analyses.pages import sensitivity_page
from standre_app.analyses.sensitivity import Options, sensitivity
from tasks.pipeline.step import Resources
from tasks.pipeline.store import Store

pytestmark = pytest.mark.xdist_group("explain")


def analysed(run, change=0.1, resamples=0, only=(), store=None, watcher=None):
    options = Options(change, years=20_000, resamples=resamples, only=only)
    return sensitivity(run.case, store or run.store, options, Resources(), watcher or Watcher())


class Counting(Watcher):
    """Notes the years that are still to simulate, and presses Ctrl-C if asked to."""

    def __init__(self, interrupt=False):
        self.interrupt, self.planned = interrupt, 0

    def batches(self, done, total):
        self.planned = total
        if self.interrupt:
            raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("name", "overrides", "edits"),
    [
        ("IE1 property alpha_tail", [f"ie1.segments.property.alpha_tail={1.8 * 1.1}"], {}),
        ("IE1 property threshold", ["ie1.segments.property.threshold=5.5"], {}),
        ("IE1 frequency", ["ie1.frequency=4.4"], {}),
        ("IE2 frequency", [f"ie2.frequency={0.12 * 1.1}"], {}),
        ("AER reserves cv", [], {"aer_segments": lambda text: text.replace("0.06", "0.066")}),
        ("without stop loss", ["retrocession.2=null"], {}),
    ],
)
def test_a_move_gives_what_editing_the_case_gives(run_of, tower, name, overrides, edits):
    edited = run_of("tower", *overrides, **edits).table("risk").set_index("scope")["es"]["total"]
    effect = next(effect for effect in tower.effects if effect.name == name)
    assert tower.es + effect.moves[-1].es_change == pytest.approx(edited, rel=1e-9)


@pytest.fixture(scope="module")
def tower(run_of):
    return analysed(run_of("tower"))


def test_the_effects_are_ranked_and_parameters_given_outright_have_no_interval(tower):
    sizes = [effect.size for effect in tower.effects]
    assert sizes == sorted(sizes, reverse=True)
    assert len(sizes) == 3 + 4 + 4 + 3
    assert tower.interval is None


def test_chosen_moves_alone_are_made_and_give_the_same(run_of, tower, tmp_path):
    found = analysed(run_of("tower"), only=["ie1 * alpha tail", "stop loss"], store=Store(tmp_path))
    changes = {effect.name: effect.moves[-1].es_change for effect in found.effects}
    assert set(changes) == {"IE1 property alpha_tail", "without stop loss"}
    assert changes == {e.name: e.moves[-1].es_change for e in tower.effects if e.name in changes}


def test_a_choice_that_names_no_move_is_refused(run_of):
    with pytest.raises(InputError, match=r"no move 'IE2 frequncy'\. Did you mean IE2 frequency"):
        analysed(run_of("tower"), only=["cv", "IE2 frequncy"])


def test_an_interrupted_analysis_resumes_and_gives_what_a_fresh_one_does(run_of, tower, tmp_path):
    run, store = run_of("tower"), Store(tmp_path)
    first, second = Counting(interrupt=True), Counting()
    with pytest.raises(KeyboardInterrupt):
        analysed(run, store=store, watcher=first)
    resumed = analysed(run, store=store, watcher=second)
    assert first.planned == (1 + 2 * 11 + 3) * 20_000
    assert 0 < second.planned < first.planned
    assert repr(resumed) == repr(tower)


def test_the_moves_of_one_case_are_not_taken_for_another(run_of, tmp_path):
    store, only = Store(tmp_path), ["without stop loss"]
    runs = run_of("tower"), run_of("tower", "ie1.frequency=4.4")
    first, second = (analysed(run, only=only, store=store).effects[0].size for run in runs)
    assert first != second


def test_a_move_that_the_model_refuses_is_shown_with_its_reason(run_of):
    run = run_of("simple")
    found = analysed(run, change=0.5)
    down = next(e for e in found.effects if e.name == "IE1 property alpha_tail").moves[0]
    assert math.isnan(down.es_change)
    assert "no finite expected shortfall" in sensitivity_page(run.case.settings, "", found).html()


def test_the_bootstrap_interval_dwarfs_the_sampling_error(run_of):
    found = analysed(run_of("worked"), resamples=30)
    low, high = found.interval
    assert low < found.es < high
    assert high - low > 20 * found.es_se
    assert set(found.fitted) == {"IE1 damage", "IE1 interruption", "IE1 motor", "IE2"}


def test_the_refits_spread_as_maximum_likelihood_theory_says():
    rng, count, shape = np.random.default_rng(1), 1000, 0.4
    fits = [refitted(GenPareto(5, 1.5, 1 / shape), np.ones(count), rng) for _ in range(200)]
    shapes = [1 / fit.alpha_tail for fit in fits]
    assert np.mean(shapes) == pytest.approx(shape, abs=0.015)
    assert np.std(shapes) == pytest.approx((1 + shape) / math.sqrt(count), rel=0.15)
