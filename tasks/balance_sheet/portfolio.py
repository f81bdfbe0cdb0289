"""The portfolio report."""

from collections import defaultdict

from schemas.tables.inputs.attritional import AepPlanRow, AerReserveRow
from schemas.tables.inputs.reporting import PortfolioRow
from standre.prescribed.segments import StandReSegment, roll_up
from tasks.pipeline.step import Inputs, Outputs, step

_VOLUMES = ("reserves", "aer_best_estimate", "premium", "aep_premium")
# Both are net best estimates, though the portfolio's also hold the unearned business.
_RESERVES_AGREE_WITHIN = 0.2


@step(reads=("portfolio", "aer_reserves", "aep_plan"), writes=("standre_portfolio",))
def reporting_segments(inputs: Inputs) -> Outputs:
    """The reporting portfolio by StandRe segment, beside the model's volumes (§3.2, §3.5)."""
    volumes: dict[StandReSegment, dict[str, float]] = defaultdict(
        lambda: dict.fromkeys(_VOLUMES, 0.0)
    )

    def add(row: PortfolioRow | AerReserveRow | AepPlanRow, **amounts: float) -> None:
        segment = roll_up(inputs.prescribed, row.lob, row.region, row.contract_type)
        for name, amount in amounts.items():
            volumes[segment][name] += amount

    for line in inputs.rows(PortfolioRow):
        add(line, reserves=line.reserves, premium=line.premium)
    for reserve in inputs.rows(AerReserveRow):
        add(reserve, aer_best_estimate=reserve.best_estimate)
    for plan in inputs.rows(AepPlanRow):
        add(plan, aep_premium=plan.premium)

    total = sum(volume["aer_best_estimate"] for volume in volumes.values())
    for segment, volume in sorted(volumes.items()) if len(inputs["portfolio"]) else ():
        reported, modelled = volume["reserves"], volume["aer_best_estimate"]
        if reserves_differ(reported, modelled, total):
            inputs.warn(
                "portfolio_differs",
                f"{segment} has reserves of {reported:.6g} here and {modelled:.6g} in "
                "aer_reserves. Check that the model covers the whole portfolio (§3.5).",
                table="portfolio",
                key=segment._asdict(),
                column="reserves",
            )
    return {"standre_portfolio": [s._asdict() | volume for s, volume in sorted(volumes.items())]}


def reserves_differ(reported: float, modelled: float, total: float) -> bool:
    """A small segment is measured against a tenth of all reserves, to spare trifles a warning."""
    return abs(reported - modelled) > _RESERVES_AGREE_WITHIN * max(modelled, total / 10)
