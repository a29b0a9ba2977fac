"""The currency that titles, notes and headings give to a table's amounts."""

import re
from pathlib import PurePosixPath

from cauce.core.findings import Phrase, doubt
from cauce.readers.job import Job
from cauce.readers.words import currency_in, currency_named, spoken

OTHER_CURRENCY = Phrase(
    "is in the currency of its heading, and not in the row's (give each amount in its row's currency; if it "
    "is, take the currency out of the heading)",
    "está en la moneda de su encabezado y no en la del renglón (dé cada monto en la moneda de su renglón; "
    "si ya lo está, quite la moneda del encabezado)",
)
SHOWN_IN_ANOTHER = Phrase(
    "is shown in a currency, such as USD, that is not its row's (correct the cell's format or the row's "
    "currency)",
    "aparece en una moneda, como USD, que no es la de su renglón (corrija el formato de la celda o la moneda "
    "del renglón)",
)
MIXED_CURRENCIES = doubt(
    "currency_in_doubt",
    "A note says that amounts are in {said}, but rows from here on are in {currency}, and were read so. If "
    "they were already converted, they will be converted twice: give them in their own currency. If they are "
    'in it, set values = {{ currency = "MXN" }} under [[files]] in cauce.toml.',
    "Una nota dice que los montos están en {said}, pero desde aquí hay renglones en {currency}, y así se "
    "leyeron. Si ya estaban convertidos, se convertirán dos veces: indíquelos en su moneda original. Si ya lo "
    'están, fije values = {{ currency = "MXN" }} en [[files]] de cauce.toml.',
)
CURRENCY_UNTOLD = doubt(
    "currency_in_doubt",
    "'{note}' suggests that not all amounts are in pesos, but nothing gives each row's currency, and they were "
    'read as pesos. Add a column for it, or set values = {{ currency = "MXN" }} or "USD" under [[files]] in '
    "cauce.toml.",
    "'{note}' sugiere que no todos los montos están en pesos, pero nada da la moneda de cada renglón y se "
    'leyeron como pesos. Agregue esa columna, o fije values = {{ currency = "MXN" }} o "USD" en [[files]] de '
    "cauce.toml.",
)
TWO_SIGNS = doubt(
    "currency_in_doubt",
    "In column '{heading}', some cells are formatted with another country's $, and may be in USD. All were "
    'read as pesos. Add a column for the currency, or set values = {{ currency = "MXN" }} under [[files]] in '
    "cauce.toml.",
    "En la columna '{heading}', algunas celdas tienen el formato $ de otro país y pueden estar en USD. Todas "
    'se leyeron como pesos. Agregue una columna de moneda, o fije values = {{ currency = "MXN" }} en '
    "[[files]] de cauce.toml.",
)
CURRENCY_CLASS = doubt(
    "currency_in_doubt",
    "'{value}' is the CNSF's key for a class of currencies, and its rows were read as amounts in {currency}. If "
    'they are, set names = {{ "{value}" = "{currency}" }} under [[files]] in cauce.toml. If they are in another '
    "currency, name it there; if they were converted to pesos, give them in their own.",
    "'{value}' es la clave de la CNSF para una clase de monedas, y sus renglones se leyeron como montos en "
    '{currency}. Si lo son, fije names = {{ "{value}" = "{currency}" }} en [[files]] de cauce.toml. Si están en '
    "otra moneda, nómbrela ahí; si se convirtieron a pesos, indíquelos en su moneda original.",
)
_ORIGINAL = re.compile(
    r"\b(?:monedas? (?:original(?:es)?|(?:de )?origen|de (?:la|cada) \w+)|original currenc\w+)\b"
)
_PESOS = re.compile(r"(?:^|\b(?:en|in|de|of|moneda|currency) )(?:pesos|mxn|m n|mn|moneda nacional)\b|\bmdp\b")
# Such a note tells of some rows, or of what they were, and not of the amounts as written.
_ASIDE = re.compile(r"\b(?:(?:in|ex)clu[yd]\w+|convert\w+|valorizad\w+|tipo de cambio|exchange rate)\b")


def currencies_in(notes: list[str]) -> set[str]:
    """Pesos among them. None, if a note says that each amount is in its own."""
    if any(_ORIGINAL.search(spoken(note)) for note in notes):
        return set()
    plain = [note for note in notes if not _ASIDE.search(spoken(note))]
    foreign = {currency for note in plain if (currency := currency_in(note))}
    return foreign | {"MXN" for note in notes if _PESOS.search(spoken(note))}


def with_cover(job: Job, notes: list[str]) -> list[str]:
    """A table's own notes prevail over the cover's."""
    return notes if currencies_in(notes) else [*notes, *job.cover]


def hint_of_currencies(job: Job, notes: list[str]) -> str | None:
    """What suggests that a table which gives no currency is not all in pesos."""
    notes, stem = with_cover(job, notes), PurePosixPath(job.name).stem
    if currencies_in(notes):
        return None
    hints = [note for note in [*notes, *job.asides] if _ORIGINAL.search(spoken(note))]
    hints += [note for note in job.asides if currencies_in([note]) - {"MXN"}]
    return next(iter(hints), stem if currency_named(stem) not in (None, "MXN") else None)


def stated_currency(job: Job, sheet: str | None, notes: list[str]) -> dict[str, str]:
    """The foreign currency of a table that has no column for it."""
    currencies = sorted(currencies_in(with_cover(job, notes)))
    if currencies in ([], ["MXN"]) or "currency" in job.rule.values:
        return {}
    if len(currencies) > 1 or "currency" not in job.dataset.names:
        raise job.refuse(
            sheet,
            f"says that amounts are in {' and '.join(currencies)}, and they cannot be told apart from "
            'pesos. Convert them; if they are pesos, set values = { currency = "MXN" } under [[files]] in '
            "cauce.toml.",
            f"dice que los montos están en {' y '.join(currencies)}, y no se distinguen de los que están en "
            f'pesos. Conviértalos; si son pesos, fije values = {{ currency = "MXN" }} en [[files]] de cauce.toml.',
        )
    return {"currency": currencies[0]}
