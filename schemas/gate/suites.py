"""Validating one table against one suite. Great Expectations is imported only then."""

import os
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import pandas as pd

from schemas.gate.checks import MOST_FINDINGS, Rows
from schemas.gate.deferred import deferring
from schemas.gate.expectations import Expectation
from schemas.gate.own_expectations import unusable
from schemas.gate.remembering import remembering
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding

_COUNTS = {"result_format": "BASIC", "return_unexpected_index_query": False}
# A finding needs the position of every row that fails.
_POSITIONS = _COUNTS | {"result_format": "COMPLETE"}
# Great Expectations' context has one active batch, whichever thread loaded it.
_CONTEXT_IN_USE = threading.Lock()


@dataclass(frozen=True)
class Suite:
    """Expectations on one table. `name` is also that of its files in a run's folder."""

    name: str
    table: str
    expectations: tuple[Expectation, ...]

    @property
    def is_own(self) -> bool:
        """Whether it is the company's."""
        return any(expectation.name for expectation in self.expectations)


@dataclass(frozen=True)
class Validation:
    """A suite and its result, each as Great Expectations' own JSON, and the findings of it."""

    suite: dict[str, Any]
    result: dict[str, Any]
    findings: tuple[Finding, ...]


def validate(suite: Suite, table: pd.DataFrame) -> Validation:
    """Validate an input table. The outcome depends on nothing but the suite and its values."""
    spec = INPUT_TABLES[suite.table]
    values = table[[column.name for column in spec.columns]].reset_index(drop=True)
    with _CONTEXT_IN_USE:
        validator = _validator(_with_nulls(values))
        gx_suite, findings = _as_gx_suite(suite)
        with remembering():
            outcome = _outcome(validator, gx_suite, suite.is_own)
    for result in outcome.results:
        expectation = suite.expectations[_position(result)]
        if not result.success:
            rows = Rows(spec.name, values, spec.key, expectation.grouped_by)
            findings += _findings(expectation, result, rows)
        for listed in result.result.values():
            if isinstance(listed, list):
                del listed[MOST_FINDINGS:]
    return Validation(gx_suite.to_json_dict(), outcome.to_json_dict(), tuple(findings))


def _outcome(validator: Any, gx_suite: Any, in_full: bool) -> Any:
    """The results in the order of the suite, with the rows that fail.

    Asking for positions takes half as long again even where there are none. So unless the results
    are wanted `in_full`, only an expectation that has failed is validated again for them.
    """
    from great_expectations import ExpectationSuite

    validator.result_format = _POSITIONS if in_full else _COUNTS
    outcome = validator.validate_expectation_suite(gx_suite)
    results = {_position(result): result for result in outcome.results}
    failed = [e for e in gx_suite.expectations if not results[e.meta["position"]].success]
    if failed and not in_full:
        validator.result_format = _POSITIONS
        again = validator.validate_expectation_suite(ExpectationSuite(gx_suite.name, failed))
        results |= {_position(result): result for result in again.results}
    outcome.results = [results[position] for position in sorted(results)]
    return outcome


def _position(result: Any) -> int:
    return int(result.expectation_config.meta["position"])


def _with_nulls(values: pd.DataFrame) -> pd.DataFrame:
    """The table in NumPy's types, with blank text as null, as Great Expectations knows a blank."""
    columns = {}
    for name, cells in values.items():
        if cells.dtype == "str":
            # Equal texts share one Python string, or millions of rows would fill the memory.
            codes, texts = pd.factorize(cells, use_na_sentinel=False)
            objects = pd.Series([text or None for text in texts.tolist()], dtype=object)
            columns[name] = objects.take(codes).set_axis(cells.index)
        elif cells.dtype == "Int64":
            columns[name] = cells.astype("float64" if cells.hasnans else "int64")
        else:
            columns[name] = cells
    return pd.DataFrame(columns, copy=False)


@cache
def _batch_definition() -> Any:
    """Of a context in memory, which writes no file, prints nothing and reports to nobody.

    All tables share one, as the context writes out its whole configuration for each that is added.
    """
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    # These serve its charts, pages, buckets and tests of distributions, and double its import.
    with deferring("altair", "mistune", "jsonschema", "boto3", "scipy.stats"):
        import great_expectations as gx
        from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("case")
    return source.add_dataframe_asset("table").add_batch_definition_whole_dataframe("all rows")


def _validator(values: pd.DataFrame) -> Any:
    """That which `Batch.validate` makes. By way of a batch, the table would be hashed twice."""
    definition = _batch_definition()
    from great_expectations.validator.v1_validator import Validator

    return Validator(definition, batch_parameters={"dataframe": values})


def _as_gx_suite(suite: Suite) -> tuple[Any, list[Finding]]:
    """The suite, and a finding for each own expectation that Great Expectations refuses."""
    from great_expectations import ExpectationSuite
    from great_expectations.expectations.registry import get_expectation_impl

    accepted, refused = [], []
    for position, each in enumerate(suite.expectations):
        meta = {"position": position, "rule": each.rule}
        meta |= {"name": each.name} if each.name else {}
        try:
            kind: Any = get_expectation_impl(each.type)
            accepted.append(kind(**each.kwargs, severity=each.severity, meta=meta))
        except Exception as error:  # Its errors have no common base.
            refused.append(_cannot_be_judged(each, str(error)))
    return ExpectationSuite(suite.name, accepted), refused


def _findings(expectation: Expectation, result: Any, rows: Rows) -> Iterator[Finding]:
    """Those of an expectation that failed: on its rows, or else on the table as a whole."""
    severity, rule = expectation.severity, expectation.rule
    if positions := result.result.get("unexpected_index_list"):
        failed = replace(rows, frame=rows.frame.iloc[positions])
        found = list(failed.never(expectation.column, expectation.message).findings(severity, rule))
    elif "observed_value" in result.result:
        value = result.result["observed_value"]
        shown = f"{value:.12g}" if isinstance(value, float) else str(value)[:200]
        message = expectation.message.format(value=shown)
        found = [Finding(message, severity, rule, table=rows.table, column=expectation.column)]
    else:
        errors = [each for each in result.exception_info.values() if hasattr(each, "get")]
        reason = (errors[0] if errors else result.exception_info).get("exception_message", None)
        yield _cannot_be_judged(expectation, reason or "it gives no verdict")
        return
    named = {"expectation": expectation.name} if expectation.name else {}
    yield from (replace(finding, key={**finding.key, **named}) for finding in found)


def _cannot_be_judged(expectation: Expectation, reason: str) -> Finding:
    """In a company's own expectation that is bad input. In one of ours, it is a fault."""
    if not expectation.name:
        raise RuntimeError(f"{expectation.type} on {expectation.table} failed: {reason}")
    words = " ".join(reason.split())[:300].rstrip(".")
    return unusable(expectation.table, expectation.name, f"Great Expectations says: {words}.")
