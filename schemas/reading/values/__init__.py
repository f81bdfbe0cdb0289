"""Stage three: from a table's cells to checked columns of values."""
