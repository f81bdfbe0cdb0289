"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from standre_app.api import places

DEFAULT_OUT = Path(places.DEFAULT_OUT)

CasePath = Annotated[
    Path, Argument(metavar="CASE", help="A folder with case.yaml and tables, or one workbook.")
]
Out = Annotated[Path, Option("--out", metavar="DIR", help="Where artefacts and runs are kept.")]
RunId = Annotated[
    str | None, Option("--run", metavar="ID", help="A run's id or number; by default the latest.")
]
Overrides = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Override a setting, as in simulation.seed=2."),
]
Year = Annotated[
    int | None,
    Option("--year", metavar="Y", help="Refuse a case of another year. Fills {year} in the paths."),
]
Strict = Annotated[bool, Option("--strict", help="Stop at a warning that has no waiver.")]
Untracked = Annotated[bool, Option("--untracked", help="The same steps and store without Prefect.")]
Verbose = Annotated[bool, Option("-v", "--verbose", help="Say what each computed step decides.")]
AsJson = Annotated[bool, Option("--json", help="Print only JSON.")]
Workers = Annotated[
    int | None, Option("--workers", min=1, help="Cores for the sampling; by default all.")
]
Dask = Annotated[
    str | None, Option("--dask", metavar="ADDRESS|local", help="Sample on a Dask cluster.")
]
