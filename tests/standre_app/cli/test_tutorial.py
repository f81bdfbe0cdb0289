"""docs/tutorial.md, as it is written: its files are made, and its commands print what it shows."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[3] / "docs" / "tutorial.md"
BLOCK = re.compile(r'```(\w+)(?: title="(.*?)")?\n(.*?)```', re.DOTALL)


@pytest.mark.xdist_group("prefect")
def test_the_tutorial_leads_from_an_empty_folder_to_a_verified_bundle(tmp_path, machine):
    printed = ""
    for language, file, content in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if file:
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_text(content, encoding="utf-8")
        elif language == "text":
            assert content in printed
        else:
            for program, *arguments in map(shlex.split, content.splitlines()):
                command = [sys.executable, "-m", "standre_app.cli", *arguments]
                done = subprocess.run(
                    command, cwd=tmp_path, env=machine.env, capture_output=True, encoding="utf-8"
                )
                assert (program, done.returncode) == ("standre", 0), done.stderr
                printed = done.stdout
    assert (tmp_path / "filing.zip").is_file()
    machine.assert_stayed_on_loopback()
