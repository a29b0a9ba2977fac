"""Tell the address in the settings, if there is one, of a failure or a new error."""

import json
import logging
import urllib.request
from datetime import date
from http.client import HTTPException

import pandas as pd

from cauce.catalog.home import Home
from cauce.catalog.tables.run import FINDINGS
from cauce.core.months import month_end
from cauce.engine.run import Run

log = logging.getLogger("cauce")

_SAME_ERROR = ["rule", "dataset", "file", "location", "company", "line"]
_LISTED = 20
_TIMEOUT_SECONDS = 10


def tell(home: Home, event: str, month: date | None, message: str, **details: object) -> None:
    """A webhook that is down never fails a valuation."""
    address = home.operations().webhook
    if not address:
        return
    when = f"{month:%Y-%m}" if month else None
    body = {"event": event, "month": when, "text": f"Cauce {when or ''}: {message}", **details}
    request = urllib.request.Request(address, json.dumps(body).encode(), {"Content-Type": "application/json"})
    try:
        urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS).close()
    except (OSError, HTTPException, ValueError) as error:
        log.warning(
            "The webhook could not be called: %s",
            error,
            extra={"es": f"No se pudo llamar al webhook: {error}"},
        )


def tell_new_errors(run: Run) -> None:
    """Errors that were not in the month's previous revision or, for its first, in last month's."""
    if not run.settings.operations.webhook:
        return
    errors = _errors(run.read(FINDINGS))
    months = (month_end(run.month, -1), run.month)
    earlier = [one for one in run.warehouse.revisions() if one.month in months][:-1]
    if earlier:
        known = _errors(run.warehouse.read(FINDINGS, earlier[-1].month, earlier[-1].revision))
        errors = errors.merge(known[_SAME_ERROR], how="left_anti")
    if len(errors):
        listed = json.loads(errors.head(_LISTED).to_json(orient="records"))
        tell(run.home, "new_errors", run.month, f"new errors in the data: {len(errors)}", findings=listed)


def _errors(findings: pd.DataFrame) -> pd.DataFrame:
    standing = (findings["severity"] == "error") & findings["waiver"].isna()
    return findings.loc[standing, [*_SAME_ERROR, "message"]]
