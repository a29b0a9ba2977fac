"""An instrument's class, from the words of a portfolio or from its type of security (tipo valor)."""

import re
from functools import cache, lru_cache

from cauce.readers.layouts import data_file
from cauce.readers.words import spoken


@lru_cache(maxsize=4096)
def class_in(words: str, *, vague: bool = False) -> str | None:
    """The class that a caption names. A `vague` one counts only where the type of security says nothing.

    >>> class_in("Valores gubernamentales"), class_in("Valores gubernamentales en reporto")
    ('government', 'repo')
    """
    patterns = data_file("words")["asset_captions"]["vague" if vague else "telling"]
    return next(
        (name or None for name, pattern in patterns if re.search(rf"\b(?:{pattern})\b", spoken(words))), None
    )


def class_of_type(security_type: str | None) -> str | None:
    """A security of the international quotation system has its type and `SP`: `D8SP`."""
    code = (security_type or "").upper()
    return _types().get(code) or _types().get(code.removesuffix("SP"))


def class_of_name(name: str | None) -> str | None:
    """From a vendor's key, `M_BONOS_241205`, or a name that starts as federal paper's or a repo's does."""
    if key := re.fullmatch(r"(\w{1,4}?)_[^_]+_[^_]+|([A-Z]\w?) (?:[A-Z]+ )?\d{6}", name or ""):
        return class_of_type(key[1] or key[2])
    starts = data_file("words")["asset_names"]
    return next(
        (kind for kind, ways in starts.items() if re.match(rf"(?:{ways})\b", spoken(name or ""))), None
    )


def is_discount_paper(security_type: str | None) -> bool:
    return (security_type or "").upper() in data_file("words")["security_terms"]["without_coupon"]


def days_to_reset(security_type: str | None) -> int | None:
    """For federal paper at a floating rate, whose price moves only until its next coupon is set."""
    days: int | None = data_file("words")["security_terms"]["reset_days"].get((security_type or "").upper())
    return days


@cache
def _types() -> dict[str, str]:
    return {code: name for name, codes in data_file("words")["security_types"].items() for code in codes}
