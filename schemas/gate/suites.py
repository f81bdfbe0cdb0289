"""The rules' checks as Great Expectations suites, validated in memory."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from schemas.gate.checks import UNIQUE, Check
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Rule
from standre.errors import Finding, Severity

# Columns share a batch by being padded to one length, so a long one gets a batch of its own.
_SHORT = 2_000


@dataclass(frozen=True)
class _Column:
    """Checks of one rule that expect the same, end to end: each expectation costs about 10 ms."""

    rule: Rule
    checks: Sequence[Check]

    def __len__(self) -> int:
        return sum(len(check.values) for check in self.checks)

    @property
    def values(self) -> "pd.Series[Any]":
        parts = [check.values.to_numpy() for check in self.checks]
        if self.checks[0].expectation == UNIQUE:  # Each check numbers its own groups from 0.
            parts = [part * len(parts) + number for number, part in enumerate(parts)]
        return pd.Series(np.concatenate(parts))

    def findings(self, failed: Sequence[int], severity: Severity) -> Iterator[Finding]:
        positions = np.array(failed, dtype=int)
        for check in self.checks:
            if own := positions[(positions >= 0) & (positions < len(check.values))].tolist():
                yield from check.findings(own, severity, self.rule.name)
            positions = positions - len(check.values)


def validate(rules: Iterable[Rule], case: Evidence) -> list[Finding]:
    """The findings of the rules, each with the severity of the expectation that failed."""
    findings, columns = [], []
    for rule in rules:
        alike = defaultdict(list)
        for check in rule.checks(case):
            if isinstance(check, Finding):
                findings.append(check)
            elif len(check.values):
                alike[check.expectation, *check.arguments.items()].append(check)
        columns += [_Column(rule, checks) for checks in alike.values()]

    source = _batch_source()
    short = [column for column in columns if len(column) <= _SHORT]
    for suite in (short, *([column] for column in columns if len(column) > _SHORT)):
        findings += _validate_suite(source, suite) if suite else []
    return findings


def _batch_source() -> Any:
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    import great_expectations as gx
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("case").add_dataframe_asset("checks")
    return asset.add_batch_definition_whole_dataframe("all rows")


def _validate_suite(source: Any, columns: Sequence[_Column]) -> Iterator[Finding]:
    import great_expectations as gx

    named = {f"{column.rule.name}_{number}": column for number, column in enumerate(columns)}
    expectations = [
        getattr(gx.expectations, column.checks[0].expectation)(
            column=name, severity=column.rule.severity, **column.checks[0].arguments
        )
        for name, column in named.items()
    ]
    batch = source.get_batch({"dataframe": pd.DataFrame({n: c.values for n, c in named.items()})})
    outcome = batch.validate(
        gx.ExpectationSuite("gate", expectations),
        result_format={"result_format": "COMPLETE", "return_unexpected_index_query": False},
    )
    results = {result.expectation_config.kwargs["column"]: result for result in outcome.results}
    for name, column in named.items():
        result = results[name]
        if "unexpected_index_list" not in result.result:
            raise RuntimeError(f"{name} could not be validated: {result.exception_info}")
        severity = result.expectation_config.severity.value
        yield from column.findings(result.result["unexpected_index_list"], severity)
