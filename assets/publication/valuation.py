"""The only step that writes to the warehouse."""

import hashlib
import json

from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.run import FINDINGS, INPUT_SUMMARY, OPENING_BALANCES, PRINTED_TOTALS
from cauce.core.errors import CauceError
from cauce.core.version import code_version
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.ingest.archive import sha256
from cauce.warehouse.schema import published_tables

FRESH_CHECK = "opening_balances_current"


@step("publication", reads=published_tables(), checks=[FRESH_CHECK], kept=False)
def valuation(work: Work) -> None:
    """A revision of the month, appended in one transaction, unless nothing that it rests on has changed."""
    run, month = work.run, f"{work.month:%Y-%m}"
    for company, broken in work.query("broken_identities").itertuples(index=False):
        raise CauceError(
            f"{month} was not published, because of a fault in Cauce's own results for {company}: {broken}. "
            "The previous revision stands. Please report this."
        )
    findings = work.read(FINDINGS)
    errors = int(((findings["severity"] == "error") & findings["waiver"].isna()).sum())
    if run.strict and errors:
        raise CauceError(f"{month} was not published: --strict allows no error, and there are {errors}.")

    latest, fingerprint = run.warehouse.latest(work.month), _fingerprint(work)
    if latest and latest.fingerprint == fingerprint:
        work.metadata |= {"revision": latest.revision, "outcome": "unchanged"}
    elif latest and latest.closed and not run.reason:
        raise CauceError(
            f"{month} is closed, and its inputs, settings or code have changed. To restate it, give the reason: "
            f'cauce run {month} --reason "..."'
        )
    else:
        record: dict[str, object] = {
            "fingerprint": fingerprint,
            "code_version": code_version(),
            "seed": work.settings.seed,
            "settings": work.settings.model_dump_json(exclude={"operations"}),
            "previous_revision": run.previous and run.previous.revision,
            "reason": run.reason,
        }
        revision = run.warehouse.publish(
            work.month, record, lambda t: run.source(t) if run.parts(t) else None
        )
        work.metadata |= {"revision": revision, "outcome": "published"}

    cover = work.read(CAPITAL).query("regime == 'cusf' and status == 'complete'")["cover_ratio"].dropna()
    work.metadata |= {"total_reserves": float(work.read(RESERVES)["total"].sum()), "errors": errors}
    work.metadata["warnings"] = int((findings["severity"] == "warning").sum())
    if len(cover):
        work.metadata["lowest_complete_cover_ratio"] = float(cover.min())


def _fingerprint(work: Work) -> str:
    """Covers what the month can see, and not where it came from: renaming a file revises nothing."""
    suites = work.run.home.root / "expectations"
    totals = work.read(PRINTED_TOTALS).drop(columns=["file", "sheet", "location"])
    found = work.read(FINDINGS)
    errors = found.loc[found["severity"] == "error", ["rule", "dataset", "company", "line"]].drop_duplicates()
    covered = [
        sorted(errors.to_csv(index=False).splitlines()),  # the same rows may have come to be in doubt
        work.read(INPUT_SUMMARY).to_csv(index=False, lineterminator="\n"),
        sorted(totals.to_csv(index=False).splitlines()),
        work.read(OPENING_BALANCES).drop(columns="source").to_csv(index=False, lineterminator="\n"),
        work.settings.model_dump(mode="json", exclude={"operations"}),
        sorted(sha256(path) for path in suites.glob("*.*") if path.is_file()),
        code_version(),
    ]
    return hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()
