"""The columns that a file of triangles may have, beyond those of the table."""

from dataclasses import replace

from schemas.tables import headings
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.columns import integer, text

TRIANGLES = INPUT_TABLES["triangles"]
_BASIS = text(
    "Whether the cells are cumulative or incremental.",
    name="basis",
    optional=True,
    choices=("cumulative", "incremental"),
)
TO_TYPE = replace(TRIANGLES, columns=(*TRIANGLES.columns, _BASIS))
TO_LOCATE = replace(
    TRIANGLES,
    columns=(
        *TO_TYPE.columns,
        text("The quarter beside the year of origin.", name="second_origin", optional=True),
        integer(
            "Years beside lags, or lags beside years.", name="second_development", optional=True
        ),
        text("Of a listing by claim.", name="claim", optional=True, headings=headings.CLAIM),
    ),
)
