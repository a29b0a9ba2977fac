"""A dataset's files as deliveries: what one sheet says of one company at one date."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal

import duckdb
import pyarrow as pa

from cauce.catalog.datasets import Dataset, Field
from cauce.core.months import month_end
from cauce.ingest.habits import habit_of
from cauce.ingest.parsed import Parsed
from cauce.readers.cut_offs import Stamp, closes, series_of
from cauce.sql.text import literal, parquet, quoted

Fate = Literal["used", "superseded", "not_yet_known", "refused"]


@dataclass(eq=False)
class Piece:
    """The rows of a delivery that share a fate. `scope` has their values in the survey's columns. They are
    dated from `first` to `latest`, and `known` of them by the month's end. From `until` on, a later
    delivery has replaced them."""

    scope: dict[str, Any]
    rows: int
    known: int
    first: date | None
    latest: date | None
    fate: Fate = "used"
    until: date | None = None


@dataclass(eq=False)
class Delivery:
    source: Parsed
    sheet: str | None
    company: str | None
    as_of: date | None
    stamp: Stamp
    pieces: list[Piece] = field(default_factory=list)
    kind: str | None = None
    """`snapshot` or `movements`, once that is known."""
    replaced_by: "Delivery | None" = None

    @property
    def file(self) -> str:
        return self.source.file.label

    @property
    def name(self) -> str:
        several = self.sheet and len(self.source.reading.stamps) > 1
        return f"{self.file} ({self.sheet})" if several else self.file

    @property
    def setting(self) -> str | None:
        return self.source.file.rule.delivery

    @cached_property
    def day(self) -> date | None:
        """The cut-off as it was given."""
        if self.as_of and self.stamp.dated_by != "settings":
            day = self.source.reading.days.get(self.as_of, self.as_of)
            return self.as_of if day.day == 1 else day  # a spreadsheet turns a typed month into its first day
        return self.stamp.cut_off

    @cached_property
    def cut_off(self) -> date | None:
        """A month's last working day stands for its end."""
        return month_end(self.day) if self.day and closes(self.day) else self.day

    @property
    def dated_by(self) -> str | None:
        return "column" if self.as_of and self.stamp.dated_by != "settings" else self.stamp.dated_by

    @cached_property
    def series(self) -> str:
        several = len(self.source.reading.stamps) > 1
        return series_of(self.source.file.path, self.sheet if several else None)

    @cached_property
    def lines(self) -> set[str | None]:
        return {piece.scope.get("line") for piece in self.pieces}

    @cached_property
    def first(self) -> date:
        return min((piece.first for piece in self.pieces if piece.first), default=date.min)

    @cached_property
    def latest(self) -> date:
        return max((piece.latest for piece in self.pieces if piece.latest), default=date.min)

    @property
    def rows(self) -> int:
        return sum(piece.rows for piece in self.pieces)

    @property
    def in_use(self) -> bool:
        return any(piece.fate == "used" for piece in self.pieces)

    def settle(self, fate: Fate, by: "Delivery | None" = None) -> None:
        for piece in self.pieces:
            piece.fate = fate
        self.replaced_by = self.replaced_by or by


class Delivered:
    """The parsed files of one dataset, and SQL for their rows."""

    def __init__(self, db: duckdb.DuckDBPyConnection, sources: Sequence[Parsed], month: date) -> None:
        self.db, self.sources, self.month = db, sources, month
        self.dataset: Dataset = sources[0].dataset
        self.habit = habit_of(self.dataset)
        self.present = {name for source in sources for name in source.columns}
        # `try`, because a date cannot be made from a year that the contract is about to refuse.
        self.known_on = f"try({self.dataset.known_on})::DATE" if self.dataset.known_on else "NULL::DATE"
        self.is_known = f"coalesce({self.known_on} <= DATE {literal(month)}, true)"

    @cached_property
    def scope(self) -> list[str]:
        """The columns on which a row's fate can depend."""
        dated = any(stamp.cut_off for source in self.sources for stamp in source.reading.stamps.values())
        several = len(self.sources) > 1 or len(self.sources[0].reading.stamps) > 1
        if self.habit.whole:
            finer: tuple[str, ...] = ("line",)
        elif "as_of" in self.present or (several and (dated or any(s.file.restored for s in self.sources))):
            finer = (*self.dataset.snapshot_by, *self.habit.by)
        else:
            finer = ()
        return [name for name in dict.fromkeys(("company", "as_of", *finer)) if name in self.dataset.names]

    @cached_property
    def surveyed(self) -> list[tuple[Parsed, str | None, Piece]]:
        """Each piece, with its file and sheet. Companies are as written."""
        by = ", ".join(map(quoted, self.scope))
        measures = f"count(*), count(*) FILTER ({self.is_known}), min({self.known_on}), max({self.known_on})"
        found = self.db.sql(
            f"SELECT source, sheet, {by}, {measures} FROM {self.rows(self.sources)} GROUP BY ALL ORDER BY ALL"
        )
        return [
            (self.sources[source], sheet, Piece(dict(zip(self.scope, row[:-4], strict=True)), *row[-4:]))
            for source, sheet, *row in found.fetchall()
        ]

    def deliveries(self, keys: Mapping[str, str]) -> list[Delivery]:
        grouped = defaultdict(list)
        for source, sheet, piece in self.surveyed:
            company = piece.scope.get("company")
            grouped[source, sheet, keys.get(company or "", company), piece.scope["as_of"]].append(
                replace(piece)
            )
        return [
            Delivery(source, sheet, company, as_of, self._stamp(source, sheet), pieces)
            for (source, sheet, company, as_of), pieces in grouped.items()
        ]

    def rows(self, sources: Sequence[Parsed]) -> str:
        """With every field, defaults filled in, and the position of each row's file as `source`."""
        present = {name for source in sources for name in source.columns}
        columns = ", ".join(f"{_value(one, present)} AS {quoted(one.name)}" for one in self.dataset.fields)
        positions = [self.sources.index(source) for source in sources]
        files = parquet([source.rows for source in sources], ", union_by_name = true")
        return (
            f"(SELECT {columns}, {positions}[file_index::BIGINT + 1] AS source, sheet::VARCHAR AS sheet, "
            f'"row"::BIGINT AS "row", fault FROM {files})'
        )

    def rows_of(self, delivery: Delivery, alias: str) -> str:
        """One delivery's rows. Users' text reaches the query as a table named after `alias`."""
        written = sorted({piece.scope.get("company") for piece in delivery.pieces}, key=str)
        which = {
            "company": pa.array(written, pa.string()),
            "sheet": pa.array([delivery.sheet] * len(written), pa.string()),
            "as_of": pa.array([delivery.as_of] * len(written), pa.date32()),
        }
        self.db.register(f"which_{alias}", pa.table(which))
        same = " AND ".join(f"r.{n} IS NOT DISTINCT FROM w.{n}" for n in which if n in (*self.scope, "sheet"))
        return f"(FROM {self.rows([delivery.source])} AS r SEMI JOIN which_{alias} AS w ON {same})"

    def _stamp(self, source: Parsed, sheet: str | None) -> Stamp:
        return Stamp() if self.habit.kind == "undated" else source.reading.stamps.get(sheet or "", Stamp())


def _value(one: Field, present: set[str]) -> str:
    value = f"{quoted(one.name) if one.name in present else 'NULL'}::{one.sql_type}"
    return value if one.default is None else f"coalesce({value}, {literal(one.default)}::{one.sql_type})"
