"""Reported amounts that no result uses."""

import difflib
from collections.abc import Iterator
from typing import Any

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import all_items
from cauce.core.findings import Finding, place
from cauce.ingest import rules
from cauce.ingest.cross_checks import CrossCheck, Seen


def unknown_items(seen: Seen) -> Iterator[Finding]:
    rows = seen.read(FINANCIALS)
    unknown: Any = rows[~rows["item"].isin(all_items())].drop_duplicates(["company", "item"]).itertuples()
    for row in unknown:
        nearest = difflib.get_close_matches(row.item, all_items(), n=1, cutoff=0)[0]
        where = {"dataset": FINANCIALS.name, "file": row.file, "location": place(row.sheet, row.row)}
        yield rules.UNKNOWN_ITEM.found(**where, company=row.company, item=row.item, nearest=nearest)


CHECK = CrossCheck(unknown_items)
