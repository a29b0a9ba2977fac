"""A trial balance against itself."""

from collections.abc import Iterator

from cauce.catalog.datasets.books import TRIAL_BALANCE
from cauce.core.findings import Finding
from cauce.ingest.cross_checks import CrossCheck, Seen
from cauce.valuation import books


def _faults(seen: Seen) -> Iterator[Finding]:
    if not seen.is_empty(TRIAL_BALANCE):
        for _, rows in books.latest(seen.read(TRIAL_BALANCE)):
            yield from books.faults(rows)


BOOKS_BALANCE = CrossCheck(_faults)
