"""Each month's claims against what the month before expected of it."""

import numpy as np

from cauce.catalog.tables.methods import CLAIMS_PROJECTIONS, CLAIMS_RUN_OFF, MONTHLY_EXPERIENCE
from cauce.reserves.triangles.markets import TRIANGLE
from cauce.valuation import Valuation

_FORECAST = [*TRIANGLE, "method"]
_ORIGIN = [*_FORECAST, "origin", "origin_month"]


def write_experience(valuation: Valuation) -> None:
    """Only a triangle that is known by month, and whose origins are still last month's, can be compared."""
    before, now = valuation.previous(CLAIMS_RUN_OFF), valuation.read(CLAIMS_RUN_OFF)
    if before.empty or now.empty:
        return
    before = before.loc[before["next_month"].notna(), [*_ORIGIN, "next_month"]]
    rows = before.merge(now[[*_ORIGIN, "in_month"]], how="left", on=_ORIGIN)
    rows = rows.rename(columns={"next_month": "expected", "in_month": "actual"})
    rows = rows.groupby(_FORECAST, as_index=False)[["expected", "actual"]].sum(skipna=False).dropna()
    sides = (valuation.previous(CLAIMS_PROJECTIONS), valuation.read(CLAIMS_PROJECTIONS))
    then, since = (rows.merge(side, how="left", on=_FORECAST) for side in sides)
    sure = (then["status"] == "complete") & (since["status"] == "complete")
    rows["expected"] *= (since["exchange_rate"] / then["exchange_rate"]).to_numpy(float)
    rows["difference"] = rows["actual"] - rows["expected"]
    rows["status"] = np.where(sure, "complete", "incomplete")
    valuation.write(
        MONTHLY_EXPERIENCE,
        rows[(then["period_months"] == since["period_months"]).fillna(False).to_numpy(bool)],
    )
