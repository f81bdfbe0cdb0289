"""Columns that are not read. While an optional column is absent, any of them could be that one."""

import re
from collections.abc import Collection, Mapping, Sequence

from schemas.reading import limits
from schemas.reading.conventions import Conventions
from schemas.reading.files.cells import Cells, quoted
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import has_words, resemblance
from schemas.reading.layout.periods import FIRST_YEAR, LAST_YEAR, Dated, periods_in
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.layout.units import as_unit, stated_in
from schemas.reading.report import listed
from schemas.reading.spelling import fold, label, truth, unspaced
from schemas.tables import headings
from schemas.tables.spec import Column, Table

# The columns of release 0.1 that a table can do without. A slip for one of these is refused, as it
# was then. One for a later column is a warning, since a case with it used to run.
_RELEASED = frozenset({
    "bf_years", "cv", "gross_best_estimate", "outside_volume", "outside_correlation", "loss_ratio",
    "inflation_free_share", "prior_ultimate", "paid_to_date", "loss_ratio_sd", "frequency_segment",
    "aep_segment", "aep_amount", "use", "reporting_threshold", "severity_factor", "kind", "basis",
    "attachment", "expected_loss", "subject_share", "return_period", "segment", "gross", "net",
    "loss_share", "ceded_share", "rating", "source", "sd", "max_loss", "weight", "earned_share",
    "cyber_premium", "contingent_bi_premium", "table", "subject", "risks", "meaning",
})  # fmt: skip
_RELEASED_WITH_CURRENCY = ("large_losses", "programmes", "programme_curves", "layer_experience")
_IDENTIFIES = re.compile(r"(?i)(\b|_)(id|no|nr|number|nummer|code|ref|reference|key|index)\b|#")
_SELECTS_ROWS = re.compile(r"(?i)in[ck]lu|ex[ck]lu|ignor|a[ck]tiv|delet|ausschl|ber.cksicht")
_VOID = re.compile(
    r"(?i)deleted|cancell?ed|void|excluded|inactive|duplicate|gel.scht|storn(o|iert|ato)|inaktiv"
    r"|annul(.e?|lato)|supprim.e?"
)
_OTHER_MOVEMENTS = re.compile(r"(?i)reserv|riserv|r.ckstell|provision|outstanding|ibnr|pr.mi|prime")
_PART_OF_RESERVES = re.compile(r"(?i)ibn[ey]?r|sp(ä|ae)tsch|tardi[fv]")
_PAYMENTS = re.compile(r"(?i)pa(id|y)|zahl|paiement|pagament")
_NAMES_A_CURRENCY = re.compile(r"(?i)currenc|\bccy\b|w(ä|ae?)hrung|waers|devise|monnaie|valuta\b")
_NUMBER = re.compile(r"\(?([-−]?[\d.,][\d.,'’ ]*(?:[eE][-+]?\d+)?) ?(%?)\)?")
_NO_VALUE = re.compile(r"(?i)n/?a|n\.a\.|nan|null|none|[-–—]")
# The share of a column's different values that must suit another, as some may be faulty.
_MOST = 0.8

Names = Mapping[tuple[str, str], Collection[str]]


def report_unread(
    block: Block, table: Table, conventions: Conventions | None = None, names: Names | None = None
) -> None:
    """Name each column that is not read, the louder the more it looks as if it should be.

    `names` has the unspaced names that each column of the case's tables defines.
    """
    absent = [
        column
        for column in table.columns
        if not column.name.startswith("second_")
        and (column.name not in block.cells or not block.cells[column.name].filled.any())
    ]
    harmless = []
    for heading, cells in block.unread.items():
        name, message = (
            quoted(heading)[1:-1],
            f"{table.name} has no such column, so it is not read.",
        )
        values = [text for text in cells.sample() if not _NO_VALUE.fullmatch(text)]
        if not cells.filled.any():
            harmless.append(name)
        elif _report_as_released(block, table, heading, cells, message):
            continue
        elif doubt := _doubt(
            heading, values, absent, table, conventions or Conventions(), names or {}
        ):
            remedy = f"To pass over it, set vocabulary.headings to {{{name}: unread}}."
            block.report.note(
                "warning", "unread_column", f"{message} {doubt} {remedy}", column=name
            )
        else:
            harmless.append(name)
    if len(harmless) > limits.REPEATS:
        message = f"{len(harmless)} columns are none of {table.name}, and are not read: "
        block.report.note("info", "ignored_column", f"{message}{listed(harmless)}.")
    for name in harmless if len(harmless) <= limits.REPEATS else ():
        message = f"{table.name} has no such column, so it is not read."
        block.report.note("info", "ignored_column", message, column=name)


def _report_as_released(
    block: Block, table: Table, heading: str, cells: Cells, message: str
) -> bool:
    """The findings that go by a column's heading alone. Returns whether there was one."""
    released = _RELEASED | ({"currency"} if table.name in _RELEASED_WITH_CURRENCY else set())
    absent = [c.name for c in table.columns if c.name not in block.cells and c.name in released]
    likeness, like = max(((resemblance(heading, name), name) for name in absent), default=(0, ""))
    name = quoted(heading)[1:-1]
    if likeness:
        message += f" If it is {like}, head it so and nothing else; if not, rename it."
    elif table.amounts and fold(heading) in ("unit", "units"):
        message += " All its amounts are taken in the SST currency and the unit of amounts_in."
    elif not (block.spread and not is_total_word(heading) and cells.matching(r"^-?\d").any()):
        return False
    if likeness == 2:
        block.report.refuse(message, column=name)
    else:
        block.report.note("warning", "ignored_column", message, column=name)
    return True


def _doubt(
    heading: str,
    values: Sequence[str],
    absent: Sequence[Column],
    table: Table,
    conventions: Conventions,
    names: Names,
) -> str:
    """Why the column may matter after all, and what to do then; blank if it does not."""
    if not values or is_total_word(heading):
        return ""
    units = [
        unit
        for value in values
        if not value[0].isdigit() or "000" in value
        if (unit := as_unit(value))
    ]
    if table.amounts and len(units) >= _MOST * len(values):
        scales = {scale for unit in units for scale in unit.scales} - {conventions.unit}
        if scales and any(len(value) > 1 for value in values):
            return (
                f"It says {listed(sorted(scales))}, but all amounts are read in {conventions.unit}."
            )
    if table.name == "fx_rates" and {"1"} != set(values) <= {"1", "100", "1000", "1'000"}:
        return "Each rate is read as the price of 1 unit. Divide those that are quoted per 100."
    if table.name == "aer_reserves" and _PART_OF_RESERVES.search(heading):
        return "Only best_estimate counts, so that must include these amounts."
    if _selects_rows(heading, values, table):
        return "Every row counts, whatever it says there. Remove those that should not."
    by_heading = [c for c in absent if not c.is_currency and _is_headed_like(heading, c)]
    like = by_heading or [
        column
        for column in absent
        if column.optional and _could_be(heading, values, column, conventions.sst_currency, names)
    ]
    if not like:
        return ""
    if like[0].is_currency:
        return (
            f"It holds {listed(values)}, but all amounts are read in "
            f"{conventions.sst_currency or 'the SST currency'}. If it is their currency, head it "
            f"{like[0].name}."
        )
    which = " or ".join(column.name for column in like[: limits.REPEATS])
    return f"It could be {which}, which the table does not give. If it is, head it so."


def _selects_rows(heading: str, values: Sequence[str], table: Table) -> bool:
    """Whether it switches rows off, marks some as void, or has other bookings among payments."""
    if _SELECTS_ROWS.search(heading) and all(truth(value) is not None for value in values):
        return True
    kinds = [value for value in values if len(value.split()) <= 3]
    mixes_bookings = any(map(_PAYMENTS.search, kinds)) and any(map(_OTHER_MOVEMENTS.search, kinds))
    return any(map(_VOID.fullmatch, values)) or (table.name == "triangles" and mixes_bookings)


def _is_headed_like(heading: str, column: Column) -> bool:
    others = (other for other in column.headings if other not in headings.VAGUE)
    return bool(resemblance(heading, column.name)) or any(has_words(heading, o) for o in others)


def _could_be(
    heading: str, values: Sequence[str], column: Column, sst_currency: str, names: Names
) -> bool:
    """Whether the values are such as `column` holds."""

    def most(suit: Sequence[object]) -> bool:
        return sum(map(bool, suit)) >= _MOST * len(values)

    if column.is_currency:
        named = [
            (as_unit(value) or stated_in(value)).currencies if len(value.split()) <= 2 else ()
            for value in values
        ]
        if most(named):
            return any(each and sst_currency not in each for each in named)
        # Under such a heading, codes that we do not know are currencies too.
        are_codes = most([re.fullmatch(r"[A-Za-z]{3}|\d{3}", value) for value in values])
        return are_codes and bool(_NAMES_A_CURRENCY.search(heading))
    if column.choices:
        return most([label(value, column.choices) for value in values])
    if column.kind == "text":
        defined = (names.get((each.defined_in, each.column), ()) for each in column.refers_to)
        return any(most([unspaced(value) in each for value in values]) for each in defined)
    if column.kind == "boolean":
        return most([truth(value) is not None for value in values])
    if column.unit == "year":
        return most(
            [any(isinstance(p, Dated) and p.months == 12 for p in periods_in(v)) for v in values]
        )
    figures = [figure for value in values if (figure := _roughly(value)) is not None]
    is_running = len(figures) > 2 and figures == list(
        range(int(figures[0]), int(figures[0]) + len(figures))
    )
    are_years = all(figure.is_integer() and FIRST_YEAR <= figure <= LAST_YEAR for figure in figures)
    if (is_running and figures[0] <= 1) or are_years or _IDENTIFIES.search(heading):
        return False
    are_percentages = "%" in heading or any("%" in value for value in values)
    if are_percentages and column.unit != "fraction":
        return False
    return most([_is_plausible(figure, column) for figure in figures])


def _roughly(text: str) -> float | None:
    """A number's size, without the file's decimal mark: its last mark is taken for that."""
    if not (found := _NUMBER.fullmatch(text)) or re.fullmatch(r"\d\d?\.\d\d?\.\d{4}", text):
        return None
    digits = re.sub(r"['’ ]|[.,](?=.*[.,])", "", found[1]).replace(",", ".").replace("−", "-")
    try:
        figure = float(digits) / (100 if found[2] else 1)
    except ValueError:
        return None
    return figure if abs(figure) < 1e15 else None


def _is_plausible(figure: float, column: Column) -> bool:
    lowest = column.at_least if column.at_least is not None else column.above
    if lowest is not None and figure < lowest:
        return False
    if column.kind == "integer":
        return figure.is_integer() and figure <= (column.at_most or 400)
    # A fraction may be written in per cent.
    return column.unit != "fraction" or figure <= 100 * (column.at_most or 2)
