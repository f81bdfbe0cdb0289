"""Workbooks for the reader's tests. LibreOffice saves .xls and .ods, but it cannot save .xlsb."""

import datetime
import io
import shutil
import struct
import subprocess
import zipfile

import openpyxl
import pytest

from tests.machine import PATIENCE_SECONDS


def xlsx(rows, change=lambda sheet: None, title="Data"):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.title = title
    for row in rows:
        book.active.append([None if value == "" else value for value in row])
    change(book.active)
    book.save(content)
    return content.getvalue()


def saved_by_libreoffice(files, suffix, folder):
    """Each of `files` in the format of `suffix`, in `folder`."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=PATIENCE_SECONDS)
    return [folder / f"{file.stem}.{suffix}" for file in files]


def _record(kind, *parts):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    content = b"".join(parts)
    return number(kind) + number(len(content)) + content


def _text(text):
    encoded = text.encode("utf-16-le")
    return struct.pack("<I", len(encoded) // 2) + encoded


def _list(start, records):
    return _record(start, struct.pack("<I", len(records))) + b"".join(records) + _record(start + 1)


def _styles(styles):
    formats = [_record(44, struct.pack("<H", 164 + at), _text(s[1])) for s, at in styles.items()]
    fonts = [
        _record(43, struct.pack("<HHHH4x8xB", 220, 8 * struck, 400, 0, 0), _text("Arial"))
        for struck in (0, 1)
    ]

    def style(parent, number_format, font):
        return _record(47, struct.pack("<HHHHHxxHH", parent, number_format, font, 0, 0, 0x1010, 3))

    of_cells = [style(0, 164 + at, struck) for (struck, _), at in styles.items()]
    lists = ((615, formats), (611, fonts), (626, [style(0xFFFF, 0, 0)]), (617, of_cells))
    return _record(278) + b"".join(_list(*each) for each in lists) + _record(279)


def _sheet(sheet, strings, styles):
    records = [_record(129), _record(148, struct.pack("<4I", 0, sheet.max_row - 1, 0, 30))]
    for letter, column in sheet.column_dimensions.items():
        at = openpyxl.utils.column_index_from_string(letter) - 1
        hiding = _record(60, struct.pack("<4IH", at, at, 2560, 0, 1))
        records += [_record(390), hiding, _record(391)] * bool(column.hidden)
    records.append(_record(145))
    for number, row in enumerate(sheet.iter_rows()):
        hidden = 0x10 * bool(sheet.row_dimensions[number + 1].hidden)
        records.append(_record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, hidden, 0, 0)))
        for cell in (cell for cell in row if cell.value is not None):
            style = styles.setdefault((bool(cell.font.strike), cell.number_format), len(styles))
            place, value = struct.pack("<II", cell.column - 1, style), cell.value
            if isinstance(value, datetime.date):
                value = value.toordinal() - datetime.date(1899, 12, 30).toordinal()
            if cell.data_type == "e":
                records.append(_record(3, place, b"\x2a"))
            elif isinstance(value, str):
                index = strings.setdefault(value, len(strings))
                records.append(_record(7, place, struct.pack("<I", index)))
            else:
                records.append(_record(5, place, struct.pack("<d", value)))
    merges = [
        _record(176, struct.pack("<4I", m.min_row - 1, m.max_row - 1, m.min_col - 1, m.max_col - 1))
        for m in sheet.merged_cells.ranges
    ]
    return b"".join([*records, _record(146), _list(177, merges) if merges else b"", _record(130)])


def _links(*links):
    base = "http://schemas.openxmlformats.org"
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{base}/officeDocument/2006/relationships/{kind}" '
        f'Target="{target}"/>'
        for number, (kind, target) in enumerate(links)
    )
    return f'<Relationships xmlns="{base}/package/2006/relationships">{listed}</Relationships>'


def xlsb(xlsx_content):
    """The same workbook as records, by [MS-XLSB]. A test has LibreOffice open what this writes."""
    book = openpyxl.load_workbook(io.BytesIO(xlsx_content), data_only=True)
    strings, styles = {}, {(False, "General"): 0}
    sheets = {f"worksheets/sheet{at}.bin": _sheet(s, strings, styles) for at, s in enumerate(book)}
    listed = (
        _record(
            156,
            struct.pack("<II", s.sheet_state != "visible", at + 1),
            _text(f"rId{at}"),
            _text(s.title),
        )
        for at, s in enumerate(book)
    )
    start = _record(131) + _record(153, struct.pack("<II", 0, 0), _text("")) + _record(143)
    shared = [_record(19, b"\0", _text(text)) for text in strings]
    counts = _record(159, struct.pack("<II", len(shared), len(shared)))
    parts = {f"xl/{name}": content for name, content in sheets.items()} | {
        "[Content_Types].xml": (
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default '
            'Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"'
            '/><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.'
            'relationships+xml"/></Types>'
        ),
        "_rels/.rels": _links(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": _links(
            *(("worksheet", name) for name in sheets),
            ("styles", "styles.bin"),
            ("sharedStrings", "sharedStrings.bin"),
        ),
        "xl/workbook.bin": b"".join([start, *listed, _record(144), _record(132)]),
        "xl/sharedStrings.bin": b"".join([counts, *shared, _record(160)]),
        "xl/styles.bin": _styles(styles),
    }
    return archive(parts)


def archive(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, part in parts.items():
            packed.writestr(name, part)
    return content.getvalue()


def ods(rows_xml):
    """A workbook with one sheet, of these `table-row` elements."""
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{rows_xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return archive(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )
