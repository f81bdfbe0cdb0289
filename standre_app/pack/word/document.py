"""Chapters of blocks as a Word document. Users' text is only ever the text of a run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, assert_never

from docx.text.paragraph import Paragraph as WordParagraph

from standre_app.pack.word.pictures import (
    add_picture,
    figure_picture,
    has_font,
    number_pictures,
    xml_safe,
)
from standre_app.pack.word.styles import (
    TEXT_WIDTH,
    add_field,
    begin_field,
    end_field,
    new_document,
    rgb,
    xml,
)
from standre_app.pack.word.tables import add_table
from tasks.report.charts.plots import WHOLE
from tasks.report.charts.shapes import Figure, Key
from tasks.report.grid import Column, Grid, words
from tasks.report.page import Beside, Block, Fold, Heading, Paragraph, Points, Tiles

QUESTION_MARK = "[To be answered]"
_LEGEND_MARKS = {"box": "■", "line": "━", "dashes": "╍", "dot": "●", "diamond": "◆"}
_UPDATING = "The page numbers appear when the fields are updated, which Word offers on opening."
_NO_FONT = "The machine that wrote this document has no font, so its charts lack their text."


@dataclass(frozen=True)
class Question:
    """Words that only the company has, and the section of the standard that asks for them."""

    section: str
    text: str


Part = Block | Question


@dataclass(frozen=True)
class Chapter:
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class WordDocument:
    """`opening` stands above the contents. `mark` and `footer` are on every page."""

    title: str
    subtitle: str
    status: str
    opening: Sequence[Part]
    chapters: Sequence[Chapter]
    mark: str
    footer: str
    created: datetime

    def write(self, path: Path) -> None:
        writer = _Writer()
        writer.front(self)
        for chapter in self.chapters:
            writer.heading(chapter.title, 1)
            for part in chapter.parts:
                writer.part(part)
        number_pictures(writer.document)
        writer.document.save(str(path))


class _Writer:
    def __init__(self) -> None:
        self.document = new_document()
        self._counts: Counter[str] = Counter()
        # python-docx would search the styles anew for every paragraph.
        self._style_ids = {style.name: style.style_id for style in self.document.styles}

    def front(self, whole: WordDocument) -> None:
        facts = self.document.core_properties
        facts.title = xml_safe(f"{whole.title}: {whole.subtitle}")[:255]
        facts.author = facts.last_modified_by = "standre"
        facts.created = facts.modified = whole.created
        facts.comments, facts.content_status = "", whole.mark
        page = self.document.sections[0]
        page.header.paragraphs[0].add_run(f"\t{whole.mark}", "Attention")
        footer = page.footer.paragraphs[0]
        footer.add_run(f"{xml_safe(whole.footer)}\tPage ")
        add_field(footer, "PAGE", "1")
        for text, style in ((whole.title, "Title"), (whole.subtitle, "Subtitle")):
            self._paragraph(text, style)
        self._paragraph(whole.status, "Status")
        if not has_font():
            self._paragraph(_NO_FONT, "Status")
        for part in whole.opening:
            self.part(part)
        self._contents(whole.chapters)

    def heading(self, text: str, level: int) -> None:
        self._counts["heading"] += 1
        number = self._counts["heading"]
        paragraph = self._paragraph(text, f"Heading {level}")
        start = xml(f'<w:bookmarkStart w:id="{number}" w:name="{_bookmark(number)}"/>')
        paragraph._p.insert(1, start)
        paragraph._p.append(xml(f'<w:bookmarkEnd w:id="{number}"/>'))
        if number == 1:
            paragraph.paragraph_format.page_break_before = True

    def part(self, part: Part) -> None:
        match part:
            case Question():
                paragraph = self._paragraph("", "Question")
                paragraph.add_run(f"{QUESTION_MARK} {part.section}: ", "Strong")
                paragraph.add_run(xml_safe(part.text))
            case Paragraph():
                self._paragraph(part.text, "Note" if part.style == "note" else "Normal")
            case Heading():
                self.heading(part.text, 2)
            case Tiles():
                self.part(_as_grid(part))
            case Points():
                self._paragraph(part.title, "Caption")
                for point in part.points:
                    item = self._paragraph("", "List Bullet")
                    item.add_run(xml_safe(point.text), "Attention" if point.alert else None)
            case Fold():
                self._paragraph(part.title, "Fold Title")
                for block in part.blocks:
                    self.part(block)
            case Beside():
                self._beside(part.blocks)
            case Grid():
                self._table(part)
            case Figure():
                self._figure(part, self.document)
            case _:
                assert_never(part)

    def _paragraph(self, text: str, style: str, within: Any = None) -> WordParagraph:
        paragraph: WordParagraph = (within or self.document).add_paragraph(xml_safe(text))
        paragraph._p.style = self._style_ids[style]
        return paragraph

    def _contents(self, chapters: Sequence[Chapter]) -> None:
        """A real table of contents, filled in so that it also shows before Word updates it."""
        self._paragraph("Contents", "Contents Heading")
        for count, (level, number, title) in enumerate(_outline(chapters), start=1):
            line = self._paragraph("", f"toc {level}")
            if count == 1:
                begin_field(line, r'TOC \o "1-2" \h \z')
            first = len(line._p)
            line.add_run(f"{number}  {xml_safe(title)}\t")
            add_field(line, rf"PAGEREF {_bookmark(count)} \h", "")
            link = xml(f'<w:hyperlink w:anchor="{_bookmark(count)}"/>')
            link.extend(line._p[first:])
            line._p.append(link)
        end_field(line)
        self._paragraph(_UPDATING, "Note")

    def _caption(self, kind: str, title: str, legend: Sequence[Key], within: Any = None) -> None:
        self._counts[kind] += 1
        caption = self._paragraph(f"{kind} ", "Caption", within)
        add_field(caption, rf"SEQ {kind} \* ARABIC", str(self._counts[kind]))
        caption.add_run(f". {xml_safe(title)}")
        if legend:
            keys = self._paragraph("", "Table Text", within)
            keys.paragraph_format.keep_with_next = True
            for key in legend:
                keys.add_run(_LEGEND_MARKS[key.mark]).font.color.rgb = rgb(key.tone)
                keys.add_run(f"\u00a0{xml_safe(key.label)}    ")

    def _table(self, grid: Grid) -> None:
        if grid.length:
            self._caption("Table", grid.title, grid.strip.legend if grid.strip else ())
            add_table(self.document, grid)
            self._paragraph(grid.note, "Note")

    def _figure(self, figure: Figure, within: Any) -> None:
        self._caption("Figure", figure.title, figure.legend, within)
        width = round(TEXT_WIDTH * min(figure.width / WHOLE, 1) * 0.97)
        line = self._paragraph("", "Table Text", within)
        add_picture(line, figure_picture(figure), width, figure.title)
        if figure.note:
            self._paragraph(figure.note, "Note", within)

    def _beside(self, blocks: Sequence[Block]) -> None:
        """Only figures share a line."""
        figures = [block for block in blocks if isinstance(block, Figure)]
        if len(figures) < len(blocks) or len(figures) != 2:
            for block in blocks:
                self.part(block)
            return
        row = self.document.add_table(1, 2).rows[0]
        row._tr.get_or_add_trPr().append(xml("<w:cantSplit/>"))
        for cell, figure in zip(row.cells, figures, strict=True):
            self._figure(figure, cell)
            cell._tc.remove(cell.paragraphs[0]._p)
        self._paragraph("", "Table Text")  # Without it, Word joins this table to the next.


def _outline(chapters: Sequence[Chapter]) -> Iterator[tuple[int, str, str]]:
    """The level, number and title of each heading."""
    for number, chapter in enumerate(chapters, start=1):
        yield 1, str(number), chapter.title
        headings = (part for part in chapter.parts if isinstance(part, Heading))
        for count, heading in enumerate(headings, start=1):
            yield 2, f"{number}.{count}", heading.text


def _bookmark(number: int) -> str:
    return f"_Toc{number:09d}"


def _as_grid(tiles: Tiles) -> Grid:
    return Grid(
        "The main figures",
        [
            words("Figure", (tile.label for tile in tiles.tiles)),
            Column("Value", [tile.value for tile in tiles.tiles], "number"),
            words("Remark", (tile.detail for tile in tiles.tiles)),
        ],
        alerts={(row, 1) for row, tile in enumerate(tiles.tiles) if tile.alert},
    )
