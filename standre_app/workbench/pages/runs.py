"""The stale steps on their graph, a run in progress, and the finished runs."""

from collections.abc import Mapping
from typing import Any

from standre.errors import InputError
from standre_app.api.runs import described_runs
from standre_app.workbench.desk import Desk
from tasks.pipeline.graph import model_graph
from tasks.pipeline.store import Store
from tasks.report.charts.graph import graph
from tasks.report.grid import Grid, words
from tasks.report.page import Block, Paragraph

# Beside its steps, a run reads the case, passes the gate and writes the report.
_OTHER_TASKS = 3


def context(desk: Desk, query: Mapping[str, str]) -> dict[str, Any]:
    job = desk.jobs.get("run")
    tasks = len(model_graph().steps) + _OTHER_TASKS
    try:
        reasons, picture = _steps(desk)
    except InputError:
        reasons = Paragraph("The case cannot be read, so nothing can be said of its steps.")
        picture = None
    return {
        "job": job,
        "progress": min((len(job.tasks) - 1 + job.share) / tasks, 1) if job and job.tasks else None,
        "diff": desk.jobs.get("diff"),
        "runs": described_runs(desk.out)[::-1],
        "reasons": reasons,
        "picture": picture,
    }


def _steps(desk: Desk) -> tuple[Block, Block | None]:
    trial, model = desk.saved.trial, model_graph()
    ended = [id(job) for job in desk.jobs.values() if not job.is_running]
    moment = ("status", *Store(desk.out).run_ids(), *ended)
    table = trial.once(moment, lambda: trial.case.status(desk.out))
    stale, waiting = (table[table["state"] == state] for state in ("stale", "waiting"))
    picture = graph(
        f"{len(stale)} of {len(table)} steps are stale, and {len(waiting)} wait for them",
        {name: model.parents(step) for name, step in model.steps.items()},
        set(waiting["step"]),
        "Waiting: computed unless its inputs come out as before",
        marked=set(stale["step"]),
        marking="Stale",
    )
    if stale.empty:
        return Paragraph("Every step is up to date: a run only writes the report."), picture
    by_reason = stale.groupby("reason", sort=False)["step"].agg(", ".join)
    return Grid("", [words("Steps", by_reason), words("Reason", by_reason.index)]), picture
