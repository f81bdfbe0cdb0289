"""The table programmes as the library's objects."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, partial
from typing import NamedTuple

from schemas.tables.inputs.events import ProgrammeRow
from standre.prescribed.segments import high_level_lob
from standre.scenarios.programmes import Contract, Programme
from tasks.pipeline.step import Inputs
from tasks.selection import given


class InwardProgramme(NamedTuple):
    lob: str
    """At the high level of §3.3."""
    segment: str
    terms: Programme
    as_if_segment: str


def inward_programmes(
    inputs: Inputs, priced_by_challenger: Mapping[str, float] | None = None
) -> dict[str, InwardProgramme]:
    """By name. `priced_by_challenger` holds expected losses by `programme/contract`."""
    prices, rows = priced_by_challenger or {}, defaultdict(list)
    for row in inputs.rows(ProgrammeRow):
        rows[row.programme].append(row)
    programmes, line_of = {}, cache(partial(high_level_lob, inputs.prescribed))
    for name, contracts in rows.items():
        terms = [
            Contract(
                None if row.kind == "quota_share" else row.attachment,
                row.cover,
                row.share,
                prices.get(f"{name}/{row.contract}", given(row.expected_loss)),
            )
            for row in contracts
        ]
        subject_share = min(given(row.subject_share) or 1.0 for row in contracts)
        programmes[name] = InwardProgramme(
            line_of(contracts[0].lob),
            contracts[0].segment,
            Programme(terms, subject_share),
            max(row.as_if_segment for row in contracts),
        )
    return programmes
