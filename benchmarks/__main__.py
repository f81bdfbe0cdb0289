"""Prints the tables of docs/performance.md."""

import argparse
import os
import platform
from importlib.metadata import version

import psutil

from benchmarks import accuracy, company, comparison, flow, growth, tail

HEADING = "| Measured | Wall s | CPU s | Peak MiB | Result |\n|---|--:|--:|--:|---|"
PARTS = {
    "company": company.against_targets,
    "peer": comparison.against_pal,
    "worked": comparison.worked,
    "flow": flow.step_by_step,
    "scale": flow.ten_times,
    "growth": growth.with_size,
    "memory": growth.long_run,
    "accuracy": accuracy.against_exact,
    "tail": tail.rates_of_alarm,
}


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--seeds", type=int, default=40, help="runs behind each spread (40)")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts).difference(PARTS):
        parser.error(f"no part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    if arguments.seeds < 2:
        parser.error("a spread needs 2 seeds or more")

    print(
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB; Python {platform.python_version()}, "
        f"NumPy {version('numpy')}; {arguments.seeds} seeds"
    )
    printed = None
    for part in arguments.parts or PARTS:
        heading = company.HEADING if part == "company" else HEADING
        if heading != printed:
            print(f"\n{heading}")
            printed = heading
        for row in PARTS[part](arguments.seeds):
            print(row, flush=True)


if __name__ == "__main__":
    main()
