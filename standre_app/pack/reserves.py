"""A workbook for each triangle (§2.2.4), whose formulas lead from the cells to the CV."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from schemas.tables.inputs.attritional import AerSegmentRow, TriangleRow
from schemas.tables.results.attritional import AerBenchmarkRow
from schemas.tables.results.selections import SelectionRow
from standre.errors import InputError
from standre_app.pack.cl_bf_sheets import AMOUNT, BF_YEARS_ROW, ClBfSheets
from standre_app.pack.filing import Filing
from tasks.attritional.aer_benchmark import fit_triangle
from tasks.pipeline.step import Inputs
from tasks.report.contents import Contents
from tasks.report.sheets import Book, Sheet, new_workbook
from tasks.report.workbook import fill_sheet

FOLDER = "reserves"
_RECONSTRUCTION = (
    "The method is this product's reconstruction of the CL-BF benchmark of §5.6.1. It is not "
    "FINMA's reserve risk tool, which its authors have not seen."
)
_METHOD = (
    "The increment S of an origin in development year k has the mean m(k)·R and the variance "
    "s²(k)·R.",
    "Its volume R is the origin's prior ultimate while k ≤ k* (Bornhuetter-Ferguson), and its "
    "previous cumulative afterwards (chain ladder).",
    "Next year adds one cell to each k. It moves its own origin, and by m(k) all younger ones.",
    "The one-year variance is the sum over k of that cell's prediction variance, times the square "
    "of its effect on the total ultimate.",
    "Without BF years, that is the formula of Merz and Wüthrich (2008).",
    "Blue cells are inputs, and all other figures are formulas. Read the sheets in their order.",
)
_LONGEST_NAME = 60
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def file_names(segments: Iterable[str]) -> dict[str, str]:
    """For each segment, a name that every file system takes and tells from the others.

    >>> list(file_names(["Motor/EU", "motor eu", "../..", "CON"]).values())
    ['Motor-EU.xlsx', 'motor-eu-2.xlsx', 'segment.xlsx', 'segment-CON.xlsx']
    """
    names: dict[str, str] = {}
    for segment in segments:
        words = re.findall(r"\w+", unicodedata.normalize("NFKC", segment))
        stem = "-".join(words)[:_LONGEST_NAME] or "segment"
        stem = f"segment-{stem}" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem
        taken = {name.casefold() for name in names.values()}
        tries = (f"{stem}{f'-{n}' if n > 1 else ''}.xlsx" for n in range(1, len(names) + 2))
        names[segment] = next(name for name in tries if name.casefold() not in taken)
    return names


def triangle_files(inputs: Inputs) -> dict[str, str]:
    """The path within the pack of each triangle's workbook, by segment."""
    names = file_names(sorted(set(inputs["triangles"]["segment"])))
    return {segment: f"{FOLDER}/{name}" for segment, name in names.items()}


def write_triangle(filing: Filing, inputs: Inputs, segment: AerSegmentRow, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    title = f"Reserve risk of {segment.segment}"
    with new_workbook(path, title, filing.contents.run.manifest.time) as book:
        result = book.sheet("Result")
        filing.head(result, title, _RECONSTRUCTION)
        try:
            triangle, fit = fit_triangle(inputs, segment)
        except InputError as refusal:
            _without_benchmark(book, result, filing, segment.segment, refusal)
            return
        sheets = ClBfSheets(triangle, fit)
        _result(result, filing, segment, sheets)
        sheets.write(book, filing)


def _result(sheet: Sheet, filing: Filing, given: AerSegmentRow, sheets: ClBfSheets) -> None:
    contents, styles, segment = filing.contents, sheet.styles, given.segment
    sheet.text(BF_YEARS_ROW, 0, "Last Bornhuetter-Ferguson year, k*", "text")
    sheet.cell(BF_YEARS_ROW, 1, sheets.fit.bf_years, styles("input", "0"))
    row = BF_YEARS_ROW + 2
    for place, head in enumerate(("Benchmark", "By formula", "In the run", "Difference")):
        sheet.cell(row, place, head, styles("head", "@" if place else None))
    stored = contents.rows(AerBenchmarkRow, segment=segment)
    for label, column, formula, value in _results(sheets, first=row + 2):
        row += 1
        shown = "0.00%" if column == "cv" else AMOUNT
        in_run = getattr(stored[0], column) if stored else math.nan
        sheet.text(row, 0, label, "text")
        sheet.worksheet.write_formula(row, 1, formula, styles("bold", shown), value)
        sheet.cell(row, 2, in_run, styles("text", shown))
        if not (math.isnan(in_run) or isinstance(value, str)):
            gap = f"=ROUND(B{row + 1}-C{row + 1},9)"
            difference = round(value - in_run, 9)
            sheet.worksheet.write_formula(row, 3, gap, styles("text", shown), difference)
    row += 1
    for used in contents.rows(SelectionRow, component="AER", segment=segment):
        row += 1
        sheet.text(row, 0, f"CV in the model ({used.source})", "text")
        sheet.cell(row, 2, used.value, styles("text", "0.00%"))
    segments = contents["aer_segments"]
    reasons = [text for text in segments["rationale"][segments["segment"] == segment] if text]
    for heading, lines in (
        ("The triangle", [_kind(given)]),
        ("The company's rationale", reasons),
        ("Excluded from the estimates", list(_exclusions(contents, segment))),
        ("Method", _METHOD),
    ):
        if lines:
            row += 2
            sheet.text(row, 0, heading, "heading")
        for line in lines:
            row += 1
            sheet.text(row, 0, line, "text" if lines is _METHOD else "prose")
    sheet.widen(0, 60)
    for place in (1, 2, 3):
        sheet.widen(place, 16)


def _kind(segment: AerSegmentRow) -> str:
    losses = f"Cumulative {segment.triangle or 'paid or incurred'} losses"
    if math.isnan(segment.gross_best_estimate):
        return f"{losses}."
    return f"{losses}, gross of retrocession (§5.6.1.2)."


def _exclusions(contents: Contents, segment: str) -> Iterator[str]:
    for table, place in (
        ("excluded_cells", "Origin {origin}, development year {development}"),
        ("excluded_diagonals", "Calendar year {calendar_year}"),
    ):
        rows = contents[table]
        for _, row in rows[rows["segment"] == segment].iterrows():
            yield f"{place.format_map(row)}: {row['rationale']}"


def _results(sheets: ClBfSheets, first: int) -> Iterator[tuple[str, str, str, float | str]]:
    """Each figure's label, its column of `aer_benchmark`, its formula and its value."""
    fit = sheets.fit
    reserve = fit.ultimate - float(sheets.triangle.paid.sum())
    yield "Ultimate", "ultimate", f"=SUM({sheets.ultimates})", fit.ultimate
    yield "Reserve: the ultimate less paid", "reserve", f"=B{first}-SUM({sheets.paid})", reserve
    deviation = f"=SQRT(SUM({sheets.variances}))"
    yield "One-year standard deviation", "one_year_sd", deviation, fit.one_year_sd
    # As in the run, a reserve that is only the rounding of a difference gives no CV.
    cv = f'=IF(B{first + 1}>1E-9*ABS(B{first}),B{first + 2}/B{first + 1},"none")'
    has_reserve = reserve > 1e-9 * abs(fit.ultimate)
    yield (
        "Coefficient of variation (CV)",
        "cv",
        cv,
        (fit.one_year_sd / reserve if has_reserve else "none"),
    )


def _without_benchmark(
    book: Book, result: Sheet, filing: Filing, segment: str, refusal: InputError
) -> None:
    result.text(4, 0, "This triangle gives no benchmark", "heading")
    for row, finding in enumerate(refusal.findings, start=5):
        result.text(row, 0, finding.message, "text")
    cells, sheet = filing.contents["triangles"], book.sheet("Cumulative")
    filing.head(sheet, "Cumulative", "The triangle's cells.")
    fill_sheet(sheet, cells[cells["segment"] == segment], TriangleRow.TABLE.columns)
