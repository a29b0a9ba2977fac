"""The currency that titles, notes and headings give to a table's amounts."""

import re

from cauce.findings import Phrase, Rule
from cauce.readers.job import Job
from cauce.readers.words import currency_in, spoken

OTHER_CURRENCY = Phrase(
    "is in the currency of its heading, and not in the row's (give each amount in its row's currency; if it "
    "is, take the currency out of the heading)",
    "está en la moneda de su encabezado y no en la del renglón (dé cada monto en la moneda de su renglón; "
    "si ya lo está, quite la moneda del encabezado)",
)
MIXED_CURRENCIES = Rule(
    "currency_in_doubt",
    "warning",
    "A note says that amounts are in {said}, but rows from here on are in {currency}, and were read so. If "
    "they were already converted, they will be converted twice: give them in their own currency.",
    "Una nota dice que los montos están en {said}, pero desde aquí hay renglones en {currency}, y así se "
    "leyeron. Si ya estaban convertidos, se convertirán dos veces: indíquelos en su moneda original.",
)
_PESOS = re.compile(r"(?:^|\b(?:en|in|de|of|moneda|currency) )(?:pesos|mxn|m n|mn|moneda nacional)\b|\bmdp\b")
# Such a note tells of some rows, or of what they were, and not of the amounts as written.
_ASIDE = re.compile(r"\b(?:(?:in|ex)clu[yd]\w+|convert\w+|valorizad\w+|tipo de cambio|exchange rate)\b")


def currencies_in(notes: list[str]) -> set[str]:
    """Pesos among them."""
    plain = [note for note in notes if not _ASIDE.search(spoken(note))]
    foreign = {currency for note in plain if (currency := currency_in(note))}
    return foreign | {"MXN" for note in notes if _PESOS.search(spoken(note))}


def stated_currency(job: Job, sheet: str | None, notes: list[str]) -> dict[str, str]:
    """The foreign currency of a table that has no column for it."""
    currencies = sorted(currencies_in(notes))
    if currencies in ([], ["MXN"]) or "currency" in job.rule.values:
        return {}
    if len(currencies) > 1 or "currency" not in job.dataset.names:
        raise job.refuse(
            sheet,
            f"says that amounts are in {' and '.join(currencies)}, and they cannot be told apart from "
            'pesos. Convert them; if they are pesos, set values = { currency = "MXN" } under [[files]] in '
            "cauce.toml.",
        )
    return {"currency": currencies[0]}
