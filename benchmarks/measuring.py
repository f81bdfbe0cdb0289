"""Time and memory of a calculation, in a process that does nothing else."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, wait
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
