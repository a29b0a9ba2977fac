"""What a large listing adds to a month, beside DuckDB's bare load of the same file.

python -m benchmarks.listings [ROWS [transactions|ledger|policies ...]]
"""

import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

from benchmarks.measure import Process, Row, process, time_row
from benchmarks.portfolios import write_caucion, write_ledger, write_transactions
from cauce.sql.text import literal

_LISTINGS: dict[str, tuple[str, Callable[[Path, int], Path]]] = {
    "transactions": ("policy transactions", write_transactions),
    "ledger": ("ledger movements", write_ledger),
    "policies": ("caución policies", write_caucion),
}
_TRIES = 3
# Enough for every line, currency and origin year, so that the small month does all the same steps.
_FEW = 1000
# Into memory, from a file that was just read: a floor that waited for the disk would flatter the ratio.
_LOAD = (
    "import duckdb, sys, time; db = duckdb.connect(); db.execute('SET enable_progress_bar = false'); "
    "start = time.perf_counter(); db.execute('CREATE TABLE t AS FROM read_csv(' + sys.argv[1] + ')'); "
    "print(time.perf_counter() - start)"
)


def rows(count: int = 5_000_000, *names: str) -> list[Row]:
    return [added(*_LISTINGS[name], count) for name in names or _LISTINGS]


def added(
    what: str, write: Callable[[Path, int], Path], count: int, most: float = 6, most_mb: float = 3000
) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        write(small, _FEW)
        load = (sys.executable, "-c", _LOAD, literal(write(large, count)))
        # In turns, so that a busy spell of the machine falls on all three.
        tries = [(_afresh(small), _afresh(large), process(load)) for _ in range(_TRIES)]
    few, many, loads = zip(*tries, strict=True)
    extra = median(run.seconds for run in many) - median(run.seconds for run in few)
    ours = Process(extra, max(run.peak_mb for run in many), "")
    floor = median(float(run.output) for run in loads)
    return time_row(
        f"{count:,} {what}, less {_FEW:,}", ours, "DuckDB loading the CSV into memory", floor, most, most_mb
    )


def _afresh(home: Path) -> Process:
    """A run with nothing left by an earlier one."""
    for path in home.iterdir():
        if path.name != "inputs":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    return process((sys.executable, "-m", "pipelines", "run", "2018-12", "--home", home))


if __name__ == "__main__":
    for row in rows(int(sys.argv[1]), *sys.argv[2:]) if sys.argv[1:] else rows():
        print(f"{row.work}: {row.ours}; {row.beside}: {row.peer}; {row.ratio}; {row.peak_mb:,.0f} MB")
