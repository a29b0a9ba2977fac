"""Whose method valued each RRC and SONR: the one that the company registered, or the statutory fallback."""

import math
from typing import Any

from cauce.catalog.tables.reserves import APPLIED_METHODS
from cauce.core.findings import Finding
from cauce.reserves import rules
from cauce.valuation import Valuation

Row = dict[Any, Any]


def write_applied(valuation: Valuation, booked: list[Row], estimates: list[Row]) -> None:
    """CUSF 5.1.3, 5.2.3, 5.3.1, 5.5.1. Bonds have one method, which binds all."""
    key, rows = APPLIED_METHODS.key, []
    early: dict[Finding, None] = {}
    statutory = {tuple(row[name] for name in key): row for row in estimates if row["method"] == "statutory"}
    for row in booked:
        company, line, reserve = row["company"], row["line"], row["reserve"]
        if reserve not in ("rrc", "sonr"):
            continue
        applied = {name: row[name] for name in (*key, "method", "best_estimate", "status")}
        applied["standing"] = "statutory" if row["method"] == "statutory" else "unregistered"
        entry = next(
            (one for one in reversed(valuation.settings.booking) if one.covers(company, line, reserve)), None
        )
        if entry and entry.registered and entry.method == row["method"]:
            applied |= {"technical_note": entry.technical_note, "registered": entry.registered}
            if entry.registered <= valuation.month:
                applied["standing"] = "registered"
            else:
                found = rules.NOT_YET_REGISTERED.found(
                    company=company, line=line, reserve=reserve, day=entry.registered
                )
                early[found] = None
        benchmark = statutory.get(
            tuple(row[name] for name in key), {"best_estimate": math.nan, "status": "incomplete"}
        )
        applied |= {"statutory": benchmark["best_estimate"], "statutory_status": benchmark["status"]}
        rows.append(applied | {"difference": row["best_estimate"] - benchmark["best_estimate"]})
    valuation.write(APPLIED_METHODS, rows)
    valuation.report(*early)
