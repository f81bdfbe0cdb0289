"""docs/tutorial.md, as it is written: its files are made, and its commands print what it shows."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import standre

PAGE = Path(__file__).parents[3] / "docs" / "tutorial.md"
BLOCK = re.compile(r'```(\w+)(?: title="(.*?)")?\n(.*?)```', re.DOTALL)


def edit(folder, title, content):
    """Write a file, add rows to it, or complete the rows whose filled cells agree."""
    name, _, how = title.partition(", ")
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    if how == "rows to add":
        content = path.read_text(encoding="utf-8") + content
    elif how == "rows to complete":
        rows = [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()]
        for cells in (line.split(",") for line in content.splitlines()):
            (row,) = (r for r in rows if all(a in ("", b) for a, b in zip(r, cells, strict=False)))
            row[: len(cells)] = cells
        content = "".join(",".join(row) + "\n" for row in rows)
    path.write_text(content, encoding="utf-8")


@pytest.mark.xdist_group("prefect")
def test_the_tutorial_leads_from_an_empty_folder_through_two_years(tmp_path, machine):
    printed = ""
    for language, title, content in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if title:
            edit(tmp_path, title, content)
        elif language == "text":
            assert " ".join(content.split()) in " ".join(printed.split())
        else:
            for line in content.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                command = [sys.executable, "-m", "standre_app.cli", *arguments]
                done = subprocess.run(
                    command, cwd=tmp_path, env=machine.env, capture_output=True, encoding="utf-8"
                )
                status = 3 if line.endswith("status 3") else 0
                assert (program, done.returncode) == ("standre", status), done.stderr
                printed = done.stdout + done.stderr
    assert (tmp_path / "filing.zip").is_file()
    rules = set(standre.open_run(tmp_path / "standre-out").table("findings")["rule"])
    assert not rules & {"carried_over", "as_last_year", "unconfirmed_proposal", "restated_history"}
    machine.assert_stayed_on_loopback()
