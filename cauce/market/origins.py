"""Where the cells of `triangles` lie in time, whatever their grain. A month is `12 * year + month - 1`."""

import numpy as np
import pandas as pd

_TRIANGLE = ["company", "line", "basis", "kind", "measure", "currency"]


def dated(triangles: pd.DataFrame) -> pd.DataFrame:
    """With `start`, the origin's first month, and `end`, the first month after the cell. What is given in two
    grains counts once, by the longer."""
    rows = triangles.fillna({"origin_month": 1, "origin_months": 12})
    whole = rows[["origin", "origin_month", "origin_months", "development", "period_months"]].astype(np.int64)
    rows = rows.assign(
        **{name: whole[name] for name in whole.columns},
        start=12 * whole["origin"] + whole["origin_month"] - 1,
    )
    rows["end"] = rows["start"] + (rows["development"] + 1) * rows["period_months"]
    for months in sorted(set(rows["origin_months"]))[:0:-1]:
        within = rows.assign(start=rows["start"] // months)
        rows = rows[~_covered(within, "origin_months", months, ["start"])]
    return rows


def counted_once(rows: pd.DataFrame) -> pd.DataFrame:
    """The `dated` rows, without those whose months a longer development period of their origin covers."""
    for months in sorted(set(rows["period_months"]))[:0:-1]:
        within = rows.assign(end=(rows["end"] - rows["start"] - 1) // months)
        rows = rows[~_covered(within, "period_months", months, ["start", "end"])]
    return rows


def by_origin_year(triangles: pd.DataFrame) -> pd.DataFrame:
    """Quarters and months of origin as cells of their year, for the statutory matrices (CUSF annex 5.3.2)."""
    if not (triangles["origin_months"].fillna(12) < 12).any():
        return triangles
    rows = dated(triangles)
    short = rows["origin_months"] < 12
    parts = counted_once(rows[short])
    parts = parts.assign(development=parts["end"] - 12 * parts["origin"] - 1, period_months=1)
    years = whole_origins(parts, "origin")
    parts = parts.drop(columns=["exposure", "retention"]).merge(years, on=[*_TRIANGLE, "origin"])
    return pd.concat([rows[~short], parts], ignore_index=True)[triangles.columns]


def whole_origins(rows: pd.DataFrame, origin: str) -> pd.DataFrame:
    """The `exposure` and `retention` of each longer `origin`, from those of the `dated` origins within it."""
    key = [*_TRIANGLE, origin]
    parts = rows.groupby([*key, "start"], dropna=False, as_index=False)[["exposure", "retention"]].max()
    sums = parts.assign(kept=parts["exposure"] * parts["retention"]).groupby(key, dropna=False)
    exposure = sums["exposure"].sum(skipna=False)
    retention = (sums["kept"].sum(skipna=False) / exposure.where(exposure > 0)).fillna(
        sums["retention"].mean()
    )
    return pd.DataFrame({"exposure": exposure, "retention": retention}).reset_index()


def _covered(rows: pd.DataFrame, length: str, months: int, place: list[str]) -> "pd.Series[bool]":
    longer = (rows[length] == months).groupby([rows[name] for name in (*_TRIANGLE, *place)], dropna=False)
    return longer.transform("any") & (rows[length] < months)
