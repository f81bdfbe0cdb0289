"""The tables' suites: each validated once for each content of its table, and kept with a run."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from flows.runner import keys
from flows.runner.code import Code
from schemas.case import Case
from schemas.gate.run import suites_of
from schemas.gate.suites import validate
from standre.errors import Finding
from tasks.pipeline import digests
from tasks.pipeline.records import Digest, Sealed, storable
from tasks.pipeline.store import Store, result_path

# Their records lie among those of the steps, under this name.
SUITES = "suites"


class SuiteResult(Sealed):
    """What Great Expectations made of one suite and one table, in its JSON, and the findings."""

    key: Digest
    suite: dict[str, Any]
    result: dict[str, Any]
    findings: tuple[Finding, ...]


def validated_suites(
    case: Case, contents: Mapping[str, str], store: Store, code: Code
) -> list[SuiteResult]:
    """The result of each suite of the case, given the digests of its tables' `contents`.

    No setting is in their keys, so Great Expectations is not even imported unless a table changed.
    """
    versions = keys.versions("great-expectations", "pandas")
    method = digests.of_value([code.reached_from(validate.__module__), versions])
    results = []
    for suite in suites_of(case):
        expectations = [vars(expectation) for expectation in suite.expectations]
        key = digests.of_value([contents[suite.table], suite.name, expectations, method])
        found = store.recall(SuiteResult, result_path(SUITES, key))
        if found is None or found.key != key:
            made = validate(suite, case.tables[suite.table])
            found = SuiteResult(
                key=key,
                suite=made.suite,
                result=_as_strict_json(made.result),
                findings=storable(made.findings),
            )
            store.keep(result_path(SUITES, key), found)
        results.append(found)
    return results


def suite_files(results: Iterable[SuiteResult]) -> Iterator[tuple[str, bytes]]:
    """The name within a run's folder, and the content, of each suite and of each result."""
    for each in results:
        for folder, content in (("expectations", each.suite), ("validations", each.result)):
            text = json.dumps(content, indent=1, ensure_ascii=False)
            yield f"{folder}/{each.suite['name']}.json", text.encode()


def _as_strict_json(result: dict[str, Any]) -> Any:
    """JSON has no infinity, which a table that fails may hold. It is kept as text."""
    return json.loads(json.dumps(result), parse_constant=str)
