"""Cells as a file holds them: each is a text, and the kind of value that the file says it is.

Every cell has a text, so that one set of rules reads CSV, workbooks and Parquet. A column of cells
is one Arrow array, so that a million of them are searched and converted at once.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading import limits

CONTROL_CHARACTERS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]"
_SPACES = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"

Texts: TypeAlias = Any  # An Arrow array of strings; pyarrow declares no types.
Mask: TypeAlias = npt.NDArray[np.bool_]
Indices: TypeAlias = npt.NDArray[np.int64]


class Kind(IntEnum):
    """What a file knows of a cell's type. A text file knows nothing, so all its cells are text."""

    TEXT = 0
    NUMBER = 1  # Its text has a decimal point and no thousands separator.
    DATE = 2  # Its text is like 2025-12-31.
    FAULT = 3  # Its text says why the cell has no value, as with a formula's error.


class Cell(NamedTuple):
    """One cell. A blank one is false."""

    text: str = ""
    kind: Kind = Kind.TEXT

    def __bool__(self) -> bool:
        return bool(self.text)


@dataclass(frozen=True, eq=False)
class Cells:
    """A column of cells. It is indexed, filtered and iterated like an array.

    >>> cells = Cells.of([Cell(" motor "), Cell(), Cell("1.5", Kind.NUMBER)])
    >>> cells.filter(cells.filled).texts.to_pylist(), cells.at(2).kind.name
    (['motor', '1.5'], 'NUMBER')
    """

    texts: Texts
    kinds: npt.NDArray[np.uint8]
    formats: npt.NDArray[np.object_] | None = None
    """In a workbook, each cell's number format if it may state a unit, and else a blank."""

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> Self:
        texts = trimmed(pa.array([cell.text for cell in cells], pa.string()))
        return cls(texts, np.array([cell.kind for cell in cells], np.uint8))

    @classmethod
    def of_texts(cls, texts: Texts, kind: Kind = Kind.TEXT) -> Self:
        """Cells of one kind, but for the blank ones, which are text."""
        if kind == Kind.TEXT:
            return cls(texts, np.zeros(len(texts), np.uint8))
        return cls(texts, filled(texts) * np.uint8(kind))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> Self:
        """The cells of all `parts`, end to end."""
        texts = pa.concat_arrays([part.texts for part in parts])
        kinds = np.concatenate([part.kinds for part in parts])
        if all(part.formats is None for part in parts):
            return cls(texts, kinds)
        formats = [np.full(len(p), "", object) if p.formats is None else p.formats for p in parts]
        return cls(texts, kinds, np.concatenate(formats))

    def __len__(self) -> int:
        return len(self.kinds)

    def __iter__(self) -> Iterator[Cell]:
        return map(Cell, self.texts.to_pylist(), map(Kind, self.kinds.tolist()))

    def __getitem__(self, rows: slice) -> Self:
        return self._at(rows, self.texts[rows])

    def at(self, index: int) -> Cell:
        return Cell(self.texts[index].as_py(), Kind(self.kinds[index]))

    def filter(self, keep: Mask) -> Self:
        return self if keep.all() else self._at(keep, self.texts.filter(keep))

    def take(self, indices: Indices) -> Self:
        """The cells at `indices`, unless repeating them makes too much text to hold."""
        lengths = pc.binary_length(self.texts).to_numpy()
        limits.check_unpacked(int(lengths[indices].sum(dtype=np.int64)))
        return self._at(indices, self.texts.take(indices))

    def replaced(self, which: Mask, cell: Cell) -> Self:
        """With `cell` in place of each of `which`."""
        texts = pc.if_else(pa.array(which), cell.text, self.texts)
        return type(self)(texts, np.where(which, np.uint8(cell.kind), self.kinds), self.formats)

    def _at(self, rows: slice | Mask | Indices, texts: Texts) -> Self:
        formats = None if self.formats is None else self.formats[rows]
        return type(self)(texts, self.kinds[rows], formats)

    def sample(self, count: int = 200) -> list[str]:
        """The different texts among the first cells that are not blank."""
        first = self.texts.take(np.flatnonzero(self.filled)[:count])
        return list(dict.fromkeys(first.to_pylist()))

    def distinct(self) -> tuple[list[Cell], Indices]:
        """Each different cell once, and for every cell which of those it is."""
        encoded = self.texts.dictionary_encode()
        codes = encoded.indices.to_numpy().astype(np.int64) * len(Kind) + self.kinds
        used = np.flatnonzero(np.bincount(codes))
        texts = encoded.dictionary.take(used // len(Kind)).to_pylist()
        kinds = map(Kind, (used % len(Kind)).tolist())
        return list(map(Cell, texts, kinds)), np.searchsorted(used, codes)

    @property
    def filled(self) -> Mask:
        return filled(self.texts)

    def are(self, kind: Kind) -> Mask:
        found: Mask = self.kinds == kind
        return found

    def matching(self, pattern: str) -> Mask:
        """The cells in whose text the regular expression is found."""
        return matching(self.texts, pattern)


def filled(texts: Texts) -> Mask:
    found: Mask = pc.binary_length(texts).to_numpy() > 0
    return found


def matching(texts: Texts, pattern: str) -> Mask:
    found: Mask = pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)
    return found


def trimmed(texts: Texts) -> Texts:
    return pc.utf8_trim(texts, _SPACES)


def printable(text: str) -> str:
    """Text without the characters that would steer a terminal."""
    return re.sub(rf"{CONTROL_CHARACTERS}|[\ud800-\udfff]", "\ufffd", text)


def quoted(text: str) -> str:
    """A user's text as a message cites it: short, and on one line."""
    line = " ".join(text[:200].split())
    return f'"{line[:57]}..."' if len(line) > 60 else f'"{line}"'
