"""A page that needs no network and no script: what it is made of, and how it is written.

Every text is escaped when the page is rendered, so callers pass users' text as it is.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import jinja2

from tasks.report.charts.shapes import Figure
from tasks.report.grid import Grid

# Left to itself, a browser shreds short names beside long prose, and lets long ones overflow.
_SHORT_TEXT, _LONG_WORD = 15, 25


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["plain", "lead", "note"] = "plain"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str
    alert: bool = False


@dataclass(frozen=True)
class Tiles:
    """The headline figures, side by side."""

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Point:
    """An item of a list. `link` is the anchor of the section that has the details."""

    text: str
    link: str = ""
    alert: bool = False


@dataclass(frozen=True)
class Points:
    title: str
    points: Sequence[Point]


@dataclass(frozen=True)
class Beside:
    """Blocks that share the width of the page."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Fold:
    """Blocks that open on a click. In print they are open."""

    title: str
    blocks: Sequence["Block"]


Block = Fold | Paragraph | Heading | Tiles | Points | Grid | Figure | Beside


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """`opening` is the first screen, above the contents. `footer` is on every printed sheet.

    `style` are classes of the style sheet for the whole page.
    """

    title: str
    subtitle: str
    facts: Sequence[str]
    opening: Sequence[Block]
    sections: Sequence[Section]
    footer: str
    style: str = "report"

    def html(self) -> str:
        return templates().get_template("page.html").render(page=self)

    def write(self, path: Path) -> Path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self.html().encode(errors="replace"))
        return path


def section(anchor: str, title: str, blocks: Iterable[Block]) -> Section:
    """A section without the tables that have no rows."""
    return Section(anchor, title, [b for b in blocks if not isinstance(b, Grid) or b.length])


@cache
def templates(*folders: Path) -> jinja2.Environment:
    """The report's templates, and those in other `folders` that build on them."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([Path(__file__).parent / "templates", *folders]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["css"] = lambda text: "".join(f"\\{ord(letter):06x}" for letter in text)
    environment.filters["wrapping"] = _wrapping
    return environment


def _wrapping(text: str) -> str:
    """The class of a cell that stays on one line, or that may break within a word."""
    if text.isascii() and len(text) <= _SHORT_TEXT:
        return " short" if " " in text or "-" in text else ""
    return " long" if any(len(word) >= _LONG_WORD for word in text.split()) else ""
