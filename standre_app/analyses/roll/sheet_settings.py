"""Moving the settings of a workbook, in its own sheets."""

from collections.abc import Mapping

from schemas.reading.spelling import fold, tidy
from schemas.settings.case import Settings
from standre_app.analyses.roll.sheets import Book, Value, WorkSheet
from standre_app.analyses.roll.years import Move, Succession, with_names_replaced

Places = Mapping[str, tuple[str, int | None]]

_COMMISSIONS = "result.commissions"


def sheet_of(file: str) -> str:
    """The sheet in a place as findings name it.

    >>> sheet_of("case.xlsx, sheet triangles")
    'triangles'
    """
    return file.partition(", sheet ")[2]


def move_settings(book: Book, settings: Settings, places: Places, move: Move) -> None:
    """Edit the cells that hold the settings. LookupError or ValueError if they are not found."""

    def row_of(setting: str) -> int:
        return places[setting][1] or 0

    sheet = book.sheet(sheet_of(places["current_year"][0]))
    cells = sheet.cells(row_of("current_year"))
    names = [fold(cell) for cell in cells].index(fold("current_year"))
    values = cells.index(str(settings.current_year))
    sheet.put(row_of("current_year"), values, move.year)
    if move.period_end is not None:
        row = row_of("ie1.observation_period.1")
        before, _, after = sheet.cells(row)[values].rpartition(str(move.period_end))
        sheet.put(row, values, f"{before}{move.period_end + 1}{after}")

    as_written = {row: sheet.cells(row)[names] for row in range(1, sheet.height + 1)}
    rows = {fold(name): row for row, name in as_written.items()}
    for row in (row for name, row in rows.items() if name.startswith(fold("retro_years"))):
        for column in (names, values):
            text = sheet.cells(row)[column]
            if (renamed := with_names_replaced(text, move.retro_years)) != text:
                sheet.put(row, column, renamed)
    last = max(row for name, row in rows.items() if name)
    for name, value in move.gate.items():
        if row := rows.get(fold(f"gate.{name}"), 0):
            sheet.put(row, values, value)
        elif value is not None:
            blanks: dict[int, Value] = dict.fromkeys(range(len(cells)))
            new = blanks | {names: f"gate.{name}", values: value}
            sheet.insert(last, [(row_of("current_year"), new)])

    for side, successions in move.treaties.items():
        if successions:
            treaties = getattr(settings, side)
            at = [row_of(f"{side}.{position}") for position in range(len(treaties))]
            page = book.sheet(sheet_of(places[f"{side}.0"][0]))
            dated = next(n for n, treaty in enumerate(treaties) if treaty.retro_year)
            own = [tidy(cell) for cell in page.cells(at[dated])]
            columns = own.index(treaties[dated].name), own.index(treaties[dated].retro_year)
            _renew(page, at, columns, successions)
            for each in (each for each in successions if each.position is not None):
                old = f"{side}.{treaties[each.position or 0].name}."
                # A treaty's term has a row here, by the treaty's name, if it has a rationale.
                for row in (row for row, name in as_written.items() if name.startswith(old)):
                    term = as_written[row].removeprefix(old)
                    if each.source is None:
                        for column in range(len(cells)):
                            sheet.put(row, column, None)
                    else:
                        sheet.put(row, names, f"{side}.{each.name}.{term}")
    _hand_on_commissions(sheet, names, len(cells), move.commissions)


def _hand_on_commissions(
    sheet: WorkSheet, names: int, width: int, heirs: Mapping[str, list[str]]
) -> None:
    """Give each treaty's row to the treaties that take its terms, in the column `names`."""
    successors = {fold(f"{_COMMISSIONS}.{name}"): new for name, new in heirs.items()}
    for row in range(sheet.height, 0, -1) if heirs else ():
        new = successors.get(fold(sheet.cells(row)[names]))
        if new:
            sheet.insert(row, [(row, {names: f"{_COMMISSIONS}.{name}"}) for name in new[1:]])
            sheet.put(row, names, f"{_COMMISSIONS}.{new[0]}")
        elif new is not None:
            for column in range(width):
                sheet.put(row, column, None)


def _renew(
    page: WorkSheet, rows: list[int], columns: tuple[int, int], successions: list[Succession]
) -> None:
    """`rows` are those of the treaties, and `columns` those of their names and retro years."""
    header = (page.cells(row) for row in range(rows[0] - 1, 0, -1))
    headings = next(cells for cells in header if fold(cells[columns[0]]) == "name")
    end, width = max(rows), len(headings)
    # Every new treaty is first written below the list, since one may be the source of another.
    kept = [each for each in successions if each.source is not None]
    kept.sort(key=lambda each: each.position is not None)
    page.insert(
        end,
        [
            (rows[each.source or 0], {columns[0]: each.name, columns[1]: each.retro_year})
            for each in kept
        ],
    )
    spare = [rows[each.position or 0] for each in successions if each.source is None]
    for draft, each in enumerate(kept, start=end + 1):
        if each.position is not None:
            cells = page.cells(draft)
            terms = [at for at in range(width) if cells[at] or fold(headings[at]) != "rationale"]
            page.copy(draft, rows[each.position], terms)
            spare.append(draft)
    for row in sorted(spare, reverse=True):
        page.delete(row)
