"""The gate's rules, each of which runs again only if something that it read has changed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

import pandas as pd

from schemas.gate.evidence import FILLED_IN, Evidence
from schemas.gate.rule import CaseRule
from schemas.settings.case import Settings
from schemas.settings.view import flatten
from standre.errors import Finding
from tasks.pipeline import digests
from tasks.pipeline.records import Record, storable

_SETTING = "settings."


class Ruling(Record):
    """What one call of a rule found. `key` stands for its code and for all that it `reads`."""

    reads: tuple[str, ...]
    key: str
    findings: tuple[Finding, ...] = ()


class Judge:
    """Runs the rules on one case, and notes which tables and settings each of them looks at.

    Args:
        earlier: The rulings on any other case.
        contents: The digests of this case's tables.
        common: Whatever else any rule may depend on: the code, and the run to compare with.
    """

    def __init__(
        self, earlier: Mapping[str, Ruling], contents: Mapping[str, str], common: object
    ) -> None:
        self._earlier = earlier
        self._contents = {name: each for name, each in contents.items() if name not in FILLED_IN}
        self._common = digests.of_value(common)
        self.rulings: dict[str, Ruling] = {}

    def __call__(self, rule: CaseRule, evidence: Evidence) -> Iterator[Finding]:
        for number, arguments in enumerate(rule.arguments):
            name = f"{rule.name} {number}"
            ruling = self._earlier.get(name)
            if ruling is None or ruling.key != self._key(ruling.reads, evidence):
                ruling = self._ruling(replace(rule, arguments=(arguments,)), evidence)
            self.rulings[name] = ruling
            yield from ruling.findings

    def _ruling(self, rule: CaseRule, evidence: Evidence) -> Ruling:
        seen: set[str] = set()
        watched = replace(
            evidence,
            settings=cast(Settings, _WatchedSettings(evidence.settings, seen)),
            tables=_WatchedTables(evidence.tables, seen),
        )
        findings = storable(rule.findings(watched))
        reads = tuple(sorted(seen))
        return Ruling(reads=reads, key=self._key(reads, evidence), findings=findings)

    def _key(self, reads: tuple[str, ...], evidence: Evidence) -> str:
        contents = (self._content(name, evidence) for name in reads)
        parts = [self._common, *sorted(evidence.unreadable), *contents]
        return digests.of_bytes(" ".join(parts).encode())[:32]

    def _content(self, name: str, evidence: Evidence) -> str:
        if name not in self._contents:
            if name in FILLED_IN:
                self._contents[name] = digests.of_result(evidence.tables[name])
            else:
                # An earlier release may have had a table or setting that this one lacks.
                value = vars(evidence.settings).get(name.removeprefix(_SETTING))
                self._contents[name] = digests.of_value(flatten(value, name))
        return self._contents[name]


class _WatchedTables(Mapping[str, pd.DataFrame]):
    def __init__(self, tables: Mapping[str, pd.DataFrame], seen: set[str]) -> None:
        self._tables = tables
        self._seen = seen

    def __getitem__(self, name: str) -> pd.DataFrame:
        self._seen.add(name)
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)


class _WatchedSettings:
    """Stands in for the settings. It has no `__dict__`, so that nothing is read past it."""

    __slots__ = ("_seen", "_settings")

    def __init__(self, settings: Settings, seen: set[str]) -> None:
        self._settings = settings
        self._seen = seen

    def __getattr__(self, name: str) -> Any:
        sections = vars(self._settings)
        # A method or property may read any section.
        self._seen.update(_SETTING + each for each in ([name] if name in sections else sections))
        return getattr(self._settings, name)
