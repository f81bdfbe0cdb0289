"""Between the text in a field and a value. The case's own reader says what a text means."""

from typing import Any

from schemas.reading.files.cells import Cell
from schemas.reading.settings.nodes import Node, parse_value
from schemas.reading.values.numbers import CellError, exact_number
from schemas.settings.shapes import Shape
from standre.errors import InputError
from standre_app.api.changes import as_yaml


def number_in(text: str, *, percentage: bool = False) -> float | None:
    """A blank leaves the figure to the proposal. The page shows decimal points, so 1.250 has one.

    >>> number_in("1,7"), number_in("1'500"), number_in("12%", percentage=True), number_in(" ")
    (1.7, 1500.0, 0.12, None)
    """
    if not text.strip():
        return None
    mark = None if "," in text else "."
    try:
        return float(exact_number(Cell(text.strip()), mark, percentage=percentage, insist=False))
    except CellError as error:
        raise InputError(str(error)) from None


def term_in(text: str, shape: Shape) -> object:
    """A treaty's term as `Case.changed` takes it: text, or a list or mapping of texts."""
    text = text.strip()
    if not text or shape.is_single:
        return text or None
    if text.startswith(("[", "{")):
        return _plain(parse_value(text, "", None, []))
    return [part.strip() for part in text.split(";") if part.strip()]


def _plain(node: Node) -> object:
    if isinstance(node.value, dict):
        return {key: _plain(part) for key, part in node.value.items()}
    return [_plain(part) for part in node.value] if isinstance(node.value, list) else node.value


def text_of(value: Any) -> str:
    """A value as a field shows it.

    >>> text_of(30.0), text_of([0.0, 0.5]), text_of([]), text_of(None), text_of({"share": 0.2})
    ('30', '0; 0.5', '[]', '', '{share: 0.2}')
    """
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, list) and value and not isinstance(value[0], dict):
        parts = list(map(text_of, value))
        if not any(";" in part or part.startswith(("[", "{")) for part in parts):
            return "; ".join(parts)
    return as_yaml(value)
