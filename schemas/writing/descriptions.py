"""A column or setting in words, for the manual and for the workbook's notes."""

from schemas.settings.shapes import Shape
from schemas.tables.spec import Column

_KINDS = {"number": "number", "integer": "whole number", "boolean": "true or false", "text": "text"}


def column_type(column: Column) -> str:
    """What a column takes, without its choices.

    >>> column_type(Column("share", "number", "", unit="fraction", at_least=0, at_most=1))
    'fraction, at least 0, at most 1'
    """
    bounds = {"at least": column.at_least, "above": column.above, "at most": column.at_most}
    limits = [f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None]
    return ", ".join([column.unit or _KINDS[column.kind], *limits])


def setting_type(shape: Shape) -> str:
    """What a setting takes."""
    if shape.choices:
        return " or ".join(f"`{choice}`" for choice in shape.choices)
    if shape.fields:
        return "settings"
    if shape.kind == "either":
        return ", or ".join(map(setting_type, shape.parts))
    if shape.kind == "list":
        return f"list ({setting_type(shape.item)})"
    if shape.kind == "mapping":
        return f"mapping by {placeholder(shape).lower()} ({setting_type(shape.item)})"
    return ", ".join(["amount" if shape.is_amount else _KINDS[shape.kind], *shape.bounds])


def placeholder(shape: Shape) -> str:
    """What stands for any entry of a list or mapping in a dotted name."""
    if shape.kind == "list":
        return "INDEX"
    return "NAME" if shape.parts[0].kind == "text" else "NUMBER"


def default_of(shape: Shape) -> str:
    """A setting's default as it would be written; blank if it has none to speak of."""
    default = shape.default
    if default is None or shape.fields or default in ((), {}):
        return ""
    if isinstance(default, bool):
        return str(default).lower()
    return str(list(default) if isinstance(default, tuple) else default)
