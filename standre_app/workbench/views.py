"""The pages as HTML. Every text is escaped by the templates, which are built on the report's."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from standre.errors import InputError
from standre_app.workbench.desk import Desk, subjects
from standre_app.workbench.jobs import in_words
from standre_app.workbench.pages import calibrate, findings, keep, reserves, retrocession, runs
from tasks.report import formats
from tasks.report.page import templates

Query = Mapping[str, str]
PAGES: dict[str, tuple[str, Callable[[Desk, Query], dict[str, Any]]]] = {
    "calibrate": ("Calibrate", calibrate.context),
    "reserves": ("Reserves and premiums", reserves.context),
    "retrocession": ("Retrocession", retrocession.context),
    "findings": ("Findings", findings.context),
    "runs": ("Runs", runs.context),
    "keep": ("Keep", keep.context),
}
_TEMPLATES = templates(Path(__file__).parent / "templates")


def style_sheet(own: Path) -> str:
    """The report's, and then our `own`."""
    return _TEMPLATES.get_template("style.css").render() + "\n" + own.read_text("utf-8")


@dataclass(frozen=True)
class View:
    """One page, with the choices of its address."""

    desk: Desk
    token: str
    page: str
    query: Query

    def link(self, path: str, **query: object) -> str:
        return f"{quote(path)}?{urlencode({**query, 'token': self.token})}"

    def document(self, path: Path) -> str:
        """The link to a file in the output folder."""
        return self.link(f"/files/{path.relative_to(self.desk.out).as_posix()}")

    def whole(self) -> Iterator[str]:
        """Its head comes at once, since the first check of a large case takes a while."""
        yield self._render("head.html", {"title": PAGES[self.page][0]})
        with self.desk.lock:
            self.desk.look_at_files()
            self.desk.refusals = {}
            body = self.body()
        yield f"{body}</body></html>"

    def body(self) -> str:
        """What the browser swaps after each action."""
        revision, name = self.desk.revision, f"{self.page}.html"
        try:
            context = PAGES[self.page][1](self.desk, self.query)
        except Exception as error:
            context = {"reasons": in_words(error), "is_input": isinstance(error, InputError)}
            name = "refused.html"
        return self._render(name, context | {"bar": self._bar(), "revision": revision})

    def _render(self, name: str, context: dict[str, Any]) -> str:
        shared = {"view": self, "desk": self.desk, "pages": PAGES, "formats": formats}
        return _TEMPLATES.get_template(name).render(shared | context)

    def _bar(self) -> dict[str, Any]:
        desk = self.desk
        bar = {"decisions": len(subjects(desk.draft)), "settings": None, "is_pending": False}
        if desk.saved.faults:
            return bar
        saved, years = desk.saved.trial, desk.years
        is_pending = not (desk.trial.has_figures(years) and saved.has_figures(years))
        before = None
        if not is_pending:
            desk.latest_figures = None
            with suppress(InputError):
                desk.latest_figures = desk.trial.figures(years)
                before = saved.figures(years) if desk.draft else None
        now = desk.latest_figures
        return bar | {
            "settings": saved.settings,
            "is_pending": is_pending,
            "now": now,
            "before": before,
            "places": formats.decimals([now.es]) + 1 if now else 0,
        }
