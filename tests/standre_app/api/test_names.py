import ast
import subprocess
import sys
from pathlib import Path

import typer.main

import standre
from standre_app.cli import app
from tests.conftest import ROOT


def test_every_command_has_its_counterpart():
    assert set(typer.main.get_command(app).commands) <= set(standre.__all__)


def test_type_checkers_see_the_names_that_are_loaded():
    tree = ast.parse(Path(standre.__file__).read_text(encoding="utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    declared = {a.asname: node.module for node in imports for a in node.names if a.asname}
    assert declared == standre._MODULES


def test_every_public_name_is_documented():
    assert [name for name in standre.__all__ if not getattr(standre, name).__doc__] == []


def test_importing_standre_loads_no_library():
    script = "import standre, sys; print(*{'numpy', 'pandas', 'standre_app'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    assert done.stdout.strip() == b""
