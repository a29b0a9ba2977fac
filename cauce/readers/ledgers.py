"""Claims ledgers: the names of movements, and the ways of laying out their amounts."""

import json
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cauce.core.findings import Phrase, doubt, error
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.headings import Header, forms, qualifier
from cauce.readers.job import NO_FAULT, Job, cell
from cauce.readers.labels import UnreadableError, parse_labels
from cauce.readers.layouts import data_file
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.movement_words import KINDS, kind_of, refined, sign_in
from cauce.readers.numbers import looks_numeric
from cauce.readers.shapes import Shape
from cauce.readers.sheets import HEAD_ROWS, Cells, Mask, Sheet, decoded, mask
from cauce.readers.words import clean, is_total, plain, spoken, vocabulary

UNKNOWN_MOVEMENT = error(
    "unknown_movement",
    "'{word}' is not a movement that Cauce knows, so its {count:,} rows, which add up to {total:,.2f}, are "
    'left out. Say what it is in cauce.toml, under [[files]] with pattern = "claims/**": '
    'names = {{ {key} = "payment" }}, or in place of payment one of: {kinds}.',
    "'{word}' no es un movimiento que Cauce conozca, así que sus {count:,} renglones, que suman {total:,.2f}, "
    'quedan fuera. Diga qué es en cauce.toml, bajo [[files]] con pattern = "claims/**": '
    'names = {{ {key} = "payment" }}, o en lugar de `payment` uno de: {kinds}.',
)
SIGNED_TWICE = doubt(
    "ledger_signed_twice",
    "Rows with the same '{heading}' have amounts of both signs, and only that column's direction is taken. If "
    'the amounts\' own signs are right, set columns = {{ side = "" }} under [[files]] in cauce.toml.',
    "Hay renglones con el mismo '{heading}' e importes de ambos signos, y solo se toma el sentido de esa "
    'columna. Si valen los signos de los importes, ponga columns = {{ side = "" }} bajo [[files]] en cauce.toml.',
)
UNKNOWN_COLUMN = doubt(
    "unknown_movement_column",
    "The column '{word}' is not a movement that Cauce knows, and is not read. Say what it is under [[files]] in "
    'cauce.toml: names = {{ {key} = "payment" }}, with its own kind or "ignored".',
    "La columna '{word}' no es un movimiento que Cauce conozca, y no se lee. Diga qué es bajo [[files]] en "
    'cauce.toml: names = {{ {key} = "payment" }}, con su propio tipo o "ignored".',
)
_NO_MOVEMENT = (
    r"\b(?:saldo|pendiente|total|neto|incurrido|ocurrido|iva|cambio|tc|inciso|endoso|ano|mes|suma)\b"
)
_BOTH_SIDES = Phrase("is both a debit and a credit", "es a la vez cargo y abono")
_NO_SIDE = Phrase("does not say whether it is a debit or a credit", "no dice si es cargo o abono")
_FOLDED = ("debit", "credit", "side", "concept")
# Enough to name every word of a real system, and to stop at a column that holds something else.
_WORDS_NAMED = 50


def _signed(word: str) -> str:
    return plain(word) + sign_in(word)


def _first_cells(header: Header, column: int) -> list[str]:
    below = range(header.row + 1, len(header.sheet.rows))[:HEAD_ROWS]
    return [text for row in below for text in header.sheet.texts(row)[column : column + 1] if text]


def _meaning(job: Job, word: str) -> str | None:
    own = {_signed(name): meaning for name, meaning in job.rule.names.items()}
    return kind_of(own.get(_signed(word), word))


class _Words(ColumnReader):
    """The columns `kind` and `side`. `sample` is the column's first cells, in capitals."""

    sample: frozenset[str] = frozenset()

    def read(self, cells: Cells) -> Values:
        values, bad, total = parse_labels(cells, self.field, self._word)
        return Values(values, bad, total=total)

    def _word(self, text: str) -> str | None:
        if not (word := clean(text)):
            return None
        meaning = _meaning(self.job, word) if self.field.name == "kind" else self._side(word)
        if meaning is None:
            raise UnreadableError
        return meaning

    def _side(self, word: str) -> str | None:
        word = self.rule.names.get(word, word)
        short = {"+": "debit", "1": "debit", "-": "credit", "-1": "credit", "D": "debit"}
        # C is cargo beside A, and crédito beside D.
        short["C"] = "credit" if "D" in self.sample else "debit"
        return short.get(word.upper()) or vocabulary("ledger_sides").get(plain(word))


class LedgerTable(LongTable):
    """Every layout leaves one `kind` and one `amount`. Which way each kind's amounts point is decided later,
    from the whole ledger."""

    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        self.names = list(dict.fromkeys([*(name for name in self.names if name not in _FOLDED), "amount"]))
        self._unknown = job.unknown_words
        self._signs: set[tuple[bool, bool]] = set()

    def reader(self, name: str) -> ColumnReader:
        if name not in ("kind", "side"):
            return super().reader(name)
        words = _Words(self.job, self.sheet, self.header.rule, self.fields[name], self.header.heading(name))
        words.sample = frozenset(map(str.upper, _first_cells(self.header, self.header.columns[name])))
        return words

    def blame(self, batch: Batch, bad: Mask, column: int, reason: Phrase | Callable[[str], Phrase]) -> None:
        """Unknown movements wait for `derive`, which has their amounts."""
        if "kind" not in self.readers or reason != self.readers["kind"].reason:
            super().blame(batch, bad, column, reason)

    def derive(self, batch: Batch) -> None:
        columns = batch.columns
        amounts = self._amounts(batch)
        if self.header.wide:
            batch.data &= (amounts != 0) | (batch.faults != NO_FAULT)
        if (blank := np.isnan(amounts)).any():
            # A claim is closed or reopened with no amount.
            marks = mask(pc.is_in(decoded(columns["kind"]), pa.array(["closing", "reopening", "ignored"])))
            amounts = np.where(blank & marks, 0, amounts)
        columns["amount"] = pa.array(amounts, from_pandas=True)
        if "kind" in self.readers and columns["kind"].null_count:
            self._name_unknown(batch, batch.data & mask(columns["kind"].is_null()), amounts)
        if "concept" in columns:
            columns["kind"] = _with_concepts(columns["kind"], columns["concept"])

    def _amounts(self, batch: Batch) -> NDArray[np.float64]:
        columns, data = batch.columns, batch.data

        def numbers(name: str) -> NDArray[np.float64]:
            values = columns[name].to_numpy(zero_copy_only=False) if name in columns else None
            return np.full(len(data), np.nan) if values is None else np.asarray(values, float)

        amounts, where = numbers("amount"), self.header.columns
        if "side" in where and columns["side"].null_count < len(data):
            sided, credit = (
                mask(columns["side"].is_valid()),
                mask(pc.equal(decoded(columns["side"]), "credit")),
            )
            moved = data & (np.abs(amounts) > 0)
            self.blame(batch, moved & ~sided, where["side"], _NO_SIDE)
            for side in (False, True):
                negative = amounts[moved & sided & (credit == side)] < 0
                self._signs |= {(side, sign) for sign in np.unique(negative).tolist()}
                if {(side, False), (side, True)} <= self._signs:
                    self.job.report(SIGNED_TWICE, self.sheet.name, heading=self.header.heading("side"))
            amounts = np.where(credit, -1, 1) * np.abs(amounts)
        if "debit" in where and "credit" in where:
            debit, credits = numbers("debit"), numbers("credit")
            twice = (np.abs(debit) > 0) & (debit == credits)
            self.blame(batch, twice, where["credit"], _BOTH_SIDES)
            # Some systems print their credits negative, and others write a reversal so.
            if self._credits_are_negative():
                credits = -credits
            net = np.nan_to_num(debit) - np.nan_to_num(credits)
            amounts = np.where(np.isnan(debit) & np.isnan(credits), amounts, net)
        return amounts

    def _credits_are_negative(self) -> bool:
        """Whether, in the table's first rows, just one of the two columns is written negative."""

        def negative(name: str) -> bool:
            cells = _first_cells(self.header, self.header.columns[name])
            signs = ["-" in text or "(" in text for text in cells if set(text) & set("123456789")]
            return 2 * sum(signs) > len(signs)

        return negative("debit") != negative("credit")

    def _name_unknown(self, batch: Batch, rows: Mask, amounts: NDArray[np.float64]) -> None:
        column, positions = self.header.columns["kind"], np.flatnonzero(rows)
        coded = batch.chunk.columns[column].take(positions).as_text().dictionary_encode()
        codes, others = coded.indices.to_numpy(), np.zeros(len(rows), bool)
        for code, text in enumerate(coded.dictionary.to_pylist()):
            if not (word := clean(text)):
                continue
            if _signed(word) not in self._unknown and len(self._unknown) == _WORDS_NAMED:
                others[positions[codes >= code]] = True
                break
            own = positions[codes == code]
            batch.faults[own] = self._tally(word, batch.chunk.rows[own], amounts[own])
        super().blame(batch, others, column, self.readers["kind"].reason)

    def _tally(self, word: str, rows: NDArray[np.int64], amounts: NDArray[np.float64]) -> int:
        """The word's one finding, brought up to date."""
        about = {"word": word, "key": json.dumps(word, ensure_ascii=False), "kinds": ", ".join(KINDS)}
        if (key := _signed(word)) not in self._unknown:
            where = cell(self.sheet.name, rows[0], self.header.columns["kind"])
            self._unknown[key] = self.job.report(UNKNOWN_MOVEMENT, where, count=0, total=0, **about), 0, 0.0
        position, count, total = self._unknown[key]
        count, total = count + len(rows), total + float(np.nansum(amounts))
        self._unknown[key] = position, count, total
        said = UNKNOWN_MOVEMENT.found(count=count, total=total, **about)  # type: ignore[arg-type]
        self.job.findings[position] = replace(self.job.findings[position], en=said.en, es=said.es)
        return position


def _with_concepts(kinds: pa.Array, concepts: pa.Array) -> pa.Array:
    joined = pc.binary_join_element_wise(decoded(kinds), decoded(concepts).fill_null(""), "|")
    coded = joined.dictionary_encode()
    meanings = [refined(*pair.split("|", 1)) for pair in coded.dictionary.to_pylist()]
    return pa.array(meanings, pa.string()).take(coded.indices)


def _completed(job: Job, header: Header) -> Header:
    if len(header.columns) < 2:
        return header
    columns = dict(header.columns)
    if not {"debit", "credit"} <= columns.keys():
        # Alone, a `cargo` may be somebody's post.
        columns = {name: at for name, at in columns.items() if name not in ("debit", "credit")}
    spelt = {
        form: at for at, heading in reversed(list(enumerate(header.headings))) for form in forms(heading)
    }
    for name, headings in data_file("words")["ledger_headings"].items():
        if name in {*columns, *header.constants, *job.rule.columns} or (
            name == "amount" and "debit" in columns
        ):
            continue
        taken = {at for other, at in columns.items() if (name, other) != ("kind", "concept")}
        free = [spelt[form] for form in map(plain, headings) if form in spelt and spelt[form] not in taken]
        if free:
            columns = {other: at for other, at in columns.items() if at != free[0]} | {name: free[0]}
    if not {"side", "debit"} & {*columns, *job.rule.columns} and _holds_sides(
        header, spelt.get("naturaleza")
    ):
        columns["side"] = spelt["naturaleza"]
    missing = [n for n in header.missing if n not in columns and not (n == "amount" and "debit" in columns)]
    rivals = [(name, at) for name, at in header.rivals if name in columns and name != "concept"]
    header = replace(header, columns=columns, missing=missing, rivals=rivals)
    named = header.sheet.name and "amount" not in missing and _meaning(job, header.sheet.name)
    return header.giving(kind=named)


def _holds_sides(header: Header, column: int | None) -> bool:
    """A `Naturaleza` may also be that of the loss."""
    if column is None:
        return False
    words = set(map(plain, _first_cells(header, column)))
    return bool(words) and words <= {*vocabulary("ledger_sides"), "c", "d", "", "1"}


def _holds_numbers(header: Header, column: int) -> bool:
    cells = _first_cells(header, column)
    return bool(cells) and all(map(looks_numeric, cells))


def _column_for_each_kind(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    if header is None or set(header.missing) != {"kind", "amount"}:
        return []
    kinds = {}
    for at, heading in enumerate(header.headings):
        if heading and at not in header.columns.values() and not is_total(heading):
            bare = spoken(heading).removesuffix(qualifier(heading))
            if kind := _meaning(job, heading) or _meaning(job, bare):
                kinds[at] = kind
    # An unknown heading among them may be a kind too, and leaving it out would be silent.
    for at, heading in enumerate(header.headings):
        unread = kinds and at > min(kinds) and at not in {*kinds, *header.columns.values()}
        if unread and _holds_numbers(header, at) and not re.search(_NO_MOVEMENT, spoken(heading)):
            where = cell(sheet.name, header.row + 1, at)
            job.report(UNKNOWN_COLUMN, where, word=heading, key=json.dumps(heading, ensure_ascii=False))
    return [
        replace(
            header,
            columns=header.columns | {"amount": at},
            constants=header.constants | {"kind": kind},
            missing=[],
            wide="amount",
        )
        for at, kind in kinds.items()
    ]


LEDGERS = Shape("claims", completed=_completed, wide=_column_for_each_kind, table=LedgerTable)
