"""Portfolios as custodians and price vendors print them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cauce.core.findings import Phrase, doubt
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.currencies import currencies_in
from cauce.readers.headings import Header
from cauce.readers.holding_values import says_original, says_pesos, valued
from cauce.readers.job import Job, cell
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.quotes import in_percent
from cauce.readers.ratings import RatedTable, texts, values_of, with_ratings
from cauce.readers.securities import class_in, class_of_name, class_of_type, days_to_reset, is_discount_paper
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Cells, Chunk, Mask, mask
from cauce.readers.words import TOTAL, is_total, plain, spellings, spoken

SEVERAL_DATES = doubt(
    "holdings_of_several_dates",
    "{holding} is listed under several values of '{heading}', and its rows were added as lots. If they are "
    'positions of different months, set columns = {{ as_of = "{heading}" }} under [[files]] in cauce.toml, and '
    'keep one day of each month. If they are purchases, set columns = {{ as_of = "" }}.',
    "{holding} aparece con varios valores de '{heading}', y sus renglones se sumaron como lotes. Si son "
    'posiciones de meses distintos, fije columns = {{ as_of = "{heading}" }} en [[files]] de cauce.toml y '
    'conserve un día de cada mes. Si son compras, fije columns = {{ as_of = "" }}.',
)
_DATING = r"fecha|date|dia|mes|month|periodo|period|cierre"
_IDENTITY = ("security_type", "issuer", "issue_series")
# A portfolio prints several of each, and the best known heading is the one meant.
_WITH_SPARES = ("holding", "asset_class", "issuer", "quantity", "price")
_MARKET_VALUE = r"mercado|razonable|valuacion|market|fair"
_DEAL = r"(?:tipo (?:de )?)?(?:operacion|posicion|tenencia|inversion)|modalidad|directo (?:o )?reporto"


def completed(job: Job, header: Header) -> Header:
    header = with_ratings(job, header)
    columns, headings = dict(header.columns), header.headings
    rivals = [(name, position) for name, position in header.rivals if name not in _WITH_SPARES]
    if "value" in columns:
        values = [columns["value"], *(position for name, position in rivals if name == "value")]
        values = [one for one in values if re.search(_MARKET_VALUE, spoken(headings[one]))] or values
        # Of a value in the instrument's currency and the same in pesos, the second needs no exchange rate.
        values = [one for one in values if says_pesos(headings[one])] or values
        values = [one for one in values if says_original(headings[one])] or values
        if len(values) == 1:
            columns["value"], rivals = values[0], [rival for rival in rivals if rival[0] != "value"]
    if (
        "asset_class" not in columns
        and "valuation" in columns
        and _lists_classes(header, columns["valuation"])
    ):
        columns["asset_class"] = columns.pop("valuation")
    derived = {
        "holding": bool(columns.keys() & {"issuer", "isin"}),
        "asset_class": bool(columns.keys() & {"asset_class", "security_type"}),
        "value": {"quantity", "price"} <= columns.keys(),
    }
    missing = [name for name in header.missing if not derived.get(name) or job.rule.columns.get(name)]
    if missing == ["asset_class"] and "holding" in columns and _lists_classes(header, columns["holding"]):
        missing = []
    return replace(header, columns=columns, rivals=rivals, missing=missing)


def _lists_classes(header: Header, position: int) -> bool:
    below = (header.sheet.texts(row) for row in range(len(header.sheet.rows))[header.row + 1 :][:20])
    return any(
        class_in(row[position]) or class_of_name(row[position]) for row in below if position < len(row)
    )


class _Label(ColumnReader):
    """Words that are understood later, with the rest of their row. Only a total is amiss here."""

    def read(self, cells: Cells) -> Values:
        read = super().read(cells)
        if self.field.name == "issuer":
            totals = np.array([is_total(text or "") for text in cells.text.to_pylist()], bool)
        else:
            totals = mask(pc.match_substring_regex(cells.text, TOTAL))
        return replace(read, bad=read.bad | totals)


class _Aside(ColumnReader):
    """A column that enters no figure, and so sets no row aside."""

    def read(self, cells: Cells) -> Values:
        read = super().read(cells)
        return replace(read, bad=np.zeros_like(read.bad))


class Portfolio(RatedTable):
    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        self.gives("holding", "asset_class", "value")
        self._classes = spellings(self.fields["asset_class"].choices or {})
        self._section = self.sheet.name if plain(self.sheet.name or "") in ("reporto", "reportos") else None
        self._dates = PositionDates(job, header)
        if "asset_class" not in self.readers and "security_type" in self.readers:
            # So that a row without it is looked at as a total or a note.
            self.fields["security_type"] = replace(self.fields["security_type"], required=True)

    def reader(self, name: str) -> ColumnReader:
        how = self.job, self.sheet, self.header.rule, replace(self.fields[name], choices=None)
        if name in ("asset_class", "security_type", "issuer"):
            return _Label(*how, self.header.heading(name))
        if name in ("quantity", "price") and "value" in self.header.columns:
            return _Aside(*how, self.header.heading(name))
        return super().reader(name)

    def check_currencies(self, batch: Batch) -> None:
        """Values in pesos are usual whatever the instrument's currency, and `valued` settles them."""
        heading = self.header.heading("value")
        if not says_pesos(heading) and currencies_in([heading, *self.notes]) != {"MXN"}:
            super().check_currencies(batch)

    def derive(self, batch: Batch) -> None:
        chunk, columns = batch.chunk, batch.columns
        count = len(chunk.rows)
        names, words, types, issuers, series, isins = (
            values_of(columns, name, count) for name in ("holding", "asset_class", *_IDENTITY, "isin")
        )
        sections, repos = self._sections(chunk, batch.data), self._repos(chunk)
        classes = [
            "repo" if repo or class_in(row[1] or "") == "repo" else self._class(*row)
            for repo, *row in zip(repos, words, sections, types, names, strict=True)
        ]
        at = self.header.columns
        column = next(at[name] for name in ("asset_class", "security_type", "holding", *at) if name in at)
        self.blame(batch, np.array([one is None for one in classes]), column, self._no_class)
        columns["asset_class"] = pa.array(classes, pa.string())
        keys = ("_".join(filter(None, parts)) for parts in zip(types, issuers, series, strict=True))
        columns["holding"] = pa.array(
            [
                name or (key if issue else isin or key) or None
                for name, key, issue, isin in zip(names, keys, series, isins, strict=True)
            ],
            pa.string(),
        )
        columns.setdefault("value", pa.nulls(count, pa.float64()))
        super().derive(batch)
        if self._dates.column is not None:
            held = (values_of(columns, name, count) for name in ("company", "holding", "as_of"))
            for wanted, *row in zip(
                batch.data, *held, texts(chunk, self._dates.column), chunk.rows, strict=True
            ):
                if wanted:
                    self._dates.watch(*row)

    def _class(
        self, words: str | None, section: str | None, kind: str | None, name: str | None
    ) -> str | None:
        caption = self._words.get(plain(words or section or ""), words or section or "")
        mapped = self._classes.get(plain(self._words.get(plain(kind or ""), "")))
        named = self._classes.get(plain(caption)) or class_in(caption)
        typed = mapped or class_of_type(kind) or class_in(kind or "")
        if named == "other" and plain(caption) not in self._classes:
            # A fund's type of security tells shares from debt.
            return typed if typed == "equity" else named
        return named or typed or class_in(caption, vague=True) or (None if words else class_of_name(name))

    def _no_class(self, _: str) -> Phrase:
        allowed = ", ".join(self.fields["asset_class"].choices or ())
        return Phrase(
            f"is not one of: {allowed} (map it with `names` under [[files]] in cauce.toml)",
            f"no es uno de: {allowed} (tradúzcalo con `names` en [[files]] de cauce.toml)",
        )

    def _sections(self, chunk: Chunk, data: Mask) -> list[str | None]:
        """The caption that each row stands under. A caption alone in its row is no holding."""
        alone = np.sum([cells.filled() for cells in chunk.columns], axis=0) == 1
        sections = []
        for position, is_alone in enumerate(alone):
            if is_alone:
                text = "".join(cells[position] for cells in chunk.columns)
                known = plain(text) in self._words or class_in(text) or class_in(text, vague=True)
                # Beside a column of classes, a lone name is a holding that lacks its values.
                lone = "asset_class" in self.readers and any(
                    chunk.columns[self.header.columns[name]][position]
                    for name in self.readers.keys() & {"holding", "issuer"}
                )
                self._section = text if known and not lone else None
                data[position] &= self._section is None
            sections.append(self._section)
        return sections

    def _repos(self, chunk: Chunk) -> Mask:
        """A column may say that the paper was taken in repo, and not bought outright."""
        repos = np.zeros(len(chunk.rows), bool)
        for position, heading in enumerate(self.header.headings):
            if re.fullmatch(_DEAL, spoken(heading)):
                repos |= [class_in(text) == "repo" for text in texts(chunk, position)]
            elif spoken(heading) in ("reporto", "en reporto", "repo"):
                repos |= [
                    spoken(text) in ("si", "s", "x", "1", "yes", "reporto") for text in texts(chunk, position)
                ]
        return repos


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    for name in ("rate", "coupon_rate"):
        if name in rows and name not in table.header.rule.percent:
            rows[name] = in_percent(table.job, table.sheet.name, table.header.heading(name), rows[name])
    # Cash or a building may have no key. Beside named holdings of its class, such a row is their subtotal.
    alone = ~rows["asset_class"].isin(rows.loc[rows["holding"].notna(), "asset_class"])
    keyless = alone & rows["asset_class"].isin(("cash", "property")) & ("holding" not in table.readers)
    rows["holding"] = rows["holding"].mask(keyless, rows["asset_class"])
    rows["backs_blank"] = rows["backs"].isna() if "backs" in rows else True
    return _as_repos(_with_terms_of_type(valued(table, rows)))


def _with_terms_of_type(rows: pd.DataFrame) -> pd.DataFrame:
    if "security_type" not in rows:
        return rows
    types, blank = rows["security_type"].fillna(""), pd.Series(np.nan, rows.index)
    coupons = blank.mask(types.map(is_discount_paper).astype(bool), 0.0)
    years = types.map(days_to_reset).astype(float).where(rows["asset_class"] == "government") / 365
    return rows.assign(
        coupon_rate=rows.get("coupon_rate", blank).fillna(coupons),
        duration=rows.get("duration", blank).fillna(years),
    )


def _as_repos(rows: pd.DataFrame) -> pd.DataFrame:
    """A repo is a short loan. The coupon, duration and indexation printed beside it are its collateral's."""
    repo = rows["asset_class"] == "repo"
    for name in {"coupon_rate", "duration", "indexed"} & set(rows.columns):
        rows[name] = rows[name].mask(repo)
    if "repo_maturity" in rows:
        ends = rows["repo_maturity"].where(repo)
        rows["maturity"] = ends.fillna(rows["maturity"]) if "maturity" in rows else ends
    if "value_in" in rows and "currency" in rows:
        rows.loc[repo & (rows["currency"] == "UDI") & (rows["value_in"] == "pesos"), "currency"] = "MXN"
    return rows


class PositionDates:
    """Watches the column that may date the position."""

    def __init__(self, job: Job, header: Header) -> None:
        self._job, self._header = job, header
        unread = (
            position
            for position, heading in enumerate(header.headings)
            if re.fullmatch(_DATING, spoken(heading)) and "as_of" not in job.rule.columns
        )
        self.column = header.columns.get("as_of", next(unread, None))
        self._dates: dict[tuple[object, ...], str] = {}

    def watch(self, company: str | None, holding: str | None, month: object, text: str, row: int) -> None:
        if (
            self.column is not None
            and text
            and self._dates.setdefault((company, holding, month), text) != text
        ):
            where = cell(self._header.sheet.name, row, self.column)
            self._job.report(
                SEVERAL_DATES, where, holding=holding, heading=self._header.headings[self.column]
            )
            self.column = None


SHAPE = Shape("holdings", completed=completed, table=Portfolio, tidied=tidied)
