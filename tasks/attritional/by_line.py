"""Reserve and premium risk, allocated by line."""

from collections import defaultdict

from schemas.tables.results.aggregation import AllocationRow
from schemas.tables.results.attritional import AepPartRow, AerPartRow
from standre.attritional import outputs
from standre.prescribed.segments import StandReSegment
from tasks.attritional.outputs import own_correlations
from tasks.pipeline.step import Inputs, Outputs, step


@step(reads=("allocation", "aer_parts", "aep_parts", "correlations"), writes=("line_allocation",))
def line_allocation(inputs: Inputs) -> Outputs:
    """Each model segment's contribution to the ES, shared by its parts' covariances with it."""
    contributions = {(row.component, row.name): row.es for row in inputs.rows(AllocationRow)}
    total = sum(contributions.values())
    amounts: dict[tuple[str, str, str], float] = defaultdict(float)
    for component, table in (("AER", AerPartRow), ("AEP", AepPartRow)):
        parts = [_part(row) for row in inputs.rows(table)]
        own = own_correlations(inputs, component)
        shares = outputs.aggregate(inputs.prescribed, component, parts, own).variance_shares
        for part, share in zip(parts, shares, strict=True):
            whole = contributions[component, part.model_segment]
            amounts[component, part.standre.lob, part.segment] += share * whole
    return {
        "line_allocation": [
            dict(zip(("component", "lob", "segment"), key, strict=True))
            | {"es": es, "share": es / total if total else None}
            for key, es in amounts.items()
        ]
    }


def _part(row: AerPartRow) -> outputs.Part:
    standre = StandReSegment(row.lob, row.region, row.contract_type)
    return outputs.Part(
        row.segment, row.model_segment, standre, row.mean, row.sd, row.discount_factor
    )
