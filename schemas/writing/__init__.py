"""A case as a workbook, and the manual pages that derive from the declarations."""
