"""All that the workbench remembers. None of it is stored: the case's files are the only truth."""

import secrets
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from flows.runner.tracker import Watcher
from standre.errors import InputError
from standre_app.api.cases import Case
from standre_app.api.deciding import Decision
from standre_app.workbench.draft import SEVERITY, TREATY, Draft, Place, unit_of, value_in
from standre_app.workbench.fields import text_of
from standre_app.workbench.jobs import Job
from standre_app.workbench.saved import Saved
from standre_app.workbench.trial import Figures, Trial
from tasks.pipeline.store import Store

QUICK_YEARS = 100_000


class Refusal(NamedTuple):
    """What was typed into a field, and why the last good state stays."""

    typed: str
    message: str


@dataclass(frozen=True)
class Review:
    """A decision that is on show. Only a request with its `id` can write it."""

    subject: str
    decision: Decision
    draft: Draft
    effect: tuple[Figures, Figures] | None = None
    id: str = field(default_factory=secrets.token_hex)


class Desk:
    """Whoever reads or changes it holds `lock`, except in `settle`.

    Attributes:
        draft: It is kept while the case cannot be read, as in the midst of an edit in Excel.
        trial: The saved case with the draft.
        good: The latest trial that the gate and the simulation have accepted, or the saved case.
        refusals: By the id of a field or form.
        pins: The treaties of each pinned option, by its name.
    """

    def __init__(self, case: Path, out: Path) -> None:
        self.path, self.out, self.lock = case, out, threading.RLock()
        self._saved: Saved | None = None
        self._trials: tuple[Trial, Trial] | None = None
        self._base: Trial | None = None
        self._tried: Case | None = None
        self.draft: Draft = {}
        self._changes = 0
        self.refusals: dict[str, Refusal] = {}
        self.notice = ""
        self.review: Review | None = None
        self.pins: dict[str, Draft] = {}
        self.jobs: dict[str, Job] = {}
        self.all_years = False
        self.latest_figures: Figures | None = None

    @property
    def saved(self) -> Saved:
        if self._saved is None:
            self.look_at_files()
        assert self._saved is not None
        return self._saved

    @property
    def trial(self) -> Trial:
        """InputError if the case cannot be read."""
        saved = self.saved.trial
        return self._trials[0] if self._trials else saved

    @property
    def good(self) -> Trial:
        saved = self.saved.trial
        return self._trials[1] if self._trials else saved

    @property
    def years(self) -> int | None:
        """For the figures on the page. None is as in a run."""
        is_quick = self.saved.trial.settings.simulation.years > QUICK_YEARS and not self.all_years
        return QUICK_YEARS if is_quick else None

    @property
    def revision(self) -> str:
        """Changes whenever a page might."""
        jobs = [(len(job.tasks), round(job.share, 1), job.is_running) for job in self.jobs.values()]
        return f"{self._changes} {jobs} {len(Store(self.out).run_ids())}"

    def touch(self) -> None:
        self._changes += 1

    def look_at_files(self, *, again: bool = False) -> None:
        """Read the case again if a file has changed, and lay the draft over it."""
        if self._saved and self._saved.is_current and not again:
            return
        self.notice = "The case's files have changed, and were read again." if self._saved else ""
        # It outlasts a file that is read while half saved.
        self._tried = self._trials[0].case if self._trials else self._tried
        self._saved, self._trials = Saved(self.path), None
        # Its effect was that on the files as they were.
        self.review = self.review and replace(self.review, effect=None)
        self.touch()
        if not self._saved.faults:
            before, self._base = self._base, self._saved.trial
            if before and (lost := self._carry_over(before.case, self._tried)):
                self.notice += f" Their values replace yours for: {'; '.join(lost)}."

    def _carry_over(self, before: Case, tried: Case | None) -> list[str]:
        """Drop what was meant for values that the files no longer have, and name it.

        `tried` is the case `before` with the draft.
        """
        now, draft, pins = self.saved.trial, self.draft, self.pins

        def holds(place: Place) -> bool:
            return _as_written(before, place) == _as_written(now.case, place)

        self.pins = {name: pinned for name, pinned in pins.items() if all(map(holds, pinned))}
        self._hold(now, now)
        if kept := {place: value for place, value in draft.items() if holds(place)}:
            with suppress(InputError):
                self._hold(Trial(now.case, kept), now)
        gone = [place for place in draft if place not in self.draft]
        if self.review and set(gone) & self.review.draft.keys():
            self.review = None
        # What was typed into a workbook as it was listed is kept, and not lost.
        lost = subjects(
            place
            for place in gone
            if not tried or _as_written(tried, place) != _as_written(now.case, place)
        )
        return [*lost, *(f"the option {name}" for name in pins if name not in self.pins)]

    def edit(self, changes: Draft, without: Iterable[Place] = ()) -> None:
        """Add `changes` to the draft, and take others back. InputError leaves it as it was."""
        dropped = set(without)
        draft = {p: v for p, v in {**self.draft, **changes}.items() if p not in dropped}
        saved = self.saved.trial
        trial = Trial(saved.case, draft) if draft else saved
        try:
            for place in changes if draft else ():
                if place.kind == SEVERITY:
                    trial.severity(self.good, *map(str, place.key))
                elif place.kind == TREATY:
                    trial.pass_the_gate()
                else:
                    trial.attritional()
        except InputError:
            # A case that is refused has no good state, and may take several edits to mend.
            if not self.good.is_refused:
                raise
        # What was discarded must not come back with the last good state.
        self._hold(trial, saved if dropped & self.good.draft.keys() else self.good)
        self.review = None

    def settle(self) -> None:
        """Compute the figures. A draft that they refuse gives way to the last good one, if any."""
        with self.lock:
            if self.saved.faults:
                return
            saved, trial, years = self.saved.trial, self.trial, self.years
        with suppress(InputError):
            saved.figures(years)
        refusal = None
        try:
            trial.figures(years)
            trial.calibration()
        except InputError as error:
            refusal = error
        with self.lock:
            if not self.saved.faults and trial is self.trial:
                if refusal is None:
                    self._hold(trial, trial)
                elif not self.good.is_refused:
                    self._take_back(refusal)
            self.touch()

    def _take_back(self, refusal: InputError) -> None:
        good = self.good
        since = {p: v for p, v in self.draft.items() if good.draft.get(p, ...) != v}
        message = " ".join(finding.message for finding in refusal.findings)
        for place, value in since.items():
            self.refusals[place.id] = Refusal(text_of(value), message)
        if since:
            self.notice = f"The change to {'; '.join(subjects(since))} is taken back: {message}"
        self._hold(good, good)

    def _hold(self, trial: Trial, good: Trial) -> None:
        self._trials, self.draft = (trial, good), trial.draft

    def start(self, kind: str, work: Callable[[Watcher], Any], about: object = None) -> None:
        """One job at a time, since each wants the output folder to itself."""
        if running := next((job for job in self.jobs.values() if job.is_running), None):
            raise InputError(f"Wait until the {running.kind} has ended.")
        self.jobs[kind] = Job(kind, work, about)


def subjects(places: Iterable[Place]) -> list[str]:
    return list(dict.fromkeys(place.subject for place in places))


def _as_written(case: Case, place: Place) -> object:
    return value_in(case, place), unit_of(case)
