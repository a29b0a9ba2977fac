"""The step that turns parsed files into the datasets that the valuation reads."""

from collections import defaultdict

from assets.step import CONTRACT_CHECK, step
from assets.work import Work
from cauce.datasets import all_datasets
from cauce.datasets.companies import COMPANIES
from cauce.ingest.companies import company_keys, similar
from cauce.ingest.cross_checks import all_cross_checks
from cauce.ingest.deliveries import Delivered
from cauce.ingest.files import listed_files
from cauce.ingest.validation import companies_seen, settle, validate
from cauce.tables.quality import INPUT_VOLUMES
from cauce.tables.run import BROKEN_GROUPS, DELIVERIES, INPUT_FILES, INPUT_SUMMARY, PRINTED_TOTALS


@step(
    "inputs",
    reads=[INPUT_FILES],
    writes=[INPUT_SUMMARY, DELIVERIES, PRINTED_TOTALS, BROKEN_GROUPS, *all_datasets().values()],
)
def validated(work: Work) -> None:
    """Each dataset as the month sees it: the deliveries that it rests on, less the rows that break its contract."""
    sources = defaultdict(list)
    for source in map(work.run.parse, listed_files(work.read(INPUT_FILES))):
        sources[source.dataset.name].append(source)
    datasets = {name: Delivered(work.db, files, work.month) for name, files in sources.items()}
    # `companies` goes first: it names the keys of the rest.
    if companies := datasets.pop(COMPANIES.name, None):
        _validate(work, [companies], {})
    written = [one for delivered in datasets.values() for one in delivered.deliveries({}) if one.company]
    keys = company_keys(
        work.read(COMPANIES),
        {str(one.company) for one in written},
        set(work.previous(INPUT_VOLUMES)["company"]),
        {str(one.company) for one in written if max(one.cut_off or one.first, one.first) <= work.month},
    )
    work.report(*similar(_validate(work, list(datasets.values()), keys)))
    for check in all_cross_checks():
        for finding in check.find(work):
            work.report(finding, check=CONTRACT_CHECK, asset=finding.dataset)


def _validate(work: Work, datasets: list[Delivered], keys: dict[str, str]) -> set[str]:
    from expectations.contracts import (
        Contract,  # pandera is slow to import, and the UI's server does without it
    )

    settled = [settle(delivered, keys) for delivered in datasets]
    valued = companies_seen([one for deliveries, _ in settled for one in deliveries])
    for delivered, (deliveries, findings) in zip(datasets, settled, strict=True):
        done = validate(delivered, deliveries, keys, valued, Contract, work.new_part(delivered.dataset))
        work.report(*findings, *done.findings, check=CONTRACT_CHECK, asset=delivered.dataset.name)
        for table, rows in done.tables.items():
            work.write(table, rows)
    return valued
