"""What the challengers need beyond the standard's data."""

from schemas.tables.spec import Table

TABLES: tuple[Table, ...] = ()
