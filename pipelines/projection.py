"""Project a published month, store the result beside its revision and write the boards' reports."""

import json
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pandas as pd

from assets.projection import project, projection_step
from assets.step import all_steps
from cauce.catalog.datasets.companies import COMPANIES
from cauce.catalog.datasets.plans import ADVERSE_SCENARIOS, PLANS
from cauce.catalog.home import Home
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.projection import PROJECTION_RUNS
from cauce.catalog.tables.reserves import RESERVES
from cauce.core.errors import CauceError
from cauce.core.findings import Finding
from cauce.core.version import code_version
from cauce.engine.steps import Graph
from cauce.engine.store import digest_of
from cauce.engine.work import Work
from cauce.ingest.plans import PlanReader, plan_files
from cauce.projection.month import Future
from cauce.reports.board import write_boards
from cauce.warehouse import Revision, Warehouse
from cauce.warehouse.projections import current_fingerprint, store
from pipelines import runner
from pipelines.progress import progress

_REFUSED_WITH_FUNDS = (
    "FROM solvency_tests SEMI JOIN (FROM capital WHERE regime = 'cusf' AND own_funds IS NOT NULL) "
    "USING (month, company) WHERE month = ? AND verdict = 'refused'"
)


@dataclass(frozen=True)
class Projection:
    """It is not `new` if the stored one already rested on the same things. `warnings` are about the files.
    It is `faulty` if a company that has own funds was refused, or if none could be projected."""

    revision: Revision
    new: bool
    warnings: list[Finding]
    reports: list[Path]
    faulty: bool


def project_revision(home: Home, month: date, years: int = 0) -> Projection:
    """Within a `runner.turn`. The valuation is the latest revision's, and the plan the one now in `inputs/`."""
    warehouse, settings = Warehouse(home, home.operations().wait_seconds), home.settings()
    revision = warehouse.revision(month)
    if revision.stale:
        raise CauceError(
            f"{month:%Y-%m} is stale, as an earlier month was restated. Value it again with `cauce run "
            f"{month:%Y-%m}`, and then project it.",
            f"{month:%Y-%m} está desactualizado, pues se reexpresó un mes anterior. Valúelo de nuevo con `cauce run "
            f"{month:%Y-%m}` y después proyéctelo.",
        )
    files = plan_files(home, settings)
    read = [(file.path, file.sha256, file.settings) for file in files]
    waivers = [waiver.model_dump_json() for waiver in settings.waivers]
    fingerprint = digest_of(
        revision.fingerprint, read, waivers, repr(settings.companies), years, code_version()
    )
    warnings: list[Finding] = []
    if new := fingerprint != current_fingerprint(warehouse, revision):
        from expectations.contracts import Contract  # pandera is slow to import

        step, published = projection_step(), _published(warehouse, revision)
        run = runner.begin_replay(home, revision)
        run = replace(run, graph=Graph([*all_steps().values(), step]), trusts_kept=True)
        runner.execute_all(run, run.graph.steps_to(step.name)[:-1])
        with Work(run, step) as work, progress(f"{month:%Y-%m}", None):
            reader = PlanReader(
                home, month, settings, files, work.read(COMPANIES), set(published), run.folder
            )
            with run.connect() as db:
                (plans, found), (scenarios, more) = (
                    reader.read(one, db, Contract) for one in (PLANS, ADVERSE_SCENARIOS)
                )
            tested = project(work, Future(plans, scenarios, [*found, *more], years), published)
        record = {"fingerprint": fingerprint, "code_version": code_version(), "projected_on": date.today()}
        record["files"] = json.dumps({file.path: file.sha256 for file in files}, ensure_ascii=False)
        store(warehouse, revision, {**tested.tables, PROJECTION_RUNS: [record]})
        warnings = [one for one in (*found, *more) if one.severity == "warning"]
    reports = write_boards(warehouse, revision)
    with warehouse.reading() as db:
        refused = db.execute(_REFUSED_WITH_FUNDS, [month]).fetchall()
    return Projection(revision, new, warnings, reports, bool(refused) or not reports)


def _published(warehouse: Warehouse, revision: Revision) -> dict[str, dict[str, float]]:
    capital, reserves = (
        warehouse.read(one, revision.month, revision.revision) for one in (CAPITAL, RESERVES)
    )
    rows: pd.DataFrame = capital[capital["regime"] == "cusf"].set_index("company")
    totals = reserves.groupby("company")["total"].sum()
    return {
        str(name): {
            "reserves": totals.get(name, 0.0),
            "rcs": row["requirement"],
            "own_funds": row["own_funds"],
        }
        for name, row in rows.iterrows()
    }
