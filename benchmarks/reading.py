"""Reading the SIO's workbook beside python-calamine, and a large CSV of policies beside DuckDB."""

import itertools
import sys
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import xlsxwriter

from benchmarks.measure import Process, Row, process
from cauce.sql.text import literal

_SIO_HEADINGS = (
    "FECHA_CORTE", "NOMBRE_CORTO", "DESC_RAMO", "DESC_ENTIDADFEDERATIVA", "RIESGOS_ASEG_VIG",
    "NUM_SIN_O_RECLAMACION", "PRIMA_EMI", "SUMA_ASEG", "MONTO_SIN",
)  # fmt: skip
_SIO_LINES = ("Vida", "Automóviles", "Incendio", "Terremoto", "Crédito", "Caución", "Agrícola", "Pecuario")

# Each runs in a process of its own, and prints its seconds without those of its imports.
_TIMED = """
import sys, time
from pathlib import Path
{}
path, start = Path(sys.argv[1]), time.perf_counter()
{}
print(time.perf_counter() - start)
"""
_OURS = (
    "from cauce.catalog.datasets import all_datasets; from cauce.readers import read_file; datasets = all_datasets()",
    "read_file(datasets[path.stem], path, path.with_suffix('.parquet'), name=path.name)",
)
_CALAMINE = (
    "from python_calamine import CalamineWorkbook",
    "CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()",
)
_DUCKDB = (
    "import duckdb; db = duckdb.connect(); db.execute('SET enable_progress_bar = false')",
    "db.execute('CREATE TABLE policies AS FROM read_csv(?)', [str(path)])",
)


def rows(sio_rows: int = 800_000, policies: int = 5_000_000) -> list[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        book, text = Path(scratch) / "yearbooks.xlsx", Path(scratch) / "policies.csv"
        write_sio(book, sio_rows)
        write_policies(text, policies)
        return [
            _compared(f"Read an SIO workbook of {sio_rows:,} rows", book, "python-calamine", _CALAMINE, 2),
            _compared(f"Read a CSV of {policies:,} policies", text, "DuckDB's read_csv", _DUCKDB, 1.5),
        ]


def write_sio(path: Path, count: int) -> None:
    """Invented figures in the SIO's layout."""
    days = np.arange(np.datetime64("2014-12"), np.datetime64("2030-02")).astype("datetime64[D]") - 1
    companies, states = [f"Ficticia {n}" for n in range(50)], [f"Entidad {n}" for n in range(33)]
    keys = itertools.product(map(str, days), companies, _SIO_LINES, states)
    figures = np.random.default_rng(1).uniform(0, 1e7, (count, 5)).round(2)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, _SIO_HEADINGS)
        for row, (key, amounts) in enumerate(zip(keys, figures, strict=False), 1):
            sheet.write_row(row, 0, (*key, *amounts.tolist()))


def write_policies(path: Path, count: int) -> None:
    with duckdb.connect() as db:
        db.execute("SET enable_progress_bar = false")
        db.execute(
            "COPY (SELECT 'ficticia_' || n % 7 AS company, ['motor', 'credit', 'caucion'][n % 3 + 1] AS "
            "line, 'P' || n AS policy, DATE '2018-01-01' + (hash(n) % 365)::INTEGER AS start, start + 365 "
            "AS \"end\", hash(n, 1) % 10000000 / 100 AS premium, hash(n, 2) % 101 / 100 AS retention, 'MXN' "
            f"AS currency FROM range({count}) AS policies(n)) TO {literal(path)}"
        )


def _compared(work: str, path: Path, beside: str, theirs: tuple[str, str], most: float) -> Row:
    ours, peer = _best(_OURS, path), _best(theirs, path)
    seconds, peer_seconds = float(ours.output), float(peer.output)
    ratio = seconds / peer_seconds
    times = (f"{seconds:.2f} s", beside, f"{peer_seconds:.2f} s")
    return Row(work, *times, f"{ratio:.2f}×", f"at most {most:g}×", ratio <= most, ours.peak_mb)


def _best(code: tuple[str, str], path: Path) -> Process:
    runs = (process([sys.executable, "-c", _TIMED.format(*code), path]) for _ in range(2))
    return min(runs, key=lambda run: float(run.output))
