"""Random programmes, with every term and every way to renew."""

import math
from dataclasses import replace

from hypothesis import strategies as st

from standre.errors import InputError
from standre.retrocession.rules import check
from standre.retrocession.treaties import (
    ExcessOfLoss,
    LossCorridor,
    ProfitCommission,
    QuotaShare,
    RetroYear,
    StopLoss,
)

AEP_SEGMENT_OF = {"fire": "property", "storm": "property", "motor": "casualty"}
QUARTERS = (0.25, 0.25, 0.5)
RETRO_YEARS = [
    RetroYear("to March", QUARTERS, (1, 0, 0)),
    RetroYear("from April", QUARTERS, (0, 1, 1)),
    RetroYear("April on, renamed", QUARTERS, (0, 1, 1)),
    RetroYear("spring", QUARTERS, (0, 1, 0)),
    RetroYear("to July", (0.6, 0.4), (1, 0)),
    RetroYear("seasonal", QUARTERS, (0, 0, 1), selected_annual_share=0.6),
    RetroYear("UY 25", QUARTERS, (0.875, 0.625, 0.25)),
    RetroYear("UY 26", QUARTERS, (0.125, 0.375, 0.75)),
    RetroYear("July 25", QUARTERS, (0.8, 1, 0.75), calendar="July"),
]


def one_of(*values):
    return st.sampled_from(values)


def some_of(*names, least=1):
    return st.lists(one_of(*names), min_size=least, unique=True).map(tuple)


def built(kind, **terms):
    """Treaties of the kind, but for those whose terms contradict each other."""

    def build(values):
        try:
            return kind(name="", **values)
        except InputError:
            return None

    common = {
        "share": one_of(0.25, 0.5, 1.0),
        "retro_year": st.none() | one_of(*RETRO_YEARS),
        "prior_losses": one_of(0, 0, 12),
    }
    return st.fixed_dictionaries(common | terms).map(build).filter(bool)


ANNUAL = {
    "segments": some_of("property", "casualty", least=0),
    "event_segments": one_of((), (), ("storm",), ("fire", "motor")),
}
LAYERS = built(
    ExcessOfLoss,
    segments=some_of(*AEP_SEGMENT_OF),
    order=st.integers(1, 3),
    attachment=one_of(0, 3, 10),
    cover=one_of(7, 20, math.inf),
    franchise=one_of(0, 0, 14),
    aggregate_deductible=one_of(0, 6),
    aggregate_limit=one_of(math.inf, 16, 45),
    premium=st.just(4),
    reinstatements=one_of(None, (), (1,), (0, 0.5, 1)),
    pro_rata_time=st.booleans(),
    period=one_of(None, None, None, (-0.5, 0.8)),
)
QUOTA_SHARES = built(
    QuotaShare,
    **ANNUAL,
    order=st.integers(0, 4),
    premium=st.just(80),
    event_limit=one_of(math.inf, math.inf, 15),
    sliding_scale=one_of((), ((0.4, 0.35), (0.9, 0.2))),
    profit_commission=one_of(None, ProfitCommission(0.2, 0.1)),
    loss_corridor=one_of(None, None, LossCorridor(0.5, 0.8, 0.6)),
)
STOP_LOSSES = built(
    StopLoss,
    **ANNUAL,
    order=st.integers(3, 5),
    attachment=one_of(10, 50),
    cover=one_of(30, math.inf),
)


@st.composite
def programmes(draw):
    """Inward and outward treaties: those of a random list that the model accepts together."""
    sides = {"inward": (), "outward": ()}
    treaties = draw(st.lists(LAYERS | QUOTA_SHARES | STOP_LOSSES, min_size=3, max_size=8))
    inward_count = draw(one_of(0, 0, 1, 2))
    for number, treaty in enumerate(treaties):
        side = "inward" if number < inward_count else "outward"
        more = sides | {side: (*sides[side], replace(treaty, name=f"treaty {number}"))}
        try:
            check(*more.values(), AEP_SEGMENT_OF)
        except InputError:
            continue
        sides = more
    return sides["inward"], sides["outward"]
