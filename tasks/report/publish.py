"""Write a run's report and workbook."""

from pathlib import Path

from tasks.pipeline.run import Run
from tasks.report.contents import Contents
from tasks.report.page import Page, Section
from tasks.report.sections.attritional import attritional
from tasks.report.sections.checks import checks
from tasks.report.sections.derived import derived
from tasks.report.sections.drivers import drivers
from tasks.report.sections.events import events
from tasks.report.sections.evidence import evidence
from tasks.report.sections.findings import findings
from tasks.report.sections.fit import fit
from tasks.report.sections.judgement import judgement
from tasks.report.sections.last_year import last_year
from tasks.report.sections.lineage import lineage, run_time
from tasks.report.sections.retrocession import retrocession
from tasks.report.sections.run_off import run_off
from tasks.report.sections.solvency import solvency
from tasks.report.sections.summary import summary
from tasks.report.workbook import write_workbook

REPORT = "report.html"
WORKBOOK = "results.xlsx"
_SECTIONS = (
    drivers,
    last_year,
    retrocession,
    attritional,
    evidence,
    events,
    fit,
    derived,
    run_off,
    solvency,
    checks,
    judgement,
    findings,
)


def publish(run: Run, folder: Path) -> Path:
    """Write the report and the workbook into `folder`, and return the report's path."""
    contents = Contents(run)
    path = _report(contents).write(folder / REPORT)
    write_workbook(contents, folder / WORKBOOK)
    return path


def report_sections(contents: Contents) -> list[Section]:
    """Those that have something to show. The filing pack's documentation is made of them too."""
    sections = (section(contents) for section in (*_SECTIONS, lineage))
    return [section for section in sections if section.blocks]


def _report(contents: Contents) -> Page:
    settings, run = contents.settings, contents.run
    return Page(
        title=settings.company,
        subtitle=f"Non-life insurance risk under StandRe, SST {settings.current_year}",
        facts=(f"Amounts in {contents.unit}", f"Run {run.id}", run_time(run.manifest)),
        opening=summary(contents),
        sections=report_sections(contents),
        footer=f"StandRe, SST {settings.current_year}, run {run.id}. Amounts in {contents.unit}.",
    )
