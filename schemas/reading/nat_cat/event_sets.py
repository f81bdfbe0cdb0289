"""Files that share their events become one source, with one row for each event and segment."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from schemas.reading.nat_cat.loss_file import TIME, LossFile, floats
from schemas.reading.report import Report
from schemas.reading.values.rows import no_rows
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import InputError

# Two files look like one event set when this share of the smaller one's events is in the other.
_SHARED, _FEWEST_SHARED = 0.1, 3
_OF_FIRST_PART = ("month", "day", "file_number", "row")


def joined(files: Sequence[LossFile], source: str) -> pd.DataFrame:
    """The rows that `files` add to their table. Parts of one event and segment are added up."""
    first = files[0]
    for other in files[1:]:
        _require_alike(first, other, source)
    parts = [each.rows.assign(file_number=n) for n, each in enumerate(files)]
    rows = pd.concat(parts, ignore_index=True) if parts[1:] else parts[0].reset_index(drop=True)
    if first.table == "event_losses":
        losses = _event_losses(rows)
    else:
        # A date that only some of the files give cannot tell which of their rows belong together.
        filled = [each.rows for each in files if len(each.rows)]
        time = [name for name in TIME if all(each[name].notna().any() for each in filled)]
        losses = _year_losses(rows, time, max(each.samples for each in files))
    names = pd.array([each.report.file for each in files], dtype="str")
    losses = losses.assign(source=source, file=names.take(losses["file_number"].to_numpy()))
    empty = no_rows(INPUT_TABLES[first.table])
    blanks = {name: "" for name in empty.columns if name not in losses}
    return losses.assign(**blanks)[empty.columns].astype(empty.dtypes)


def _require_alike(first: LossFile, other: LossFile, source: str) -> None:
    both = f"{first.report.file} and {other.report.file} have the event_set {source}, but"
    if first.table != other.table:
        raise InputError(
            f"{both} one gives events with rates and the other periods. Export both in one form."
        )
    if first.names_models != other.names_models:
        raise InputError(
            f"{both} only one has the column ModelCode, which is part of an event's name, so no "
            "event would be found in both. Export both with it."
        )
    if first.samples != other.samples and len(first.rows) and len(other.rows):
        raise InputError(
            f"{both} {first.samples:,} and {other.samples:,} samples of each period. Give both "
            "the same sample_type and samples."
        )


def _event_losses(rows: pd.DataFrame) -> pd.DataFrame:
    """Independent deviations add in squares, and the rest of the deviations add plainly."""
    independent = rows["sd_independent"].fillna(0)
    rows = rows.assign(
        # Rows that repeat an event, or differ in its rate, stay apart for the gate to refuse.
        repeat=rows.groupby(["event", "file_number", "part"]).cumcount(),
        correlated=rows["sd"] - independent,
        squares=independent**2,
    )
    parts = rows.groupby(["event", "segment", "rate", "currency", "repeat"], sort=False)
    sums = parts[["amount", "correlated", "squares", "max_loss"]].sum(skipna=False)
    independent = sums["squares"] ** 0.5
    sums = sums.assign(
        sd=sums["correlated"] + independent, sd_independent=independent.where(independent > 0)
    )
    return sums.join(parts[["file_number", "row"]].first()).reset_index()


def _year_losses(rows: pd.DataFrame, time: list[str], samples: int) -> pd.DataFrame:
    """Each sample of a period is a year of its own, with its part of the period's weight."""
    # One number for each event of each year, so that millions of rows are grouped only once by all.
    rows["number"] = rows.groupby(["period", "sample", "event"], sort=False).ngroup()
    kept = ["period", "sample", "event", "segment", "weight", "currency", "amount", *_OF_FIRST_PART]
    is_shared = rows["number"].duplicated(keep=False)
    losses = rows[kept]
    if is_shared.any():
        shared = rows[is_shared]
        # An event may occur twice in a period. Its date tells which rows belong together.
        shared["time"] = shared.groupby(time, dropna=False).ngroup() if time else 0
        shared["repeat"] = shared.groupby(["number", "file_number", "part", "time"]).cumcount()
        shared["event"] = occurrence_names(shared, ["number"], ["time", "repeat"])
        parts = shared.groupby(["number", "event", "segment", "weight", "currency"], sort=False)
        firsts = dict.fromkeys(("period", "sample", *_OF_FIRST_PART), "first")
        sums = parts.agg({"amount": "sum"} | firsts).reset_index()[kept]
        del shared, parts
        losses = pd.concat([losses[~is_shared], sums], ignore_index=True)
    year = _as_text(losses["period"])
    return losses.assign(
        year=year + "/" + _as_text(losses["sample"]) if samples > 1 else year,
        weight=losses["weight"] / samples,
    )


def _as_text(numbers: "pd.Series[int]") -> "pd.Series[str]":
    """Each different number is written once, as Python's strings take much memory."""
    codes, distinct = pd.factorize(numbers)
    return pd.Series(distinct.astype("str").take(codes), numbers.index)


def occurrence_names(rows: pd.DataFrame, event: list[str], order: list[str]) -> "pd.Series[str]":
    """Each row's `event`, with " #2", " #3", ... for its later occurrences.

    The columns `event` say which rows are of one event in one year. Among those, the columns
    `order` tell the occurrences apart, and put them in order.
    """
    number = rows.groupby([*event, *order], dropna=False).ngroup()
    number -= number.groupby([rows[name] for name in event]).transform("min")
    later = number > 0
    return rows["event"].mask(
        later, rows["event"][later] + " #" + (number[later] + 1).astype("str")
    )


def report_repeats(repeats: pd.DataFrame, report: Report) -> None:
    """Warn of rows that give an event again in its year, with no date to tell them apart."""
    if len(repeats):
        report.note(
            "warning",
            "repeated_event",
            f"this row gives an event again in the same year and segment ({len(repeats):,} rows "
            "like it), and counts as a further occurrence. To confirm that, give each its own "
            "day. If they are parts of one loss, add them up; if it is a copy, remove it.",
            repeats["row"].iloc[0],
            "event",
        )


def report_lookalikes(
    sources: Mapping[str, Sequence[LossFile]], named: set[str], tables: Mapping[str, pd.DataFrame]
) -> None:
    """Warn of sources that share events, unless the user has `named` both as event sets.

    The files are also held against the other sources in the case's own `tables`.
    """
    warned = set()
    kinds = {files[0].table for files in sources.values()}
    own = {name: _as_loss_file(name, tables[name]) for name in kinds}
    for first, second in combinations(sources, 2):
        if not ({first, second} <= named or second in warned) and _report_shared(
            sources[first], sources[second], "Give both the same event_set, or else each its own."
        ):
            warned.add(second)
    for source, files in sources.items():
        table = own[files[0].table]
        if len(rows := table.rows[table.rows["source"] != source]):
            _report_shared(
                [replace(table, rows=rows)],
                files,
                f"Put both into {table.table}, or list both in nat_cat with one event_set. If "
                "they are independent, waive this.",
            )


def _as_loss_file(name: str, rows: pd.DataFrame) -> LossFile:
    """As much of one as it takes to know the table's events."""
    if name == "year_losses":
        codes, years = pd.factorize(rows["year"], use_na_sentinel=False)
        periods = floats(pd.to_numeric(pd.Series(years), errors="coerce"))
        rows = rows.assign(period=periods.to_numpy()[codes])
    return LossFile(Report(name, rows["file"].iloc[0] if len(rows) else ""), rows)


def _report_shared(ones: Sequence[LossFile], others: Sequence[LossFile], remedy: str) -> bool:
    """Whether two sources look like one event set; if so, the second gets the warning."""
    one, other = ones[0], others[0]
    if one.table != other.table:
        return False
    with_models = all(_has_models(files) for files in (ones, others))
    first, second = _fingerprints(ones, with_models), _fingerprints(others, with_models)
    shared = np.intersect1d(first, second, assume_unique=True).size
    fewer = min(first.size, second.size)
    if not shared or shared < max(_SHARED * fewer, min(_FEWEST_SHARED, fewer)):
        return False
    same = "rates" if one.table == "event_losses" else "periods"
    other.report.note(
        "warning",
        "shared_events",
        f"{shared:,} of its events are in {one.report.file} too, with the same {same}, but "
        "the two are simulated as independent, which understates the risk if they come "
        f"from one model. {remedy}",
    )
    return True


def _has_models(files: Sequence[LossFile]) -> bool:
    return any(each.rows["event"].head(1).str.contains("/", regex=False).any() for each in files)


def _fingerprints(files: Sequence[LossFile], with_models: bool) -> np.typing.NDArray[np.uint64]:
    """A number for each event together with its period or rate."""
    when, hashes = "rate" if files[0].table == "event_losses" else "period", []
    for file in files:
        events = file.rows["event"]
        if not with_models and _has_models([file]):
            events = events.str.replace(r"^.*/", "", regex=True)
        pairs = pd.DataFrame({"event": events, when: floats(file.rows[when])})
        hashes.append(pd.util.hash_pandas_object(pairs, index=False))
    return np.unique(np.concatenate(hashes))


def report_read_twice(files: Mapping[str, LossFile]) -> None:
    """Two entries may name one file, each for its own rows. `files` are by their settings."""
    for (first, one), (second, other) in combinations(files.items(), 2):
        if one.report.file != other.report.file:
            continue
        columns = ["row", "segment"]
        twice = one.rows[columns].merge(other.rows[columns], on="row")
        if len(twice):
            message = (
                f"{first} and {second} both read {len(twice):,} of its rows, so those losses "
                "would count twice. Remove one entry, or give each its own rows."
            )
            if (twice["segment_x"] == twice["segment_y"]).any():
                other.report.refuse(message, twice["row"].iloc[0])
            else:
                other.report.note("warning", "rows_read_twice", message, twice["row"].iloc[0])
