"""The words that label a total."""

import re

_WORDS = (
    "(grand |sub-? ?|sous-|zwischen|gesamt)?"
    "(totals?|totale|totaux|sum|summe|somme|gesamt|insgesamt|ergebnis)"
    "( général| generale| complessivo)?"
)
TOTAL_ALONE = rf"(?i)^({_WORDS}|(?-i:Σ)) ?:?$"
TOTAL_IN_A_LABEL = rf"(?i)^({_WORDS}|(?-i:Σ))([ :(]|$)| {_WORDS}:?$"


def is_total_word(text: str) -> bool:
    return bool(re.match(TOTAL_ALONE, text))
