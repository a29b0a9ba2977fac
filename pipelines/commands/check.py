"""`cauce check`: what a run would find in the inputs."""

from datetime import date

from cauce.catalog.home import Home
from cauce.catalog.tables.run import DELIVERIES, FINDINGS
from cauce.core.errors import CauceError
from cauce.ingest.accounts import COUNTS, Account, accounts
from cauce.warehouse import Warehouse
from pipelines import runner
from pipelines.output import print_findings, print_table
from pipelines.periods import open_month


def check(home: Home, month: date | None, *, strict: bool = False) -> None:
    month = month or open_month(Warehouse(home, home.settings().operations.wait_seconds))
    with runner.trial(home, month) as run:
        # With --strict it must foresee `run --strict`, which counts the errors of every step.
        runner.execute_all(run, runner.calculation() if strict else runner.validation())
        findings, deliveries = run.read(FINDINGS), run.read(DELIVERIES)
    print_findings(findings.itertuples(), all_of_them=True)
    standing = findings.loc[findings["waiver"].isna(), "severity"].tolist()
    errors, warnings = standing.count("error"), standing.count("warning")
    rows = [
        (
            one.dataset,
            _whose(one),
            _files(one),
            one.cut_off and f"{one.cut_off:%Y-%m-%d}",
            one.age_days,
            *one.counts.values(),
        )
        for one in accounts(deliveries.astype(object).where(deliveries.notna(), None).itertuples())
    ]
    headings = (
        "dataset",
        "company",
        "from",
        "cut-off",
        "days old",
        *(name.replace("_", " ") for name in COUNTS),
    )
    print_table(headings, rows, f"{month:%Y-%m}. Errors: {errors}. Warnings: {warnings}.")
    if strict and errors:
        raise CauceError(f"--strict allows no error, and there are {errors}.")


def _whose(account: Account) -> str:
    return "".join(account.companies) if len(account.companies) < 2 else f"{len(account.companies)} companies"


def _files(account: Account) -> str:
    more = len(account.files[2:]) + account.earlier
    return ", ".join(file.partition("/")[2] for file in account.files[:2]) + f" and {more} more" * bool(more)
