"""`cauce project`: the dynamic solvency test of a published month."""

import sys
from datetime import date

from cauce.catalog.home import Home
from cauce.core.findings import Phrase
from cauce.core.language import spoken, tr
from cauce.reports.totals import fetched
from cauce.reports.words import Words
from cauce.warehouse import Warehouse
from pipelines import runner
from pipelines.output import print_rows, say
from pipelines.projection import project_revision

_COLUMNS = {
    "company": "institución",
    "scenario": "escenario",
    "lowest_cover": "cobertura_mínima",
    "first_shortfall_year": "primer_año_con_faltante",
    "capital_needed": "capital_necesario",
    "status": "estado",
}
_NO_PLAN = Phrase(
    "It has no plan in inputs/plans/, so its recent experience continues.",
    "No tiene plan en inputs/plans/, así que continúa su experiencia reciente.",
)


def project(home: Home, month: date, years: int | None = None) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    with runner.turn(home):
        done = project_revision(home, month, years or 0)
        with warehouse.reading() as db:
            tests = fetched(db, "FROM solvency_tests WHERE month = ? ORDER BY company", [month])
            results = db.execute(
                f"SELECT {', '.join(_COLUMNS)} FROM scenario_results WHERE month = ? "
                "ORDER BY company, kind <> 'base', surplus_lost DESC, scenario",
                [month],
            ).fetchall()
    for one in done.warnings:
        say(f"{one.file}: " * bool(one.file) + one.message(spoken()), "yellow")
    name, words = f"{month:%Y-%m}", Words(spoken())
    say(
        tr(
            f"{name}, revision {done.revision.revision}: "
            + ("projected." if done.new else "already projected on this plan."),
            f"{name}, revisión {done.revision.revision}: "
            + ("proyectada." if done.new else "ya proyectada con este plan."),
        )
    )
    if results:
        print_rows([tr(*pair) if sys.stdout.isatty() else pair[0] for pair in _COLUMNS.items()], results)
    for test in tests:
        missing = tr(test.missing, test.missing_es)
        if test.verdict == "refused":
            say(f"{test.company}: " + tr("not projected. ", "no se proyectó. ") + missing, "red")
            continue
        said = [words(f"board_verdict_{test.verdict}") + "."]
        said += [words("board_lacks", missing=missing)] * bool(missing)
        said += [
            tr("Own funds fall short in some scenario.", "Hay faltante en algún escenario.")
        ] * test.warning
        said += [tr(_NO_PLAN.en, _NO_PLAN.es)] * (test.basis == "experience")
        say(f"{test.company}: {' '.join(said)}", None if test.verdict == "satisfactory" else "yellow")
    for path in (path for path in done.reports if path.name.endswith(f".{spoken()}.html")):
        say(tr("Report: ", "Reporte: ") + str(path))
    if done.faulty:
        sys.exit(1)
