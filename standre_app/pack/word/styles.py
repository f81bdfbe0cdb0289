"""The document's page, styles and fields. Formatting is by style, so a company can restyle it."""

from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from standre_app.pack.word.pictures import colours

TEXT_WIDTH = Mm(170)
TABLE_STYLE = "Results"
# Of words that follow a number in a table.
REMARK_INDENT = Mm(2)
_HEADING_LIST = 90
# Each paragraph style's size, colour, whether it is bold, and the space above and below it.
_STYLES = {
    "Normal": (10, "ink", False, 0, 6),
    "Title": (24, "navy", True, 0, 4),
    "Subtitle": (13, "ink", False, 0, 8),
    "Heading 1": (16, "navy", True, 22, 8),
    "Heading 2": (12, "navy", True, 14, 4),
    "Contents Heading": (12, "navy", True, 14, 4),
    "Fold Title": (11, "navy", True, 12, 0),
    "Caption": (9.5, "ink", True, 10, 3),
    "Status": (11, "alert", True, 6, 6),
    "Note": (8.5, "muted", False, 3, 8),
    "Question": (9.5, "alert", False, 4, 6),
    "Table Text": (8.5, "ink", False, 1, 1),
    "Table Number": (8.5, "ink", False, 1, 1),
    "Table Remark": (8.5, "ink", False, 1, 1),
    "Header": (8, "muted", False, 0, 0),
    "Footer": (8, "muted", False, 0, 0),
    "toc 1": (9.5, "ink", True, 3, 0),
    "toc 2": (9, "ink", False, 0, 0),
}


def new_document() -> Document:
    """An empty A4 document with our styles."""
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    page.header_distance = page.footer_distance = Mm(10)
    styles: Any = document.styles
    for name, (size, colour, bold, above, below) in _STYLES.items():
        if name not in styles:
            own = not name.startswith("toc")
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=not own)
            styles[name].base_style = styles["Normal"]
        font, layout = styles[name].font, styles[name].paragraph_format
        # The template's theme fonts would prevail over a named one.
        for fonts in styles[name].element.xpath("w:rPr/w:rFonts"):
            fonts.getparent().remove(fonts)
        font.name, font.size, font.bold, font.italic = "Arial", Pt(size), bold or None, False
        font.color.rgb = rgb(colour)
        layout.space_before, layout.space_after, layout.line_spacing = Pt(above), Pt(below), 1.05
    alert = styles.add_style("Attention", WD_STYLE_TYPE.CHARACTER).font
    alert.bold, alert.color.rgb = True, rgb("alert")
    styles.add_style("Faint", WD_STYLE_TYPE.CHARACTER).font.color.rgb = rgb("muted")
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Table Remark"].paragraph_format.left_indent = REMARK_INDENT
    for name in ("Caption", "Fold Title"):
        styles[name].paragraph_format.keep_with_next = True
    styles["toc 2"].paragraph_format.left_indent = Mm(5)
    for name in ("toc 1", "toc 2", "Header", "Footer"):
        stops = styles[name].paragraph_format.tab_stops
        stops.clear_all()
        leader = WD_TAB_LEADER.DOTS if name.startswith("toc") else WD_TAB_LEADER.SPACES
        stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, leader)
    shading = xml('<w:shd w:val="clear" w:color="auto" w:fill="FDF0DE"/>')
    styles["Question"].element.pPr.find(qn("w:spacing")).addprevious(shading)
    styles.element.append(_table_style())
    _number_headings(document)
    # Only Word knows the page numbers, so it is asked to fill in the contents when it opens.
    settings = document.settings.element
    settings.find(qn("w:compat")).addprevious(xml('<w:updateFields w:val="true"/>'))
    return document


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colours()[colour][1:].upper())


def xml(text: str) -> Any:
    """An element from our own markup, never from a user's text."""
    name_ends = min(at for at in (text.find(" "), text.find(">"), text.find("/")) if at > 0)
    return parse_xml(f"{text[:name_ends]} {nsdecls('w')}{text[name_ends:]}")


def begin_field(paragraph: Paragraph, instruction: str) -> None:
    """What follows, up to `end_field`, is the field's value until Word computes it anew."""
    _field_mark(paragraph, "begin")
    code = OxmlElement("w:instrText", {qn("xml:space"): "preserve"})
    code.text = f" {instruction} "
    paragraph.add_run().element.append(code)
    _field_mark(paragraph, "separate")


def end_field(paragraph: Paragraph) -> None:
    _field_mark(paragraph, "end")


def add_field(paragraph: Paragraph, instruction: str, value: str) -> None:
    begin_field(paragraph, instruction)
    paragraph.add_run(value)
    end_field(paragraph)


def _field_mark(paragraph: Paragraph, kind: str) -> None:
    paragraph.add_run().element.append(xml(f'<w:fldChar w:fldCharType="{kind}"/>'))


def _table_style() -> Any:
    hair, navy = (f'w:val="single" w:sz="4" w:color="{rgb(name)}"' for name in ("hair", "navy"))
    return xml(
        f'<w:style w:type="table" w:customStyle="1" w:styleId="{TABLE_STYLE}">'
        f'<w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/>'
        f"<w:tblPr><w:tblBorders><w:bottom {hair}/><w:insideH {hair}/></w:tblBorders>"
        '<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/>'
        "</w:tblCellMar></w:tblPr>"
        '<w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr>'
        f"<w:tcPr><w:tcBorders><w:bottom {navy}/></w:tcBorders></w:tcPr></w:tblStylePr></w:style>"
    )


def _number_headings(document: Document) -> None:
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:pStyle w:val="Heading{level + 1}"/><w:lvlText w:val="{pattern}"/>'
        '<w:pPr><w:ind w:left="680" w:hanging="680"/></w:pPr></w:lvl>'
        for level, pattern in enumerate(("%1", "%1.%2"))
    )
    numbering: Any = document.part.numbering_part.element
    numbering.insert(
        0, xml(f'<w:abstractNum w:abstractNumId="{_HEADING_LIST}">{levels}</w:abstractNum>')
    )
    list_id = numbering.add_num(_HEADING_LIST).numId
    for level in (0, 1):
        style: Any = document.styles[f"Heading {level + 1}"]
        place = style.element.get_or_add_pPr().get_or_add_numPr()
        place.get_or_add_ilvl().val, place.get_or_add_numId().val = level, list_id
