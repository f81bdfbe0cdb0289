"""Time and memory of a calculation, in a process that does nothing else."""

import multiprocessing
import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import suppress
from tempfile import TemporaryFile
from typing import Any, NamedTuple

import psutil


class Row(NamedTuple):
    """A line of the table. Times are in seconds and memory in bytes."""

    what: str
    wall: float | None = None
    cpu: float | None = None
    peak: int | None = None
    result: Any = ""

    def __str__(self):
        times = ("" if each is None else f"{each:.2f}" for each in (self.wall, self.cpu))
        memory = f"{self.peak / 2**20:,.0f}" if self.peak else ""
        return f"| {' | '.join((self.what, *times, memory, str(self.result)))} |"


def timed(function, *arguments, **options):
    wall, cpu = time.perf_counter(), time.process_time()
    result = function(*arguments, **options)
    return Row("", time.perf_counter() - wall, time.process_time() - cpu, None, result)


def measured_command(command, **options):
    """The memory is that of the command's own process, without a server's."""
    before, peak = os.times(), 0
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        with psutil.Popen(command, stdout=output, stderr=errors, **options) as process:
            while process.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
                time.sleep(0.02)
        after = os.times()
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise SystemExit(f"{subprocess.list2cmdline(command)} failed:\n{errors.read()}")
        cpu = (after.children_user + after.children_system) - (
            before.children_user + before.children_system
        )
        return Row("", after.elapsed - before.elapsed, cpu, peak, output.read())


class Worker(ProcessPoolExecutor):
    """A fresh process, whose resident memory is read every 20 ms while it calculates."""

    def __init__(self):
        super().__init__(1, multiprocessing.get_context("spawn"))
        self.process = psutil.Process(self.submit(_process_id).result())

    def measure(self, function, *arguments, **options):
        future, peak = self.submit(timed, function, *arguments, **options), 0
        while not wait([future], timeout=0.02).done:
            peak = max(peak, self.process.memory_info().rss)
        return future.result()._replace(peak=peak)


def _process_id():
    return psutil.Process().pid
