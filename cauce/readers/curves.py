"""Yield curves as vendors print them, stored as annual effective rates by terms in years."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pyarrow as pa

from cauce.core.findings import Phrase, doubt, info
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.layouts import data_file
from cauce.readers.long_tables import LongTable
from cauce.readers.quotes import Quote, compoundings_in, day_basis_in, in_percent, says_percent
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Cells, Sheet
from cauce.readers.wide_tables import across
from cauce.readers.words import clean, plain, spoken

TERMS_IN_DAYS = info(
    "terms_in_days",
    "The terms run to {longest:g}, so they are read as days.",
    "Los plazos llegan a {longest:g}, así que se leen en días.",
)
TERMS_IN_DOUBT = doubt(
    "curve_terms_in_doubt",
    "The terms run to {longest:g} and were read as {unit}, but nothing gives their unit. Set terms = "
    '"days", "months" or "years" under [[files]] in cauce.toml.',
    "Los plazos llegan a {longest:g} y se leyeron en {unit}, pero nada da su unidad. Fije terms = "
    '"days", "months" o "years" en [[files]] de cauce.toml.',
)
QUOTE_IN_DOUBT = doubt(
    "curve_quote_in_doubt",
    "The rates were read as annual effective ones, but {reason}. Under [[files]] in cauce.toml, set "
    'compounding = "simple" (on actual/360), "continuous" or "effective".',
    "Las tasas se leyeron como efectivas anuales, pero {reason}. En [[files]] de cauce.toml, fije "
    'compounding = "simple" (base act/360), "continuous" o "effective".',
)
PERCENT_IN_DOUBT = doubt(
    "curve_percent_in_doubt",
    "Some curves are in per cent, and that of {currency} was read as decimals. Set percent = {{ rate = true }} "
    "under [[files]] in cauce.toml, or write its rates with a % sign.",
    "Algunas curvas están en por ciento, y la de {currency} se leyó en decimales. Fije percent = {{ rate = "
    "true }} en [[files]] de cauce.toml, o escriba sus tasas con el signo %.",
)
_USUALLY_SIMPLE = Phrase(
    "a curve by days is usually quoted at simple interest",
    "una curva por días suele cotizarse a interés simple",
)
_TWO_WAYS = Phrase("the titles name two conventions", "los títulos nombran dos convenciones")

_UNITS = {"days": "dias?|days?|dxv", "months": "mes|meses|months?", "years": "anos?|years?"}
_IN_A_YEAR = {"days": 365, "months": 12, "years": 1}
_TERM = re.compile(
    r"(\d+(?:\.\d+)?) ?(a|años?|y|years?|m|mes|meses|months?|d|d[ií]as?|days?)?", re.IGNORECASE
)
_MONEY_MARKET_DAYS = {28, 91, 182, 364}
_MOST_YEARS = 200
# Curves that bear a bank's credit risk, and so are read only if `names` asks for them.
_NOT_RISK_FREE = r"\b(?:tiie|libor|irs|swaps?|bancari[oa]|corporativ[oa]|sobretasa|spread)\b"


def _term(text: str) -> tuple[float, str | None] | None:
    """The number and, if it is written, the unit of `28`, `6M` or `2 años`."""
    if not (term := _TERM.fullmatch(text)):
        return None
    return float(term[1]), term[2] and {"m": "months", "d": "days"}.get(term[2][0].lower(), "years")


def _currency(job: Job, name: str) -> str | None:
    own = {plain(word): meaning for word, meaning in job.rule.names.items()}
    if plain(name) in own or re.search(_NOT_RISK_FREE, spoken(name)):
        return own.get(plain(name))
    words = re.sub(r"\breal 36[05]\b", "", spoken(name))
    names = data_file("words")["curve_names"]
    return next((code for code, ways in names.items() if re.search(rf"\b(?:{ways})\b", words)), None)


def completed(job: Job, header: Header) -> Header:
    """A single curve may have its convention in its heading, and its currency in a title or the file's name."""
    if not header.columns:
        return header
    rivals = [rival for rival in header.rivals if rival[0] not in ("currency", "term")]
    header = replace(header, rivals=rivals)
    free = {n: text for n, text in enumerate(header.headings) if text and n not in header.columns.values()}
    if "rate" in header.missing and "term" in header.columns and "rate" not in job.rule.columns:
        rates = [n for n, text in free.items() if re.match(r"tasa|rate|rendimiento|spot|valor", spoken(text))]
        if len(rates) == 1 and (
            "currency" in header.columns or not any(_currency(job, t) for t in free.values())
        ):
            missing = [name for name in header.missing if name != "rate"]
            header = replace(header, columns=header.columns | {"rate": rates[0]}, missing=missing)
    if "currency" in header.missing and ("rate" in header.columns or "term" not in header.columns):
        around = [*header.titles, header.sheet.name or "", PurePosixPath(job.name).stem]
        own = _currency(job, header.heading("rate"))
        said = {own} if own else {code for text in around if (code := _currency(job, text))}
        header = header.giving(currency=said.pop()) if len(said) == 1 else header
    return header


def curve_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    by_term = across(job, header, "term", "rate", lambda heading: (_term(heading) or [None])[0])
    return by_term or across(job, header, "currency", "rate", lambda heading: _currency(job, heading))


class _Terms(ColumnReader):
    """As written, since `28` may be days, months or years; a term with its own unit is put in the column's."""

    unit_said: str | None = None

    def read(self, cells: Cells) -> Values:
        read = super().read(cells)
        values, bad = np.array(read.values.to_numpy(zero_copy_only=False), float), read.bad.copy()
        terms = {int(position): _term(clean(cells[int(position)])) for position in np.flatnonzero(bad)}
        if not self.unit_said and np.isnan(values).all() and any(terms.values()):
            self.unit_said = "years"
        for position, term in terms.items():
            if term and term[1] and self.unit_said:
                values[position] = term[0] / _IN_A_YEAR[term[1]] * _IN_A_YEAR[self.unit_said]
                bad[position] = False
        return replace(read, values=pa.array(values, from_pandas=True), bad=bad)


class _Names(ColumnReader):
    def read(self, cells: Cells) -> Values:
        names = [_currency(self.job, text) or text for text in cells.as_text().fill_null("").to_pylist()]
        return super().read(Cells.of(names))


class CurveTable(LongTable):
    def __init__(self, job: Job, header: Header) -> None:
        if "rate" not in header.rule.percent and any(map(says_percent, header.titles)):
            percent = header.rule.percent | {"rate": True}
            header = replace(header, rule=header.rule.model_copy(update={"percent": percent}))
        super().__init__(job, header)

    def reader(self, name: str) -> ColumnReader:
        how, heading = (self.job, self.sheet, self.header.rule), self.header.heading(name)
        if name == "term":
            terms = _Terms(*how, replace(self.fields[name], name="tenor"), heading)
            terms.unit_said = _unit_said(self.header, heading)
            return terms
        return _Names(*how, self.fields[name], heading) if name == "currency" else super().reader(name)


def _unit_said(header: Header, heading: str) -> str | None:
    titles = spoken(" ".join(header.titles))
    return header.rule.terms or next(
        (
            unit
            for text, lead in ((spoken(heading), ""), (titles, "(?:plazos?|nodos?|terms?) (?:en |in )?"))
            for unit, ways in _UNITS.items()
            if re.search(rf"\b{lead}(?:{ways})\b", text)
        ),
        None,
    )


def _unit(table: LongTable, rows: pd.DataFrame) -> str:
    header, reader = table.header, table.readers.get("term")
    if isinstance(reader, _Terms):
        said, terms = reader.unit_said, set(rows["term"].dropna())
    else:
        said = (_term(header.heading("rate")) or (0, None))[1] or _unit_said(header, "")
        terms = {term[0] for term in map(_term, header.headings) if term and not term[1]}
    if said or not terms:
        return said or "years"
    unit, sure = _likely_unit(terms)
    if not sure and (unit == "days" or header.heading("term") != "term"):
        words = Phrase(unit, "días" if unit == "days" else "años")
        table.job.report(TERMS_IN_DOUBT, table.sheet.name, longest=max(terms), unit=words)
    elif unit == "days":
        table.job.report(TERMS_IN_DAYS, table.sheet.name, longest=max(terms))
    return unit


def _likely_unit(terms: set[float]) -> tuple[str, bool]:
    """The unit of bare terms, and whether it is the only likely one.

    >>> _likely_unit({28, 91, 182}), _likely_unit({1, 5, 30}), _likely_unit({1, 6, 12, 24, 60})
    (('days', True), ('years', True), ('years', False))
    """
    if any(term % 1 for term in terms) and max(terms) <= _MOST_YEARS:
        return "years", True
    every_one = len(terms) > max(terms) / 2
    if len(terms & _MONEY_MARKET_DAYS) > 1 and not every_one:
        return "days", True
    if sum(term > _MOST_YEARS for term in terms) > 1 or (max(terms) > _MOST_YEARS and min(terms) >= 28):
        return "days", max(terms) > 12 * 100
    # One term beyond any curve, among years, is a slip that the contract sets aside.
    long = {term for term in terms if term > 12}
    monthly = len(long) > 1 and all(term % 6 == 0 for term in long) and not terms & {5, 10}
    return "years", not monthly and not (min(terms) >= 28 and len(terms) > 1)


def _quote(table: LongTable, unit: str) -> Quote:
    header = table.header
    texts = [header.heading("rate"), " . ".join(table.notes)]
    stated = [basis for text in texts if (basis := day_basis_in(text))]
    basis = header.rule.day_basis or (stated[0] if stated else None)
    said = {header.rule.compounding} if header.rule.compounding else None
    ways = said or next(filter(None, map(compoundings_in, texts)), {"simple"} if basis == 360 else set())
    if len(ways) == 1:
        return Quote(ways.pop(), basis)
    # Under the dataset's own heading, a rate is what the manual says it is.
    if ways or (unit == "days" and header.heading("rate") != "rate"):
        table.job.report(QUOTE_IN_DOUBT, table.sheet.name, reason=_TWO_WAYS if ways else _USUALLY_SIMPLE)
    return Quote()


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    unit = _unit(table, rows)
    # A cell or a heading with its own % sign leaves no doubt.
    bare = "rate" not in table.header.rule.percent and not says_percent(table.header.heading("rate"))
    quote = pd.Series([_quote(table, unit)] * len(rows), rows.index, object)
    return rows.assign(term=rows["term"] / _IN_A_YEAR[unit], quote=quote, bare=bare)


def whole(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    """Per cent is told from a whole curve, which may lie across several columns."""
    decimals: dict[str, bool] = {}
    for (_, currency), curve in rows[rows["bare"]].groupby(["sheet", "currency"], dropna=False):
        rates = in_percent(job, None, str(currency), curve["rate"])
        decimals[str(currency)] = rates.equals(curve["rate"])
        rows.loc[curve.index, "rate"] = rates
    for currency in (
        code for code, as_written in decimals.items() if as_written and not all(decimals.values())
    ):
        job.report(PERCENT_IN_DOUBT, currency=currency)
    for quote in set(rows["quote"]):
        # A rate that the contract will refuse is shown to the user as it was written.
        alike = (rows["quote"] == quote) & rows["rate"].between(-0.5, 1)
        rows.loc[alike, "rate"] = quote.effective(
            *(rows.loc[alike, name].to_numpy(float) for name in ("rate", "term"))
        )
    return rows


SHAPE = Shape("curves", completed=completed, wide=curve_columns, table=CurveTable, tidied=tidied, whole=whole)
