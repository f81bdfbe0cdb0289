"""A suite in Great Expectations' JSON joins the table `own_expectations`."""

import json

import pytest

from tasks.pipeline.cases import ingest

NAMED = "gate:\n  suites:\n    aep_plan: [limits.json]\n"
LIMIT = {"type": "expect_column_sum_to_be_between", "kwargs": {"column": "premium", "max_value": 9}}
COLUMNS = ("table", "name", "type", "arguments", "severity", "description", "file")


@pytest.mark.slow
def test_a_suite_as_great_expectations_saves_it_is_read(folder):
    import great_expectations as gx

    limit = gx.expectations.ExpectColumnSumToBeBetween(
        column="premium", max_value=9, severity="warning", description="Ask Zürich.", notes="Old."
    )
    saved = json.dumps(gx.ExpectationSuite("any", [limit]).to_json_dict(), ensure_ascii=False)
    folder.add_settings(NAMED).write("limits.json", saved.encode("utf-8-sig"))
    ((*texts, arguments, severity, description, file),) = folder.rows("own_expectations", *COLUMNS)
    assert texts == ["aep_plan", "limits 1", LIMIT["type"]]
    assert json.loads(arguments) == LIMIT["kwargs"]
    assert (severity, description, file) == ("warning", "Ask Zürich.", "limits.json")
    assert folder.read().findings == ()
    assert "limits.json" in ingest(folder.path).files


def test_files_join_the_typed_rows(folder):
    typed = 'table,name,type,arguments\naep_plan,typed,expect_x,"{""a"": 1, ""b"": 2}"\n'
    folder.write("own_expectations.csv", typed)
    folder.add_settings(NAMED).write("limits.json", json.dumps({"expectations": [LIMIT]}))
    assert folder.rows("own_expectations", "name", "arguments", "row") == [
        ("limits 1", json.dumps(LIMIT["kwargs"]), None),
        ("typed", '{"a": 1, "b": 2}', 2),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("{", "not JSON"),
        ("[" * 100_000, "nested too deeply"),
        ([LIMIT], "no suite"),
        ({"expectations": []}, "no suite"),
        ({"expectations": [3]}, "limits 1 needs a type"),
        ({"expectations": [LIMIT | {"windows": [1]}]}, "has windows, which is not read"),
        ({"expectations": [LIMIT], "suite_parameters": {"x": 1}}, "a case stays data"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_plain_suite_is_refused(folder, content, words):
    text = content if isinstance(content, str) else json.dumps(content)
    refusal = folder.add_settings(NAMED).write("limits.json", text).refusal()
    assert refusal.startswith("limits.json")
    assert words in refusal


def test_a_file_must_exist_and_lie_within_the_case(folder):
    assert folder.add_settings(NAMED).refusal().startswith("limits.json")
    assert "outside the case" in folder.refusal("gate.suites.aep_plan=[../limits.json]")
