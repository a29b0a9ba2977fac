"""Columns that were not read, and perhaps should have been. The words are in `layouts/words/`."""

import difflib
import re
from typing import Any

import pyarrow.compute as pc

from cauce.catalog.datasets import Field
from cauce.core.findings import Phrase, Rule
from cauce.readers import messages
from cauce.readers.dates import read_date
from cauce.readers.headings import Header, in_a_currency, in_full, known_headings, qualifier
from cauce.readers.job import Job, cell
from cauce.readers.layouts import data_file
from cauce.readers.numbers import MISSING, looks_numeric
from cauce.readers.sheets import Cells, Chunk, Mask, mask
from cauce.readers.words import plain, spoken

_NOTHING = r"[0 ]*|no|n|(?:01 01 1900|1900 01 01)[0 ]*"
_COMPANY_CODE = re.compile(
    r"(?:clave|numero|rfc) (?:de )?(?:la )?(?:compania|empresa|institucion|aseguradora)"
)
# A column with more values than this holds no status or currency.
_MOST_WORDS = 60


class UnreadColumns:
    """Judges each by its heading and by all its cells: an empty one, or `% cedido` of 0, changes nothing."""

    def __init__(self, job: Job, header: Header, given: set[str]) -> None:
        self.job, self.header = job, header
        self.fields = {one.name: one for one in job.dataset.fields}
        self._rivals = [rival for rival in header.rivals if not self._outranked(*rival)]
        self._certificates = [
            at for name, at in header.rivals if name == "policy" and job.dataset.name == "life_policies"
        ]
        self._near: dict[int, str] = {}
        self._telling: dict[str, dict[str, str]] = {}
        self._open: set[int] = set()
        self._beside: dict[str, str] = {}
        if header.wide or header.layout:
            return
        taken = {*header.columns.values(), *(position for _, position in header.rivals)}
        telling = data_file("words")["telling"]
        own = telling.get(job.dataset.name, {})
        self._open = {
            position
            for position, heading in enumerate(header.headings)
            if position not in taken
            and (
                not self._is("harmless", heading)
                or any(_says(one.get("heading"), heading) for one in own.values() if "beside" in one)
            )
        }
        found = header.columns.keys() - job.rule.columns.keys()
        self._beside = {name: one["beside"] for name, one in own.items() if "beside" in one and name in found}
        self._wordy = set(range(len(header.headings))) - set(header.columns.values())
        known = {*given, *header.columns, *job.rule.columns}
        self._near = {
            n: name for n, name in misspelt(job, header).items() if n in self._open and name not in known
        }
        for name, signs in (telling["any"] | own).items():
            told = any(_says(signs.get("heading"), header.headings[n]) for n in header.columns.values())
            if name in self.fields and not told and not known & {name, *signs.get("unless", ())}:
                self._telling[name] = signs

    def leave(self, position: int) -> None:
        """The table makes its own use of this column."""
        self._open.discard(position)

    def _is(self, kind: str, heading: str) -> bool:
        words = data_file("words")[kind]
        return any(_says(one, heading) for one in (*words["any"], *words.get(self.job.dataset.name, ())))

    def _outranked(self, name: str, position: int) -> bool:
        """Whether it is plain which of two columns for one field is meant."""
        heading, other = self.header.heading(name), self.header.headings[position]
        if plain(heading) == plain(other):
            raise self.job.refuse(
                self.header.sheet.name,
                f"has two columns headed '{heading}'. Rename or remove the one not to be read.",
                f"tiene dos columnas tituladas '{heading}'. Cambie el nombre a la que no deba leerse, o quítela.",
            )
        field = self.fields[name]
        if self._is("harmless", other) and not self._is("harmless", heading):
            return True
        if field.type == "money" and qualifier(other) != qualifier(heading):
            # Beside the amount in the row's currency, the same one in pesos.
            return "currency" in self.header.columns and not in_a_currency(heading)
        usual = bool(field.aliases) and plain(heading) == plain(field.aliases[0])
        return not _bears(field) or (usual and (field.type == "text" or " " in field.aliases[0]))

    def watch(self, chunk: Chunk, data: Mask) -> None:
        if not data.any():
            return
        for name, position in list(self._rivals):
            read, other = chunk.columns[self.header.columns[name]], chunk.columns[position]
            if (data & other.filled() & mask(pc.not_equal(read.as_text(), other.as_text()))).any():
                self._rivals.remove((name, position))
                heading, rival = self.header.heading(name), self.header.headings[position]
                self._report(messages.RIVAL_COLUMNS, position, heading=heading, other=rival, column=name)
        for position in list(self._certificates):
            # Under one number, a group's lives would be taken for copies of one another.
            policy, other = (
                chunk.columns[at].as_text().filter(data) for at in (self.header.columns["policy"], position)
            )
            if len(pc.binary_join_element_wise(policy, other, "/").unique()) > len(policy.unique()):
                self._certificates.remove(position)
                heading, rival = self.header.heading("policy"), self.header.headings[position]
                self._report(messages.SEVERAL_CERTIFICATES, position, heading=heading, other=rival)
        for position in sorted(self._open):
            if not self._undecided(position, chunk.columns[position], data):
                self._open.remove(position)
        for position in sorted(self._wordy) if self._beside else ():
            self._compare(position, chunk, data)

    def _compare(self, position: int, chunk: Chunk, data: Mask) -> None:
        """`Estatus` may say *vigente* of a policy that the next column says is paid up."""
        words = chunk.columns[position].as_text().filter(data).unique()
        if len(words) > _MOST_WORDS:
            self._wordy.remove(position)
            return
        for name, pattern in list(self._beside.items()):
            short = [word for word in words.to_pylist() if len(word.split()) <= 2]
            if any(re.search(pattern, spoken(word)) for word in short):
                read = chunk.columns[self.header.columns[name]].as_text().filter(data).unique().to_pylist()
                # A column of codes may say the same without the words.
                if not any(re.search(rf"{pattern}|^\w{{1,4}}$", spoken(word)) for word in read):
                    del self._beside[name]
                    heading, other = self.header.heading(name), self.header.headings[position]
                    self._report(messages.RIVAL_COLUMNS, position, heading=heading, other=other, column=name)

    def _undecided(self, position: int, cells: Cells, data: Mask) -> bool:
        heading = self.header.headings[position]
        owners = "company" in self.header.constants and _COMPANY_CODE.fullmatch(in_full(heading))
        named = owners or position in self._near or self._is("bearing", heading)
        if not named and not self._telling:
            return False
        distinct = (cells.as_text() if data.all() else cells.as_text().filter(data)).unique()
        texts = [
            text.strip()
            for text in distinct[: 4 * _MOST_WORDS].to_pylist()
            if not re.match(MISSING, text.strip()) and spoken(text)
        ]
        if owners and len(texts) > 1:
            return self._report(messages.MISSPELT_IN_DOUBT, position, heading=heading, nearest="company")
        if texts and (name := self._near.get(position)) and _could_be(self.fields[name], texts):
            rule = messages.MISSPELT_IN_DOUBT if _bears(self.fields[name]) else messages.MISSPELT_COLUMN
            self._telling.pop(name, None)
            return self._report(rule, position, heading=heading, nearest=name)
        for name, signs in self._telling.items():
            usual = signs.get("usual", _NOTHING)
            headed = _says(signs.get("heading"), heading)
            if any(
                re.fullmatch(signs.get("cells", "(?!)"), word) or (headed and not re.fullmatch(usual, word))
                for word in map(spoken, texts)
            ):
                del self._telling[name]
                return self._report(messages.DEFAULT_IN_DOUBT, position, heading=heading, column=name)
        if self._is("bearing", heading) and any(not re.fullmatch(_NOTHING, spoken(one)) for one in texts):
            return self._report(messages.COLUMN_MAY_BEAR, position, heading=heading)
        return len(distinct) <= _MOST_WORDS

    def _report(self, rule: Rule, position: int, **fields: Any) -> bool:
        self.job.report(rule, cell(self.header.sheet.name, self.header.row + 1, position), **fields)
        return False


def _says(pattern: str | None, heading: str) -> bool:
    return bool(pattern and re.search(rf"\b(?:{pattern})\b", spoken(heading)))


def _bears(field: Field) -> bool:
    """On a figure. A number or a name only tells rows apart."""
    return (
        field.type != "text"
        or bool(field.choices)
        or field.name in ("company", "line", "currency")
        or field.name.endswith("_table")
    )


def _could_be(field: Field, texts: list[str]) -> bool:
    if field.type in ("date", "month"):
        return any(any(read_date(text, field.type == "month")[:2]) for text in texts)
    return field.type in ("text", "flag") or any(map(looks_numeric, texts))


def misspelt(job: Job, header: Header) -> dict[int, str]:
    """The unread columns whose heading is close to, or starts with, that of a field that the table lacks."""
    # Any two dates' headings are alike in their first word.
    absent = {
        spelling.removeprefix("fecha") or spelling: name
        for spelling, (_, name) in known_headings(job.dataset).items()
        if name not in header.columns and name not in job.rule.columns
    }
    near = {}
    for position, heading in enumerate(header.headings):
        word = plain(heading).removeprefix("fecha")
        if len(word) > 2 and position not in header.columns.values():
            close = difflib.get_close_matches(word, absent, 1, 0.82)
            close += [spelling for spelling in absent if len(spelling) > 5 and word.startswith(spelling)]
            if close:
                near[position] = absent[close[0]]
    return near


def lacking(job: Job, header: Header | None) -> Phrase:
    """Why no table was found, and what to do."""
    fields, dataset = {one.name: one for one in job.dataset.fields}, job.dataset.name
    en = "name the file's own heading in `columns` under [[files]] in cauce.toml"
    es = "indique el encabezado del archivo en `columns`, en [[files]] de cauce.toml"
    if header is None:
        wanted = ", ".join(_named(job, one) for one in fields.values() if one.required)
        return Phrase(
            f"has no header row with the columns of {dataset}: {wanted}. Add one, or {en}.",
            f"no tiene un renglón de encabezados con las columnas de {dataset}: {wanted}. Agréguelo o {es}.",
        )
    if dataset == "triangles" and "development" in header.missing:
        en = f"head a matrix's columns 0, 1, 2, ... to the right of its years, or {en}"
        es = f"titule las columnas de la matriz 0, 1, 2, ... a la derecha de sus años, o {es}"
    if dataset == "yearbooks" and "written_premium" in header.missing:
        en += ' (a title may name the measure too: `columns = { written_premium = "Prima directa" }`)'
        es += ' (también puede ser un título: `columns = { written_premium = "Prima directa" }`)'
    near = [
        (header.headings[at], name) for at, name in misspelt(job, header).items() if name in header.missing
    ]
    hints = "".join(f" Is '{heading}' meant to be {name}?" for heading, name in near)
    pistas = "".join(f" ¿Es '{heading}' la columna `{name}`?" for heading, name in near)
    wanted = ", ".join(_named(job, fields[name]) for name in header.missing)
    row, has = header.row + 1, ", ".join(filter(None, header.headings))[:300]
    return Phrase(
        f"lacks the required column {wanted}. Row {row} has: {has}.{hints} Add the column, or {en}; if it is the "
        "same in every row, give it there as `company`, `line` or in `values`.",
        f"no tiene la columna obligatoria {wanted}. El renglón {row} tiene: {has}.{pistas} Agregue la columna o "
        f"{es}; si su valor es el mismo en todos los renglones, délo ahí como `company`, `line` o en `values`.",
    )


def _named(job: Job, one: Field) -> str:
    other = job.rule.columns.get(one.name) or (one.aliases[0] if one.aliases else None)
    return f"'{one.name}'" + (f" ({other})" if other else "")
