"""The DuckDB file that holds every published revision. Connections are held briefly."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import duckdb

from cauce.catalog.home import Home
from cauce.catalog.tables import Table
from cauce.core.errors import CauceError
from cauce.sql.text import quoted, row_order
from cauce.warehouse import schema
from cauce.warehouse.connection import connect

if TYPE_CHECKING:
    import pandas as pd

# Rows only pass through, and DuckDB would otherwise keep every block that it writes or reads.
STREAMING = "SET preserve_insertion_order = false; SET memory_limit = '1GB'"
# Trying these on every column takes a fifth of the time of publishing, and makes the file no smaller.
_PLAIN = "SET disabled_compression_methods = 'fsst,alprd,chimp,patas'"


@dataclass(frozen=True)
class Revision:
    """A row of `valuations`. `published_at` is in UTC, and `settings` is JSON."""

    month: date
    revision: int
    published_at: datetime
    fingerprint: str
    is_latest: bool
    stale: bool
    closed: bool
    reason: str | None
    previous_revision: int | None
    code_version: str
    seed: int
    settings: str


@dataclass(frozen=True)
class Warehouse:
    home: Home
    wait_seconds: float = 60

    @contextmanager
    def reading(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """A read-only connection. A warehouse from an earlier release is brought up to date first."""
        if not self.home.warehouse.exists():
            raise CauceError(
                f"Nothing has been published in {self.home.root}. Value a month with `cauce run`.",
                f"Aún no hay nada publicado en {self.home.root}. Valúe un mes con `cauce run`.",
            )
        db = connect(self.home.warehouse, read_only=True, wait_seconds=self.wait_seconds)
        try:
            if self._known().get("current") is None and not schema.is_current(db):
                db.close()
                with self.transaction():
                    pass
                db = connect(self.home.warehouse, read_only=True, wait_seconds=self.wait_seconds)
            self._known()["current"] = True
            yield db
        finally:
            db.close()

    def revisions(self) -> list[Revision]:
        """Every revision, oldest month first."""
        if not self.home.warehouse.exists():
            return []
        if "revisions" not in (known := self._known()):
            with self.reading() as db:
                names = ", ".join(Revision.__dataclass_fields__)
                rows = db.sql(f"SELECT {names} FROM valuations ORDER BY month, revision").fetchall()
                known = self._known()
                known["revisions"] = [Revision(*row) for row in rows]
        return list(known["revisions"])

    def latest(self, month: date) -> Revision | None:
        return next((one for one in self.revisions() if one.month == month and one.is_latest), None)

    def revision(self, month: date, number: int | None = None) -> Revision:
        """The revision asked for, by default the latest, or an error that says what there is."""
        published = self.revisions()
        of_month = [one for one in published if one.month == month]
        if not of_month:
            months = ", ".join(dict.fromkeys(f"{one.month:%Y-%m}" for one in published))
            raise CauceError(
                f"{month:%Y-%m} has not been valued. Months published: {months or 'none'}.",
                f"{month:%Y-%m} no se ha valuado. Meses publicados: {months or 'ninguno'}.",
            )
        if number is not None and not 1 <= number <= len(of_month):
            raise CauceError(
                f"{month:%Y-%m} has no revision {number}; its latest is {len(of_month)}.",
                f"{month:%Y-%m} no tiene revisión {number}; la última es la {len(of_month)}.",
            )
        return of_month[-1 if number is None else number - 1]

    def read(self, table: Table, month: date, revision: int) -> "pd.DataFrame":
        """One revision's rows of a table, in key order."""
        from cauce.catalog.frames import as_frame  # pandas is slow to import, and queries do without it

        names = ", ".join(
            f"{quoted(schema.stored_name(c))} AS {quoted(c.name)}" for c in schema.stored_columns(table)
        )
        rows = f"SELECT * FROM history.{quoted(table.name)} WHERE month = ? AND revision = ?"
        order = row_order(table)
        with self.reading() as db:
            return as_frame(
                db.sql(f"FROM (SELECT {names} FROM ({rows})) ORDER BY {order}", params=[month, revision])
            )

    def publish(self, month: date, record: dict[str, object], source: Callable[[Table], str | None]) -> int:
        """Append a revision in one transaction. `source` gives the SQL of a table's rows, if it has any."""
        with self.transaction() as db:
            counted = db.execute("SELECT count(*) + 1 FROM history.revisions WHERE month = ?", [month])
            revision: int = counted.fetchall()[0][0]
            for table in schema.published_tables():
                if rows := source(table):
                    columns = schema.stored_columns(table)
                    names = ", ".join(f"{quoted(c.name)} AS {quoted(schema.stored_name(c))}" for c in columns)
                    db.execute(
                        f"INSERT INTO history.{quoted(table.name)} BY NAME "
                        f"SELECT ?::DATE AS month, ?::INTEGER AS revision, {names} FROM {rows}",
                        [month, revision],
                    )
            row = {"month": month, "revision": revision, "published_at": _now(), **record}
            values = ", ".join(f"${name} AS {name}" for name in row)
            db.execute(f"INSERT INTO history.revisions BY NAME SELECT {values}", row)
        return revision

    def close_month(self, revision: Revision) -> None:
        with self.transaction() as db:
            db.execute(
                "INSERT INTO history.closings SELECT $1, $2, $3 WHERE $1 NOT IN (SELECT month FROM history.closings)",
                [revision.month, revision.revision, _now()],
            )

    @contextmanager
    def transaction(self) -> Iterator[duckdb.DuckDBPyConnection]:
        if not self.home.warehouse.exists():
            self._create()
        db = connect(self.home.warehouse, read_only=False, wait_seconds=self.wait_seconds)
        try:
            db.execute(f"{STREAMING}; {_PLAIN}; BEGIN")
            schema.upgrade(db)
            yield db
            db.execute("COMMIT")
        finally:
            db.close()  # which rolls back whatever was not committed
            _about.cache_clear()

    def _known(self) -> dict[str, Any]:
        """What has been learnt of the file as it now is. A run would otherwise open it some twenty times."""
        path = self.home.warehouse
        if path.with_name(f"{path.name}.wal").exists():  # it is being written
            return {}
        return _about(path, (status := path.stat()).st_ino, status.st_size, status.st_ctime_ns)

    def _create(self) -> None:
        """Built aside and then renamed, so that a kill cannot leave a warehouse with half a header."""
        self.home.scratch.mkdir(exist_ok=True)
        new = self.home.scratch / "new.duckdb"
        for left_over in self.home.scratch.glob("new.duckdb*"):
            left_over.unlink()
        with connect(new, read_only=False, wait_seconds=0) as db:
            db.execute("BEGIN")
            schema.upgrade(db)
            db.execute("COMMIT; CHECKPOINT")
        new.replace(self.home.warehouse)


@lru_cache(maxsize=1)
def _about(*files: object) -> dict[str, Any]:
    return {}


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)
