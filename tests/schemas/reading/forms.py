"""Invented tables, written in random mixtures of the forms that `docs/files.md` lists."""

import calendar
import csv
import datetime
import io
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

from schemas.tables.other_labels import OTHER_LABELS
from tests.schemas.reading import books

NAMES = ["NA", "001", "no", "Zürich Rück", "1e6", 'the "big" one', "a, b; c", "=1+1", "None", "€"]
NUMBER_FORMS = [("", "."), ("'", "."), ("’", "."), (",", "."), (".", ","), (" ", ","), ("", ",")]
TITLES = [[], [["Invented Re; SST 2026, draft"], []], [["Beträge in Mio. CHF"], ["per 31.12.2025"]]]
NOTES = [[], [[], ["Source:", "Reserving"], ["Confidential"]], [[], ["* Unaudited, see page 3"]]]


def invented_value(column, rng):
    if column.choices:
        return rng.choice(column.choices)
    if column.is_currency:
        return "" if column.optional else rng.choice(["CHF", "EUR"])
    if column.kind == "text":
        return rng.choice(NAMES)
    if column.kind == "boolean":
        return rng.random() < 0.5
    if column.kind == "integer":
        return rng.randint(1990, 2030) if column.unit == "year" else rng.randint(1, 60)
    return Decimal(rng.randint(-(10**7), 10**9)).scaleb(-rng.choice([1, 2, 4]))


def invented_rows(table, columns, rng):
    """In half of the tables, the first column has one value, as a pivot table's group has."""
    rows = [[invented_value(column, rng) for column in columns] for _ in range(rng.randint(1, 6))]
    if rng.random() < 0.5 and columns[0].kind != "number":
        rows = [[rows[0][0], *row[1:]] for row in rows]
    return rows


def number_text(value, form, rng, sign=""):
    text = f"{abs(value):,.4f}".translate({44: form[0], 46: form[1]}) + sign
    return text if value >= 0 else rng.choice(["-{}", "({})"]).format(text)


def as_text(value, column, form, rng):
    if isinstance(value, Decimal):
        if column.unit == "fraction" and rng.random() < 0.5:
            return number_text(100 * value, form, rng, "%")
        return number_text(value, form, rng)
    if column.unit == "year":
        return rng.choice(["{}", "{}.0", "31.12.{}", "{}-01-01", "UY{}", "AY {}"]).format(value)
    if column.choices:
        others = [each for each in OTHER_LABELS.get(value, ()) if each not in column.choices]
        return rng.choice([str.upper, str.lower, " {} ".format])(rng.choice([value, *others]))
    return value


def as_native(value, column, rng):
    if column.unit == "year" and rng.random() < 0.5:
        return datetime.date(value, 12, 31)
    return float(value) if isinstance(value, Decimal) else value


def heading(column, rng):
    # With "Event ID" and "Loss", a loss table would be a vendor's.
    others = [each for each in column.headings if each not in ("event id", "value")]
    name = rng.choice([column.name, rng.choice([column.name, *others])])
    name = rng.choice([str, str.upper, lambda name: name.replace("_", " ").title()])(name)
    return name + (rng.choice(["", " (CHF m)", " in Mio."]) if column.unit == "amount" else "")


def has_pivot_form(table, columns, rows):
    keys = [c for c in columns[1:] if c.name in table.key and not c.optional]
    is_label = columns[0].kind != "number" and not columns[0].optional
    return is_label and keys and len(rows) > 2 and len({row[0] for row in rows}) == 1


def decorated(header, rows, rng):
    """With a title, margins, an extra column, empty rows and notes. `header` is a list of rows."""
    margin = [""] * rng.randint(0, 2)
    width = max(map(len, header))
    lines = [[*margin, *row, *[""] * (width - len(row)), "Owner"] for row in header[:1]]
    lines += [[*margin, *row] for row in header[1:]]
    body = [[*margin, *row, *[""] * (width - len(row)), "x"] for row in rows]
    body.insert(rng.randint(0, len(body)), [])
    notes = [[*margin, *note] if note else [] for note in rng.choice(NOTES)]
    return [*rng.choice(TITLES), *lines, *body, *notes, []]


def saved(suffix, lines, rng):
    if suffix == "csv":
        text = io.StringIO()
        ending = rng.choice(["\n", "\r\n", "\r"])
        csv.writer(text, delimiter=rng.choice(",;\t"), lineterminator=ending).writerows(lines)
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
        is_western = all(
            character in "äöüéèàô€’" or character.isascii() for character in text.getvalue()
        )
        return text.getvalue().encode(encoding if is_western or encoding != "cp1252" else "utf-8")

    def as_typed(sheet):
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"

    content = books.xlsx(lines, as_typed)
    return books.xlsb(content) if suffix == "xlsb" else content


def table_file(suffix, table, columns, rows, rng):
    header, form = [heading(column, rng) for column in columns], rng.choice(NUMBER_FORMS)
    if suffix == "parquet":
        content = io.BytesIO()
        values = [[float(v) if isinstance(v, Decimal) else v for v in row] for row in rows]
        pq.write_table(pa.table(list(map(list, zip(*values, strict=True))), header), content)
        return content.getvalue()
    cells = [
        [
            as_native(value, column, rng)
            if suffix != "csv" and rng.random() < 0.7
            else as_text(value, column, form, rng)
            for value, column in zip(row, columns, strict=True)
        ]
        for row in rows
    ]
    if has_pivot_form(table, columns, rows):
        cells[1:] = [["", *row[1:]] for row in cells[1:]]
    units = [
        "CHF m" * (c.unit == "amount" and h.isalpha()) for c, h in zip(columns, header, strict=True)
    ]
    return saved(suffix, decorated([header, units][: rng.choice([1, 1, 2])], cells, rng), rng)


def _dated(form):
    def label(start, end, step):
        year, month = end // 12, end % 12 + 1
        day = calendar.monthrange(year, month)[1]
        return form.format(y=year, m=month, d=day, name=calendar.month_abbr[month])

    return label


# The label of the month `end` for an origin that begins in the month `start`.
DEVELOPMENTS = [
    lambda start, end, step: end - start + 1,
    lambda start, end, step: f"{end - start + 1} mths",
    lambda start, end, step: f"{end - start + 1} Monate",
    lambda start, end, step: (end - start + 1) // step,
    lambda start, end, step: f"Dev {(end - start + 1) // step - 1}",
    *map(_dated, ("{d}.{m}.{y}", "{y}-{m:02}-{d}", "{name} {y}", "{d}-{name}-{y}")),
]
TRIANGLE_HEADINGS = [
    (
        "segment",
        "origin",
        "development",
        {"cumulative": "cumulative", "incremental": "incremental"},
    ),
    ("Segment", "Schadenjahr", "Abwicklung", {"cumulative": "Kumuliert", "incremental": "Zuwachs"}),
    (
        "Segment",
        "Survenance",
        "Développement",
        {"cumulative": "Cumulé", "incremental": "Incrément"},
    ),
    ("Segmento", "Origine", "Sviluppo", {"cumulative": "Cumulato", "incremental": "Incremento"}),
]


def triangle_lines(rng):
    """The lines of a file, how many of them are its header, and the annual cells that it gives."""
    step, span = rng.choice([(12, 12), (12, 12), (6, 12), (3, 12), (1, 12), (3, 3), (6, 6)])
    first, end = 12 * rng.randint(2021, 2023), 12 * 2026
    paid = {
        (segment, start, last): Decimal(rng.randint(1, 10**4) + 10**5 // (1 + last - start)) / 100
        for segment in ("fire", "motor")[: rng.randint(1, 2)]
        for start in range(first, end, span)
        for last in range(start + step - 1, end, step)
    }
    expected = [
        [
            s,
            o,
            y - o,
            float(
                sum(v for k, v in paid.items() if k[0] == s and k[1] // 12 == o and k[2] // 12 <= y)
            ),
        ]
        for s in sorted({key[0] for key in paid})
        for o in range(first // 12, 2026)
        for y in range(o, 2026)
    ]
    basis, development = rng.choice(["cumulative", "incremental"]), rng.choice(DEVELOPMENTS)
    origin = rng.choice(
        {12: ["{y}", "UY{y}", "AY {y}"], 6: ["{y} H{n}"], 3: ["{y}Q{n}", "Q{n} {y}"]}[span]
    )
    cells, totals = {}, {}
    for (segment, start, last), amount in paid.items():
        totals[segment, start] = amount + totals.get((segment, start), 0) * (basis == "cumulative")
        name = origin.format(y=start // 12, n=start % 12 // span + 1)
        cells.setdefault((segment, name), {})[development(start, last, step)] = totals[
            segment, start
        ]

    *names, amounts = rng.choice(TRIANGLE_HEADINGS)
    labels = list(dict.fromkeys(label for row in cells.values() for label in row))
    if rng.random() < 0.4:
        rows = [
            [*key, label, amount] for key, row in cells.items() for label, amount in row.items()
        ]
        return [[*names, amounts[basis]], *rng.sample(rows, len(rows))], 1, expected
    filling = rng.choice(["", "", 0])
    rows = [
        [*key, basis, *(row.get(label, filling) for label in labels)] for key, row in cells.items()
    ]
    if rng.random() < 0.5:
        for row, above in zip(rows[:0:-1], rows[-2::-1], strict=True):
            row[0] = "" if row[0] == above[0] else row[0]
    header = rng.choice(
        [[[*names[:2], "basis", *labels]], [[*names[:2], "basis", names[2]], ["", "", "", *labels]]]
    )
    return [*header, *rows], len(header), expected


def triangles_file(suffix, rng):
    lines, header_rows, expected = triangle_lines(rng)
    form = rng.choice(NUMBER_FORMS)

    def cell(value):
        if not isinstance(value, Decimal):
            return value
        return number_text(value, form, rng) if suffix == "csv" else float(value)

    rows = [list(map(cell, line)) for line in lines[header_rows:]]
    return saved(suffix, decorated(lines[:header_rows], rows, rng), rng), expected
