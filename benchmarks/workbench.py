"""How soon the workbench answers a move: `python -m benchmarks.workbench CASE`."""

import html
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx
import psutil

from benchmarks.measuring import Row

_MOVES = 7


def workbench_times(case):
    """The median times from a move to the new curve, and to the new ES, for a real server.

    They are taken at the HTTP client, which asks as the page does. The page itself waits another
    0.12 s before it asks for the ES, in case the slider moves on. CPU seconds are the server's.
    """
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "standre_app.cli", "serve", case, "--no-browser"]
        with subprocess.Popen(
            [*command, "--out", out], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                return _measured(server.stdout.readline().strip(), psutil.Process(server.pid))
            finally:
                server.terminate()


def _measured(address, process):
    origin, token = address.split("/?token=")
    client = httpx.Client(base_url=origin, params={"token": token}, timeout=None, trust_env=False)

    def clocks():
        return time.perf_counter(), sum(process.cpu_times()[:2])

    def since(start):
        return [now - then for now, then in zip(clocks(), start, strict=True)]

    def ask(action="", field="", text=""):
        asked = {"action": action, "id": field, "form": {field: text}}
        return client.post("/calibrate", json=asked).raise_for_status().json()["html"]

    def es():
        client.post("/figures").raise_for_status()
        return float(re.search(r'id="es">(.*?)<', ask())[1].replace(",", ""))

    start, page = clocks(), ask()
    figures = [es()]
    rows = [Row("Workbench: the first page, with its ES", *since(start), result=figures[0])]
    fields = re.findall(r'data-edit="(.*?)" placeholder="([\d.]*).*?"\s+value="(.*?)"', page)
    for field, proposed, value in fields:
        field = html.unescape(field)
        if (name := json.loads(field)[-1]) not in ("threshold", "alpha_tail"):
            continue
        curves, follows = [], []
        for move in range(1, _MOVES + 1):
            start = clocks()
            ask("edit", field, f"{float(value or proposed) * (1 + 0.03 * move):.6f}")
            curves.append(since(start))
            figures.append(es())
            follows.append(since(start))
        assert len(set(figures[-_MOVES:])) > 1, "the moves did not reach the ES"
        for what, times in (("the curve", curves), ("the ES", follows)):
            medians = map(statistics.median, zip(*times, strict=True))
            rows.append(Row(f"Workbench: {what}, after a move of {name}", *medians))
    return rows


if __name__ == "__main__":
    print(*workbench_times(Path(sys.argv[1])), sep="\n")
