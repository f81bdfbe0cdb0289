"""The survey of an .xls workbook (Excel 97 to 2003), which xlrd takes apart."""

import io
from typing import Any

from schemas.reading.files.surveys.survey import ERRORS, Style, Survey, WholeBook, style_of


class Xls(WholeBook):
    def __init__(self, content: bytes) -> None:
        import xlrd

        super().__init__()
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
        formats = {key: each.format_str or "" for key, each in book.format_map.items()}
        struck = {at for at, font in enumerate(book.font_list) if font.struck_out}
        styles = [
            style_of(each.font_index in struck, formats.get(each.format_key, ""))
            for each in book.xf_list
        ]
        for name in book.sheet_names():
            self._add(name, _survey(book.sheet_by_name(name), styles, struck))
            book.unload_sheet(name)


def _survey(sheet: Any, styles: list[Style], struck_fonts: set[int]) -> Survey:
    import xlrd

    survey = Survey(bool(sheet.visibility))
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            style = styles[cell.xf_index]
            runs = sheet.rich_text_runlist_map.get((row, column), ())
            if any(font in struck_fonts for _, font in runs):
                style = style._replace(is_struck=True)
            survey.add_cell(row, column, style)
            if cell.ctype == xlrd.XL_CELL_TEXT:
                survey.add_text(len(cell.value.encode(errors="replace")))
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                survey.add_error(row, column, ERRORS.get(cell.value, "#N/A"))
    survey.hidden_rows = [range(at, at + 1) for at, row in sheet.rowinfo_map.items() if row.hidden]
    survey.hidden_columns = [range(at, at + 1) for at, c in sheet.colinfo_map.items() if c.hidden]
    for top, below, left, beside in sheet.merged_cells:
        survey.add_merge(range(top, below), range(left, beside))
    return survey
