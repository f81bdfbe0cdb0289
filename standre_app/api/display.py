"""How cases, runs and charts show themselves in a notebook. Users' text stays text."""

import html
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from standre_app.api.places import PathLike

_STYLE = re.compile(r"<style>.*?</style>", re.DOTALL)
_HEADING_OR_CHART = re.compile(
    r"<(?:h3|summary)>(?P<heading>.*?)</(?:h3|summary)>|</section>|</details>|"
    r'<figure class="chart.*?<h4>(?P<title>.*?)</h4>.*?</figure>',
    re.DOTALL,
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
# In pixels: a frame cannot take its height from what it holds.
_WIDTH, _PLOT_WIDTH, _ROW, _CAPTION_AND_NOTE = 860, 640, 27, 150


def summary_html(title: str, rows: Iterable[tuple[str, str]]) -> str:
    """A title over labelled lines.

    >>> "&lt;b&gt;" in summary_html("Case", [("Company", "<b>")])
    True
    """
    left = 'style="text-align: left"'
    lines = "".join(
        f"<tr><th {left}>{html.escape(label)}</th><td {left}>{html.escape(text)}</td></tr>"
        for label, text in rows
    )
    # The classes keep a notebook from setting text between two dollar signs as a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{html.escape(title)}</strong></p><table>{lines}</table></div>"
    )


@dataclass(frozen=True)
class Chart:
    """One chart of a run's report, which a notebook displays.

    Attributes:
        title: As in the report.
        html: A page that holds this chart alone, and needs no script or network.
    """

    title: str
    html: str = field(repr=False)

    def save(self, path: PathLike) -> Path:
        """Write the page to `path`, and return that."""
        Path(path).write_text(self.html, encoding="utf-8")
        return Path(path)

    def _repr_html_(self) -> str:
        # The frame keeps the two style sheets apart. It runs no script: a bundle may be anyone's.
        page = self.html.replace("&", "&amp;").replace('"', "&quot;")
        return (
            f'<iframe sandbox title="{html.escape(self.title)}" width="{_WIDTH}" '
            f'height="{self._height()}" style="border: 0; max-width: 100%" '
            f'srcdoc="{page}"></iframe>'
        )

    def _height(self) -> int:
        if box := re.search(r'viewBox="0 0 (\d+) (\d+)"', self.html):
            return _PLOT_WIDTH * int(box[2]) // max(int(box[1]), 1) + _CAPTION_AND_NOTE
        return _ROW * self.html.count("<tr") + _CAPTION_AND_NOTE


def charts_of(report: str) -> dict[str, Chart]:
    """The charts of a report, by title; a title that recurs has its heading before it.

    They are cut from the stored page and not drawn again, so they are the ones that were signed,
    whichever release made the run.
    """
    found, heading = [], ""
    for match in _HEADING_OR_CHART.finditer(report):
        if match["title"] is None:
            heading = html.unescape(match["heading"] or "")
        else:
            found.append((heading, html.unescape(match["title"]), match[0]))
    opening = (
        '<!doctype html><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"{''.join(_STYLE.findall(report))}<style>body {{ padding: 0 1rem }} "
        f".plot {{ max-width: {_PLOT_WIDTH}px }}</style>"
    )
    uses = Counter(title for _, title, _ in found)
    charts: dict[str, Chart] = {}
    for heading, title, figure in found:
        name = title if uses[title] == 1 or not heading else f"{heading}: {title}"
        name = f"{name} ({len(charts) + 1})" if name in charts else name
        charts[name] = Chart(name, opening + figure)
    return charts
