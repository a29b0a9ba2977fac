"""The checks of `valuation`, which can come to fail after a month is published."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

import dagster as dg

from assets.publication import FRESH_CHECK
from cauce.catalog.home import Home
from cauce.core.months import month_end
from cauce.core.version import code_version
from cauce.engine.store import digest_of
from cauce.ingest.archive import input_files, signature
from cauce.warehouse import Revision, Warehouse
from pipelines.graph.history import Event, History
from pipelines.graph.nodes import VALUATION
from pipelines.periods import previous_month

# For a month's files to arrive.
_GRACE = timedelta(days=10)
CHECKS = {
    FRESH_CHECK: "Whether the month opened with the balances that the month before now closes with.",
    "up_to_date": "Whether the files, settings and code are those that the month was last valued with. "
    "A closed month passes.",
    "latest_month_valued": f"Whether the month that ended {_GRACE.days} days ago or more has been valued. "
    "It fails on the last month that was.",
}


def state_of_files(home: Home) -> str:
    """Changes with any input, suite or setting, and reads none."""
    signatures = {}
    for path in (*input_files(home).values(), *home.root.glob("expectations/*.*"), home.root / "cauce.toml"):
        with suppress(FileNotFoundError):
            signatures[path.relative_to(home.root).as_posix()] = signature(path)
    return digest_of(sorted(signatures.items()))


def changes(instance: dg.DagsterInstance, warehouse: Warehouse) -> Iterator[tuple[History, dict[str, str]]]:
    """Each published month of which the checks now say something else, with what they say."""
    latest, files = [one for one in warehouse.revisions() if one.is_latest], state_of_files(warehouse.home)
    for revision in latest:
        history = History.load(instance, f"{revision.month:%Y-%m}")
        now = _standing(
            revision, files_changed=history.files not in (None, files), last=revision is latest[-1]
        )
        if now != history.standing:
            yield history, now


def evaluations(instance: dg.DagsterInstance, home: Home) -> Iterator[Event]:
    """To be yielded by a run: outside one, Dagster can store a check's result for a month only once."""
    news = list(changes(instance, Warehouse(home, home.operations().wait_seconds)))
    said = [one.evaluation(VALUATION, name, (wrong, {})) for one, now in news for name, wrong in now.items()]
    yield from sorted(said, key=lambda one: not one.passed)  # a check's page opens on the last one
    for history, now in news:
        # The month's own page shows no checks, but does show what was observed since it was materialised.
        if (wrong := " ".join(filter(None, now.values()))) or any(history.standing.values()):
            yield dg.AssetObservation(
                VALUATION, partition=history.month, metadata={"attention": wrong or "None"}
            )
        history.standing = now
        history.save(instance)


def _standing(revision: Revision, *, files_changed: bool, last: bool) -> dict[str, str]:
    month, due = f"{revision.month:%Y-%m}", previous_month(datetime.now().astimezone() - _GRACE)
    changed = ["its files or settings"] * files_changed + ["the code"] * (
        revision.code_version != code_version()
    )
    stale = f"{month} is stale: {month_end(revision.month, -1):%Y-%m} has changed since. Value it again."
    outdated = f"Changed since {month} was valued: {' and '.join(changed)}. Value it again, or close it."
    behind = f"The last month valued is {month}, and {due:%Y-%m} is due."
    failing = (revision.stale, bool(changed) and not revision.closed, last and revision.month < due)
    return {
        name: text * fails
        for name, text, fails in zip(CHECKS, (stale, outdated, behind), failing, strict=True)
    }
