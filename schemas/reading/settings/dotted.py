"""Settings by dotted name: the rows of a workbook's sheets, and overrides."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from schemas.reading.files.cells import (
    Cell,
    printable,
    quoted,
)
from schemas.reading.settings.nodes import NULLS, Node, fault, parse_value, twice
from schemas.reading.spelling import advice, fold, match, tidy, unspaced
from schemas.settings.shapes import Shape, settings_shape
from standre.errors import Finding, InputError

OVERRIDE = "--set"
_LONGEST_LIST = 1000


def with_rationales(node: Node) -> Node:
    """`node`, with each `rationale` and each `{value: ...}` in it taken out of its mapping."""
    if isinstance(node.value, dict):
        key = match("rationale", node.value)
        if key and not node.value[key].children():
            node.rationale = str(node.value.pop(key).value or "").strip()
        if key and list(map(fold, node.value)) == ["value"]:
            inner = with_rationales(node.value.popitem()[1])
            node.value, node.rationale = inner.value, node.rationale or inner.rationale
            return node
    for child in node.children():
        with_rationales(child)
    return node


@dataclass(frozen=True)
class Slot:
    """Where a dotted name leads: its node, which is new and empty if it was not given."""

    node: Node
    shape: Shape
    parent: Node
    has_new_entry: bool


def find(root: Node, shape: Shape, name: str, file: str, row: int | None) -> Slot:
    """The slot of a dotted name under `root`. A list's entry goes by index, or by its `name`."""
    node, parent, parts = root, root, name.split(".")
    has_new_entry = False
    while parts:
        if shape.kind == "either" and not shape.fields:
            shape = next((part for part in shape.parts if not part.is_single), shape)
        parent = node
        if parent.value is None:
            parent.value = [] if shape.kind == "list" else {}
        new, holds_entries = Node(None, file, row), not shape.fields
        try:
            node, shape, parts = _step(parent, shape, parts, new)
        except LookupError as error:
            raise InputError([fault(error.args[0], file, row, name)]) from None
        has_new_entry |= holds_entries and node is new
    return Slot(node, shape, parent, has_new_entry)


def _step(parent: Node, shape: Shape, parts: list[str], new: Node) -> tuple[Node, Shape, list[str]]:
    children = parent.value
    if shape.fields and isinstance(children, dict):
        if not (name := match(parts[0], shape.fields)):
            raise LookupError(unknown_setting(parts[0], shape))
        return (
            children.setdefault(match(name, children) or name, new),
            shape.fields[name],
            parts[1:],
        )
    if shape.kind == "mapping" and isinstance(children, dict):
        key, rest = _split(parts, shape.item, children)
        key = next((each for each in children if unspaced(each) == unspaced(key)), key)
        return children.setdefault(key, new), shape.item, rest
    if shape.kind == "list" and isinstance(children, list):
        key, rest = _split(parts, shape.item, map(_name_of, children))
        return _entry(children, key, new), shape.item, rest
    raise LookupError(f"what comes before {quoted(parts[0])} is one value, which has no parts.")


def _split(parts: list[str], item: Shape, names: Iterable[str]) -> tuple[str, list[str]]:
    """An entry's name and what follows it. One of the `names` that are there goes first."""
    known, splits = set(map(unspaced, names)), list(_splits(parts, item))
    return next((split for split in splits if unspaced(split[0]) in known), splits[0])


def _splits(parts: list[str], item: Shape) -> Iterator[tuple[str, list[str]]]:
    """A user's own name may hold dots, so it ends where a setting of its entry starts."""
    for at in range(1, len(parts)):
        starts_list = (
            item.kind == "list" and at == len(parts) - 1 and parts[at] in tuple("0123456789")
        )
        if match(parts[at], item.fields) or (starts_list and not parts[at - 1][-1:].isdigit()):
            yield tidy(".".join(parts[:at])), parts[at:]
    if item.fields and len(parts) > 1 and parts[-1].replace("_", "").isalpha():
        yield tidy(".".join(parts[:-1])), parts[-1:]
    yield tidy(".".join(parts)), []


def _entry(entries: list[Node], key: str, new: Node) -> Node:
    names = {name: entry for entry in entries if (name := _name_of(entry))}
    if named := [entry for name, entry in names.items() if unspaced(name) == unspaced(key)]:
        return named[0]
    if key.isdecimal() and len(key) < 5 and int(key) <= min(len(entries), _LONGEST_LIST):
        if int(key) == len(entries):
            entries.append(new)
        return entries[int(key)]
    remedy = advice(key, names) if names else ""
    message = f"the list has no entry {quoted(key)}. It has {len(entries)}, counted from 0."
    raise LookupError(f"{message} {remedy}".strip())


def by_position(position: int, names: Iterable[str]) -> str:
    """A list's position within a dotted name, written so that it is none of its entries' `names`.

    >>> by_position(2, ["1", "top"]), by_position(2, ["1", "2"])
    ('2', '02')
    """
    key, taken = str(position), set(map(unspaced, names))
    while key in taken:
        key = f"0{key}"
    return key


def _name_of(entry: Node) -> str:
    key = match("name", entry.value) if isinstance(entry.value, dict) else None
    name = entry.value[key].value if key and isinstance(entry.value, dict) else None
    return name if isinstance(name, str) else ""


def unknown_setting(name: str, section: Shape) -> str:
    """Why `name` is refused in `section`, with the nearest setting."""
    if name.rstrip("%").replace(".", "").isdigit():
        return (
            f"{quoted(name)} is no setting. Inside braces a comma ends a value: write the number "
            "before it with a decimal point."
        )
    if fold(name) == "rationale":
        return (
            "a rationale has no dotted name. Give it with its setting, as "
            "{value: 4, rationale: TEXT}, or on a sheet in the column rationale."
        )
    return f"there is no setting {quoted(name)}. {advice(name, [*section.fields, 'rationale'])}"


def cell_node(cell: Cell, shape: Shape, file: str, row: int | None, found: list[Finding]) -> Node:
    """A cell's text, or the list or mapping that it writes in YAML's brackets."""
    if cell.text.startswith(("[", "{")) and not shape.is_single:
        return with_rationales(parse_value(cell.text, file, row, found))
    return Node(cell.text, file, row, kind=cell.kind)


def fill(slot: Slot, given: Node, name: str, findings: list[Finding]) -> None:
    """Give an empty slot its value."""
    if slot.node.value is not None:
        findings.append(twice(slot.node, given, name))
        return
    slot.node.value, slot.node.file, slot.node.row = given.value, given.file, given.row
    slot.node.kind = given.kind
    slot.node.rationale = given.rationale or slot.node.rationale


def key_and_value(root: Node, assignment: str) -> tuple[str, str]:
    """The two sides of `KEY=VALUE`. An = within a name of the user's own belongs to the key."""
    masked = assignment
    for node in root.walk():
        for name in (*node.value, _name_of(node)) if isinstance(node.value, dict) else ():
            if "=" in name:
                masked = masked.replace(f".{name}", f".{name.replace('=', ' ')}")
    end = len(masked.partition("=")[0])
    return assignment[:end].strip(), assignment[end + 1 :].strip()


def override(root: Node, assignment: str, findings: list[Finding]) -> None:
    """Apply one `KEY=VALUE`. The old value's rationale goes with it."""
    name, text = key_and_value(root, printable(assignment))
    if not (name and text):
        message = (
            f"{quoted(printable(assignment))} is not KEY=VALUE. Write it like simulation.seed=2, "
            "with the value null to remove a setting."
        )
        raise InputError([fault(message, OVERRIDE, None)])
    if text in NULLS:
        _remove(root, name)
        return
    slot = find(root, settings_shape(), name, OVERRIDE, None)
    if text.startswith(("'", '"', "{")):
        given = with_rationales(parse_value(text, OVERRIDE, None, findings))
    else:
        given = cell_node(Cell(text), slot.shape, OVERRIDE, None, findings)
    slot.node.value, slot.node.rationale = None, ""
    fill(slot, given, name, findings)


def _remove(root: Node, name: str) -> None:
    # Finding a slot makes the nodes that lead to it, so a copy is asked first.
    trial = find(root.copy(), settings_shape(), name, OVERRIDE, None)
    if trial.node.value is None:
        if not trial.has_new_entry:
            return
        message = "this is not in the case, so it cannot be removed. Check the name."
        raise InputError([fault(message, OVERRIDE, None, name)])
    slot = find(root, settings_shape(), name, OVERRIDE, None)
    siblings = slot.parent.value
    if isinstance(siblings, dict):
        slot.parent.value = {key: node for key, node in siblings.items() if node is not slot.node}
    else:
        slot.parent.value = [node for node in slot.parent.children() if node is not slot.node]
