"""What a revision rests on, as one hash: a month with the same one is not published again."""

import hashlib
import json
from pathlib import Path

from cauce.catalog.tables.life_experience import LIFE_EXPOSURES
from cauce.catalog.tables.run import FINDINGS, INPUT_SUMMARY, OPENING_BALANCES, PRINTED_TOTALS
from cauce.core.version import code_version
from cauce.ingest.archive import sha256
from cauce.valuation import Valuation


def fingerprint(valuation: Valuation, suites: Path) -> str:
    """Covers what the month can see, and not where it came from: renaming a file revises nothing."""
    totals = valuation.read(PRINTED_TOTALS).drop(columns=["file", "sheet", "location"])
    found = valuation.read(FINDINGS)
    errors = found.loc[found["severity"] == "error", ["rule", "dataset", "company", "line"]].drop_duplicates()
    covered = [
        sorted(errors.to_csv(index=False).splitlines()),  # the same rows may have come to be in doubt
        valuation.read(INPUT_SUMMARY).to_csv(index=False, lineterminator="\n"),
        sorted(totals.to_csv(index=False).splitlines()),
        valuation.read(OPENING_BALANCES).drop(columns="source").to_csv(index=False, lineterminator="\n"),
        # The experience study is carried forward too.
        valuation.read(LIFE_EXPOSURES).to_csv(index=False, lineterminator="\n", float_format="%.6g"),
        valuation.settings.model_dump(mode="json", exclude={"operations"}),
        sorted(sha256(path) for path in suites.glob("*.*") if path.is_file()),
        code_version(),
    ]
    return hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()
