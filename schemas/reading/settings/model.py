"""From settings as they are written to the validated model, each read by its own type."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import ValidationError

from schemas.reading.files.cells import (
    Cell,
    Kind,
    quoted,
)
from schemas.reading.settings.dotted import unknown_setting
from schemas.reading.settings.nodes import Node, fault, twice
from schemas.reading.settings.validation import explained
from schemas.reading.spelling import label, match, scenario_name, tidy, truth, unspaced
from schemas.reading.values.columns import choice_of, without_error
from schemas.reading.values.decimal_marks import Evidence
from schemas.reading.values.numbers import (
    MARKS,
    SHIFTS,
    CellError,
    exact_number,
    readings_of,
    scaled,
    whole_number,
)
from schemas.settings.case import CASE_FORMAT, Settings
from schemas.settings.shapes import Shape, settings_shape
from schemas.settings.treaties import TREATY_LISTS
from schemas.terms import naming_treaty
from standre.errors import Finding, InputError

# Stands for a value that was refused, so that no rule about its section runs without it.
_REFUSED = object()


@dataclass(frozen=True)
class ReadSettings:
    """The settings in millions, and the `unit` and `compounding` in which the case is written."""

    settings: Settings
    unit: str
    compounding: str
    places: dict[str, tuple[str, int | None]]
    rationales: dict[str, str]


def read_settings(root: Node, findings: list[Finding]) -> ReadSettings | None:
    """The settings, or None if there is a reason against them in `findings`."""
    _check_format(root)
    reader = _Reader(SHIFTS[unit_of(root)], *_marks(root), peek(root, "decimal_mark") == "comma")
    values = reader.value(root, settings_shape(), ()) or {}
    findings += _naming_treaties(reader.findings, reader.nodes)
    refused = {finding.column for finding in reader.findings} | reader.suggested
    try:
        settings = Settings.model_validate(values)
    except ValidationError as error:
        findings += _naming_treaties(explained(error, values, reader.nodes, refused), reader.nodes)
        return None
    if any(f.severity == "critical" and f.table == "settings" for f in findings):
        return None
    return ReadSettings(
        settings.model_copy(update={"amounts_in": "millions", "rate_compounding": "annual"}),
        settings.amounts_in,
        settings.rate_compounding,
        {name: (node.file, node.row) for name, node in reader.nodes.items() if name},
        {name: node.rationale for name, node in reader.nodes.items() if node.rationale},
    )


def _naming_treaties(findings: list[Finding], nodes: dict[str, Node]) -> Iterator[Finding]:
    """A treaty's position in its list says little to whoever has 25 of them."""
    for finding in findings:
        side, position = [*finding.column.split("."), ""][:2]
        entry = nodes.get(f"{side}.{position}") if side in TREATY_LISTS else None
        entries = entry.value if entry and isinstance(entry.value, dict) else {}
        name = entries[key].value if (key := match("name", entries)) else None
        yield naming_treaty(finding, name) if isinstance(name, str) and name else finding


def peek(root: Node, name: str) -> str:
    """A top-level setting that must be known before the others are read; blank if it is not."""
    key = match(name, root.value) if isinstance(root.value, dict) else None
    text = root.value[key].value if key and isinstance(root.value, dict) else None
    if not isinstance(text, str):
        return ""
    choices = settings_shape().fields[name].choices
    return (label(text, choices) or "") if choices else text


def unit_of(root: Node) -> str:
    return peek(root, "amounts_in") or "millions"


def _check_format(root: Node) -> None:
    if not isinstance(root.value, dict):
        message = "it holds no settings. Write each on a line like `current_year: 2026`."
        raise InputError([fault(message, root.file, root.row)])
    given = peek(root, "format")
    if any(value > CASE_FORMAT for value in readings_of(Cell(given)).values.values()):
        node = root.value[match("format", root.value) or ""]
        message = (
            f"the case is in format {given}, and this version of standre reads format "
            f"{CASE_FORMAT}. Install a newer version."
        )
        raise InputError([fault(message, node.file, node.row, "format")])


def _marks(root: Node) -> tuple[str | None, str | None]:
    """The decimal mark for 1.234, and that for 1,234; None where it is in doubt.

    Settings are typed by hand, often into a copy of the example, so a point elsewhere in them
    does not make 1,234 a thousand, and nothing makes 1.234 one.
    """
    evidence = Evidence()
    for node in root.walk():
        if isinstance(node.value, str) and node.kind == Kind.TEXT:
            for part in node.value.split(";"):
                evidence.add(Cell(part.strip()))
    setting, only_commas = peek(root, "decimal_mark"), set(evidence.votes) == {","}
    for_points = None if only_commas and setting != "point" else "."
    return for_points, MARKS[setting] if setting else "," if only_commas else None


@dataclass
class _Reader:
    shift: int
    mark_for_points: str | None
    mark_for_commas: str | None
    declares_comma: bool
    nodes: dict[str, Node] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    suggested: set[str] = field(default_factory=set)

    def value(self, node: Node, shape: Shape, path: tuple[str, ...]) -> Any:
        self.nodes[".".join(path)] = node
        try:
            shape = _alternative(node, shape)
            if shape.kind == "list":
                items = enumerate(_items(node, shape))
                return [self.value(item, shape.item, (*path, str(at))) for at, item in items]
            if shape.is_single:
                return self._single(node, shape, path)
            if not isinstance(entries := {} if node.value is None else node.value, dict):
                example = next(iter(shape.fields), "name")
                raise CellError(f"named settings belong here, as in `{example}: ...`.")
            if shape.kind == "mapping":
                return self._mapping(entries, shape, path)
            return self._section(entries, shape, path)
        except CellError as error:
            self.findings.append(fault(str(error), node.file, node.row, ".".join(path)))
            return _REFUSED

    def _section(self, entries: dict[str, Node], shape: Shape, path: tuple[str, ...]) -> Any:
        values: dict[str, Any] = {}
        seen: dict[str, Node] = {}
        for key, node in entries.items():
            name = match(key, shape.fields)
            dotted = ".".join((*path, name or key))
            if not name:
                message = unknown_setting(key, shape)
                self.findings.append(fault(message, node.file, node.row, dotted))
                meant = re.findall(r"Did you mean (\w+)\?", message)
                self.suggested |= {".".join((*path, each)) for each in meant}
                values |= dict.fromkeys(set(meant) & set(shape.fields) - set(values), _REFUSED)
            elif name in seen:
                self.findings.append(twice(seen[name], node, dotted))
            elif _is_left_out(seen.setdefault(name, node), shape.fields[name]):
                self._keep_rationales(node, dotted)
            else:
                values[name] = self.value(node, shape.fields[name], (*path, name))
        return values

    def _keep_rationales(self, node: Node, dotted: str) -> None:
        self.nodes[dotted] = node
        for key, child in node.value.items() if isinstance(node.value, dict) else ():
            self._keep_rationales(child, f"{dotted}.{key}")

    def _mapping(self, entries: dict[str, Node], shape: Shape, path: tuple[str, ...]) -> Any:
        values = {}
        seen: dict[str, Node] = {}
        for text, node in entries.items():
            try:
                key = self._single(replace(node, value=text, kind=Kind.TEXT), shape.parts[0], ())
            except CellError as error:
                self.findings.append(fault(str(error), node.file, node.row, ".".join(path)))
                continue
            if (first := seen.setdefault(unspaced(str(key)), node)) is not node:
                self.findings.append(twice(first, node, ".".join((*path, text))))
            else:
                values[key] = self.value(node, shape.item, (*path, str(key)))
        return values

    def _single(self, node: Node, shape: Shape, path: tuple[str, ...]) -> Any:
        if node.value is None:
            raise CellError("a value is needed here.")
        if not isinstance(node.value, str):
            raise CellError("one value belongs here, or `{value: ..., rationale: ...}`.")
        cell = without_error(Cell(node.value.strip(), node.kind))
        mark = self.mark_for_commas if "," in cell.text else self.mark_for_points
        if shape.is_amount and self.declares_comma and "," not in cell.text:
            mark = None  # 20.000 may then be twenty thousand, as in the tables.
        if shape.kind == "number":
            if node.may_be_decimals:
                raise CellError(
                    f"the comma before {quoted(cell.text)} may be a decimal comma, or may start a "
                    "new entry. Write decimal points, and a space after each comma."
                )
            value = exact_number(cell, mark, percentage=not shape.is_amount, insist=False)
            return scaled(value, self.shift if shape.is_amount else 0)
        if shape.kind == "integer":
            is_year = any(part.endswith(("_year", "_period")) for part in path)
            digits = re.sub(r"(?<=\d)_(?=\d{3})", "", cell.text)
            return whole_number(Cell(digits, cell.kind), mark, is_year=is_year)
        text = tidy(cell.text)
        if shape.kind == "boolean":
            if (answer := truth(text)) is None:
                raise CellError(
                    f"{quoted(cell.text)} is neither true nor false. Write one of the two."
                )
            return answer
        if shape.choices:
            return choice_of(text, shape.choices)
        if path[-1:] and path[-1].endswith("currency"):
            return text.upper()
        return scenario_name(text) if path[:1] == ("scenarios",) else text


def _is_left_out(node: Node, shape: Shape) -> bool:
    # A single setting may be a rationale alone, which accepts what is proposed for it.
    if node.value is None or (node.value == {} and node.rationale and not shape.fields):
        return True
    if not isinstance(node.value, dict) or not shape.fields or shape.is_required:
        return False
    # A section that holds only blanks and rationales of its own settings is not there either.
    return bool(node.value) and all(
        key in shape.fields and _is_left_out(child, shape.fields[key])
        for key, child in node.value.items()
    )


def _alternative(node: Node, shape: Shape) -> Shape:
    """The alternative that the node is meant as: by its `kind`, its word or its form."""
    if shape.kind != "either":
        return shape
    if shape.fields:
        entries = node.value if isinstance(node.value, dict) else {}
        kinds = shape.fields["kind"].choices
        given = entries[key].value if (key := match("kind", entries)) else None
        if not isinstance(given, str):
            raise CellError(f"its kind is missing. Give one of: {', '.join(kinds)}.")
        kind = choice_of(without_error(Cell(given, entries[key or ""].kind)).text, kinds)
        return next(part for part in shape.parts if kind in part.fields["kind"].choices)
    text = node.value if isinstance(node.value, str) else ";"
    for part in shape.parts:
        if (part.kind == "list" and ";" in text) or (part.choices and label(text, part.choices)):
            return part
    words = [word for part in shape.parts for word in part.choices]
    if words and node.kind == Kind.TEXT and not readings_of(Cell(text)).values:
        raise CellError(f"{quoted(text)} is not a number. Write one, or {' or '.join(words)}.")
    return shape.parts[0]


def _items(node: Node, shape: Shape) -> list[Node]:
    if isinstance(node.value, list):
        return node.value
    if not isinstance(node.value, str) or not shape.item.is_single:
        raise CellError("a list belongs here: start each entry with `- `, or write [..., ...].")
    text = without_error(Cell(node.value, node.kind)).text
    # `reinstatements: 2` must not pass for one reinstatement at 200%.
    if shape.item.kind != "text" and ";" not in text and not text.endswith("%"):
        raise CellError(
            f"a list belongs here, like [0.5, 1.0], with brackets also for one entry. {shape.doc}"
        )
    parts = [part.strip() for part in text.split(";")]
    return [Node(part, node.file, node.row, kind=node.kind) for part in parts if part]
