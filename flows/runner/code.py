"""The digest of every module of ours that a module can reach, comments and docstrings aside."""

import ast
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

from tasks.pipeline import digests
from tasks.pipeline.records import Record, Sealed
from tasks.pipeline.store import Store

PACKAGES = ("standre", "schemas", "tasks")
MEMO = "code.json"


class Module(Record):
    digest: str
    imports: tuple[str, ...]
    """Dotted names of what it imports: modules, or things in modules."""


class Memo(Sealed):
    """Parsed modules by the digest of their source, since parsing them all takes a second."""

    modules: dict[str, Module] = {}


class Code:
    """The source as it is on disk. Nothing is imported to find out what it reaches."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._remembered = (store.recall(Memo, MEMO) or Memo()).modules
        self._by_source: dict[str, Module] = {}
        self._by_name: dict[str, Module | None] = {}
        self._reached: dict[str, dict[str, str]] = {}

    def reached_from(self, start: str) -> dict[str, str]:
        """The digests of `start` and of all that it imports, at any depth and in any function."""
        if start not in self._reached:
            self._reached[start] = self._walk(start)
        return dict(self._reached[start])

    def _walk(self, start: str) -> dict[str, str]:
        ours = {*PACKAGES, start.partition(".")[0]}
        reached: dict[str, str] = {}
        seen = set()
        waiting = [start]
        while waiting:
            name = waiting.pop()
            if name in seen or name.partition(".")[0] not in ours:
                continue
            seen.add(name)
            if module := self._module(name):
                reached[name] = module.digest
                waiting += module.imports
            else:
                waiting.append(name.rpartition(".")[0])
        if start not in reached:
            raise ModuleNotFoundError(f"the source of {start} is needed for its cache key")
        # A package runs before its modules do, but what it only re-exports is out of their reach.
        for package in {parent for name in reached for parent in _parents(name)}:
            if module := self._module(package):
                reached[package] = module.digest
        return dict(sorted(reached.items()))

    def remember(self) -> None:
        if self._by_source.keys() - self._remembered.keys():
            self._store.keep(MEMO, Memo(modules=self._by_source))
            self._remembered = dict(self._by_source)

    def _module(self, name: str) -> Module | None:
        if name not in self._by_name:
            found = _source(name)
            self._by_name[name] = self._parsed(*found) if found else None
        return self._by_name[name]

    def _parsed(self, source: bytes, package: str) -> Module:
        key = digests.of_bytes(_method() + package.encode() + source)[:32]
        self._by_source[key] = self._remembered.get(key) or parse(source, package)
        return self._by_source[key]


@lru_cache(maxsize=1)
def code_in(store: Store) -> Code:
    """The same `Code` for as long as a process stays with one store."""
    return Code(store)


@cache
def whole_source() -> str:
    """The digest of all our modules as they are written, for a key that need not be narrow."""
    root = Path(__file__).parents[2]
    paths = sorted(path for package in PACKAGES for path in (root / package).rglob("*.py"))
    return digests.of_value([digests.of_bytes(path.read_bytes()) for path in paths])


@cache
def parse(source: bytes, package: str) -> Module:
    """A module of `package`. Its layout, comments and docstrings play no part.

    >>> parse(b"x = 1  # one", "") == parse(b"'A docstring.'; x = (1)", "")
    True
    """
    tree = ast.parse(source)
    imports: set[str] = set()
    for node in _statements(tree):
        imports.update(_imported(node, package))
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not _is_docstring(statement)]
    digest = digests.of_bytes(ast.dump(tree).encode())[:16]
    return Module(digest=digest, imports=tuple(sorted(imports)))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """The node and all within it but expressions, which hold no import and no docstring."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _is_docstring(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _imported(node: ast.AST, package: str) -> Iterator[str]:
    if isinstance(node, ast.Import):
        for alias in node.names:
            yield alias.name
            if not alias.asname:
                yield from _parents(alias.name)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (f"{module}.{alias.name}" for alias in node.names)


def _parents(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[:length]) for length in range(1, len(parts))]


@cache
def _source(name: str) -> tuple[bytes, str] | None:
    """A module's source and package. Read once, since a process also imports a module once."""
    path = _source_file(name)
    if path is None:
        return None
    return path.read_bytes(), name if path.stem == "__init__" else name.rpartition(".")[0]


def _source_file(name: str) -> Path | None:
    top, *rest = name.split(".")
    spec = find_spec(top)
    if spec is None or not spec.submodule_search_locations:
        return Path(spec.origin) if spec and spec.origin and not rest else None
    # A package has several folders where the user has one of the same name.
    for folder in spec.submodule_search_locations:
        base = Path(folder, *rest)
        for path in (base / "__init__.py", base.with_suffix(".py")):
            # Where case is ignored, `from x import Table` would otherwise find x/table.py.
            if path.is_file() and (not rest or base.name in _stems(base.parent)):
                return path
    return None


@cache
def _stems(folder: Path) -> set[str]:
    return {entry.stem for entry in folder.iterdir()}


@cache
def _method() -> bytes:
    """A memo holds only for the Python, and the version of this file, that made it."""
    return digests.of_bytes(sys.version.encode() + Path(__file__).read_bytes()).encode()
