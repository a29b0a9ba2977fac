"""`cauce check`: what a run would find in the inputs."""

import sys
from collections import defaultdict
from datetime import date

from cauce.catalog.home import Home
from cauce.catalog.tables.run import DELIVERIES, FINDINGS
from cauce.core.errors import CauceError
from cauce.core.language import spoken, tr
from cauce.ingest.accounts import COUNTS, Account, accounts
from cauce.reports.causes import causes
from cauce.warehouse import Warehouse
from pipelines import runner
from pipelines.next_steps import print_findings, print_next_steps, records
from pipelines.output import print_table
from pipelines.periods import open_month

_HEADINGS = {
    "en": ("dataset", "company", "from", "cut-off", "days old", *(name.replace("_", " ") for name in COUNTS)),
    "es": (
        *("carpeta", "institución", "archivo", "corte", "días"),
        *("renglones", "usados", "sustituidos", "posteriores", "apartados"),
    ),
}
_MOST_ROWS = 20


def check(home: Home, month: date | None, *, strict: bool = False, verbose: bool = False) -> None:
    month = month or open_month(Warehouse(home, home.settings().operations.wait_seconds))
    with runner.trial(home, month) as run:
        # With --strict it must foresee `run --strict`, which counts the errors of every step.
        runner.execute_all(run, runner.calculation() if strict else runner.validation())
        findings, read = records(run.read(FINDINGS)), accounts(records(run.read(DELIVERIES)))
    standing = [row.severity for row in findings if row.waiver is None]
    errors, warnings, notes = map(standing.count, ("error", "warning", "info"))
    title = tr(f"Errors: {errors}. Warnings: {warnings}.", f"Errores: {errors}. Advertencias: {warnings}.")
    if notes and not verbose:
        title += tr(f" Notes, which --verbose lists: {notes}.", f" Notas, que se ven con --verbose: {notes}.")
    _print_accounts(
        read if verbose or len(read) <= _MOST_ROWS else _by_dataset(read), f"{month:%Y-%m}. {title}"
    )
    sys.stdout.flush()
    if verbose:
        print_findings(findings)
    else:
        print_next_steps(causes(findings), one_company=len({c for one in read for c in one.companies}) == 1)
    if strict and errors:
        raise CauceError(
            f"--strict allows no error, and there are {errors}.",
            f"--strict no admite errores y hay {errors}.",
        )


def _by_dataset(read: list[Account]) -> list[Account]:
    """Each with its oldest cut-off, which is the one to look into."""
    groups = defaultdict(list)
    for one in read:
        groups[one.dataset].append(one)
    folded = []
    for dataset, group in groups.items():
        oldest = max(group, key=lambda one: (one.cut_off is not None, one.age_days or 0))
        files = tuple(dict.fromkeys(file for one in (oldest, *group) for file in one.files))
        companies = sorted({company for one in group for company in one.companies})
        counts = {name: sum(one.counts[name] for one in group) for name in COUNTS}
        earlier = sum(one.earlier for one in group)
        folded.append(Account(dataset, files, earlier, oldest.cut_off, oldest.age_days, companies, counts))
    return folded


def _print_accounts(read: list[Account], title: str) -> None:
    rows = [
        (one.dataset, _whose(one), _files(one), _day(one), one.age_days, *one.counts.values()) for one in read
    ]
    headings = _HEADINGS[spoken()]
    if len(companies := {company for one in read for company in one.companies}) == 1:
        title, headings = f"{companies.pop()}, {title}", headings[:1] + headings[2:]
        print_table(headings, [row[:1] + row[2:] for row in rows], title)
    else:
        print_table(headings, rows, title)


def _whose(account: Account) -> str:
    count = len(account.companies)
    return "".join(account.companies) if count < 2 else f"{count} {tr('companies', 'instituciones')}"


def _day(account: Account) -> str | None:
    return f"{account.cut_off:%Y-%m-%d}" if account.cut_off else None


def _files(account: Account) -> str:
    more = len(account.files[1:]) + account.earlier
    first = "".join(file.partition("/")[2] for file in account.files[:1])
    return first + tr(f" and {more} more", f" y {more} más") * bool(more)
