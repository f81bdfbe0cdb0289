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

# A cell may break inside a word only from this length; otherwise narrow columns shred short ones.
_LONG_WORD = 22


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


Block = Paragraph | Heading | Tiles | Points | Grid | Figure | Beside


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """`opening` is the first screen, above the contents. `footer` is on every printed sheet."""

    title: str
    subtitle: str
    facts: Sequence[str]
    opening: Sequence[Block]
    sections: Sequence[Section]
    footer: str

    def html(self) -> str:
        return _templates().get_template("page.html").render(page=self)

    def write(self, path: Path) -> Path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(self.html().encode(errors="replace"))
        return path


def section(anchor: str, title: str, blocks: Iterable[Block]) -> Section:
    """A section without the tables that have no rows."""
    return Section(anchor, title, [b for b in blocks if not isinstance(b, Grid) or b.length])


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["kind"] = lambda block: type(block).__name__
    templates.filters["css"] = lambda text: "".join(f"\\{ord(letter):06x}" for letter in text)
    templates.tests["long"] = lambda text: any(len(word) >= _LONG_WORD for word in text.split())
    return templates
