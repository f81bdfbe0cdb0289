import uuid

import pytest

from flows.runner.code import MEMO, Code, parse
from tasks.pipeline.store import Store


@pytest.fixture
def reached(tmp_path, monkeypatch):
    """The modules that `step` reaches in a new package, named P in its sources."""

    def build(**sources):
        package = f"p{uuid.uuid4().hex}"
        for name, source in ({"__init__": ""} | sources).items():
            path = tmp_path / package / f"{name.replace('_in_', '/')}.py"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(source.replace("P", package))
        monkeypatch.syspath_prepend(tmp_path)
        found = Code(Store(tmp_path / "out")).reached_from(f"{package}.step")
        return {name.replace(package, "P") for name in found} - {"P", "P.step"}

    return build


@pytest.mark.parametrize(
    "source",
    [
        "from P.near import f",
        "from P import near",
        "import P.near as near",
        "import P.near",
        "from . import near",
        "from .near import *",
        "def late():\n    from P.near import f",
        "class A:\n    def late(self):\n        try:\n            import P.near\n"
        "        finally: 1",
    ],
)
def test_every_form_of_import_is_followed_to_any_depth(reached, source):
    near = "def f():\n    from P.far import g\n    import numpy"
    found = reached(step=source, near=near, far="from P.near import f", unrelated="")
    assert found == {"P.near", "P.far"}


def test_what_a_package_re_exports_is_reached_only_through_it(reached):
    modules = {"__init__": "from P.far import g", "near": "", "far": ""}
    assert reached(step="from P.near import f", **modules) == {"P.near"}
    assert reached(step="from P import g", **modules) == {"P.far"}


def test_a_module_without_source_has_no_key(tmp_path):
    with pytest.raises(ModuleNotFoundError):
        Code(Store(tmp_path)).reached_from("tasks.absent")


def test_comments_docstrings_and_layout_are_no_change_but_a_constant_is():
    def digest(source):
        return parse(source.encode(), "").digest

    plain = digest("def f(x):\n    return x * 2.0\n")
    assert plain == digest('"""Doc."""\r\ndef f( x ):  # why\r\n  "Doc."\r\n  return (x*2.0)\r\n')
    assert plain != digest("def f(x):\n    return x * 2.1\n")
    assert digest("f('a')") != digest("f('b')")


def test_an_edited_memo_is_not_believed(tmp_path):
    store = Store(tmp_path)
    with store.locked():
        code = Code(store)
        true = code.reached_from("standre.errors")
        code.remember()
    memo = (tmp_path / MEMO).read_text()
    assert true["standre.errors"] in memo
    (tmp_path / MEMO).write_text(memo.replace(true["standre.errors"], "0" * 16))
    assert Code(store).reached_from("standre.errors") == true
