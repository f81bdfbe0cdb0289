"""The reference cases as the models that their steps calibrate, and the example enlarged."""

import shutil
from functools import cache
from pathlib import Path

CASES = Path(__file__).parents[1] / "tests" / "cases"
EXAMPLE = Path(__file__).parents[1] / "data" / "example"
# The columns that name a parameter or as-if segment, an event or a programme.
_NAMES = {
    **dict.fromkeys(
        (
            *("aer_segments", "aer_reserves", "triangles", "aer_history", "aep_segments"),
            *("aep_plan", "aep_history", "payment_patterns", "as_if"),
        ),
        ("segment",),
    ),
    "large_losses": ("event", "segment", "frequency_segment", "aep_segment"),
    "programmes": ("programme",),
    "event_losses": ("event",),
}


@cache
def reference_model(name):
    # Imported here, so that the processes whose memory is measured load the library alone.
    from benchmarks.engine_times import model_in

    return model_in(CASES / name)


def write_enlarged(folder, copies):
    """The example with so many copies of its segments, losses, programmes and nat cat events."""
    import pandas as pd

    shutil.copytree(EXAMPLE, folder)
    for table, columns in _NAMES.items():
        path = folder / f"{table}.csv"
        rows = pd.read_csv(path, dtype=str)
        named = [column for column in columns if column in rows]
        more = [rows.assign(**{c: rows[c] + f" {n}" for c in named}) for n in range(2, copies + 1)]
        pd.concat([rows, *more]).to_csv(path, index=False)
