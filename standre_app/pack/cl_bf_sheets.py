"""The CL-BF benchmark as formulas of a spreadsheet; `standre.attritional.cl_bf` is the original.

An origin has the same row, and a development year the same column, on every sheet. Each formula is
stored with the product's value, for viewers that do not calculate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from schemas.triangles import LaidOut
from standre.arrays import FloatArray
from standre.attritional.cl_bf import ClBf
from standre_app.pack.filing import Filing
from tasks.report.sheets import Book, Sheet

AMOUNT, _FACTOR, _SMALL = "#,##0.000", "0.0000", "0.000E+00"
# Rows count from 0 here, and from 1 in a formula.
BF_YEARS_ROW = _HEAD = 4
_FIRST = _HEAD + 2
_BF_YEARS = f"Result!$B${BF_YEARS_ROW + 1}"


class _Cell(NamedTuple):
    """An input if it has no formula."""

    value: float | str
    formula: str = ""
    shown: str = AMOUNT
    style: str = "text"


@dataclass(frozen=True)
class ClBfSheets:
    triangle: LaidOut
    fit: ClBf

    @property
    def paid(self) -> str:
        return self._of_origins("C")

    @property
    def ultimates(self) -> str:
        return self._of_origins("E")

    @property
    def variances(self) -> str:
        return f"OneYear!$H${_FIRST}:$H${_FIRST + self._years - 2}"

    def write(self, book: Book, filing: Filing) -> None:
        def sheet(name: str, description: str) -> Sheet:
            made = book.sheet(name)
            filing.head(made, name, description)
            made.worksheet.freeze_panes(_HEAD + 1, 1)
            return made

        origins, years = range(len(self.triangle.origins)), range(1, self._years)
        _list(
            sheet("Origins", "The prior and the payments of each origin, and its result."),
            [self._origin(index) for index in origins],
        )
        for name, description, cell in (
            ("Cumulative", "The triangle, by origin and development year.", self._cumulative),
            ("Included", "0 where the actuary has excluded the increment.", self._included),
            ("Increments", "S: each cumulative less the one before.", self._increment),
            ("Volumes", "R: the prior, or the previous cumulative; never below 0.", self._volume),
            ("Used", "1 where the increment is included and has a volume.", self._used),
            ("Residuals", "(S − m·R)² / R of each increment that is used.", self._square),
        ):
            self._grid(sheet(name, description), cell)
        _list(
            sheet(
                "Estimates",
                "m = ΣS / ΣR, and s² = the sum of Residuals / (cells − 1). With one cell, s² "
                "follows Mack's minimum rule, or else is its neighbour's.",
            ),
            [self._estimates(year) for year in years],
        )
        for name, description, cell in (
            ("Projected", "The shaded future: the previous cumulative plus m·R.", self._projected),
            ("Leverage", "How far the ultimate moves when this cell moves by 1.", self._leverage),
        ):
            self._grid(sheet(name, description), cell)
        _list(
            sheet(
                "OneYear", "What next year's cell of each development year adds to the variance."
            ),
            [self._one_year(year) for year in years],
        )

    @property
    def _years(self) -> int:
        return int(self.triangle.cumulative.shape[1])

    @cached_property
    def _increments(self) -> FloatArray:
        return np.diff(self.triangle.cumulative, prepend=np.nan)

    @cached_property
    def _leverages(self) -> FloatArray:
        return self.fit.leverage

    def _column(self, sheet: str, year: int) -> str:
        letter = xl_col_to_name(year + 1)
        return f"{sheet}!${letter}${_FIRST}:${letter}${_FIRST + len(self.triangle.origins) - 1}"

    def _of_origins(self, letter: str) -> str:
        return f"Origins!${letter}${_FIRST}:${letter}${_FIRST + len(self.triangle.origins) - 1}"

    def _grid(self, sheet: Sheet, cell: Callable[[int, int], _Cell | None]) -> None:
        sheet.text(_HEAD, 0, "Origin", "head")
        sheet.widen(0, 8)
        for year in range(self._years):
            sheet.cell(_HEAD, year + 1, year, sheet.styles("head", "0"))
            sheet.widen(year + 1, 13)
        for index, origin in enumerate(self.triangle.origins):
            sheet.cell(_HEAD + 1 + index, 0, origin, sheet.styles("bold", "0"))
            for year in range(self._years):
                _write(sheet, _HEAD + 1 + index, year + 1, cell(index, year))

    def _origin(self, index: int) -> dict[str, _Cell]:
        row, last = _FIRST + index, self._years - 1
        ultimate, paid = self.fit.projected[index, -1], self.triangle.paid[index]
        return {
            "Origin": _Cell(self.triangle.origins[index], shown="0", style="bold"),
            "Prior ultimate": _Cell(self.triangle.priors[index], style="input"),
            "Paid to date": _Cell(paid, style="input"),
            "Latest development year": _Cell(int(self.fit.latest[index]), shown="0"),
            "Ultimate": _Cell(ultimate, _at("Projected", index, last)),
            "Reserve": _Cell(ultimate - paid, f"E{row}-C{row}"),
        }

    def _cumulative(self, index: int, year: int) -> _Cell:
        return _Cell(self.triangle.cumulative[index, year], style="input")

    def _included(self, index: int, year: int) -> _Cell | None:
        if math.isnan(self._increments[index, year]):
            return None
        included = self.fit.used[index, year] or self.fit.without_volume[index, year]
        return _Cell(int(included), shown="0", style="input")

    def _increment(self, index: int, year: int) -> _Cell | None:
        if math.isnan(value := self._increments[index, year]):
            return None
        return _Cell(
            value, f"{_at('Cumulative', index, year)}-{_at('Cumulative', index, year - 1)}"
        )

    def _volume(self, index: int, year: int) -> _Cell | None:
        if not year:
            return None
        prior, previous = f"Origins!$B{_FIRST + index}", _at("Projected", index, year - 1)
        formula = f"MAX(0,IF({_year(year)}<={_BF_YEARS},{prior},{previous}))"
        style = "shaded" if year > self.fit.latest[index] else "text"
        return _Cell(self.fit.volumes[index, year], formula, style=style)

    def _used(self, index: int, year: int) -> _Cell | None:
        if math.isnan(self._increments[index, year]):
            return None
        formula = f"IF(AND({_at('Included', index, year)}=1,{_at('Volumes', index, year)}>0),1,0)"
        return _Cell(int(self.fit.used[index, year]), formula, "0")

    def _square(self, index: int, year: int) -> _Cell | None:
        if math.isnan(increment := self._increments[index, year]):
            return None
        s, r, used = (_at(name, index, year) for name in ("Increments", "Volumes", "Used"))
        volume, value = self.fit.volumes[index, year], 0.0
        if self.fit.used[index, year]:
            value = (increment - self.fit.increments[year] * volume) ** 2 / volume
        return _Cell(value, f"IF({used}=1,({s}-{_estimate('D', year)}*{r})^2/{r},0)", _SMALL)

    def _estimates(self, year: int) -> dict[str, _Cell]:
        fit, row = self.fit, _FIRST + year - 1
        used, counts = self._column("Used", year), fit.used.sum(axis=0)
        earlier = [fit.variances[k] for k in range(1, year) if counts[k]]
        later = [fit.variances[k] for k in range(year, self._years) if counts[k] > 1]
        from_here = later[0] if later else 0.0
        first = next((s for s, n in zip(fit.variances, counts, strict=True) if n > 1), 0.0)
        neighbour = f"IF(B{row - 1}>0,H{row - 1},G{row - 1})" if year > 1 else f"F{row}"
        single = f"G{row}"
        if year > 2:
            a, b = f"H{row - 2}", f"H{row - 1}"
            mack = f"IF({a}>0,MIN({a},{b},{b}^2/{a}),0)"
            single = f"IF(AND(B{row - 2}>0,B{row - 1}>0),{mack},{single})"
        return {
            "Development year, k": _Cell(year, shown="0", style="bold"),
            "Cells used": _Cell(int(counts[year]), f"SUM({used})", "0"),
            "Their volume, V": _Cell(
                fit.observed_volumes[year], f"SUMPRODUCT({used},{self._column('Volumes', year)})"
            ),
            "m": _Cell(
                fit.increments[year],
                f"IF(C{row}>0,SUMPRODUCT({used},{self._column('Increments', year)})/C{row},0)",
                _FACTOR,
            ),
            "s² from two cells or more": _Cell(
                fit.variances[year] if counts[year] > 1 else "none",
                f'IF(B{row}>1,SUM({self._column("Residuals", year)})/(B{row}-1),"none")',
                _SMALL,
            ),
            "The first such from here on": _Cell(
                from_here, f"IF(B{row}>1,E{row},N(F{row + 1}))", _SMALL
            ),
            "The neighbour's s²": _Cell(earlier[-1] if earlier else first, neighbour, _SMALL),
            "s² used": _Cell(
                fit.variances[year], f"IF(B{row}>1,E{row},IF(B{row}=0,0,{single}))", _SMALL, "bold"
            ),
        }

    def _projected(self, index: int, year: int) -> _Cell | None:
        if math.isnan(value := self.fit.projected[index, year]):
            return None
        if year <= self.fit.latest[index]:
            return _Cell(value, _at("Cumulative", index, year))
        growth = f"{_estimate('D', year)}*{_at('Volumes', index, year)}"
        return _Cell(value, f"{_at('', index, year - 1)}+{growth}", style="shaded")

    def _leverage(self, index: int, year: int) -> _Cell:
        if year == self._years - 1:
            return _Cell(1, shown=_FACTOR)
        chain_ladder = f"AND({_year(year + 1)}>{_BF_YEARS},{_at('Volumes', index, year + 1)}>0)"
        growth = f"IF({chain_ladder},1+{_estimate('D', year + 1)},1)"
        return _Cell(self._leverages[index, year], f"{_at('', index, year + 1)}*{growth}", _FACTOR)

    def _one_year(self, year: int) -> dict[str, _Cell]:
        """Origins are a year apart, so at most one has its next cell in this development year."""
        fit, row, latest = self.fit, _FIRST + year - 1, self._of_origins("D")
        volumes, leverages = self._column("Volumes", year), self._column("Leverage", year)
        following, younger = fit.latest == year - 1, fit.latest < year - 1
        volume, observed = fit.volumes[following, year].sum(), fit.observed_volumes[year]
        own = self._leverages[following, year].sum()
        later = float(fit.volumes[younger, year] @ self._leverages[younger, year])
        v, s2 = _estimate("C", year), _estimate("H", year)
        return {
            "Development year, k": _Cell(year, shown="0", style="bold"),
            "Volume of the new cell, R": _Cell(volume, f"SUMIF({latest},A{row}-1,{volumes})"),
            "Prediction variance, s²·R·(1 + R/V)": _Cell(
                fit.variances[year] * volume * (1 + volume / observed) if observed else 0,
                f"IF({v}>0,{s2}*B{row}*(1+B{row}/{v}),0)",
                _SMALL,
            ),
            "Effect on its own origin": _Cell(
                own, f"SUMIF({latest},A{row}-1,{leverages})", _FACTOR
            ),
            "Younger origins: Σ volume · leverage": _Cell(
                later, f"SUMPRODUCT(({latest}<A{row}-1)*{volumes}*{leverages})"
            ),
            "Effect on them, through m": _Cell(
                via := later / (observed + volume) if observed else 0,
                f"IF({v}>0,E{row}/({v}+B{row}),0)",
                _FACTOR,
            ),
            "Effect on the total": _Cell(own + via, f"D{row}+F{row}", _FACTOR),
            "Variance · effect²": _Cell(
                fit.one_year_variances[year], f"C{row}*G{row}^2", _SMALL, "bold"
            ),
        }


def _at(sheet: str, index: int, year: int) -> str:
    """The cell of an origin and a development year; without a sheet, on the formula's own."""
    return f"{sheet}{'!' if sheet else ''}{xl_col_to_name(year + 1)}{_FIRST + index}"


def _year(year: int) -> str:
    return f"{xl_col_to_name(year + 1)}${_HEAD + 1}"


def _estimate(letter: str, year: int) -> str:
    return f"Estimates!${letter}${_FIRST + year - 1}"


def _list(sheet: Sheet, rows: list[dict[str, _Cell]]) -> None:
    sheet.worksheet.set_row(_HEAD, 46)
    for place, head in enumerate(rows[0]):
        sheet.cell(_HEAD, place, head, sheet.styles("wrapped head", "@"))
        sheet.widen(place, 17)
    for row, cells in enumerate(rows, start=_HEAD + 1):
        for place, cell in enumerate(cells.values()):
            _write(sheet, row, place, cell)


def _write(sheet: Sheet, row: int, place: int, cell: _Cell | None) -> None:
    if cell is None:
        return
    style = sheet.styles(cell.style, cell.shown)
    value = cell.value if isinstance(cell.value, str) else float(cell.value)
    if cell.formula:
        sheet.worksheet.write_formula(row, place, f"={cell.formula}", style, value)
    else:
        sheet.cell(row, place, value, style)
