"""Open the warehouse, waiting for whoever holds it."""

import logging
import re
import time
from pathlib import Path

import duckdb

from cauce.core.errors import CauceError

log = logging.getLogger("cauce")

# Extensions would be downloads, and Cauce makes no network traffic.
OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
# The drivers of Excel and of BI tools may embed any DuckDB 1.x. A file that exists keeps its version.
_STORAGE = {"storage_compatibility_version": "v1.0.0"}
_HELD = re.compile(
    r"conflicting lock|could not set lock|already open in|used by another process", re.IGNORECASE
)
_HOLDER = re.compile(r"(?:held|open) in\s+(.+?\(PID \d+\))", re.DOTALL)


def connect(path: Path, *, read_only: bool, wait_seconds: float) -> duckdb.DuckDBPyConnection:
    """DuckDB admits one writer and no reader beside it, so a notebook or an SQL client can be in the way."""
    deadline, told = time.monotonic() + wait_seconds, False
    while True:
        try:
            db = duckdb.connect(str(path), read_only=read_only, config=OFFLINE | _STORAGE)
        except (duckdb.ConnectionException, duckdb.ResourceInUseException):
            raise CauceError(
                f"The warehouse {path} is already open in this program, which waiting cannot mend. Close that "
                "connection and try again; or read the Parquet files in exports/, which hold nothing open.",
                f"El almacén {path} ya está abierto en este programa, y de nada sirve esperar. Cierre esa "
                "conexión y vuelva a intentarlo, o lea los archivos Parquet de exports/, que no bloquean nada.",
            ) from None
        except duckdb.IOException as error:
            if not _HELD.search(str(error)):
                raise CauceError(
                    f"The warehouse {path} cannot be opened: {error}",
                    f"No se puede abrir el almacén {path}: {error}",
                ) from None
            named = _HOLDER.search(str(error))
            holder, quien = (named[1], named[1]) if named else ("another program", "otro programa")
            if time.monotonic() >= deadline:
                raise CauceError(
                    f"The warehouse is held open by {holder}; gave up after {wait_seconds:g} seconds and changed "
                    "nothing. Close it there and try again. To analyse results without holding the warehouse, "
                    "read the Parquet files in exports/.",
                    f"El almacén está abierto en {quien}; tras {wait_seconds:g} segundos de espera no se cambió "
                    "nada. Ciérrelo ahí y vuelva a intentarlo. Para analizar resultados sin bloquearlo, lea los "
                    "archivos Parquet de exports/.",
                ) from None
            if not told:
                log.warning(
                    "The warehouse is held open by %s. Waiting up to %g seconds.",
                    holder,
                    wait_seconds,
                    extra={
                        "es": f"El almacén está abierto en {quien}. Se esperará hasta {wait_seconds:g} segundos."
                    },
                )
                told = True
            time.sleep(0.2)
        else:
            db.execute("SET enable_progress_bar = false")
            return db
