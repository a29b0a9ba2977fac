"""The rows of one revision that a workbook may show."""

import difflib
from functools import cache, cached_property
from types import SimpleNamespace

import duckdb

from cauce.catalog.datasets import all_datasets
from cauce.catalog.tables import Table, all_tables
from cauce.core.errors import CauceError
from cauce.reports.privacy import Privacy
from cauce.reports.words import Words
from cauce.sql.text import quoted
from cauce.warehouse import Revision
from cauce.warehouse.schema import published_tables

Row = SimpleNamespace

_GIVE_RESULTS = ("reserves", "unvalued_reserves", "capital", "matrices", "pool_members", "loss_factors")


class Source:
    """With `only`, no row of another company is ever read."""

    def __init__(
        self, db: duckdb.DuckDBPyConnection, revision: Revision, words: Words, only: str | None
    ) -> None:
        self.db, self.revision, self.words, self.only = db, revision, words, only
        self.privacy = Privacy(db, only)
        self.hidden = cache(self.privacy.hidden)
        self._read: dict[str, list[Row]] = {}
        known = self._companies()
        if only is not None and only not in known:
            near = difflib.get_close_matches(only, known, n=20, cutoff=0) if len(known) > 20 else known
            raise CauceError(
                f"{revision.month:%Y-%m} has no results for '{only}'. "
                f"It has them for: {', '.join(near) or 'nobody'}."
            )
        self.companies = known if only is None else [only]

    def selection(self, name: str) -> tuple[str, list[object]]:
        """The FROM and WHERE of a table's rows, and their parameters."""
        text = f"FROM history.{quoted(name)} WHERE month = ? AND revision = ?"
        values: list[object] = [self.revision.month, self.revision.revision]
        if self.only is not None and "company" in all_tables()[name].names:
            return f"{text} AND (company IS NULL OR company = ?)", [*values, self.only]
        return text, values

    def rows(self, name: str) -> list[Row]:
        if name not in self._read:
            text, values = self.selection(name)
            self._read[name] = self.query(f"{text} ORDER BY {key_order(all_tables()[name])}", values)
        return self._read[name]

    def count(self, name: str) -> int:
        text, values = self.selection(name)
        return int(self.query(f"SELECT count(*) AS n {text}", values)[0].n)

    def query(self, text: str, values: list[object]) -> list[Row]:
        result = self.db.execute(text, values)
        names = [column[0] for column in result.description]
        return [Row(**dict(zip(names, row, strict=True))) for row in result.fetchall()]

    def text(self, text: str | None, *, path: bool = False) -> str | None:
        """Free text, without other companies' names."""
        return text and self.hidden(text, path=path)

    def sentence(self, text: str | None) -> str | None:
        """The actuary's own words. If they name another company they may give its figures, so all of them go."""
        return text if self.privacy.allows(text) else "[…]"

    def lacks(self, missing: str | None) -> str | None:
        return missing and self.text(self.words.lacks(missing))

    def concerns(self, line: str | None) -> bool:
        """Whether the market's figures for a line belong in this workbook."""
        return self.only is None or line is None or line in self._lines

    @cached_property
    def others_files(self) -> set[str]:
        """The input files that are not the market's, and that none of the company's results cites."""
        if self.only is None:
            return set()
        files = {row.file for row in self.rows("input_files") if not self._is_public(row)}
        for table in published_tables():
            if {"company", "file"} <= set(table.names):
                text, values = self.selection(table.name)
                files -= {
                    row.file
                    for row in self.query(f"SELECT DISTINCT file {text} AND company IS NOT NULL", values)
                }
        return files

    def _is_public(self, row: Row) -> bool:
        dataset = all_datasets().get(row.dataset)
        public = dataset is not None and ("company" not in dataset.names or row.dataset == "yearbooks")
        return public and self.privacy.allows(row.file, path=True)

    @cached_property
    def _lines(self) -> set[str]:
        own = [row for name in _GIVE_RESULTS for row in self.rows(name) if row.company]
        return {getattr(row, name, "") for row in own for name in ("line", "pool_line")}

    def _companies(self) -> list[str]:
        revision = "month = $1 AND revision = $2"
        asked = [f"SELECT company FROM history.{name} WHERE {revision}" for name in _GIVE_RESULTS]
        asked.append(
            f"SELECT company FROM history.findings WHERE {revision} "
            "AND severity = 'error' AND dataset IS DISTINCT FROM 'yearbooks'"
        )
        found = self.query(" UNION ".join(asked), [self.revision.month, self.revision.revision])
        return sorted(row.company for row in found if row.company is not None)


def key_order(table: Table) -> str:
    return ", ".join(f"{quoted(name)} NULLS FIRST" for name in table.key) or "ALL"
