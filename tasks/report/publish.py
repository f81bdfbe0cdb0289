"""Write a run's report and workbook."""

from html import escape
from pathlib import Path

import pandas as pd

from tasks.pipeline.run import Run

REPORT = "report.html"
WORKBOOK = "results.xlsx"


def publish(run: Run, folder: Path) -> Path:
    """Write the report and the workbook into `folder`, and return the report's path."""
    risk = run.table("risk")
    folder.mkdir(parents=True, exist_ok=True)
    with pd.ExcelWriter(folder / WORKBOOK, engine="xlsxwriter") as book:
        risk.to_excel(book, sheet_name="risk", index=False)
    page = f"<!doctype html><title>{escape(run.id)}</title>{risk.to_html(index=False)}"
    (folder / REPORT).write_bytes(page.encode())
    return folder / REPORT
