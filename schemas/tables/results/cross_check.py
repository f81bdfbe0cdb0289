"""The calculation without sampling."""

from schemas.tables.spec import Table

TABLES: tuple[Table, ...] = ()
