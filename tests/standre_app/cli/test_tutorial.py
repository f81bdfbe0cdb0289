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


def edit(folder, language, title, content):
    """Write a file, change a line, add to it, or complete the rows whose filled cells agree."""
    name, _, how = title.partition(", ")
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    if language == "diff":
        old, new = (line[1:] for line in content.splitlines())
        before, after = path.read_text(encoding="utf-8").split(old)
        content = before + new + after
    elif how in ("rows to add", "lines to add"):
        content = path.read_text(encoding="utf-8") + content
    elif how == "rows to complete":
        rows = [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()]
        for cells in (line.split(",") for line in content.splitlines()):
            (row,) = (r for r in rows if all(a in ("", b) for a, b in zip(r, cells, strict=False)))
            row[: len(cells)] = cells
        content = "".join(",".join(row) + "\n" for row in rows)
    path.write_text(content, encoding="utf-8")


def output_of(line, folder, env):
    """What a line of the tutorial prints. The workbench is stopped once it has an address."""
    program, *arguments = shlex.split(line, comments=True)
    assert program == "standre"
    command = [sys.executable, "-m", "standre_app.cli", *arguments]
    where = {"cwd": folder, "env": env, "encoding": "utf-8"}
    if arguments[0] == "serve":
        with subprocess.Popen(
            [*command, "--no-browser"], stdout=subprocess.PIPE, **where
        ) as server:
            address = server.stdout.readline()
            server.terminate()
        assert address.startswith("http://127.0.0.1:")
        return address
    done = subprocess.run(command, capture_output=True, **where)
    assert done.returncode == (3 if line.endswith("status 3") else 0), done.stderr
    return done.stdout + done.stderr


@pytest.mark.xdist_group("prefect")
def test_the_tutorial_leads_from_an_empty_folder_to_two_signed_packs(tmp_path, machine):
    printed = ""
    for language, title, content in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
        if title:
            edit(tmp_path, language, title, content)
        elif language == "text":
            assert " ".join(content.split()) in " ".join(printed.split())
        else:
            for line in content.splitlines():
                printed = output_of(line, tmp_path, machine.env)
    for pack in ("filing-2026", "filing-2027"):
        status = (tmp_path / pack / "contents.txt").read_text(encoding="utf-8")
        assert ("Your name" in status, "DRAFT" in status) == (True, False)
    for run in ("1", "2", "3"):
        findings = standre.open_run(tmp_path / "standre-out", run=run).table("findings")
        assert set(findings["severity"]) == {"info"}
    machine.assert_stayed_on_loopback()
