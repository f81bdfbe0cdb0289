"""Settings as they are written: a tree of text, with the place of each part.

YAML's own types are never used. They would make `no` false and `001` a number, and would leave
`1e6` as text; here each setting's type decides.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from schemas.reading import limits
from schemas.reading.files.cells import (
    Kind,
    printable,
    quoted,
)
from schemas.reading.spelling import tidy
from standre.errors import Finding, InputError

NULLS = ("", "~", "null", "Null", "NULL")
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass
class Node:
    """Text, a list, a mapping or nothing. `may_be_decimals` marks the 5 of `[0,5]`.

    Text from a workbook has the `kind` of its cell.
    """

    value: "str | list[Node] | dict[str, Node] | None"
    file: str
    row: int | None
    rationale: str = ""
    may_be_decimals: bool = False
    kind: Kind = Kind.TEXT

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children():
            yield from child.walk()

    def copy(self) -> "Node":
        if isinstance(self.value, dict):
            return replace(self, value={key: child.copy() for key, child in self.value.items()})
        if isinstance(self.value, list):
            return replace(self, value=[child.copy() for child in self.value])
        return replace(self)

    def children(self) -> list["Node"]:
        if isinstance(self.value, dict):
            return list(self.value.values())
        return self.value if isinstance(self.value, list) else []


def fault(message: str, file: str, row: int | None, name: str = "") -> Finding:
    """The refusal of the setting with the dotted `name`."""
    return Finding(message, table="settings", column=name, file=file, row=row)


def parse_yaml(text: str, file: str, findings: list[Finding]) -> Node:
    """The tree of a YAML file. A key that is there twice is added to `findings`."""
    text = text.replace("\xa0", " ")  # As pasted from a web page or a mail.
    try:
        return _Composer(yaml.parse(text, Loader=_LOADER), file, findings).document()
    except yaml.YAMLError as error:
        raise InputError([_syntax_fault(error, text, file)]) from None


def parse_value(text: str, file: str, row: int | None, findings: list[Finding]) -> Node:
    """The tree of YAML that stands in one cell or on the command line."""
    found: list[Finding] = []
    try:
        node = parse_yaml(text, file, found)
    except InputError as error:
        raise error.at(row=row) from None
    findings += (replace(finding, row=row) for finding in found)
    for each in node.walk():
        each.row = row
    return node


def _syntax_fault(error: yaml.YAMLError, text: str, file: str) -> Finding:
    mark, context = (getattr(error, name, None) for name in ("problem_mark", "context_mark"))
    problem = getattr(error, "problem", None) or getattr(error, "reason", "")
    lines = text.split("\n")
    if context and (not mark or mark.line >= len(lines) - 1 or "flow" in str(error)):
        mark = context
    line = lines[mark.line] if mark and mark.line < len(lines) else ""
    remedy = (
        "Check its indentation and brackets, write a space after each colon, and put quotation "
        "marks around text that holds a colon."
    )
    if "\t" in line:
        remedy = "Use spaces in place of tabs."
    elif "escape" in problem or "hexdecimal" in problem:
        remedy = "Put single quotation marks around text that holds a backslash."
    elif "nesting" in problem:
        remedy = f"It has more than the limit of {limits.SETTINGS_DEPTH} levels of nesting."
    message = f"{quoted(line)} cannot be read as YAML ({problem}). {remedy}"
    return fault(message, file, mark.line + 1 if mark else None)


@dataclass
class _Composer:
    """Builds the tree from the parser's events, which lets it stop at a limit."""

    events: Iterator[Any]
    file: str
    findings: list[Finding]
    anchors: dict[str, tuple[Node, int]] = field(default_factory=dict)
    values: int = 0
    aliases: int = 0

    def document(self) -> Node:
        roots = [
            self._node(next(self.events), ())
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        roots = [root for root in roots if root.value is not None]
        if len(roots) > 1:
            message = "a second YAML document starts here. Remove the line `---` above it."
            raise InputError([fault(message, self.file, roots[1].row)])
        return roots[0] if roots else Node(None, self.file, None)

    def _node(self, event: Any, path: tuple[str, ...]) -> Node:
        node = Node(None, self.file, event.start_mark.line + 1)
        self._count(1, len(path), node)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), len(path), node)
        if event.tag and not re.fullmatch(r"!|tag:yaml.org,2002:(str|int|float|bool)", event.tag):
            message = f"the YAML tag {quoted(event.tag)} has no meaning here. Remove it."
            raise InputError([fault(printable(message), self.file, node.row, ".".join(path))])
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and not event.tag and event.value in NULLS
            node.value = None if is_null else printable(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node.value = self._items(path)
        else:
            node.value = self._entries(path)
        if event.anchor:
            self.anchors[event.anchor] = node, _height(node)
        return node

    def _count(self, values: int, depth: int, node: Node) -> None:
        self.values += values
        try:
            limits.check(depth, limits.SETTINGS_DEPTH, "levels of nesting")
            limits.check(self.aliases, limits.SETTINGS_ALIASES, "aliases")
            limits.check(self.values, limits.SETTINGS_VALUES, "values, with aliases written out")
        except InputError as error:
            raise error.at(table="settings", file=self.file, row=node.row) from None

    def _alias(self, anchor: str, depth: int, place: Node) -> Node:
        if anchor not in self.anchors:
            message = f"*{anchor} refers to no finished &{anchor} above it. Write its value out."
            raise InputError([fault(message, self.file, place.row)])
        node, height = self.anchors[anchor]
        self.aliases += 1
        self._count(sum(1 for _ in node.walk()), depth + height, place)
        return node.copy()

    def _items(self, path: tuple[str, ...]) -> list[Node]:
        items: list[Node] = []
        tight, is_spaced, before = [], False, None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self._node(event, (*path, str(len(items)))))
            if hasattr(event, "value") and before and hasattr(before, "value"):
                if event.start_mark.index - before.end_mark.index > 1:
                    is_spaced = True
                elif re.fullmatch(r"-?\d+,\d+ ?%?", f"{before.value},{event.value}"):
                    tight.append(items[-1])
            before = event
        for item in tight:
            item.may_be_decimals = is_spaced or item.value not in ("0", "1")
        return items

    def _entries(self, path: tuple[str, ...]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            row = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                message = "a setting's name is one word or phrase, followed by a colon."
                raise InputError([fault(message, self.file, row, ".".join(path))])
            key = tidy(printable(event.value))
            node = replace(self._node(next(self.events), (*path, key)), row=row)
            if key == "<<":
                for source in reversed(node.value if isinstance(node.value, list) else [node]):
                    merged |= source.value if isinstance(source.value, dict) else {key: source}
            elif key in entries:
                self.findings.append(twice(entries[key], node, ".".join((*path, key))))
            else:
                entries[key] = node
        return merged | entries


def twice(first: Node, second: Node, name: str) -> Finding:
    """The refusal of a setting that is given again."""
    place = f"row {first.row}" if first.file == second.file and first.row else first.file
    return fault(f"this is already given in {place}. Keep one.", second.file, second.row, name)


def _height(node: Node) -> int:
    return max((1 + _height(child) for child in node.children()), default=0)
