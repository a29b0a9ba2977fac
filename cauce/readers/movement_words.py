"""What a claims system's name for a movement means."""

import re
from functools import cache, lru_cache

from cauce.catalog.datasets.claims import CLAIMS
from cauce.readers.layouts import data_file
from cauce.readers.words import clean, plain, spellings, spoken

KINDS = next(field.choices or {} for field in CLAIMS.fields if field.name == "kind")
_PHRASES = (
    # These are what the policy covers, and no cost of adjusting the claim.
    (r"\b(?:gastos?|honorarios) (?:medicos?|funerarios?|hospitalarios?)\b", "indemnizacion"),
    (r"\b(?:gastos?|gtos?|honorarios) (?:directos )?(?:de |por )?(?:ajustes?|aj)\b", "gastos"),
    (r"\badjustment expenses?\b", "expenses"),
    (r"\bsin pago\b", ""),
    (r"\b(cancelacion|liberacion) de(?:l)? saldo\b", r"\1 reserva"),
)
_OF_RESERVE = {"reserve", "opening", "reopening", "adjustment", "up", "down", "closing"}
_APART = {"expense", "salvage", "recovery", "deductible", "reinsurance"}


def sign_in(name: str) -> str:
    """The `-` of `Ajuste (-)`. A hyphen between words is none."""
    found = re.search(r"\(\s*([-+−–])\s*\)|^([-+−–])|([-+−–])$", clean(name))
    return "" if not found or re.search(r"\+\s*/?\s*-", name) else "+" if "+" in found[0] else "-"


@cache
def _meanings() -> dict[str, str]:
    return {
        word: meaning for meaning, words in data_file("words")["movement_words"].items() for word in words
    }


def _said(name: str) -> set[str] | None:
    words = spoken(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    for phrase, shorter in _PHRASES:
        words = re.sub(phrase, shorter, words)
    said = {_meanings().get(word, "unknown") for word in words.split() if not word.isdigit()} - {"filler"}
    if said and said <= _OF_RESERVE | {"expense"} and (sign := sign_in(name)):
        said |= {"up" if sign == "+" else "down"} if said != {"expense"} else set()
    return None if "unknown" in said or not said else said


@lru_cache(maxsize=4096)
def kind_of(name: str) -> str | None:
    """None where a word is unknown, or the words could mean two things.

    >>> [kind_of(name) for name in ("03 - AJUSTE (-)", "Reverso de pago", "Pago de dividendos")]
    ['decrease', 'payment_reversal', None]
    """
    if not sign_in(name) and (kind := spellings(KINDS).get(plain(name))):
        return kind
    return _kind(said) if (said := _said(name)) else None


def refined(kind: str, concept: str) -> str:
    """A payment whose concept is `Gastos de ajuste` is an expense."""
    said = _said(concept) or set()
    if kind in ("estimate", "adjustment") and "down" in said and not said & {"up", "payment"}:
        kind = "decrease"
    action = {
        "payment": {"payment"},
        "payment_reversal": {"payment", "reversal"},
        "recovery": {"recovery"},
        **{name: {"reserve"} for name in ("estimate", "adjustment", "reopening", "balance")},
        **{name: {"reserve", "down"} for name in ("decrease", "closing")},
    }.get(kind)
    if not action or not said & _APART or ("deductible" in said and said & {"payment", "indemnity"}):
        return kind
    return _kind(action | (said & _APART)) or kind


def _kind(said: set[str]) -> str | None:
    undone, of_reserve = bool(said & {"reversal", "refund"}), said & _OF_RESERVE
    if {"up", "down"} <= said:
        return None
    if "reinsurance" in said:
        return "reinsurance"
    if "expense" in said:
        if said & {"salvage", "recovery", "deductible", "income", "indemnity"}:
            return None
        if of_reserve & {"reserve", "opening"}:
            return "expense_decrease" if undone or said & {"down", "closing"} else "expense_reserve"
        return None if of_reserve else "expense_reversal" if undone else "expense"
    if "deductible" in said:
        if "down" in said and said & {"adjustment", "reserve"} and not said & {"payment", "indemnity"}:
            return "decrease"
        return None if of_reserve or "indemnity" in said else "deductible" + "_reversal" * undone
    if said & {"salvage", "recovery"}:
        if of_reserve:
            # What is only expected to come back lowers no reserve.
            return "ignored" if "reserve" in said else None
        return "recovery_reversal" if undone else "salvage" if "salvage" in said else "recovery"
    if "income" in said:
        return None
    if "payment" in said or ("indemnity" in said and not of_reserve):
        if "reserve" in said or {"adjustment", "down"} <= said:
            return "decrease" if "reserve" in said and (undone or "down" in said) else None
        return None if of_reserve - {"up"} else "payment_reversal" if undone else "payment"
    return _of_reserve(said)


def _of_reserve(said: set[str]) -> str | None:
    if "refund" in said or ("reversal" in said and said & {"adjustment", "up", "down", "reopening"}):
        return None
    if {"reversal", "closing"} <= said and "reserve" not in said:
        return None
    for words, kind in (
        ({"reopening"}, "reopening"),
        ({"down"}, "decrease"),
        ({"closing", "reversal"}, None if said & {"adjustment", "up"} else "closing"),
        ({"adjustment", "up"}, "adjustment"),
        ({"reserve", "opening"}, "estimate"),
    ):
        if said & words:
            return kind
    return None
