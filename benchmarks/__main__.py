"""Run the benchmarks, each beside its peer or floor, and print a Markdown table.

python -m benchmarks [NAME ...]
"""

import importlib
import os
import pkgutil
import platform
import sys

import benchmarks
from benchmarks.measure import Row, UnavailableError


def main(*names: str) -> int:
    modules = (m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.startswith("_"))
    loaded = {name: importlib.import_module(f"benchmarks.{name}") for name in modules}
    known = {name: module.rows for name, module in loaded.items() if hasattr(module, "rows")}
    if set(names) - known.keys():
        sys.exit(f"The benchmarks are: {', '.join(known)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Cauce | Beside | Its figure | Ratio | Target | Met | Peak MB |\n" + "|---" * 8 + "|")
    missed = False
    for name in names or known:
        print(f"{name}...", file=sys.stderr)
        try:
            rows: list[Row] = known[name]()
        except UnavailableError as reason:
            print(f"| {name} | not run: {str(reason).strip().splitlines()[-1]} |" + " |" * 6)
            continue
        for row in rows:
            peak = "" if row.peak_mb is None else f"{row.peak_mb:,.0f}"
            cells = (
                row.work,
                row.ours,
                row.beside,
                row.peer,
                row.ratio,
                row.target,
                "yes" if row.met else "**no**",
                peak,
            )
            print(f"| {' | '.join(cells)} |", flush=True)
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
