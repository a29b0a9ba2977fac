"""Which delivery each dataset came from, and what became of all its rows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

COUNTS = ("rows", "used", "superseded", "not_yet_known", "set_aside")


@dataclass
class Account:
    """`files` are the latest of those in use, and `earlier` counts the rest, such as past months' movements."""

    dataset: str
    files: tuple[str, ...]
    earlier: int
    cut_off: date | None
    age_days: int | None
    companies: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTS, 0))


def accounts(deliveries: Iterable[Any]) -> list[Account]:
    """From rows of `deliveries`, with None for a blank. Companies that came in the same files share one."""
    owned = defaultdict(list)
    for row in deliveries:
        owned[row.dataset, row.company].append(row)
    found: dict[tuple[object, ...], Account] = {}
    for (dataset, company), rows in owned.items():
        used = [row for row in rows if row.used or row.set_aside]
        latest = max((row for row in used if row.cut_off), key=lambda row: row.cut_off, default=None)
        cut_off, age = (latest.cut_off, int(latest.age_days)) if latest else (None, None)
        files = tuple(sorted({row.file for row in used if row.cut_off in (None, cut_off)}))
        earlier = len({row.file for row in used}) - len(files)
        account = found.setdefault((dataset, files, cut_off), Account(dataset, files, earlier, cut_off, age))
        account.companies += [company] if company else []
        for name in COUNTS:
            account.counts[name] += sum(getattr(row, name) for row in rows)
    return sorted(found.values(), key=lambda one: (one.dataset, one.companies))
