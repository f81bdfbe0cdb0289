"""Options are read as the case's own settings are, and each fault is told at its row."""

import shutil
from pathlib import Path

import pytest

import standre
from standre.errors import InputError
from standre_app.api.comparing import offer_for

TOWER = Path(__file__).parents[2] / "cases" / "tower"
LAYER = "{name: layer 3, kind: xol, segments: [property], attachment: 150, cover: 100, premium: 2}"


@pytest.fixture(scope="module")
def tower():
    return standre.open_case(TOWER)


def settings_of(case, options):
    offer, editor = offer_for(case._ingested, options)
    return {option.name: editor.case_with(option).settings for option in offer.options}


def written(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "options.yaml"
    path.write_bytes(text.encode(encoding))
    return path


def test_an_option_changes_removes_and_adds(tower, tmp_path):
    text = f"""
all three:
  change: {{layer 1: {{cover: 25, reinstatements: null}}}}
  remove: [layer 2]
  add: [{LAYER}]
"""
    first, stop_loss, third = settings_of(tower, written(tmp_path, text))["all three"].retrocession
    assert (first.cover, first.attachment, first.premium) == (25, 20, 6)
    assert first.reinstatements is None
    assert (stop_loss.name, third.name, third.attachment) == ("stop loss", "layer 3", 150)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_it_is_typed_and_saved(tower, tmp_path, encoding):
    text = "Größer:\r\n  Change:\r\n    Layer1:\r\n      Share: 50 %\r\n  Remove: Stop Loss\r\n"
    found = settings_of(tower, written(tmp_path, text, encoding))["Größer"]
    assert [(t.name, t.share) for t in found.retrocession] == [("layer 1", 0.5), ("layer 2", 1)]


def test_amounts_are_in_the_unit_of_the_case(tower):
    thousands = tower.changed({"amounts_in": "thousands"})
    (found,) = settings_of(thousands, {"a": {"change": {"layer 1": {"cover": "25'000"}}}}).values()
    assert (found.retrocession[0].cover, found.retrocession[0].attachment) == (25, 0.02)


def test_a_workbook_takes_the_same_options(tmp_path):
    shutil.rmtree(tmp_path)
    folder, book = standre.init(tmp_path / "folder"), standre.init(tmp_path / "book", xlsx=True)
    option = {"a": {"change": {"cat XL": {"cover": 1.234}}, "remove": ["risk XL 2"]}}
    one, other = (settings_of(standre.open_case(each), option)["a"] for each in (folder, book))
    assert one.retrocession == other.retrocession
    assert [t.cover for t in one.retrocession if t.name == "cat XL"] == [1.234]


def test_the_case_of_an_option_has_its_settings(tower):
    priced = tower.changed({"result.commissions": {"layer 2": 0.1}})
    share = {"name": "QS", "kind": "quota_share", "segments": ["Casualty"], "commission": "25%"}
    option = {"change": {"stop loss": {"premium": 3}}, "remove": ["layer 2"], "add": [share]}
    expected = settings_of(priced, {"a": option})["a"]
    assert expected.result.commissions == {"QS": 0.25}
    assert expected.retrocession[-1].segments == ("casualty",)
    assert priced.with_option(option)._ingested.case.settings == expected


def test_an_option_may_be_called_quotes(tower):
    assert list(settings_of(tower, {"quotes": {"remove": ["layer 1"]}})) == ["quotes"]


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        ("", None, "holds no options"),
        ("- a\n- b", 1, "holds no options"),
        ("a:\n  remove: [layer 1\nb: {}", 2, "cannot be read as YAML"),
        ("a:\nb: {}", 1, "indent change, remove or add"),
        ("remove: [layer 1]", 1, "belongs below an option's name"),
        ("Current: {}", 1, "another name"),
        ("a: {}\na: {}", 2, "already given in row 1"),
        ("top layer: {}\nTop Layer: {}", 2, "already given in row 1"),
        ("a:\n  delete: [layer 1]", 2, 'no part "delete"'),
        ("a:\n  remove:", 2, "is empty"),
        ("a:\n  remove:\n  - layer 1\n  - stop los", 4, "Did you mean stop loss?"),
        ("a:\n  remove: [layer 1]\n  change:\n    layer 1: {cover: 5}", 4, "already given"),
        ("a:\n  change: [layer 1]", 2, "new terms belong here"),
        ("a:\n  change:\n    layer 1: 30", 3, "new terms belong here"),
        ("a:\n  change:\n    layer 1: {name: b}", 3, "keeps its name"),
        ("a:\n  change:\n    layer 1:\n      cover: 5\n      Cover: 6", 5, "already given"),
        ("a:\n  change:\n    layer 1:\n      share: 1\n      covr: 5", 5, "Did you mean cover?"),
        ("a:\n  change:\n    layer 1:\n      share: 1\n      cover: lots", 5, "not a number"),
        ("a:\n  change:\n    layer 1:\n      share: 50", 4, "at most 1"),
        ("a:\n  change:\n    layer 1:\n      commission: 25", 4, "at most 1"),
        ("a:\n  change:\n    layer 1: {premium: 6,5}", 3, "decimal point"),
        ("a:\n  add:\n  - {kind: xol}", 3, "name is missing"),
        ("a:\n  add:\n  - {name: Layer 2, kind: xol}", 3, "already has layer 2"),
        ("a:\n  add:\n  - {name: b, kind: xol, segments: [property], cover: 5}", 3, "missing"),
        ("quotes:\n- {name: layer 11}", 2, "Did you mean layer 1?"),
        ("quotes:\n- {name: layer 1, shares: 0.5}", 2, "as a list"),
        ("quotes:\n- {name: layer 1}\n- {name: layer 1}", 3, "already given in row 2"),
        ("quotes:\n  layer 3: {kind: xol}", 2, "Quotes are a list"),
    ],
)
def test_a_fault_is_refused_at_its_row(tower, tmp_path, text, row, cause):
    with pytest.raises(InputError) as refusal:
        settings_of(tower, written(tmp_path, text))
    (finding,) = refusal.value.findings
    assert (finding.file, finding.row) == ("options.yaml", row)
    assert cause in finding.message


def test_a_missing_file_is_refused(tower, tmp_path):
    with pytest.raises(InputError, match="there is no file"):
        settings_of(tower, tmp_path / "none.yaml")
