"""The report and the workbook of a run."""
