"""The portfolio report."""

from collections import defaultdict

from standre.prescribed.segments import StandReSegment, roll_up
from tasks.pipeline.step import Inputs, Outputs, step

_SOURCES = {
    "reserves": ("portfolio", "reserves"),
    "aer_best_estimate": ("aer_reserves", "best_estimate"),
    "premium": ("portfolio", "premium"),
    "aep_premium": ("aep_plan", "premium"),
}
# Both are net best estimates, though the portfolio's also hold the unearned business.
_RESERVES_AGREE_WITHIN = 0.2


@step(reads=("portfolio", "aer_reserves", "aep_plan"), writes=("standre_portfolio",))
def reporting_segments(inputs: Inputs) -> Outputs:
    """The reporting portfolio by StandRe segment, beside the model's volumes (§3.2, §3.5)."""
    volumes: dict[StandReSegment, dict[str, float]] = defaultdict(
        lambda: dict.fromkeys(_SOURCES, 0.0)
    )
    for name, (table, column) in _SOURCES.items():
        for row in inputs.rows(table):
            segment = roll_up(inputs.prescribed, row.lob, row.region, row.contract_type)
            volumes[segment][name] += getattr(row, column)

    total = sum(volume["aer_best_estimate"] for volume in volumes.values())
    for segment, volume in sorted(volumes.items()) if len(inputs["portfolio"]) else ():
        reported, modelled = volume["reserves"], volume["aer_best_estimate"]
        # A small segment is measured against a tenth of all reserves, to spare trifles a warning.
        if abs(reported - modelled) > _RESERVES_AGREE_WITHIN * max(modelled, total / 10):
            inputs.warn(
                "portfolio_differs",
                f"{segment} has reserves of {reported:.6g} here and {modelled:.6g} in "
                "aer_reserves. Check that the model covers the whole portfolio (§3.5).",
                table="portfolio",
                key=segment._asdict(),
                column="reserves",
            )
    return {"standre_portfolio": [s._asdict() | volume for s, volume in sorted(volumes.items())]}
