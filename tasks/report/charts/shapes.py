"""What a chart is drawn with. Colours and strokes are classes of the page's style sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

# The fills differ in lightness, so that they stay apart in grey print.
Tone = Literal["dark", "accent", "mid", "light", "deep"]
TONES: tuple[Tone, ...] = ("dark", "accent", "mid", "light", "deep")
Mark = Literal["box", "line", "dashes", "dot", "diamond"]


@dataclass(frozen=True)
class Shape:
    """An SVG element."""

    tag: str
    attributes: dict[str, str]
    text: str = ""


@dataclass(frozen=True)
class Key:
    """An entry of a legend."""

    label: str
    tone: Tone
    mark: Mark = "box"


@dataclass(frozen=True)
class Figure:
    """A drawing of fixed proportions. Title, legend and note are the page's text, so they wrap."""

    title: str
    width: int
    height: int
    shapes: Sequence[Shape]
    legend: Sequence[Key] = ()
    note: str = ""


def shape(tag: str, style: str, text: str = "", **attributes: float | str) -> Shape:
    """An element of the classes `style`.

    >>> shape("text", "tick", "10", x=1.234, text_anchor="end").attributes
    {'class': 'tick', 'x': '1.2', 'text-anchor': 'end'}
    """
    written = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{value:z.1f}"
        for name, value in attributes.items()
    }
    return Shape(tag, {"class": style} | written, text)
