"""Which tests are slow, and so left out of the quick subset, `pytest -m "not slow"`.

A test is slow if its code names something costly: in the test itself, in a fixture that it uses,
or in a function or class of the tests that those call. Mark any other with `pytest.mark.slow`.
"""

import inspect
from functools import cache
from types import CodeType

import pytest

COSTLY = {
    # Another process: a command, a server, LibreOffice, a browser, a Dask worker.
    *(
        "subprocess",
        "Popen",
        "distributed",
        "sync_playwright",
        "NotebookClient",
        "uvicorn",
        "s3_bucket",
    ),
    # The steps of a whole case.
    *("execute", "evaluate", "CliRunner", "open_case", "Calculation"),
    # Great Expectations.
    *("examine", "check_case", "Evidence"),
    # The large public data sets.
    "shared",
}


def mark_if_slow(item):
    """Doctests have no function, and stay quick."""
    if not isinstance(item, pytest.Function):
        return
    fixtures = [
        each.func for found in item._fixtureinfo.name2fixturedefs.values() for each in found
    ]
    if COSTLY & set(item.fixturenames) or any(map(is_costly, [item.function, *fixtures])):
        item.add_marker(pytest.mark.slow)


@cache
def is_costly(start):
    seen, waiting = set(), [start]
    while waiting:
        each = inspect.unwrap(waiting.pop())
        if each in seen or not (each.__module__ or "").startswith("tests."):
            continue
        seen.add(each)
        if inspect.isclass(each):
            reached = vars(each).values()
        else:
            # Hypothesis keeps the function that it was given aside.
            function = each.hypothesis.inner_test if hasattr(each, "hypothesis") else each
            function = inspect.unwrap(function)
            if not inspect.isfunction(function):
                continue
            names = _names(function.__code__)
            if names & COSTLY:
                return True
            reached = map(function.__globals__.get, names)
        waiting += [found for found in reached if _is_code(found)]
    return False


def _is_code(value):
    return inspect.isclass(value) or inspect.isfunction(inspect.unwrap(value))


def _names(code):
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
