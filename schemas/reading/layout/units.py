"""The currency and the unit that a heading, a title, a note or a number format states."""

import re
from functools import lru_cache
from typing import NamedTuple

_MAJOR = "CHF|EUR|USD|GBP|JPY"
# Without those codes that are also words, such as ALL, TOP and CUP.
CURRENCY_CODES = (
    f"{_MAJOR}|AED|ARS|AUD|BGN|BMD|BRL|CAD|CLP|CNY|COP|CZK|DKK|EGP|HKD|HUF|IDR|ILS|INR|ISK|KRW|MXN"
    "|MYR|NOK|NZD|PHP|PLN|RON|RUB|SAR|SEK|SGD|THB|TRY|TWD|ZAR"
)
_CURRENCY_NAMES = {
    "CHF": r"s?fr\.|sfr|franken|francs?|franchi",
    "EUR": r"€|euros?",
    "USD": r"(?:US ?)?\$|(?:US[- ]?)?dollar[si]?",
    "GBP": r"£|pounds?|pfund|sterling",
    "JPY": r"¥|yen",
    "CNY": r"rmb|cnh|renminbi|yuan",
    "SEK": r"swedish kron(?:a|or)|schwedischen? kronen",
    "NOK": r"norwegian kroner?|norwegischen? kronen",
    "DKK": r"danish kroner?|dänischen? kronen",
}
_DOLLARS = frozenset(("USD", "AUD", "BMD", "CAD", "HKD", "NZD", "SGD", "TWD"))
_NAME = f"{CURRENCY_CODES}|(?i:{_MAJOR}|{'|'.join(_CURRENCY_NAMES.values())})"
_LETTERS = {"t": "thousands", "k": "thousands", "m": "millions", "b": "billions"}
_CURRENCY = re.compile(
    rf"(?<![^\W\d_])(?P<before>[TtKk]|[Mm] ?)?(?P<name>{_NAME})"
    r"(?:[ '’_]?(?P<after>(?i:mm|mn|m|k|bn))(?![^\W_]))?(?![^\W\d_])"
)
_GROUP = r"[ '’,.]?000"
_SCALE_WORDS = {
    "billions": r"billions?|bn|mrd|mia|milliarden?|milliards?|miliardi",
    "millions": rf"millions?|millionen|milioni|mio|mill|mln|mn|1{_GROUP}{_GROUP}",
    "thousands": rf"thousands?|tausende?n?|tsd|milliers?|migliaia|mila|(?:x ?)?1{_GROUP}|000s?",
    "units": r"(?<=in )units|whole (?:francs|euros|dollars|units)|ganzen? franken"
    rf"|whole (?:{_MAJOR})",
}
# A figure before it, as in "above 5 million", makes it a quantity and not a unit.
_SCALES = {
    scale: re.compile(rf"(?i)(?<![^\W\d_])(?<!\d)(?<!\d[ '’,.])(?:{words})(?![^\W_]|{_GROUP})")
    for scale, words in _SCALE_WORDS.items()
}
_PLACES = {
    2: r"%|percent(?:age)?|pct|prozent|pourcent(?:age)?|percento",
    3: r"‰|permille|promille",
    4: r"bps?|basispunkten?",
}
MONTHS_IN = {
    12: r"y|yrs?|years?|j|jahre?n?|ans?|ann[ée]es?|ann[oi]",
    6: r"h|hy|half[- ]?years?|halbjahre?n?|semestres?|semestri",
    3: r"q|qtrs?|quarters?|quartale?n?|trimestres?|trimestri",
    1: r"m|mos?|mte|mn?ths?|months?|monate?n?|mois|mes[ei]",
}
_FILLERS = r"in|en|of|de|di|x|us|p|a|yyyy|jjjj|aaaa|000|1|k"
_NOT_YET_OR_NO_LONGER = re.compile(r"(?i)\b(from|aus|von|(to be|not( yet)?) converted (in)?to) $")
_WORDS = re.compile(r"[^\W_]+|[%‰$€£¥]")
_UNIT_WORD = re.compile(
    "|".join([_FILLERS, "fr", *_SCALE_WORDS.values(), *_PLACES.values(), *MONTHS_IN.values()]),
    re.IGNORECASE,
)


class Stated(NamedTuple):
    """What a text states. With several currencies or scales, it may mean any of them."""

    currencies: frozenset[str] = frozenset()
    scales: frozenset[str] = frozenset()
    places: int = 0
    """By which a figure's decimal mark moves left: 2 for per cent, 4 for basis points."""
    months: int = 0
    """In each of the periods that it counts."""


def stated_in(text: str) -> Stated:
    """The currency and scale of amounts, as a title or a note states them.

    >>> stated = stated_in("Reserves in TUSD, converted from EUR, without losses above CHF 5m")
    >>> set(stated.currencies), set(stated.scales)
    ({'USD'}, {'thousands'})
    """
    text = text[:1000]
    # The year of "SST 2026 Mio. CHF" is no quantity.
    text = re.sub(r"\b(19|20)\d\d\b", ";", text)
    scales = {scale for scale, pattern in _SCALES.items() if pattern.search(text)}
    firm: set[str] = set()
    mentioned: set[str] = set()
    for found in _CURRENCY.finditer(text):
        before, after = text[: found.start()], text[found.end() :]
        follows_figure = re.search(r"\d ?(m|k|mio\.?|millions?)? ?$", before, re.IGNORECASE)
        is_quantity = follows_figure or re.match(r" ?\d", after)
        has_scale = any(p.search(f"{before[-12:]} {after[:12]}") for p in _SCALES.values())
        if (is_quantity and not has_scale) or _NOT_YET_OR_NO_LONGER.search(before):
            continue
        if letter := (found["before"] or found["after"] or "")[:1].lower():
            scales.add(_LETTERS[letter])
        codes = _codes(found["name"])
        mentioned |= codes
        if letter or has_scale or re.search(r"(?i)\b(in|into|to|en) $", before):
            firm |= codes
    places = [
        n for n, words in _PLACES.items() if re.search(rf"(?i)(\bin |\ben |\()({words})", text)
    ]
    return Stated(frozenset(firm or mentioned), frozenset(scales), max(places, default=0))


def _codes(name: str) -> frozenset[str]:
    if name == "$":
        return _DOLLARS
    named = (code for code, words in _CURRENCY_NAMES.items() if re.fullmatch(words, name, re.I))
    return frozenset([next(named, name.upper())])


def currency_named(text: str) -> str:
    """The code of the currency that `text` names and nothing else; blank if it names none.

    >>> currency_named("Euro"), currency_named("US$"), currency_named("Europe")
    ('EUR', 'USD', '')
    """
    codes = _codes(text) if re.fullmatch(_NAME, text) else ()
    return min(codes) if len(codes) == 1 else ""


def _is_unit_word(word: str) -> bool:
    return bool(_UNIT_WORD.fullmatch(word) or _CURRENCY.fullmatch(word))


@lru_cache(maxsize=4096)
def as_unit(text: str) -> Stated | None:
    """What `text` states if it is a unit and nothing else, like "(CHF m)" or "in %"."""
    words = _WORDS.findall(text[:200])
    if not words or not all(map(_is_unit_word, words)):
        return None
    stated, plain = stated_in(text), [word.lower() for word in words]
    if "1" in plain and not stated.scales:
        return None

    def first(patterns: dict[int, str]) -> int:
        found = (n for n, each in patterns.items() for word in plain if re.fullmatch(each, word))
        return next(found, 0)

    scales = stated.scales or frozenset(_LETTERS[word] for word in plain if word in ("k", "m"))
    currencies = stated.currencies or frozenset(["CHF"] * ("fr" in plain))
    stated = Stated(currencies, scales, first(_PLACES), first(MONTHS_IN))
    return stated if any(stated) or plain[-1] in ("yyyy", "jjjj", "aaaa") else None


def without_unit(heading: str) -> list[tuple[str, Stated]]:
    """Each way to take a heading as a name with a unit before or after it; longer names first.

    >>> [(name, stated.places) for name, stated in without_unit("Loss ratio (in %)")][-1]
    ('Loss ratio', 2)
    """
    words = list(_WORDS.finditer(heading[:200]))
    found = []
    for cut in range(len(words) - 1, 0, -1):
        if not _is_unit_word(words[cut][0]):
            break
        end = words[cut - 1].end()
        if stated := as_unit(heading[end:]):
            found.append((heading[:end], stated))
    for cut in range(1, len(words)):
        if not _is_unit_word(words[cut - 1][0]):
            break
        start = words[cut].start()
        if stated := as_unit(heading[:start]):
            found.append((heading[start:], stated))
    return found


@lru_cache(maxsize=1024)
def stated_by_format(code: str) -> Stated:
    """What a cell's number format states. A comma after its digits shows units as thousands.

    >>> [set(stated_by_format(c).currencies) for c in ("[$€-407] 0.0", "[$-409]0", '0 "USD"')]
    [{'EUR'}, set(), {'USD'}]
    >>> set(stated_by_format('#,##0,, "m"').scales)
    {'units'}
    """
    code = re.sub(r"\[\$([^]-]*)[^]]*\]", r'"\1"', code)
    code = re.sub(r"\[[^]]*\]|[_*].", "", code)
    literals = re.findall(r'"([^"]*)"|((?:\\.)+)|([$€£¥]|[A-Z]{3})', code)
    text = " ".join("".join(parts).replace("\\", "") for parts in literals)
    stated = as_unit(text) or stated_in(text)
    digits = re.sub(r'"[^"]*"|\\.', "", code)
    is_scaled = re.search(r"[0#],+(?![0#?,])", digits)
    scales = frozenset(["units"]) if is_scaled else stated.scales
    return Stated(stated.currencies, scales, 2 * ("%" in digits))
