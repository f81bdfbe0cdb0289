"""Faults against a company's own expectations, and in them."""


def expecting(kind, arguments):
    return lambda d: d.add("own_expectations", ("aep_plan", "limit", kind, arguments))


FAULTS = [
    (
        "own_expectation",
        "aep_plan.premium",
        "the value 140.0 fails your expectation limit",
        expecting("expect_column_values_to_be_between", '{"column": "premium", "max_value": 100}'),
    ),
    (
        "unusable_expectation",
        "own_expectations.",
        "evaluate nothing",
        expecting("unexpected_rows_expectation", '{"unexpected_rows_query": "SELECT 1"}'),
    ),
]
