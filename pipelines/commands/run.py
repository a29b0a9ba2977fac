"""`cauce run`: the monthly job, through Dagster, in this process."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NoReturn

import dagster as dg

from assets.step import all_steps
from cauce.catalog.home import Home
from cauce.catalog.tables.capital import CAPITAL_COMPONENTS
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.run import FINDINGS
from cauce.core.errors import CauceError
from cauce.core.language import spoken, tr
from cauce.reports.causes import causes
from cauce.reports.totals import company_totals
from cauce.warehouse import Warehouse
from pipelines import runner
from pipelines.instance import open_instance
from pipelines.jobs import command_job
from pipelines.next_steps import print_findings, print_next_steps, records
from pipelines.output import INCOMPLETE_COVER, INCOMPLETE_COVER_ES, print_table, say
from pipelines.periods import require_ended
from pipelines.progress import progress
from pipelines.resource import WarehouseResource
from pipelines.watchdog import fail_dead_runs

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_HEADINGS = {
    "en": ("company", "reserves", "reserves are", "capital required", "own funds", "cover", "capital is"),
    "es": ("institución", "reservas", "estado", "RCS", "fondos propios", "cobertura", "estado"),
}


def run(
    home: Home,
    months: Sequence[date],
    *,
    strict: bool = False,
    reason: str | None = None,
    verbose: bool = False,
) -> None:
    require_ended(max(months))
    warehouse = Warehouse(home, home.settings().operations.wait_seconds)
    job = command_job(WarehouseResource(home=str(home.root), strict=strict, reason=reason))
    with open_instance(home) as instance:
        fail_dead_runs(home, instance)
        for month in months:
            with progress(f"{month:%Y-%m}", len(all_steps())):
                result = job.execute_in_process(
                    _QUIET, instance, tags={"dagster/partition": f"{month:%Y-%m}"}, raise_on_error=False
                )
            recorded = result.asset_materializations_for_node("month")
            outcome = next((one.metadata for one in recorded if one.asset_key.path == ["valuation"]), {})
            revision = int(str(outcome["revision"].value)) if "revision" in outcome else 0
            if not result.success:
                if revision:
                    _say_it_stands(month, revision)
                elif strict:
                    _print_errors(home, month)
                _raise_failure(result)
            unchanged, in_full = outcome["outcome"].value == "unchanged", verbose or month == months[-1]
            _print_results(warehouse, month, revision, unchanged=unchanged, in_full=in_full)
            if in_full:
                _print_findings(warehouse, month, revision, verbose=verbose)
    if stale := [f"{one.month:%Y-%m}" for one in warehouse.revisions() if one.stale]:
        names, span = ", ".join(stale), stale[0] if len(stale) == 1 else f"{stale[0]}..{stale[-1]}"
        en = f"Stale, since their opening balances have changed: {names}. Run `cauce run {span}`."
        es = f"Quedaron desactualizados, pues cambiaron sus saldos iniciales: {names}. Ejecute `cauce run {span}`."
        say(tr(en, es), "yellow")
    if (report := home.reports(months[-1]) / "report.html").exists():
        print(f"{tr('Report', 'Reporte')}: {report}")


def _say_it_stands(month: date, revision: int) -> None:
    say(
        tr(
            f"Revision {revision} of {month:%Y-%m} is published, and stands. What failed came after it: its reports "
            "or exports. Running the month again writes them, and adds no revision.",
            f"La revisión {revision} de {month:%Y-%m} quedó publicada y sigue vigente. Lo que falló vino después: sus "
            "reportes o exportaciones. Al volver a valuar el mes se generan, sin crear otra revisión.",
        ),
        "yellow",
    )


def _print_errors(home: Home, month: date) -> None:
    """Those for which --strict published nothing, from the results that the run kept. If it stopped sooner, so
    does this, and the run's own failure is the one to tell."""
    with suppress(Exception), runner.trial(home, month) as trial:
        for step in runner.calculation():
            runner.execute(trial, step)
        print_next_steps([one for one in causes(records(trial.read(FINDINGS))) if one.severity == "error"])


def _raise_failure(result: dg.ExecuteInProcessResult) -> NoReturn:
    for event in result.get_step_failure_events():
        failure = event.step_failure_data
        if failure.user_failure_data:
            said = failure.user_failure_data.description or ""  # already in the language spoken
            raise CauceError(said, said)
        stopped = tr("A fault in Cauce stopped the run", "Una falla de Cauce detuvo la valuación")
        raise RuntimeError(f"{stopped}:\n{failure.error}")
    raise RuntimeError(
        "\n".join(str(event.event_specific_data) for event in result.all_events if event.is_failure)
    )


def _print_results(
    warehouse: Warehouse, month: date, revision: int, *, unchanged: bool, in_full: bool
) -> None:
    with warehouse.reading() as db:
        totals = sorted(company_totals(db, [(month, revision)]), key=lambda row: row.cover_ratio is None)
    if unchanged:
        outcome = tr("nothing has changed since revision", "no hay cambios desde la revisión")
    else:
        outcome = tr("published revision", "se publicó la revisión")
    title = f"{month:%Y-%m}: {outcome} {revision}."
    if not totals:
        en = "The inputs give no company a reserve or a requirement."
        print(title, tr(en, "Con estos insumos, ninguna institución tiene reservas ni requerimiento."))
    elif in_full:
        unit = tr("Pesos; capital under the CUSF, estimated.", "Pesos; el RCS de la CUSF es estimado.")
        print_table(_HEADINGS[spoken()], map(_row, totals), f"{title} {unit}")
        if any(row.cover_ratio is not None and row.status != "complete" for row in totals):
            print(tr(INCOMPLETE_COVER, INCOMPLETE_COVER_ES))
    else:
        whole = sum(not row.reserves_incomplete and row.status != "incomplete" for row in totals)
        en, es = f"Companies complete: {whole} of", f"Instituciones completas: {whole} de"
        print(title, tr(en, es), f"{len(totals)}.")


def _row(total: Any) -> tuple[object, ...]:
    reserves = {True: tr("incomplete", "incompletas"), False: tr("complete", "completas")}
    capital = {"incomplete": tr("incomplete", "incompleto"), "complete": tr("complete", "completo")}
    return (
        *(total.company, total.reserves, reserves.get(total.reserves_incomplete)),
        *(total.requirement, total.own_funds, _cover(total.cover_ratio), capital.get(total.status)),
    )


def _cover(ratio: float | None) -> Decimal | None:
    """A cover just short of 1 must not read as 1."""
    return None if ratio is None else Decimal(f"{min(ratio, 0.99) if ratio < 1 else ratio:.2f}")


def _print_findings(warehouse: Warehouse, month: date, revision: int, *, verbose: bool) -> None:
    with warehouse.reading():  # so that it is opened once
        findings, *results = (
            records(warehouse.read(table, month, revision))
            for table in (FINDINGS, RESERVES, CAPITAL_COMPONENTS)
        )
    sys.stdout.flush()
    if verbose:
        print_findings(findings)
    else:
        companies = {row.company for rows in (findings, *results) for row in rows} - {None}
        print_next_steps(causes(findings, *results), one_company=len(companies) == 1)
