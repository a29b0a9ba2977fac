"""Trial balances as accounting systems print them."""

import re
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cauce.catalog.datasets.books import SECTIONS, TRIAL_BALANCE
from cauce.catalog.settings.files import FileRule
from cauce.readers.account_trees import settled
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.cut_offs import stamp
from cauce.readers.headings import Header, find_header, forms, given, known_headings, qualifier
from cauce.readers.job import Job
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.numbers import rounded
from cauce.readers.shapes import Shape
from cauce.readers.sheets import HEAD_ROWS, Cells, Sheet
from cauce.readers.titles import letterhead
from cauce.readers.words import plain, spellings, spoken

_DEBIT = r"(?:deudor(?:a|es)?|debe|cargos?|debitos?|debits?|dr)"
_CREDIT = r"(?:acreedor(?:a|es)?|haber|abonos?|creditos?|credits?|cr)"
_OPENING = r"inicial|anterior|opening|beginning"
_BALANCE = r"saldo|final|actual|balance|closing|ending"
_SUM = re.compile(r"(?:gran |sub ?)?total|sumas?\b|grand total|report total|$")
_FIGURES = ["amount", "opening", "debits", "credits"]


def is_trial_balance(job: Job, sheets: list[Sheet]) -> str | None:
    """For the folder of another dataset: a table of accounts and their balances."""
    trial = Job(TRIAL_BALANCE, job.name, job.rule)
    for sheet in sheets:
        own, header = find_header(job, sheet), find_header(trial, one_header(trial, sheet)[0])
        if own and {"item", "amount"} <= own.columns.keys() and not own.missing:
            return None
        if header and {"account", "amount"} <= header.columns.keys():
            return TRIAL_BALANCE.name
    return None


def one_header(job: Job, sheet: Sheet) -> list[Sheet]:
    """With a header of two rows, or one with `Deudor` and `Acreedor` twice, written as one plain row."""
    known = known_headings(TRIAL_BALANCE)

    def meaning(text: str) -> str | None:
        return next((known[form][1] for form in forms(text) if form in known), None) if text else None

    for row in range(min(len(sheet.rows), HEAD_ROWS)):
        lower, upper = sheet.texts(row), sheet.texts(row - 1) if row else []
        lower, upper = (cells + [""] * (max(len(lower), len(upper)) - len(cells)) for cells in (lower, upper))
        pairs = [
            n
            for n in range(len(lower) - 1)
            if re.fullmatch(_DEBIT, spoken(lower[n])) and re.fullmatch(_CREDIT, spoken(lower[n + 1]))
        ]
        if not pairs:
            continue
        stacked = "account" in map(meaning, upper) or any(
            re.match(rf"{_BALANCE}|movim", spoken(upper[n])) for n in pairs if n
        )
        upper = upper if stacked else [""] * len(lower)
        headings = [
            f"{above} {below}".strip() if meaning(f"{above} {below}") else below or above
            for above, below in zip(upper, lower, strict=True)
        ]
        balance_beside = any(re.search(_BALANCE, spoken(text)) for text in headings)
        for n in pairs:
            group = spoken(f"{upper[n]} {upper[n + 1]}")
            sides = not group and spoken(lower[n]).startswith("deudor")
            alone = not (group or balance_beside or spoken(lower[n]).startswith("cargo"))
            if re.search(_OPENING, group) or (sides and n == pairs[0] != pairs[-1]):
                words = ("Saldo inicial deudor", "Saldo inicial acreedor")
            elif re.search(_BALANCE, group) or (n == pairs[-1] and (sides or alone)):
                words = ("Saldo final deudor", "Saldo final acreedor")
            else:
                words = ("Cargos", "Abonos")
            headings[n : n + 2] = [f"{word} {qualifier(group)}".strip() for word in words]
        rows = _without_page_heads(sheet, row)
        rows[row - stacked : row + 1] = [*[[]] * stacked, headings]
        return [replace(sheet, rows=rows)]
    return [sheet]


def _without_page_heads(sheet: Sheet, header: int) -> list[Any]:
    """Each page repeats the titles and the headings, with another page number."""

    def bare(row: int) -> str:
        return re.sub(r"(?i)\b(hoja|p[aá]gina|page)\W*\d+", r"\1", " ".join(filter(None, sheet.texts(row))))

    head = set(map(bare, range(header + 1)))
    return [[] if n > header and bare(n) in head else row for n, row in enumerate(sheet.rows)]


def completed(job: Job, header: Header) -> Header:
    if "account" not in header.columns:
        return header
    columns, constants = dict(header.columns), dict(header.constants)
    dated = [n for n, text in enumerate(header.headings) if re.match(r"saldos? al? ", spoken(text))]
    if dated and "amount" not in columns:
        # `Saldo al 30/11/2018`, the movements, and `Saldo al 31/12/2018`.
        dated.sort(
            key=lambda n: stamp(FileRule(pattern="*"), [header.headings[n]], None, "").cut_off or date.min
        )
        columns |= {"amount": dated[-1]} | ({"opening": dated[0]} if dated[1:] else {})
    for position, heading in enumerate(header.headings):
        # `Tipo` is the section in some systems, and says in others whether an account has parts.
        if re.match(r"tipo|clase|(?:account)?type", plain(heading)):
            words = _words_below(header, position)
            if words and words <= spellings(SECTIONS).keys():
                columns.setdefault("section", position)
    month = stamp(header.rule, header.titles, header.sheet.name, job.name).month
    if (
        month
        and "month" in columns
        and _words_below(header, columns["month"]) <= {str(month.month), f"{month:%m}"}
    ):
        del columns["month"]
        constants.setdefault("month", month)
    if "company" in constants and "company" not in given(header.rule):
        # The system's name and the page's number may share the company's row.
        cells = [text for row in range(header.row) for text in header.sheet.texts(row)]
        named = letterhead([text for text in cells if text and text in str(constants["company"])])
        constants["company"] = named or constants["company"]
    missing = [name for name in header.missing if name not in columns]
    return replace(header, columns=columns, constants=constants, missing=missing)


def _words_below(header: Header, position: int) -> set[str]:
    below = map(header.sheet.texts, range(len(header.sheet.rows))[header.row + 1 :][:HEAD_ROWS])
    return {plain(row[position]) for row in below if position < len(row)} - {
        "",
        plain(header.headings[position]),
    }


class _Balances(ColumnReader):
    def read(self, cells: Cells) -> Values:
        """`1,200.00 CR` is a credit."""
        text = pc.replace_substring_regex(cells.text, r"(?i)^\s*(.*\d)\s*(?:cr|[ach])\s*$", r"-\1")
        text = pc.replace_substring_regex(text, r"(?i)(\d)\s*d[rb]?\s*$", r"\1")
        return super().read(Cells(text, cells.number))


class TrialBalance(LongTable):
    def __init__(self, job: Job, header: Header) -> None:
        self._credit_sides = {}
        for name in ("amount", "opening"):
            other = re.sub(_DEBIT, "", spoken(header.heading(name))).split()
            for position, heading in enumerate(header.headings):
                rest, credits = re.subn(rf"\b{_CREDIT}\b", "", spoken(heading))
                if other and credits and rest.split() == other:
                    self._credit_sides[name] = position
        # The credit side is read, so nothing is to be said of it as a column left unread.
        read = self._credit_sides.values()
        super().__init__(
            job, replace(header, headings=["" if n in read else one for n, one in enumerate(header.headings)])
        )
        self.header = header
        # A blank balance is 0, and does not make `Pérdida total` a row of totals.
        self.fields["amount"] = replace(self.fields["amount"], required=False)

    def reader(self, name: str) -> ColumnReader:
        if name not in ("amount", "opening"):
            return super().reader(name)
        return _Balances(self.job, self.sheet, self.header.rule, self.fields[name], self.header.heading(name))

    def derive(self, batch: Batch) -> None:
        for name, position in self._credit_sides.items():
            reader = self.readers[name]
            credit = reader.read(batch.chunk.columns[position])
            self.blame(batch, credit.bad, position, reader.reason)
            debits, credits = (one.fill_null(0.0).to_numpy() for one in (batch.columns[name], credit.values))
            batch.columns[name] = pa.array(rounded(debits - credits * self._unit_of(name)))


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    """Without the sums and captions, and with an account that is split by cost centre or currency added up."""
    rows = rows.reindex(columns=list(dict.fromkeys([*rows.columns, *TRIAL_BALANCE.names[:-4]])))
    rows = rows.astype(dict.fromkeys(["account", "name", "nature", "line", "section", "parent"], object))
    joined = rows["account"].fillna("").astype(str).str.extract(r"^(\d[\d.-]*)\s+(?:- )?([^\W\d].*)$")
    rows["account"], rows["name"] = joined[0].fillna(rows["account"]), rows["name"].fillna(joined[1])
    label = rows["account"].fillna(rows["name"]).fillna("").map(spoken).astype(str)
    coded = rows["account"].fillna("").astype(str).str.contains(r"^\S*\d")
    blank = ~rows[_FIGURES].fillna(0).astype(bool).any(axis=1) & rows["fault"].isna()
    rows = rows[coded | ~(label.str.match(_SUM) | blank)].copy()
    rows["amount"] = rows["amount"].mask(rows["amount"].isna() & rows["fault"].isna(), 0.0)
    if table.sheet.stream or rows.empty:
        return rows
    # Another year's or another ledger's balance is no part of this one.
    apart = rf"\b(?:ejercicio|ano|year|fecha|date|libro|ledger|version|{_CREDIT})\b"
    read = {n for n, text in enumerate(table.header.headings) if re.search(apart, spoken(text))}
    read.update(table.header.columns.values())
    rest = rows["row"].map(
        lambda row: str([text for n, text in enumerate(table.sheet.texts(int(row) - 1)) if n not in read])
    )
    group = rows.groupby(list(TRIAL_BALANCE.key), dropna=False).ngroup()
    split = rest.groupby(group).transform("nunique") == group.groupby(group).transform("size")
    split &= rows["fault"].groupby(group).transform("count").eq(0) & rows["account"].notna()
    rows.loc[split, _FIGURES] = rows[_FIGURES].groupby(group).transform("sum", min_count=1)[split]
    return rows[~(split & group.duplicated())]


def whole(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    books = rows[rows["account"].notna()].groupby(["company", "month"], dropna=False)
    parts = [settled(one, job.rule.names) for _, one in books]
    return pd.concat([*parts, rows[rows["account"].isna()]]).sort_index()


SHAPE = Shape(
    TRIAL_BALANCE.name, tables=one_header, completed=completed, table=TrialBalance, tidied=tidied, whole=whole
)
