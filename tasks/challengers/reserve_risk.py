"""Mack's ultimate error, as a challenger of the AER CV and origin by origin."""

from typing import Any

import numpy as np

from schemas.tables.inputs.attritional import AerReserveRow, AerSegmentRow
from schemas.tables.results.attritional import AerBenchmarkRow
from standre.challengers.reserve_errors import one_year_error, ultimate_error
from standre.errors import InputError
from tasks.attritional.aer import reserve_volume
from tasks.attritional.aer_benchmark import TRIANGLE_TABLES, fit_triangle
from tasks.attritional.outputs import scaled_to_own_volume
from tasks.challengers.attempt import Attempt
from tasks.pipeline.step import Inputs

RESERVE_RISK_TABLES = (*TRIANGLE_TABLES, "aer_reserves", "aer_benchmark")


def mack(inputs: Inputs, attempt: Attempt) -> None:
    """The benchmark's CV with the error of the whole run-off in place of one year's."""
    reserves = {row.segment: row.reserve for row in inputs.rows(AerBenchmarkRow) if row.reserve > 0}
    if not reserves:
        raise InputError("it needs a triangle that gives a benchmark with a positive reserve.")
    for segment in inputs.rows(AerSegmentRow):
        name = segment.segment
        with attempt.on(name):
            if name not in reserves:
                raise InputError("it needs a benchmark with a positive reserve.")
            booked = sum(row.best_estimate for row in inputs.rows(AerReserveRow, segment=name))
            scaling = scaled_to_own_volume("AER", segment, reserve_volume(segment, booked))
            error = ultimate_error(fit_triangle(inputs, segment)[1]).total[-1]
            attempt.add("aer.cv", name, error / reserves[name] * scaling)


def reserve_errors(inputs: Inputs) -> list[dict[str, Any]]:
    """The rows of the table reserve_errors, for every segment that has a benchmark."""
    rows: list[dict[str, Any]] = []
    for benchmark in inputs.rows(AerBenchmarkRow):
        (segment,) = inputs.rows(AerSegmentRow, segment=benchmark.segment)
        triangle, fit = fit_triangle(inputs, segment)
        columns = {"reserve": np.append(fit.projected[:, -1] - triangle.paid, benchmark.reserve)}
        for horizon, error in (
            ("ultimate", ultimate_error(fit)),
            ("one_year", one_year_error(fit)),
        ):
            columns[f"{horizon}_sd"] = error.total
            columns[f"{horizon}_process_sd"] = error.process
            columns[f"{horizon}_parameter_sd"] = error.parameter
        rows += [
            {"segment": benchmark.segment, "origin": str(origin)}
            | {name: values[index] for name, values in columns.items()}
            for index, origin in enumerate([*triangle.origins, "all"])
        ]
    return rows
