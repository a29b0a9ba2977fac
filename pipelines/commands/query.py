"""`cauce query`: read-only SQL on the warehouse."""

from collections.abc import Iterator
from typing import Any

import duckdb

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.warehouse import Warehouse
from pipelines.output import print_rows

_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)


def query(home: Home, sql: str) -> None:
    with Warehouse(home).reading() as db:
        try:
            statements = db.extract_statements(sql)
            # PIVOT is parsed as a temporary type and then a SELECT.
            reads = [one for one in statements if one.type != duckdb.StatementType.CREATE]
            if len(reads) != 1 or statements[-1].type not in _READING:
                raise CauceError(
                    "`cauce query` is read-only, and takes one SELECT statement.",
                    "`cauce query` solo consulta: admite una sola instrucción SELECT.",
                )
            result = db.execute(sql)
            print_rows([column[0] for column in result.description], _rows(result))
        except duckdb.Error as error:
            raise CauceError(
                f'{error}\nTo list the views: cauce query "SHOW TABLES"',
                f"No se pudo hacer la consulta. DuckDB responde: {error}\nPara ver las vistas que hay: cauce "
                'query "SHOW TABLES"',
            ) from None


def _rows(result: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    while rows := result.fetchmany(10_000):
        yield from rows
