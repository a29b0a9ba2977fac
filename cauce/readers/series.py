"""Market series side by side under a column of dates, as Banxico's SIE exports them."""

import re
from dataclasses import replace

import pandas as pd

from cauce.core.findings import error, warning
from cauce.readers.headings import Header, forms
from cauce.readers.job import Job
from cauce.readers.long_tables import LongTable
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.wide_tables import across
from cauce.readers.words import plain, spoken, vocabulary

_AVERAGE_FIX, _DAILY_FIX = "SF17908", "SF43718"
_YIELDS = ("cetes28", "cetes364", "usd30")
_AROUND_A_CURRENCY = re.compile(
    r"\b(?:tipo (?:de )?cambio|t ?c|fix|valor|precio|cierre|pesos?|por|en|mxn|m n|banxico)\b"
)
# CETES reached 160% in 1988, but never for as long as half a file.
_LARGEST_YIELD = 1.0

AVERAGE_RATE = warning(
    "average_exchange_rate",
    "The series usd is SF17908, the month's average FIX rate, and not the rate at its close. To value at the "
    "closing rate, export SF43718 instead.",
    "La serie usd es SF17908, el promedio mensual del tipo FIX, y no el del cierre. Para valuar al tipo de "
    "cierre, exporte SF43718 en su lugar.",
)
YIELD_IN_PERCENT = error(
    "yield_in_percent",
    "The yield {series} is typically {value:g}, which is over 100%. Write it as 8.5% or 0.085, or set "
    "percent = {{ value = true }} under [[files]] in cauce.toml. Its rows are left out.",
    "La tasa {series} vale típicamente {value:g}, más de 100%. Escríbala como 8.5% o 0.085, o fije "
    "percent = {{ value = true }} en [[files]] de cauce.toml. Sus renglones quedan fuera.",
)


def series_named(heading: str) -> str | None:
    """The currency is looked for first: `Tipo de cambio` alone is the dollar's, but not `Tipo de cambio UDIS`.

    >>> [series_named(one) for one in ("Tipo de cambio FIX", "T.C. euro", "Valor de la UDI", "Dólar canadiense")]
    ['usd', 'eur', 'udi', 'cad']
    """
    ways = (plain(_AROUND_A_CURRENCY.sub(" ", spoken(heading))), *forms(heading))
    return next((vocabulary("series")[way] for way in ways if way in vocabulary("series")), None)


def completed(job: Job, header: Header) -> Header:
    """Beside a column of currencies, `Tipo de cambio` heads the values and is no series itself."""
    rates = [n for n, heading in enumerate(header.headings) if series_named(heading) == "usd"]
    if header.missing == ["value"] and "series" in header.columns and len(rates) == 1:
        return replace(header, columns=header.columns | {"value": rates[0]}, missing=[])
    return header


def columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    if header is None or "date" not in header.columns:
        return []

    def name(heading: str) -> str:
        if heading == _AVERAGE_FIX and _DAILY_FIX in header.headings:
            return f"{heading}_average"
        return job.rule.names.get(heading) or series_named(heading) or heading

    return [_with_metadata(one) for one in across(job, header, "series", "value", name)]


def _with_metadata(header: Header) -> Header:
    if not re.fullmatch(r"S[A-Z]\d+", header.heading("value")):
        return header
    percent = {"value": "porcent" in _about(header, "unidad", "cifra") or "percent" in _about(header, "unit")}
    settings: dict[str, object] = {
        "dates": header.rule.dates or "day_first",
        "percent": percent | header.rule.percent,
    }
    if header.sheet.delimiter == ",":
        settings["decimal"] = header.rule.decimal or "."
    return replace(header, rule=header.rule.model_copy(update=settings))


def _about(header: Header, *labels: str) -> str:
    """What the rows above the header say of this column."""
    rows, column = (header.sheet.texts(row) for row in range(header.row)), header.columns["value"]
    return " ".join(
        spoken(row[column])
        for row in rows
        if len(row) > column and plain(row[header.columns["date"]]) in labels
    )


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    job, header = table.job, table.header
    if header.wide:
        # A period's value is dated on its first day, but is known only on its last.
        period = _about(header, "periodicidad", "frequency")
        months = {"mensual": 1, "monthly": 1, "trimestral": 3, "quarterly": 3, "anual": 12, "annual": 12}
        if period in months:
            first = rows["date"].dt.day == 1
            rows["date"] = rows["date"].mask(first, rows["date"] + pd.offsets.MonthEnd(months[period]))
        if header.heading("value") == _AVERAGE_FIX and header.constants["series"] == "usd":
            job.report(AVERAGE_RATE, table.sheet.name)
        if "pesos por" in _about(header, "unidad"):
            # The SIE prints 0 for the months before an exchange rate existed.
            rows = rows[rows["value"] != 0].copy()
    for name in _YIELDS:
        chosen = (rows["series"] == name) & rows["fault"].isna()
        if chosen.any() and (typical := rows.loc[chosen, "value"].median()) > _LARGEST_YIELD:
            rows.loc[chosen, "fault"] = job.report(
                YIELD_IN_PERCENT, table.sheet.name, series=name, value=typical
            )
    return rows


SHAPE = Shape("series", completed=completed, wide=columns, tidied=tidied)
