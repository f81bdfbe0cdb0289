"""Judgements, each beside the product's proposal."""

from schemas.tables.spec import Table, number, text

SELECTIONS = Table(
    "selections",
    "Every judgement that the model uses, beside the benchmark or proposal.",
    ("component", "segment", "parameter"),
    (
        text("component", "AER, AEP, IE1 or IE2."),
        text("segment", "Parameter or model segment, or `all`."),
        text("parameter", "The column or setting that holds it."),
        number("value", "What the model uses."),
        number("proposal", "The benchmark, estimate or fit.", optional=True),
        text("source", "Who chose the value.", choices=("selected", "proposed", "challenger")),
    ),
)
PARTS = tuple(
    SELECTIONS.named(f"{part}_selections", f"The rows of selections for {subject}.")
    for part, subject in {
        "aer": "reserve risk",
        "aep": "premium risk",
        "threshold": "the IE1 thresholds",
        "frequency": "the IE1 frequency",
        "ie1": "the IE1 severities",
        "ie2": "IE2",
    }.items()
)

TABLES = (SELECTIONS, *PARTS)
