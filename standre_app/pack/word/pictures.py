"""The report's charts as PNG pictures, drawn by the report's own style sheet."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

import resvg_py
from docx.document import Document
from docx.oxml.shape import CT_Inline
from docx.text.paragraph import Paragraph

from tasks.report import page
from tasks.report.charts.shapes import TONES, Figure, Shape, shape

STRIP_WIDTH, STRIP_HEIGHT = 190, 15
_ZOOM = 3
_FONTS = "Arial, Liberation Sans, Helvetica, DejaVu Sans, Noto Sans, sans-serif"
_STYLE_SHEET = Path(page.__file__).parent / "templates" / "style.css"
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def xml_safe(text: str) -> str:
    """XML has no control characters, so each becomes the mark for an unknown letter."""
    return _NOT_XML.sub("\ufffd", text)


def add_picture(paragraph: Paragraph, picture: bytes, width: int, description: str) -> None:
    """It has no id until `number_pictures`: python-docx would search the document for each."""
    link, image = paragraph.part.get_or_add_image(BytesIO(picture))
    inline = CT_Inline.new_pic_inline(0, link, image.filename, *image.scaled_dimensions(width))
    paragraph.add_run().element.add_drawing(inline)
    inline.docPr.set("descr", xml_safe(description))
    for side in "TBLR":  # LibreOffice would otherwise give it a margin.
        inline.set(f"dist{side}", "0")


def number_pictures(document: Document) -> None:
    """Word takes two pictures with one id for a damaged file."""
    for number, picture in enumerate(document.element.xpath("//wp:docPr"), start=1):
        picture.id, picture.name = number, f"Picture {number}"


def figure_picture(figure: Figure) -> bytes:
    return _png(figure.shapes, figure.width, figure.height)


def strip_picture(shapes: Sequence[Shape]) -> bytes:
    """One row of a bar chart, or its axis. Word's rows do not touch, so lines would not join."""
    kept = (each for each in shapes if each.attributes["class"] not in ("rule", "link"))
    return _png(map(_sized, kept), STRIP_WIDTH, STRIP_HEIGHT)


@cache
def has_font() -> bool:
    """Whether the machine has a font in which to draw a chart's text."""
    return _png([shape("text", "tick", "8", x=2, y=12)], 16, 16) != _png([], 16, 16)


@cache
def colours() -> dict[str, str]:
    """The style sheet's colours as #rrggbb, by the name of their tone or variable."""
    css = _STYLE_SHEET.read_text("utf-8")
    tones = re.findall(r"\.(\w+) \{ --tone: (#\w{6}); \}", css)
    return dict(re.findall(r"--(\w+): (#\w{6})", css)) | dict(tones)


def _sized(item: Shape) -> Shape:
    """On a page the style sheet sizes bars and markers, which only a browser can do."""
    style, middle = item.attributes["class"], STRIP_HEIGHT / 2
    if style.startswith("bar"):
        return replace(item, attributes=item.attributes | {"y": "2", "height": "11"})
    if style.startswith("marker"):
        x = STRIP_WIDTH * float(item.attributes["x"].removesuffix("%")) / 100
        diamond = f"M{x - 5},{middle}l5,-5l5,5l-5,5z"
        return shape("path", style.replace("marker", "area"), d=diamond)
    return item


def _png(shapes: Iterable[Shape], width: int, height: int) -> bytes:
    root = ElementTree.Element(
        "svg",
        {"xmlns": "http://www.w3.org/2000/svg", "font-family": _FONTS},
        width=str(width),
        height=str(height),
    )
    for item in shapes:
        ElementTree.SubElement(root, item.tag, item.attributes).text = xml_safe(item.text)
    drawn = resvg_py.svg_to_bytes(
        ElementTree.tostring(root, encoding="unicode"),
        background="#ffffff",
        style_sheet=_chart_rules(),
        skip_system_fonts=root.find("text") is None,
        zoom=_ZOOM,
    )
    return bytes(drawn)


@cache
def _chart_rules() -> str:
    """The rules for SVG elements, with their variables written out: one rule for each tone."""
    css = _STYLE_SHEET.read_text("utf-8")
    charts = css[css.index("\ntext {") : css.index("@media")]
    rules = []
    for selectors, body in re.findall(r"([^{}]+)\{([^}]*)\}", charts):
        body = re.sub(r"(transform[\w-]*|height|(?<!-)width):[^;]*;", "", body)
        body = re.sub(r"var\(--(?!tone)(\w+)\)", lambda name: colours()[name[1]], body)
        rules.append(f"{selectors}{{{re.sub(r'var[(][^)]*[)]', '#fff', body)}}}")
        for tone in TONES if "--tone" in body else ():
            toned = ", ".join(f"{each.strip()}.{tone}" for each in selectors.split(","))
            own = "".join(re.findall(r"[\w-]+: var[^;]*;", body))
            rules.append(f"{toned}{{{re.sub(r'var[(][^)]*[)]', colours()[tone], own)}}}")
    return "\n".join(rules)
