"""What the settings model refuses, at its place and in an actuary's words."""

from collections.abc import Collection, Mapping
from typing import Any

from pydantic import ValidationError

from schemas.reading.files.cells import (
    quoted,
)
from schemas.reading.settings.nodes import Node, fault
from schemas.settings.shapes import BOUNDS, Shape, figure, settings_shape
from standre.errors import Finding


def explained(
    error: ValidationError, values: Any, nodes: Mapping[str, Node], refused: Collection[str]
) -> list[Finding]:
    """A finding for each setting in `error`, but for those that are `refused` already."""
    findings: dict[str, Finding] = {}
    for detail in error.errors():
        path, shape = _path(detail["loc"], values, detail["type"] == "missing")
        names = [".".join(path[:length]) for length in range(len(path), -1, -1)]
        # A list whose entries were all refused is not too short as well.
        inner = any(name.startswith(f"{names[0]}.") for name in (*refused, *findings))
        if names[0] in refused or (inner and detail["type"] == "too_short"):
            continue
        node = next(nodes[name] for name in names if name in nodes)
        cell = node.value if isinstance(node.value, str) else str(path[-1:] and path[-1])
        message = _message(detail, quoted(path[-1] if "[key]" in detail["loc"] else cell), shape)
        row = None if node is nodes[""] else node.row
        findings.setdefault(names[0], fault(message, node.file, row, names[0]))
    return list(findings.values())


def _path(
    location: tuple[int | str, ...], values: Any, is_missing: bool
) -> tuple[list[str], Shape]:
    """The dotted name within pydantic's location, which also names the members of unions."""
    path, shape = [], settings_shape()
    for at, part in enumerate(location):
        if isinstance(values, list) and isinstance(part, int):
            values = values[part] if part < len(values) else None
        elif isinstance(values, dict) and (
            part in values or (is_missing and at == len(location) - 1)
        ):
            values = values.get(part)
        else:
            continue
        path.append(str(part))
        if shape.fields:
            shape = shape.fields[str(part)]
        elif shape.parts:
            shape = shape.item
    return path, shape


def _message(detail: Any, cell: str, shape: Shape) -> str:
    context, kind = detail.get("ctx", {}), detail["type"]
    if kind == "missing":
        return f"this is missing. Add it. {shape.doc}".strip()
    if kind == "value_error":
        return f"{str(context['error']).rstrip('.')}."
    for name, words in BOUNDS.items():
        if name in context:
            is_share = name in ("le", "lt") and context[name] == 1
            remedy = " Write a share as 0.65 or 65%." if is_share else f" {shape.doc}"
            bound = f"{words} {figure(context[name])}"
            return f"{cell} cannot be used: it must be {bound}.{remedy}".strip()
    if kind in ("too_short", "string_too_short"):
        return f"this must not be empty. {shape.doc}".strip()
    if kind == "too_long":
        return f"it has more than {context['max_length']} entries. {shape.doc}".strip()
    if kind == "literal_error":
        return f"{cell} cannot be used: it must be {context['expected']}."
    return f"{cell} cannot be used: {detail['msg'].lower()}."
