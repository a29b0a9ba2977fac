"""Claims matrices as solvency reports print them (RSCF, section H): origins down, development across."""

import re
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.findings import warning
from cauce.readers import messages
from cauce.readers.columns import ColumnReader
from cauce.readers.currencies import stated_currency
from cauce.readers.developments import cut_short, period_by_shape, period_in, spread
from cauce.readers.headings import forms, given, known_headings, qualifier
from cauce.readers.increments import incremental
from cauce.readers.job import Job, cell
from cauce.readers.lines import line_in
from cauce.readers.long_tables import constant
from cauce.readers.matrix_blocks import Block, company_in
from cauce.readers.numbers import half_digit, rounded
from cauce.readers.origins import lengths_of, origin_code, origin_in, placed, starts_of
from cauce.readers.sheets import Cells, Sheet, column_letter, text_of
from cauce.readers.words import TOTAL, basis_in, measure_in, plain, says_cumulative, scale_in, spoken, unit_in

BELOW_DIAGONAL = warning(
    "below_diagonal",
    "Origin {origin} has an amount below the latest diagonal. It counts only in valuations after its own "
    "year; check that the row is not shifted.",
    "El origen {origin} tiene un monto debajo de la última diagonal. Solo cuenta en valuaciones "
    "posteriores a su año; revise que el renglón no esté recorrido.",
)
_DEFAULT_SHEET = re.compile(
    r"(?:hoja|sheet|tabla|table|datos|data|triangulo|triangle|matriz|h|brut[oa]|retenid[oa]|acumulad[oa]|incremental)?\d*"
)


class Matrix:
    """`notes` are the whole sheet's, and `above` is what was said of the matrix before."""

    def __init__(
        self,
        job: Job,
        sheet: Sheet,
        block: Block,
        notes: list[str],
        above: dict[str, Any],
        currency_notes: list[str],
    ) -> None:
        self.job, self.sheet, self.block = job, sheet, block
        self.fields = {field.name: field for field in job.dataset.fields}
        self.columns = self._columns()
        self.exposure = exposure = block.labels.get(self.columns.get("exposure", -1), "")
        self.total = next(
            (n for n, text in block.labels.items() if n > max(block.periods) and re.search(TOTAL, text)), None
        )
        self.said = self._said(exposure, currency_notes, above)
        unit = job.unit(sheet, [*notes, block.heading], job.rule.unit)
        self.exposure_unit = job.rule.unit or unit_in(exposure) or scale_in(qualifier(exposure)) or unit
        self.unit = 1.0 if self.said.get("measure") == "count" else unit
        self.cumulative = job.rule.cumulative
        if self.cumulative is None:
            self.cumulative = any(
                map(
                    says_cumulative,
                    [block.heading, *block.titles, sheet.name or "", *(n for n in notes if n[0] in "*(")],
                )
            )
        # One style for the whole matrix: its columns are too short to decide alone.
        self.figures = [
            self.columns.get("exposure", -1),
            *block.periods,
            *([] if self.total is None else [self.total]),
        ]
        self.cells = [[self._cell(row, column) for column in self.figures] for row in block.rows]
        self.reader = ColumnReader(job, sheet, job.rule, self.fields["amount"], block.heading or exposure)
        read = self.reader.read(Cells.of([one for row in self.cells for one in row]))
        shape = (len(block.rows), len(self.figures))
        self.values = read.values.to_numpy(zero_copy_only=False).reshape(shape)
        self.bad = read.bad.reshape(shape)
        self.marked = np.zeros(shape, bool) if read.marked is None else read.marked.reshape(shape)
        labels = [text_of(self._cell(row, block.origin_column)) for row in block.rows]
        self.origins = [origin_in(label) for label in labels]
        stated = {name: self.said[name] for name in ("origin_month", "origin_months") if name in self.said}
        codes = pd.DataFrame({"origin": pd.Series(map(origin_code, labels), dtype=float)}).assign(**stated)
        self.placed = placed(job, sheet.name, codes)
        self.starts, self.length = starts_of(self.placed).to_numpy(), int(lengths_of(self.placed).min())

    def _cell(self, row: int, column: int) -> Any:
        cells = self.sheet.rows[row]
        return cells[column] if 0 <= column < len(cells) else ""

    def _columns(self) -> dict[str, int]:
        known, columns = known_headings(self.job.dataset), {}
        own = {plain(str(heading)): name for name, heading in self.job.rule.columns.items()}
        for position, label in self.block.labels.items():
            name = own.get(plain(label)) or next(
                (known[form][1] for form in forms(label) if form in known), None
            )
            name = name or ("exposure" if basis_in(label) and position < min(self.block.periods) else None)
            free = name not in ("origin", "development", "amount") and position != self.block.origin_column
            if name and free and (name not in columns or plain(label) in own):
                columns[name] = position
        self._refuse_strays(columns)
        return columns

    def _refuse_strays(self, columns: dict[str, int]) -> None:
        """If a period's heading went unrecognised, its claims would be lost and the others' shifted."""
        block = self.block
        first, last = min(block.periods), max(block.periods)
        # Periods that start at 0 lack none before them, and a total or a reserve may follow the last.
        for column in range(first - (block.periods[first] != 0), last + 2):
            label = block.labels.get(column, "")
            if column in (*block.periods, *columns.values(), block.origin_column) or re.search(TOTAL, label):
                continue
            if (
                column > last
                and label
                and not re.search(r"(?i)\d|\+|posterior|m[aá]s\b|later|cola|tail", label)
            ):
                continue
            cells = (text_of(self._cell(row, column)) for row in block.rows)
            if not (column < first and basis_in(label)) and any(re.match(r"\W*\d", text) for text in cells):
                raise self.job.refuse(
                    self.sheet.name,
                    f"has figures in column {column_letter(column)} of the matrix in row {block.top + 1}, "
                    "under a heading that is no development period. Head it like the others, or 'Total', "
                    "or remove it.",
                    f"tiene cifras en la columna {column_letter(column)} de la matriz del renglón "
                    f"{block.top + 1}, bajo un encabezado que no es un periodo de desarrollo. Titúlela como las "
                    "demás o 'Total', o quítela.",
                )

    def _said(self, exposure: str, notes: list[str], above: dict[str, Any]) -> dict[str, Any]:
        job, block, tab = self.job, self.block, self.sheet.name or ""
        settings = {
            name: constant(job, self.sheet, job.rule, self.fields[name], value).as_py()
            for name, value in given(job.rule).items()
        }
        basis = settings.get("basis") or basis_in(exposure) or "premium"
        bonds = basis == "bonded_amount"
        own = {plain(word): line for word, line in job.rule.names.items()}
        line = (
            line_in(block.titles, bonds=bonds)
            or above.get("line")
            or own.get(plain(tab))
            or line_in([tab], bonds=bonds)
        )
        stem = PurePosixPath(job.name).stem
        line = line or ("bonds" if bonds else line_in([stem, *re.split(r"[_ -]", stem)][::-1], bonds=False))
        line = line or (None if _DEFAULT_SHEET.fullmatch(plain(tab)) else tab)
        named = company_in(block.titles)
        said = {
            "company": above["company"] if above.get("company") and not _is_surely_company(named) else named,
            "line": line and own.get(plain(line), line),
            "basis": basis,
            "measure": measure_in(block.heading) or measure_in(" ".join(block.titles)),
        }
        said = said | stated_currency(job, self.sheet.name, [*notes, qualifier(exposure)]) | settings
        for name in ("company", "line"):
            if not said[name] and name not in self.columns:
                raise job.refuse(
                    self.sheet.name,
                    f"has a matrix in row {block.top + 1} that names no {name}. Write it in a title above, "
                    f"as '{self.fields[name].aliases[0].capitalize()}: ...', or set `{name}` under "
                    "[[files]] in cauce.toml.",
                    f"tiene en el renglón {block.top + 1} una matriz sin {self.fields[name].aliases[0]}. "
                    f"Escríbalo en un título arriba, como '{self.fields[name].aliases[0].capitalize()}: ...', o "
                    f"fije `{name}` en [[files]] de cauce.toml.",
                )
        return {name: value for name, value in said.items() if value is not None}

    def exposures(self) -> dict[float, float]:
        """By each origin's first month."""
        return dict(zip(self.starts, self.values[:, 0] * self.exposure_unit, strict=True))

    def frame(self) -> pd.DataFrame:
        owners, spans = self._owners(), self.placed.drop(columns="origin")
        for name in spans:
            for (owner, _), value in zip(owners, spans[name], strict=True):
                owner[str(name)] = value
        latest: dict[tuple[Any, ...], int] = {}
        for start, (owner, _) in zip(np.nan_to_num(self.starts), owners, strict=True):
            key = (owner["company"], owner["line"])
            latest[key] = max(latest.get(key, 0), int(start))
        records = [
            record
            for index, (owner, fault) in enumerate(owners)
            for record in self._origin(index, owner, fault, latest[owner["company"], owner["line"]])
        ]
        numbers = ["origin", "development", "amount", "exposure", "fault"]
        rows = pd.DataFrame(records, columns=[*dict.fromkeys([*owners[0][0], *numbers]), "sheet", "row"])
        rows = rows.astype(dict.fromkeys(numbers, float))
        rows["amount"] = rounded(rows["amount"].to_numpy() * self.unit)
        rows["exposure"] = rounded(rows["exposure"].to_numpy() * self.exposure_unit)
        if (months := self._months) != 12 or self.length < 12:
            rows["period_months"] = months
        confirmed = self.job.rule.cumulative is not None
        around = [self.job.name, self.block.heading, *self.block.titles]
        rows = incremental(
            self.job, rows, cumulative=bool(self.cumulative), confirmed=confirmed, around=around
        )
        rows = spread(self.job, self.sheet.name, rows, age) if (age := self._first_age()) else rows
        return cut_short(self.job, self.sheet.name, self.block.titles, rows)

    def _first_age(self) -> int | None:
        """In months, if the columns are a year apart and not at years' ends: 6, 18, 30."""
        first, second, *_ = self.block.periods.values()
        return first if second - first == 12 and first < 12 else None

    @cached_property
    def _months(self) -> int:
        first = next(iter(self.block.periods.values()))
        if self._first_age():
            return 12
        if first in (3, 6, 12) or self.job.rule.development == "months":
            return first
        said = period_in([self.block.heading, *self.block.titles]) if first < 1900 else None
        if (said := self.said.get("period_months") or said) or first > 1900 or self.length == 12:
            return int(said or 12)
        amounts = self.values[:, 1 : len(self.block.periods) + 1]
        last = (np.nan_to_num(amounts) != 0).cumsum(axis=1).argmax(axis=1)
        return int(period_by_shape(self.placed.assign(development=last, amount=0.0)).max())

    def _owners(self) -> list[tuple[dict[str, Any], int | None]]:
        """For each row, the company, the line and whatever else it has a column for; and its fault."""
        owners = [{"company": None, "line": None} | self.said for _ in self.block.rows]
        faults: list[int | None] = [None] * len(owners)
        for name, column in self.columns.items():
            if name != "exposure":
                reader = ColumnReader(
                    self.job, self.sheet, self.job.rule, self.fields[name], self.block.labels[column]
                )
                read = reader.read(Cells.of([self._cell(row, column) for row in self.block.rows]))
                for index, value in enumerate(read.values.to_pylist()):
                    owners[index][name] = owners[index].get(name) if value is None else value
                    if read.bad[index] and faults[index] is None:
                        faults[index] = self._blame(index, column, reader)
        return list(zip(owners, faults, strict=True))

    def _blame(self, index: int, column: int, reader: ColumnReader | None) -> int:
        row = self.block.rows[index]
        text, heading = (
            text_of(self._cell(row, column)),
            self.block.labels.get(column, self.block.periods.get(column)),
        )
        reason = reader.reason(text) if reader else messages.NOT_A_YEAR
        return self.job.unreadable(cell(self.sheet.name, row + 1, column), str(heading or 0), text, reason)

    def _origin(
        self, index: int, owner: dict[str, Any], fault: int | None, latest: int
    ) -> list[dict[str, Any]]:
        origin, row, periods = (
            self.origins[index],
            self.block.rows[index] + 1,
            list(self.block.periods.values()),
        )
        exposure, amounts = self.values[index, 0], self.values[index, 1 : len(periods) + 1]
        unread = (self.bad | self.marked)[index, 1 : len(periods) + 1]
        common = owner | {"origin": origin, "exposure": exposure, "sheet": self.sheet.name, "row": row}
        about = {"company": owner["company"], "line": owner["line"], "origin": origin}
        if origin is None:
            return [common | {"fault": self._blame(index, self.block.origin_column, None)}]
        if self.bad[index, 0] and fault is None:
            fault = self._blame(index, self.figures[0], self.reader)
        # A printed form has a row for every year, even those before the business began.
        empty = not np.nan_to_num(exposure) and not np.nan_to_num(amounts).any()
        if empty and fault is None and np.nan_to_num(self.values[:, 0]).any():
            return []
        developments = np.array(periods) - origin if periods[0] > 1900 else np.arange(len(periods))
        stated = (np.nan_to_num(amounts) != 0) | self.bad[index, 1 : len(periods) + 1]
        # The latest origin ends the diagonal; with shorter development periods, it may be unfinished.
        observed = developments * self._months < latest - self.starts[index] + self._reached(latest)
        if (beyond := stated & ~observed).any():
            self.job.report(
                BELOW_DIAGONAL, cell(self.sheet.name, row, self.figures[1 + int(beyond.argmax())]), **about
            )
            observed[: np.flatnonzero(beyond)[-1] + 1] = True
        self._check_total(index, owner, amounts)
        records, last = [], 0.0
        unknown = self._unknown(index)
        for n in np.flatnonzero(observed & ((developments >= 0) | stated)).tolist():
            own = fault
            if unread[n] and fault is None and not unknown[n]:
                own = self._blame(index, self.figures[n + 1], self.reader)
            amount = amounts[n]
            if np.isnan(amount) and not (unread[n] or unknown[n]):
                # Any other blank is no claims: 0, or the same cumulative amount as before.
                amount = last if self.cumulative else 0.0
            records.append(common | {"development": developments[n], "amount": amount, "fault": own})
            last = last if np.isnan(amount) else amount
        return records

    def _unknown(self, index: int) -> Any:
        """The cells of a cumulative row that lack an amount and come before one: `n.d.`, a blank after claims
        began, or the blanks of two or more years in which no origin has anything, before records were kept."""
        cells = np.s_[index, 1 : len(self.block.periods) + 1]
        given = ~np.isnan(self.values[cells])
        if not self.cumulative:
            return np.zeros(len(given), bool)
        begun = np.cumsum(np.nan_to_num(self.values[cells]) != 0) > 0
        before_one = np.cumsum((np.nan_to_num(self.values[cells]) != 0)[::-1])[::-1] > 0
        unrecorded = self._years[index] < self._first_recorded
        return ~given & ~self.bad[cells] & before_one & (self.marked[cells] | begun | unrecorded)

    @cached_property
    def _years(self) -> Any:
        """Each cell's calendar year, or shorter period if the origins are."""
        periods, origins = np.array([*self.block.periods.values()]), self.starts[:, None] // self.length
        return (
            origins * 0 + periods
            if periods[0] > 1900
            else origins + np.arange(len(periods)) * self._months // self.length
        )

    @cached_property
    def _first_recorded(self) -> float:
        given = ~np.isnan(self.values[:, 1 : len(self.block.periods) + 1] + self._years)
        first = self._years[given].min(initial=np.inf)
        older = self.starts // self.length < first
        return float(first) if (older & (given & (self._years == first)).any(axis=1)).sum() > 1 else 0.0

    def _reached(self, latest: int) -> int:
        """The months of the latest origin that the matrix covers."""
        amounts = self.values[int((self.starts == latest).argmax()), 1 : len(self.block.periods) + 1]
        last = max(np.flatnonzero(np.nan_to_num(amounts)), default=0)
        return min(self.length, (int(last) + 1) * self._months)

    def _check_total(self, index: int, owner: dict[str, Any], amounts: Any) -> None:
        if self.total is None or self.cumulative or np.isnan(printed := self.values[index, -1]):
            return
        if (self.bad | self.marked)[index, 1:].any():
            return
        style = self.reader.decimal
        pairs = [
            (one, value)
            for one, value in zip(self.cells[index][1:], self.values[index, 1:], strict=True)
            if not np.isnan(value)
        ]
        digits = [half_digit(one, value, style.fixed or style.leading() or ".") for one, value in pairs]
        # A stored 12.0 was printed with as many decimals as the cells beside it.
        finest = min(digits[:-1] or digits)
        rounding = sum(
            d if isinstance(one, str) else min(d, finest) for d, (one, _) in zip(digits, pairs, strict=True)
        )
        self.job.totals.append(
            {
                "sheet": self.sheet.name,
                "location": cell(self.sheet.name, self.block.rows[index] + 1, self.total),
            }
            | {"company": owner["company"], "line": owner["line"], "year": self.origins[index]}
            | {
                "printed": printed * self.unit,
                "parts": float(np.nansum(amounts)) * self.unit,
                "rounding": rounding * self.unit,
            }
        )


def _is_surely_company(name: str | None) -> bool:
    """Above a later block, a mere caption must not replace the company of the sheet's title."""
    return bool(name) and bool(
        re.search(r"\bs a\b|seguros|aseguradora|afianzadora|fianzas", spoken(name or ""))
    )
