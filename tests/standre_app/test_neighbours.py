"""A user's project, in which `flows`, `tasks` and `schemas` are the user's own."""

import os
import subprocess
import sys

import pytest

from tests.conftest import ROOT

SIMPLE = ROOT / "tests" / "cases" / "simple"
OPEN = f"import standre; print(standre.open_case({str(SIMPLE)!r}).status('out')['state'][0])"


def python(project, files, *arguments):
    for name in files:
        (project / name).parent.mkdir(exist_ok=True)
        (project / name).write_text("OWNER = 'user'\n")
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(project), str(ROOT)])}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=project, env=env, capture_output=True, text=True)


def test_the_users_folders_and_ours_are_both_there(tmp_path):
    files = ["flows/etl.py", "flows/cli.py", "tasks/load.py", "schemas/claims.py"]
    keyed = (
        "from flows.runner.code import Code; from tasks.pipeline.store import Store; "
        "print('schemas.terms' in Code(Store('out')).reached_from('tasks.steps'))"
    )
    script = f"import flows.etl, tasks.load; {OPEN}; import schemas.claims; {keyed}"
    done = python(tmp_path, files, "-c", script)
    assert done.stdout.split() == ["stale", "True"], done.stderr


@pytest.mark.parametrize("file", ["flows/__init__.py", "tasks.py", "schemas/case.py"])
def test_the_command_works_and_the_library_names_the_file_that_hides_ours(tmp_path, file):
    done = python(tmp_path, [file], "-m", "standre_app.cli", "status", SIMPLE)
    assert (done.returncode, "never computed" in done.stdout) == (0, True), done.stderr
    done = python(tmp_path, [], "-c", OPEN)
    assert f"ImportError: Your {tmp_path / file} hides standre's own module" in done.stderr


def test_the_formulas_need_none_of_the_shared_names(tmp_path):
    script = "import standre; print(standre.GenPareto(10, 2, 2).mean)"
    done = python(tmp_path, ["tasks.py", "flows/__init__.py", "schemas.py"], "-c", script)
    assert done.returncode == 0, done.stderr
