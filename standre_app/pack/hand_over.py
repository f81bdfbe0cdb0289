"""The non-life distribution in the forms that FINMA's tool takes, and the noise of each.

The tool, sstCalculation, draws its own years: independently from a table x, F(x), and without
replacement from simulations.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from standre.distributions.discrete import Discrete
from tasks.report.contents import Contents
from tasks.report.grid import Grid, amounts, words
from tasks.report.workbook import POOLED_RETURN_PERIOD

SIMULATIONS = "nonlife-simulations.csv"
_TRIALS = 1000


class Noise(NamedTuple):
    """The ES that the tool will find from one form: its standard error, and 98% of outcomes."""

    form: str
    standard_error: float
    low: float
    high: float


def write_simulations(distribution: Discrete, count: int, path: Path) -> None:
    """Equally likely slice means, the worst first, with every digit."""
    values, repeats = np.unique(distribution.slice_means(count), return_counts=True)
    with path.open("w", encoding="ascii", newline="") as file:
        file.write("simulation\n")
        for value, times in zip(values, repeats.tolist(), strict=True):
            file.write(f"{np.format_float_positional(value, trim='0')}\n" * times)


def noise_of_each_form(distribution: Discrete, draws: int) -> list[Noise]:
    """If the tool draws as many years as there are simulations."""
    found = [Noise("Simulations", 0.0, distribution.es, distribution.es)]
    for form, table in (
        ("Table, far tail pooled", distribution.pooled(1 / POOLED_RETURN_PERIOD)),
        ("Table, whole", distribution),
    ):
        low, high = np.quantile(table.resampled_es(draws, _TRIALS, seed=0), [0.01, 0.99])
        found.append(Noise(form, table.es_error(draws), float(low), float(high)))
    return found


def noise_notes(draws: int) -> list[str]:
    return [
        f"FINMA's tool draws its own years. The figures are for {draws:,} of them, and come on top "
        "of this run's own sampling error.",
        f"From simulations it draws without replacement, so {draws:,} equally likely slice means "
        "give the ES exactly if it draws just as many. Whether FINMA accepts that form from a "
        "StandRe user is not known: ask.",
        f"From a table it draws independently. The range holds 98% of {_TRIALS:,} such trials. "
        "Under a heavy tail, rare huge draws make the standard error far larger than that range "
        "suggests.",
    ]


def noise_grid(contents: Contents, draws: int) -> Grid:
    forms, places = noise_of_each_form(contents.distribution, draws), contents.places
    return Grid(
        "The non-life ES that FINMA's tool will find from each form",
        [
            words("Form", (each.form for each in forms)),
            amounts("Standard error", (each.standard_error for each in forms), places),
            amounts("From", (each.low for each in forms), places),
            amounts("To", (each.high for each in forms), places),
        ],
        " ".join(noise_notes(draws)),
    )
