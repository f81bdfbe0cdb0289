"""Stage two: from a grid of cells to a long table under our column names."""
