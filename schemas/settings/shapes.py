"""What each setting is, from the settings model: for reading, the workbook and the manual."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from schemas.references import Reference
from schemas.settings.base import IsAmount
from schemas.settings.case import Settings
from schemas.settings.docstrings import setting_doc
from schemas.settings.treaties import KINDS, TreatyTerms, any_kind

Kind = Literal["number", "integer", "boolean", "text", "list", "mapping", "section", "either"]
_KINDS: dict[Any, Kind] = {float: "number", int: "integer", bool: "boolean", str: "text"}
BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


@dataclass(frozen=True)
class Shape:
    """A setting's type. `parts` are a list's item, a mapping's key and item, or the alternatives.

    `fields` are a section's settings, or those of all the sections among the alternatives.
    """

    kind: Kind
    parts: tuple["Shape", ...] = ()
    fields: Mapping[str, "Shape"] = field(default_factory=dict)
    choices: tuple[str, ...] = ()
    is_amount: bool = False
    refers_to: Reference | None = None
    bounds: tuple[str, ...] = ()
    declared_at: tuple[type[BaseModel], str] | None = None
    """The section and the name of the setting that has this shape."""
    is_required: bool = False
    default: Any = None

    @property
    def doc(self) -> str:
        return setting_doc(*self.declared_at) if self.declared_at else ""

    @property
    def item(self) -> "Shape":
        return self.parts[-1]

    @property
    def is_single(self) -> bool:
        """Whether it is always one value."""
        if self.kind == "either":
            return all(part.is_single for part in self.parts)
        return self.kind in _KINDS.values()


def settings_shape() -> Shape:
    """The shape of all of `case.yaml`.

    >>> settings_shape().fields["ie2"].fields["threshold"].is_amount
    True
    """
    return _settings_shape(*KINDS.values())


@cache
def _settings_shape(*_treaty_kinds: type) -> Shape:
    return _shape(Settings)


def entry_lists() -> dict[str, Shape]:
    """The top-level lists of sections, such as the treaties, with the shape of an entry."""
    fields = settings_shape().fields
    return {name: s.item for name, s in fields.items() if s.kind == "list" and s.item.fields}


def _shape(annotation: Any, *marks: Any) -> Shape:
    if annotation is TreatyTerms:
        return _shape(any_kind())
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _shape(*arguments, *marks)
    if origin in (Union, UnionType):
        parts = tuple(_shape(each, *marks) for each in arguments if each is not NoneType)
        return parts[0] if len(parts) == 1 else Shape("either", parts, _all_fields(parts))
    if origin is Literal:
        kind = _KINDS[type(arguments[0])]
        return Shape(kind, choices=arguments if kind == "text" else ())
    if origin is tuple:
        return Shape("list", (_shape(arguments[0]),))
    if origin is dict:
        return Shape("mapping", tuple(map(_shape, arguments)))
    if annotation in _KINDS:
        limits = [m for mark in marks for m in (mark.metadata if _is_field(mark) else [mark])]
        bounds = (
            f"{words} {figure(getattr(limit, name))}"
            for name, words in BOUNDS.items()
            for limit in limits
            if hasattr(limit, name)
        )
        return Shape(
            _KINDS[annotation],
            is_amount=IsAmount in marks,
            refers_to=next((mark for mark in marks if isinstance(mark, Reference)), None),
            bounds=tuple(bounds),
        )
    return Shape("section", fields=_fields(annotation))


def figure(bound: float) -> str:
    """A bound as we print it: a year has no thousands separator."""
    return f"{bound:,.12g}" if abs(bound) >= 10_000 else f"{bound:g}"


def _is_field(mark: Any) -> bool:
    return isinstance(mark, FieldInfo)


def _fields(model: type[BaseModel]) -> dict[str, Shape]:
    return {
        name: replace(
            _shape(info.annotation, *info.metadata),
            declared_at=(model, name),
            is_required=info.is_required(),
            default=None if info.is_required() else info.default,
        )
        for name, info in model.model_fields.items()
    }


def _all_fields(parts: tuple[Shape, ...]) -> dict[str, Shape]:
    fields: dict[str, Shape] = {}
    for part in parts:
        for name, shape in part.fields.items():
            first = fields.get(name)
            fields[name] = replace(first, choices=first.choices + shape.choices) if first else shape
    return fields
