"""Yield curves: only those that the case needs of EIOPA's, and all compounded annually (§5.7)."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from schemas.reading.files.cells import quoted
from schemas.reading.layout.block import Block
from schemas.reading.report import listed

_CONTINUOUS = re.compile(r"(?i)continu|stetig|kontinuierlich")
_ANNUAL = re.compile(r"(?i)annual(ly)? comp|compound\w*:? annual|jährliche\w* verzins")
_OTHER_RATES = re.compile(
    r"(?i)forward[- ]?(rate|curve)|\bforwards\b|terminzins|taux (à terme|forward)|tassi forward"
    r"|\bpar (rate|yield)|discount factor|(diskont|abzinsungs)faktor|facteurs? d.actualisation"
    r"|fattor[ei] di sconto|(semi-?annual|quarterly|monthly)(ly)? compound"
)
_SPOT_RATES = re.compile(r"(?i)spot|zero|zéro|kassa")
# exp(rate) overflows a little above 700, and no rate comes near this.
_HIGHEST_RATE = 100


def in_currencies(block: Block, currencies: Collection[str]) -> Block:
    """EIOPA's curves of these currencies. It publishes dozens, some at rates that look wrong."""
    labels = block.cells["currency"].texts.to_pylist()
    message = (
        f"of EIOPA's curves, those of {listed(label for label in labels if label in currencies)} "
        "are read, as the currencies of the SST and of fx_rates. §5.7 asks for FINMA's curves."
    )
    block.report.note("info", "eiopa_curves", message)
    return block.filter(np.array([label in currencies for label in labels], bool))


def warn_of_other_rates(block: Block) -> None:
    """Forward and par rates look like spot rates, so only the words around them can tell."""
    if any(_SPOT_RATES.search(text) for text in (block.title, *block.headings.values())):
        return
    for remark in block.remarks:
        if _OTHER_RATES.search(remark.text) and not _SPOT_RATES.search(remark.text):
            message = (
                f"the {remark.place} {quoted(remark.text)} speaks of other rates, but these are "
                "read as spot rates. Give spot rates, or say in the title that they are."
            )
            block.report.note("warning", "stated_rates", message, remark.row)
            return


def compounded_annually(rows: pd.DataFrame, block: Block, compounding: str) -> pd.DataFrame:
    """A rate r that compounds continuously is the annual rate exp(r) − 1."""
    said = " ".join(remark.text for remark in block.remarks)
    stated = {"continuous"} if _CONTINUOUS.search(said) else set()
    stated |= {"annual"} if block.is_from_eiopa or _ANNUAL.search(said) else set()
    if stated and compounding not in stated:
        source = "EIOPA's rates have" if block.is_from_eiopa else "its title or a note speaks of"
        block.report.note(
            "warning",
            "stated_compounding",
            f"{source} {min(stated)} compounding, but rate_compounding is {compounding}. Check "
            "that setting.",
        )
    if compounding == "annual":
        return rows
    message = "the rates compound continuously, and are converted to annual ones: exp(rate) − 1."
    block.report.note("info", "rate_compounding", message)
    return rows.assign(rate=np.expm1(rows["rate"].clip(upper=_HIGHEST_RATE)))
