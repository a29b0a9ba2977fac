"""From files to validated datasets, and what the month opens with."""

from functools import partial

from cauce.catalog.datasets import Dataset, all_datasets
from cauce.catalog.datasets.books import TRIAL_BALANCE
from cauce.catalog.datasets.companies import COMPANIES, FINANCIALS
from cauce.catalog.tables.books import BOOK_ACCOUNTS, BOOK_TOTALS
from cauce.catalog.tables.quality import INPUT_VOLUMES, SET_ASIDE_ROWS
from cauce.catalog.tables.run import (
    BROKEN_GROUPS,
    CLOSING_BALANCES,
    COMPANY_KEYS,
    DELIVERIES,
    INPUT_FILES,
    INPUT_SUMMARY,
    OPENING_BALANCES,
    PARAMETERS,
    PRINTED_TOTALS,
)
from cauce.engine.steps import CONTRACT_CHECK, VALIDATED, Step, step
from cauce.engine.work import Work
from cauce.ingest import companies, peers
from cauce.ingest.cross_checks import all_cross_checks
from cauce.ingest.deliveries import Delivered
from cauce.ingest.files import file_rows, gather, listed_files
from cauce.ingest.parsed import forget_all_but
from cauce.ingest.validation import validate
from cauce.solvency.supplied import write_supplied
from cauce.valuation import books
from cauce.valuation.opening import opening
from cauce.warehouse.bases import bases_of

_ACCOUNTS = (INPUT_SUMMARY, DELIVERIES, PRINTED_TOTALS, BROKEN_GROUPS, SET_ASIDE_ROWS)


@step("inputs", writes=[INPUT_FILES, PARAMETERS], kept=False)
def inputs(work: Work) -> None:
    """The files under `inputs/`, each archived by its hash and parsed, and those that the month takes from the
    archive."""
    run = work.run
    if run.archived is None:
        bases = bases_of(run.warehouse, work.month)
        sources, findings = gather(work.db, run.home, work.month, work.settings.files, bases, run.parse)
        forget_all_but(run.parsed, {source.file.key for source in sources})
        work.report(*findings)
    else:
        sources = list(map(run.parse, run.archived))
    work.write(INPUT_FILES, file_rows(run.home, sources))
    work.write(PARAMETERS, [vars(parameter) for parameter in work.parameters])
    work.metadata["files"] = len(sources)


@step("datasets", reads=[INPUT_FILES, COMPANIES], writes=[COMPANY_KEYS])
def company_keys(work: Work) -> None:
    """The key of each company's name, however the files write it."""
    sources = map(work.run.parse, listed_files(work.read(INPUT_FILES)))
    earlier = set(work.previous(INPUT_VOLUMES)["company"])
    keys = companies.keys_of(work.read(COMPANIES), sources, earlier, work.month)
    work.write(COMPANY_KEYS, keys)
    work.report(*companies.similar({str(row["company"]) for row in keys if row["seen"]}))
    work.report(*peers.unknown(work.settings.companies, {str(row["company"]) for row in keys}))


def _dataset(dataset: Dataset, work: Work) -> None:
    if files := listed_files(work.read_where(INPUT_FILES, "dataset", dataset.name)):
        from expectations.contracts import Contract  # pandera is slow to import, and may not be needed

        delivered = Delivered(work.db, list(map(work.run.parse, files)), work.month)
        keys = work.read(COMPANY_KEYS) if COMPANY_KEYS in work.step.reads else None
        done = validate(delivered, keys, Contract, work.new_part(dataset), work.settings.companies)
        work.report(*done.findings, check=CONTRACT_CHECK, asset=dataset.name)
        for table, rows in done.tables.items():
            work.write(table, rows)


DATASET_STEPS = [
    Step(
        f"{VALIDATED}/{one.name}",
        one.description,
        "datasets",
        (INPUT_FILES, COMPANY_KEYS) if "company" in one.names and one is not COMPANIES else (INPUT_FILES,),
        (one, *_ACCOUNTS),
        (CONTRACT_CHECK,),
        (),
        partial(_dataset, one),
    )
    for one in all_datasets().values()
]


@step("inputs", reads=all_datasets().values(), writes=[BOOK_ACCOUNTS, FINANCIALS])
def validated(work: Work) -> None:
    """The datasets checked against each other. What these checks put in doubt is incomplete. A trial balance
    then supplies the `financials` that were not reported."""
    for check in all_cross_checks():
        for finding in check.find(work):
            work.report(finding, asset=finding.dataset)
    if not work.is_empty(TRIAL_BALANCE):
        write_supplied(work, work.query("listed_lines"))


@step("inputs", reads=[FINANCIALS], writes=[OPENING_BALANCES])
def opening_balances(work: Work) -> None:
    """Last month's RCS and rolled-forward reserves: as the company reported them, else as last published.
    It reads the warehouse, and so has no edge from `valuation`."""
    for rows in opening(work.read(FINANCIALS), work.previous(CLOSING_BALANCES), work.month):
        work.write(OPENING_BALANCES, rows)


@step("inputs", reads=[TRIAL_BALANCE], writes=[BOOK_TOTALS])
def book_totals(work: Work) -> None:
    """Assets, liabilities, equity and the year's result, from each company's trial balance."""
    gaps, rows = work.gaps(TRIAL_BALANCE), []
    for company, accounts in books.latest(work.read(TRIAL_BALANCE)):
        doubted = {"status": "incomplete"} if gaps.reach(company) else {}
        rows.append({"company": company} | books.totals(accounts, work.month) | doubted)
    work.write(BOOK_TOTALS, rows)
