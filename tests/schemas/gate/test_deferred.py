import sys
from importlib import import_module

from schemas.gate.deferred import deferring


def test_a_deferred_module_is_imported_on_its_first_use_and_only_once(tmp_path, monkeypatch):
    (tmp_path / "seldom_used.py").write_text("value = object()")
    (tmp_path / "its_user.py").write_text("import seldom_used")
    monkeypatch.syspath_prepend(tmp_path)
    with deferring("seldom_used", "not_installed"):
        user = import_module("its_user")
    assert not {"seldom_used", "not_installed"} & sys.modules.keys()
    assert user.seldom_used.value is import_module("seldom_used").value
