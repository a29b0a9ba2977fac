"""How often a premium is paid, from the words that policy files have for it."""

import math
import re
import unicodedata

SINGLE, UNKNOWN = 0, -1
# Months between payments. Payroll deductions come more often than a step, and add up to a monthly premium.
_MONTHS = {
    SINGLE: r"\bunic[ao]|^p?u$|single",
    2: r"bimestr|^b(?:im)?$|^6 (?:pagos|recibos)|cada (?:2|dos) meses",
    4: r"cuatrimestr|tetramestr|^3 (?:pagos|recibos)|cada (?:4|cuatro) meses",
    3: r"trimestr|quarter|^t(?:rim?)?$|^0?4(?: pagos| recibos|$)|cada (?:3|tres) meses",
    6: r"semestr|semi ?an|half|^s(?:em)?$|^0?2(?: pagos| recibos|$)|cada (?:6|seis) meses",
    1: r"(?<!bi)mensual|(?<!bi)(?<!bi )month|quincen|catorcen|decenal|seman|week|fortnight|^m(?:ens?|es)?$"
    r"|^(?:12|24|26|52)(?: pagos| recibos|$)|cada (?:1 )?mes",
    12: r"cada 12 meses|^anual|\banual$|(?<!bi)(?<!bi )annual|year|contado|^a(?:nu)?$|^0?1(?: pago| recibo|$)|^$",
}
_OFTEN = {
    24: r"quincen|semi ?month|^24\b",
    26: r"catorcen|fortnight|bi ?week|^26\b",
    36: "decenal",
    52: r"seman|week|^52\b",
}


def plain_words(text: str) -> str:
    """In lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z\d]+", letters))


def months_between(mode: str) -> int:
    """A number is the payments in a year. 3 and 6 are as likely to be months, and `Q` and `C` have two meanings.

    >>> [months_between(one) for one in ("Mensual domiciliado", "TRIM.", "2", "Prima única", "6", "Q")]
    [1, 3, 6, 0, -1, -1]
    """
    words = plain_words(re.sub(r"[.,]0+$", "", mode.strip()))
    if "anual fraccion" in words and not re.search("mensual|mestr", words):
        return UNKNOWN
    found = next((months for months, pattern in _MONTHS.items() if re.search(pattern, words)), UNKNOWN)
    return 1 if found == UNKNOWN and re.search(r"nomina|payroll|^dx?n$", words) else found


def receipts_a_step(mode: str) -> float:
    """How many receipts make one of the payments that are projected. A payroll alone does not say.

    >>> [receipts_a_step(one) for one in ("Trimestral", "Quincenal", "Nómina")]
    [1.0, 2.0, nan]
    """
    words = plain_words(mode)
    if months_between(mode) == 1 and not re.search(
        r"mensual|^month|^m(?:ens?|es)?$|^12\b|cada (?:1 )?mes", words
    ):
        return next((times / 12 for times, pattern in _OFTEN.items() if re.search(pattern, words)), math.nan)
    return 1.0 if words else math.nan


def is_code(mode: str) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0+)?", mode.strip()))
