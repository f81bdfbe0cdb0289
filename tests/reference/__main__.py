"""Writes the expected tables of the reference cases."""

import argparse
import csv
from pathlib import Path

from tests.reference.case import CASES
from tests.reference.tables import calculate


def main(arguments=None):
    parser = argparse.ArgumentParser("python -m tests.reference", description=__doc__)
    parser.add_argument("cases", nargs="*", default=["simple", "tower", "worked"])
    parser.add_argument("--years", type=int, default=200_000_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=CASES / "expected")
    options = parser.parse_args(arguments)
    for case in options.cases:
        folder = options.out / case
        folder.mkdir(parents=True, exist_ok=True)
        for name, rows in calculate(CASES / case, options.years, options.seed).items():
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.writer(file, lineterminator="\n")
                writer.writerow(rows[0])
                for row in rows:
                    writer.writerow(v if isinstance(v, str) else f"{v:.10g}" for v in row.values())
        print(folder)


if __name__ == "__main__":
    main()
