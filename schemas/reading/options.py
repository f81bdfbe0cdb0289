"""The options and quotes of `standre compare`: from their YAML to the case that each would be.

An option edits the settings as they were written, and the one reader then reads them again. So its
terms are in the case's own unit and spelling, and meet every check that a treaty of the case does.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from schemas.addresses import reachable, reaching
from schemas.case import Case
from schemas.reading import limits
from schemas.reading.case import written_settings
from schemas.reading.files.cells import quoted
from schemas.reading.files.encodings import decode
from schemas.reading.files.sources import Sources, shown
from schemas.reading.own_names import defined_in, settings_respelt, tables_respelt
from schemas.reading.report import Report
from schemas.reading.settings.dotted import by_position, override, with_rationales
from schemas.reading.settings.model import read_settings
from schemas.reading.settings.nodes import Node, fault, parse_yaml, twice
from schemas.reading.spelling import advice, fold, match, tidy, unspaced
from schemas.settings.case import Settings
from standre.errors import Finding, InputError

CURRENT, QUOTES = "current", "quotes"
_ACTIONS = ("change", "remove", "add")
_EXAMPLE = "as in `no stop loss: {remove: [stop loss]}`"
# A treaty's fixed commission is a setting of `result`. An option gives it among the terms.
_COMMISSION = "commission"
_SHARES = "shares"
# These define no name that a treaty could refer to, and are long.
_CAT_TABLES = ("event_losses", "year_losses")

Terms = dict[str, Node]


@dataclass(frozen=True)
class Option:
    """Changes to the retrocession. The case's treaties go by the names that the case gives them."""

    name: str
    file: str
    row: int | None
    change: Mapping[str, Terms] = field(default_factory=dict)
    remove: tuple[str, ...] = ()
    add: tuple[Node, ...] = ()
    rationale: str = ""

    def placed(self, findings: Iterable[Finding]) -> list[Finding]:
        """Findings on the changed case, each at the row of the options that brought it about."""
        return [self._placed(finding) for finding in findings]

    def _placed(self, finding: Finding) -> Finding:
        if finding.file != self.file:
            message = f"with this, {finding}"
            return replace(finding, message=message, file=self.file, row=self.row, column=self.name)
        side, _, term = [*finding.column.split(".", 2), "", ""][:3]
        term = _COMMISSION if side == "result" else term
        return replace(finding, column=", ".join(filter(None, (self.name, term))), key={})


@dataclass(frozen=True)
class Quote:
    """A treaty that may be taken at one of its `shares`, or left. None is the share of its terms.

    With the name of one of the case's treaties, it puts that treaty up for choice.
    """

    name: str
    node: Node
    is_in_case: bool
    shares: tuple[Node | None, ...]


@dataclass(frozen=True)
class Offer:
    """What a file of options holds."""

    options: tuple[Option, ...]
    quotes: tuple[Quote, ...]


def options_file(path: Path, code_page: str = "") -> Node:
    """The tree of a YAML file of options."""
    file, findings = shown(path.name), list[Finding]()
    try:
        with reaching(path):
            if not reachable(path).is_file():
                raise InputError(f"there is no file {path}. Give the options as a YAML file.")
            content = limits.read_bytes(reachable(path), limits.SETTINGS_BYTES)
        root = parse_yaml(decode(content, code_page, Report("", file, findings)), file, findings)
    except InputError as error:
        raise error.at(file=file) from None
    _refuse_if_any(findings)
    return root


def read_offer(root: Node, settings: Settings) -> Offer:
    """The options and quotes, as far as their form goes. `Editor.case_with` reads the terms."""
    if not (isinstance(root.value, dict) and root.value):
        message = f"it holds no options. Give each a name and its changes, {_EXAMPLE}."
        raise InputError([fault(message, root.file, root.row)])
    form, options, quotes = _Form(settings), [], list[Quote]()
    seen: dict[str, Node] = {}
    for name, node in root.value.items():
        if (first := seen.setdefault(unspaced(name), node)) is not node:
            form.findings.append(twice(first, node, name))
        elif fold(name) == QUOTES and isinstance(node.value, list):
            quotes += form.quotes(node)
        else:
            options.append(form.option(name, node))
    _refuse_if_any(form.findings)
    return Offer(tuple(options), tuple(quotes))


def taking(name: str, quotes: Sequence[Quote], choice: Sequence[int]) -> Option:
    """The option that leaves each quote whose `choice` is 0, and takes its n-th share for n."""
    change, remove, add = {}, [], []
    for quote, level in zip(quotes, choice, strict=True):
        if not level:
            remove += [quote.name] if quote.is_in_case else []
            continue
        terms = dict(_entries(quote.node))
        if share := quote.shares[level - 1]:
            terms["share"] = share
        if quote.is_in_case:
            change[quote.name] = {key: node for key, node in terms.items() if fold(key) != "name"}
        else:
            add.append(replace(quote.node, value=terms))
    first = next((quote for quote, level in zip(quotes, choice, strict=True) if level), quotes[0])
    return Option(name, first.node.file, first.node.row, change, tuple(remove), tuple(add))


class Editor:
    """A case with its settings as they are written, to which options can be applied."""

    def __init__(self, case: Case, sources: Sources, overrides: Sequence[str]) -> None:
        self._case = case
        tables = {**case.tables, **{name: case.tables[name].head(0) for name in _CAT_TABLES}}
        _, self._names = tables_respelt(tables, defined_in(case.settings), [])
        self._root = written_settings(sources, [])
        for assignment in overrides:
            override(self._root, assignment, [])

    def case_with(self, option: Option) -> Case:
        """The case under an option, before the gate.

        Raises:
            InputError: With each of the option's terms that cannot be read.
        """
        findings: list[Finding] = []
        read = read_settings(self._written_with(option), findings)
        if read is not None:
            settings, _ = settings_respelt(read.settings, self._names, findings)
        _refuse_if_any(option.placed(findings))
        assert read is not None
        return replace(
            self._case, settings=settings, setting_places=read.places, rationales=read.rationales
        )

    def as_settings(self, option: Option) -> Iterator[tuple[str, object]]:
        """The dotted names and values that, set one after the other, make the same case."""
        names = [terms.name for terms in self._case.settings.retrocession]
        root = self._written_with(option)
        taken = [*names, *map(_name_in, option.add)]

        def treaty(position: int) -> str:
            return f"retrocession.{by_position(position, taken)}"

        for name, terms in option.change.items():
            for term in (each for each in terms if fold(each) != _COMMISSION):
                yield f"{treaty(names.index(name))}.{term}", _plain(terms[term])
        for position in sorted(map(names.index, option.remove), reverse=True):
            yield treaty(position), None
        for position, node in enumerate(_child(root, "retrocession").children()):
            if position >= len(names) - len(option.remove):
                yield treaty(position), _plain(node)
        before, after = (_commissions(each) for each in (self._root.copy(), root))
        if _plain(before) != _plain(after):
            yield "result.commissions", _plain(after)

    def _written_with(self, option: Option) -> Node:
        root = self._root.copy()
        listed = _child(root, "retrocession")
        names = [terms.name for terms in self._case.settings.retrocession]
        kept = dict(zip(names, listed.children(), strict=True))
        commissions: dict[str, Node | None] = dict.fromkeys(option.remove)
        for name in option.remove:
            del kept[name]
        for name, terms in option.change.items():
            written = _entries(kept[name])
            for term, node in terms.items():
                written.pop(match(term, written) or term, None)
                written[term] = node.copy()
            if terms:
                kept[name].file, kept[name].row = option.file, next(iter(terms.values())).row
        added = [(_name_in(node), node.copy()) for node in option.add]
        for name, node in (*kept.items(), *added):
            if key := match(_COMMISSION, _entries(node)):
                commissions[name] = _entries(node).pop(key)
        listed.value = [*kept.values(), *(node for _, node in added)]
        _set_commissions(root, commissions)
        return root


def _set_commissions(root: Node, commissions: Mapping[str, Node | None]) -> None:
    given = {n: node for n, node in commissions.items() if node and node.value is not None}
    if commissions and (given or match("result", _entries(root))):
        listed = _commissions(root)
        dropped = set(map(unspaced, commissions))
        kept = {n: node for n, node in _entries(listed).items() if unspaced(n) not in dropped}
        listed.value = kept | given or None


def _commissions(root: Node) -> Node:
    return _child(_child(root, "result"), "commissions")


def _plain(node: Node) -> object:
    if isinstance(node.value, dict):
        return {key: _plain(child) for key, child in node.value.items()}
    return list(map(_plain, node.value)) if isinstance(node.value, list) else node.value


class _Form:
    """Reads which treaties an option changes, and collects all that is wrong with that."""

    def __init__(self, settings: Settings) -> None:
        self.outward = {unspaced(terms.name): terms.name for terms in settings.retrocession}
        self.inward = {unspaced(terms.name) for terms in settings.inward}
        self.findings: list[Finding] = []

    def option(self, name: str, node: Node) -> Option:
        node = with_rationales(node)
        if not name or fold(name) == CURRENT:
            self._refuse(f"give this option another name: {CURRENT} is the case as it is.", node)
        if fold(name) in _ACTIONS:
            self._refuse(f"this belongs below an option's name, {_EXAMPLE}.", node, name)
            return Option(name, node.file, node.row)
        if not isinstance(node.value, dict):
            remedy = "start each quote with `- `" if fold(name) == QUOTES else _EXAMPLE
            self._refuse(f"indent change, remove or add below this name: {remedy}.", node, name)
        parts: dict[str, Node] = {}
        for key, part in _entries(node).items():
            if not (action := match(key, _ACTIONS)):
                remedy = advice(key, _ACTIONS)
                remedy += " Quotes are a list: start each with `- `." * (fold(name) == QUOTES)
                self._refuse(f"an option has no part {quoted(key)}. {remedy}", part, name)
            elif action in parts:
                self.findings.append(twice(parts[action], part, f"{name}, {action}"))
            elif part.value is None:
                self._refuse("this is empty. Fill it in, or remove it.", part, f"{name}, {action}")
            else:
                parts[action] = part
        nothing = Node([], node.file, node.row)
        touched: dict[str, Node] = {}
        remove = tuple(self._removed(parts.get("remove", nothing), f"{name}, remove", touched))
        change = dict(self._changed(parts.get("change", nothing), f"{name}, change", touched))
        add = tuple(self._treaties(parts.get("add", nothing), f"{name}, add"))
        for treaty in add:
            if (taken := self.outward.get(unspaced(_name_in(treaty)))) and taken not in remove:
                message = f"the case already has {taken}. Change that, or choose another name."
                self._refuse(message, treaty, f"{name}, add")
        return Option(name, node.file, node.row, change, remove, add, node.rationale)

    def quotes(self, listed: Node) -> Iterator[Quote]:
        if not listed.value:
            self._refuse("this is empty. Fill it in, or remove it.", listed, QUOTES)
        for node in self._treaties(with_rationales(listed), QUOTES):
            name, terms = _name_in(node), _entries(node)
            own = self.outward.get(unspaced(name))
            if not own and not match("kind", terms):
                remedy = advice(name, self.outward.values()) if self.outward else ""
                message = f"{name} is no treaty of the case, so it needs its kind and terms."
                self._refuse(f"{message} {remedy}".strip(), node, QUOTES)
            shares: tuple[Node | None, ...] = (None,)
            if key := match(_SHARES, terms):
                given = terms.pop(key)
                shares = tuple(given.children())
                if not (isinstance(given.value, list) and shares) or match("share", terms):
                    message = "give either one share, or shares as a list like [0.5, 1]."
                    self._refuse(message, given, f"{QUOTES}, {name}")
            yield Quote(own or name, node, bool(own), shares)

    def _removed(self, node: Node, place: str, touched: dict[str, Node]) -> Iterator[str]:
        for entry in node.value if isinstance(node.value, list) else [node]:
            if not isinstance(entry.value, str):
                self._refuse("names of treaties belong here, as in [stop loss].", entry, place)
            elif name := self._known(entry.value, entry, place, touched):
                yield name

    def _changed(
        self, node: Node, place: str, touched: dict[str, Node]
    ) -> Iterator[tuple[str, Terms]]:
        message = "a treaty's name and its new terms belong here, as in {layer 1: {cover: 30}}."
        if node.value and not isinstance(node.value, dict):
            self._refuse(message, node, place)
        for given, entry in _entries(node).items():
            name, terms = self._known(given, entry, place, touched), _entries(entry)
            if not terms:
                self._refuse(message, entry, place)
            seen: dict[str, Node] = {}
            for term, value in terms.items():
                if (first := seen.setdefault(fold(term), value)) is not value:
                    self.findings.append(twice(first, value, f"{place}, {term}"))
            if "name" in seen:
                remedy = "a treaty keeps its name. To replace it, remove it and add another."
                self._refuse(remedy, seen["name"], place)
            if name:
                yield name, terms

    def _treaties(self, node: Node, place: str) -> Iterator[Node]:
        seen: dict[str, Node] = {}
        for entry in node.value if isinstance(node.value, list) else [node]:
            if not (name := _name_in(entry)):
                message = "a treaty belongs here, as in {name: layer 3, kind: xol, ...}."
                self._refuse(f"{message} Its name is missing.", entry, place)
            elif (first := seen.setdefault(unspaced(name), entry)) is not entry:
                self.findings.append(twice(first, entry, f"{place}, {name}"))
            else:
                yield entry

    def _known(self, given: str, node: Node, place: str, touched: dict[str, Node]) -> str:
        """The case's own spelling of a treaty that no other part of the option has named."""
        key = unspaced(tidy(given))
        if key in self.inward:
            self._refuse(f"{given} is inward. An option changes the retrocession.", node, place)
        elif key not in self.outward:
            remedy = advice(given, self.outward.values()) if self.outward else "It has none at all."
            self._refuse(f"the case has no treaty {quoted(given)}. {remedy}", node, place)
        elif (first := touched.setdefault(key, node)) is not node:
            self.findings.append(twice(first, node, f"{place}, {given}"))
        else:
            return self.outward[key]
        return ""

    def _refuse(self, message: str, node: Node, place: str = "") -> None:
        self.findings.append(fault(message, node.file, node.row, place))


def _entries(node: Node) -> dict[str, Node]:
    return node.value if isinstance(node.value, dict) else {}


def _child(parent: Node, name: str) -> Node:
    """The setting of this name, which is added if it was not given."""
    parent.value = entries = _entries(parent)
    return entries.setdefault(match(name, entries) or name, Node(None, parent.file, parent.row))


def _name_in(treaty: Node) -> str:
    terms = _entries(treaty)
    name = terms[key].value if (key := match("name", terms)) else None
    return tidy(name) if isinstance(name, str) else ""


def _refuse_if_any(findings: Iterable[Finding]) -> None:
    if refusals := [finding for finding in findings if finding.severity == "critical"]:
        raise InputError(refusals)
