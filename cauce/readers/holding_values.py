"""Whether a portfolio's values are in pesos already, or in each instrument's currency."""

import re

import numpy as np
import pandas as pd

from cauce.core.findings import Phrase, doubt, info
from cauce.readers.currencies import currencies_in
from cauce.readers.job import cell
from cauce.readers.long_tables import LongTable
from cauce.readers.words import spoken

VALUES_IN_PESOS = info(
    "values_in_pesos",
    "The values are read as pesos, whatever the instrument's currency, because {reason}.",
    "Los valores se leen en pesos, sea cual sea la moneda del instrumento, porque {reason}.",
)
VALUES_IN_DOUBT = doubt(
    "value_currency_in_doubt",
    "The values of instruments in {currencies} may be in pesos or in that currency: {reason}. Say which under "
    '[[files]] in cauce.toml: values = {{ value_in = "pesos" }} or values = {{ value_in = "currency" }}.',
    "Los valores de los instrumentos en {currencies} pueden estar en pesos o en esa moneda: {reason}. "
    'Indíquelo en [[files]] de cauce.toml: values = {{ value_in = "pesos" }} o values = {{ value_in = '
    '"currency" }}.',
)
CLEAN_PRICE = doubt(
    "value_from_clean_price",
    "There is no market value, and titles times '{heading}' leaves out accrued interest. Add the value or the "
    'dirty price; to accept this one, set columns = {{ price = "{heading}" }} under [[files]] in cauce.toml.',
    "No hay valor de mercado, y los títulos por '{heading}' omiten los intereses devengados. Agregue el valor "
    'o el precio sucio; para aceptar este, fije columns = {{ price = "{heading}" }} en [[files]] de cauce.toml.',
)
_SAID = Phrase("a title or heading says so", "lo dice un título o encabezado")
_PRICED = Phrase("titles times price show it", "así lo muestran los títulos por el precio")
_DISAGREE = Phrase(
    "its titles, headings and prices disagree", "sus títulos, encabezados y precios no coinciden"
)
_ADDED = Phrase("its total adds them to pesos", "su total los suma con pesos")
_UNSAID = Phrase("nothing says what their price is in", "nada dice en qué está su precio")

_PESOS = r"\b(?:pesos|mxn|mxp|m n|mn|mdp|moneda nacional|valorizad[oa]s?)\b"
_ORIGINAL = (
    r"\b(?:monedas? (?:de )?(?:origen|original(?:es)?|emision)|original currency|cada moneda|su moneda)\b"
)
_CONVERTED = r"\b(?:convertid|valorizad|valuad|expresad|equivalent)\w* (?:a|en) (?:pesos|moneda nacional)"
_EXCEPT = r"\b(?:salvo|excepto|except|(?:pesos|nacional) [yo] (?:en )?(?:dolares|udis|moneda|extranjera))\b"
# Federal paper in UDI has a face of 100, and bonds in dollars or euros one of 100 or 1,000. No such bond
# trades at these prices in its own currency, and all do in pesos.
_PESO_PRICES = {"UDI": ((250, 2000),), "USD": ((1500, 3000), (12_000, 30_000))}
_PESO_PRICES["EUR"] = _PESO_PRICES["USD"]
_OWN_PRICE = (50, 160)
# Pesos to a unit, widely enough for any year, and apart from a unit of 100 or 1,000.
_EXCHANGE_RATES = (2, 40)
_BONDS = ("government", "bank", "corporate")


def says_pesos(words: str) -> bool:
    return bool(re.search(_PESOS, spoken(words)))


def says_original(words: str) -> bool:
    return bool(re.search(_ORIGINAL, spoken(words)))


def valued(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    """With `value`, from titles times price where it is blank, and with `value_in` where it is in pesos."""
    blank = pd.Series(np.nan, rows.index)
    product = rows.get("quantity", blank).astype(float) * rows.get("price", blank).astype(float)
    derived = rows["value"].isna() & product.notna()
    rows["value"] = rows["value"].fillna(product)
    heading = table.header.heading("price")
    clean = re.search("limpio|clean", spoken(heading)) and "price" not in table.job.rule.columns
    if clean and (derived & rows["asset_class"].isin(_BONDS)).any():
        table.job.report(CLEAN_PRICE, table.sheet.name, heading=heading)
    if "currency" not in rows or "value_in" in rows:
        return rows
    foreign = rows[(rows["currency"].fillna("MXN") != "MXN") & (rows["value"] > 0) & rows["fault"].isna()]
    if foreign.empty:
        return rows
    said, shown = _said(table), _shown(foreign, product[foreign.index], says_pesos(heading))
    told, reason = said or shown, None
    if len(said | shown) > 1:
        reason = _DISAGREE
    elif not told and derived[foreign.index].any():
        reason = _UNSAID
    elif not told and _adds_currencies(table, rows):
        reason = _ADDED
    if reason:
        where, currencies = cell(table.sheet.name, foreign["row"].iloc[0]), sorted(set(foreign["currency"]))
        table.job.report(VALUES_IN_DOUBT, where, currencies=", ".join(currencies), reason=reason)
    elif "pesos" in told:
        table.job.report(VALUES_IN_PESOS, table.sheet.name, reason=_SAID if said else _PRICED)
    return rows.assign(value_in="pesos") if "pesos" in told else rows


def _said(table: LongTable) -> set[str]:
    """The column's own heading prevails over the notes around the table."""
    if "currency" in table.job.rule.values:
        return set()
    heading = table.header.heading("value") or table.header.heading("price")
    if says_pesos(heading):
        return {"pesos"}
    if says_original(heading) or currencies_in([heading]):
        return {"currency"}
    said = set()
    for note in table.notes:
        words = spoken(note)
        converted = re.search(_CONVERTED, words)
        pesos = converted or (
            currencies_in([note]) == {"MXN"} and not re.search(r"tipo de cambio|pesos por", words)
        )
        said |= {"pesos"} if pesos else set()
        if (pesos and re.search(_EXCEPT, words)) or (
            (says_original(note) or currencies_in([note]) - {"MXN"}) and not converted
        ):
            said.add("currency")
    return said


def _shown(foreign: pd.DataFrame, product: "pd.Series[float]", priced_in_pesos: bool) -> set[str]:
    """What the prices show: a value that is titles times price times an exchange rate is in pesos, and so is
    one that is titles times a price in pesos."""
    if "price" not in foreign:
        return set()
    ratio, price = foreign["value"] / product, foreign["price"]
    bonds = ratio.between(0.9, 1.1) & foreign["asset_class"].isin(_BONDS)
    pesos = ratio.between(*_EXCHANGE_RATES) | (ratio.between(0.9, 1.1) & priced_in_pesos)
    for currency, ranges in _PESO_PRICES.items():
        for least, most in ranges:
            pesos |= bonds & (foreign["currency"] == currency) & price.between(least, most)
    # A private bond that has repaid most of its face may be worth 100 pesos.
    own = bonds & (foreign["asset_class"] == "government") & price.between(*_OWN_PRICE)
    return {name for name, rows in (("pesos", pesos), ("currency", own)) if rows.any()}


def _adds_currencies(table: LongTable, rows: pd.DataFrame) -> bool:
    whole = rows["value"].sum()
    return rows["currency"].fillna("MXN").nunique() > 1 and any(
        total["sheet"] == table.sheet.name and abs(total["printed"] - whole) <= total["rounding"]
        for total in table.job.totals
    )
