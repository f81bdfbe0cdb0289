"""Amounts with their currency, as Excel writes a cell in a currency format to a text file."""

import re

import numpy as np
import pyarrow.compute as pc

from schemas.reading.files.cells import Cells, Kind, trimmed
from schemas.reading.layout.units import CURRENCY_CODES

_SIGN = rf"{CURRENCY_CODES}|S?Fr\.|US\$|[$€£¥]"
_SPACE = "[ \xa0\u202f]*"
_FIGURE = "[-−(]?[\\d.,][\\d.,'’ \xa0\u202f]*[-–)]?|[-–]"
_SIGNED = f"^(?:[-−(]?(?:{_SIGN}){_SPACE}(?:{_FIGURE})|(?:{_FIGURE}){_SPACE}(?:{_SIGN}))$"


def with_signs_as_formats(cells: Cells) -> Cells:
    """The figures alone. Each sign becomes a number format, which is held against the case.

    >>> from schemas.reading.files.cells import Cell
    >>> cells = with_signs_as_formats(Cells.of([Cell("CHF 1'064.50"), Cell("7"), Cell("2,5 €")]))
    >>> cells.texts.to_pylist(), cells.formats.tolist()
    (["1'064.50", '7', '2,5'], ['"CHF"', '', '"€"'])
    """
    signed = cells.matching(_SIGNED) & cells.are(Kind.TEXT)
    if not signed.any():
        return cells
    formats = np.full(len(cells), "", object) if cells.formats is None else cells.formats.copy()
    texts = cells.texts.filter(signed)
    formats[signed] = [f'"{re.findall(_SIGN, text)[0]}"' for text in texts.to_pylist()]
    figures = trimmed(pc.replace_substring_regex(texts, f"(?:{_SIGN}){_SPACE}", ""))
    return Cells(pc.replace_with_mask(cells.texts, signed, figures), cells.kinds, formats)
