"""Totals, triangles and yearbooks, against each other and against the market."""

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np
import pandas as pd

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.market.eligibility import beyond_rounding
from cauce.market.matrices import BUSINESS
from expectations.observations import gap, located

_MEASURES = [field.name for field in YEARBOOKS.fields if field.type == "money"]
_EXPOSURES = {"written_premium": "premium", "earned_premium": "premium", "bonded_amount": "bonded_amount"}
_COUNT_CELLS, _LARGEST_COUNT = 10, 500
# No line's typical cell is this small a share of its exposure.
_LEAST_INDEX = {"premium": 1e-4, "bonded_amount": 1e-7}
_MONTHLY_SERIES = ("usd", "udi", "inpc", "cetes28", "cetes364", "usd30")
_DATED = {
    "curves": ("currency", "month"),
    "series": ("series", "date"),
    "triangles": ("line", "diagonal"),
    "yearbooks": ("line", "year"),
}


def printed_totals(totals: pd.DataFrame) -> pd.DataFrame:
    return totals.assign(gap=beyond_rounding(totals))


def yearbook_totals(yearbooks: pd.DataFrame) -> pd.DataFrame:
    """A lone company below the market is a user's own figures, not an attempt at the whole."""
    keys, whole = ["year", "line", "measure"], yearbooks["company"].isna()
    if whole.all() or not whole.any():
        return pd.DataFrame()
    parts = _by_measure(yearbooks[~whole]).groupby(keys)["value"].agg(parts="sum", companies="size")
    rows = _by_measure(yearbooks[whole]).rename(columns={"value": "market"}).join(parts, on=keys, how="inner")
    rows = rows[(rows["companies"] > 1) | (rows["parts"] > rows["market"])]
    return located(rows).assign(dataset="yearbooks", gap=gap(rows["parts"], rows["market"]))


def matrices(members: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    rows = members[members["valued"]]
    moved = cells[(cells["kind"] == "rrc") & (cells["measure"] != "count") & (cells["amount"] != 0)]
    moved = moved[moved["exposure"].notna()]
    amounts, exposures = moved["amount"].to_numpy(float), moved["exposure"].to_numpy(float)
    suspects = {
        key[:3]
        for key, at in moved.groupby([*BUSINESS, "measure"]).indices.items()
        if isinstance(key, tuple) and _like_counts(amounts[at], exposures[at], str(key[2]))
    }
    like_counts = [key in suspects for key in rows[BUSINESS].itertuples(index=False, name=None)]
    return rows.astype({"doubtful_unit": bool}).assign(
        dataset="triangles", like_counts=like_counts, market_move=rows["influence"].abs()
    )


def _like_counts(amounts: np.ndarray, exposures: np.ndarray, basis: str) -> bool:
    """Small whole numbers of pesos, thousands or millions, which rounding alone would not leave: the exposure
    is written more finely, or is far too large for them, or the unit is millions."""
    if len(amounts) < _COUNT_CELLS or (amounts < 0).any():
        return False
    unit = next((unit for unit in (1e6, 1e3, 1.0) if not (amounts % unit).any()), None)
    if unit is None or np.median(amounts) > _LARGEST_COUNT * unit:
        return False
    tiny = np.median(amounts / exposures) < _LEAST_INDEX[basis]
    return bool(unit == 1e6 or tiny or (exposures % unit).any())


def exposures(cells: pd.DataFrame, yearbooks: pd.DataFrame) -> pd.DataFrame:
    """Against written or earned premium, whichever is nearer. Business with a part in another currency is
    left out, because its exposure is at this month's exchange rate."""
    if cells.empty or yearbooks["company"].isna().all():
        return pd.DataFrame()
    in_pesos = (cells["currency"] == "MXN").groupby([cells["company"], cells["line"]]).transform("all")
    origins = cells[in_pesos & (cells["development"] == 0) & (cells["kind"] == "rrc")]
    origins = origins[origins["exposure"].notna()]
    origins = origins.rename(columns={"origin": "year"}).drop_duplicates([*BUSINESS, "year", "exposure"])
    books = _by_measure(yearbooks).rename(columns={"value": "yearbook"})
    books = books.assign(basis=books["measure"].map(_EXPOSURES).astype("str"))
    rows = origins[[*BUSINESS, "year", "exposure", "file", "sheet", "row"]].merge(
        books[[*BUSINESS, "year", "measure", "yearbook"]]
    )
    rows = rows.assign(dataset="triangles", gap=gap(rows["exposure"], rows["yearbook"]))
    return located(rows.sort_values("gap", kind="stable").drop_duplicates([*BUSINESS, "year", "exposure"]))


def outliers(
    factors: pd.DataFrame, members: pd.DataFrame, yearbooks: pd.DataFrame, peers: int
) -> pd.DataFrame:
    """By a matrix's experience, and by the yearbook's latest year. Many a bond portfolio has hardly a claim,
    so there only a high ratio counts."""
    experience = factors[[*BUSINESS, "experience"]].dropna().merge(members[[*BUSINESS, "file"]])
    books = yearbooks[yearbooks["company"].notna() & (yearbooks["written_premium"] > 0)]
    books = books[books["year"] == books.groupby("line")["year"].transform("max")]
    books = books.assign(basis="premium", ratio=books["claims"] / books["written_premium"])
    rows = pd.concat(
        [
            experience.rename(columns={"experience": "ratio"}).assign(dataset="triangles"),
            books[[*BUSINESS, "file", "ratio"]].assign(dataset="yearbooks"),
        ]
    )
    rows = rows[rows["ratio"] > 0]
    markets = rows.groupby(["dataset", "line", "basis"])["ratio"]
    rows = rows.assign(median=markets.transform("median"))[markets.transform("size") >= peers]
    above = rows["ratio"] / rows["median"]
    return rows.assign(times=above.where((above >= 1) | (rows["basis"] != "premium"), 1 / above))


def market_data(
    month: date, tables: Mapping[str, pd.DataFrame], currencies: Collection[str], delays: Mapping[str, float]
) -> pd.DataFrame:
    """`tables` has a frame for each of `_DATED`. Of the series, only the monthly ones that a valuation uses
    count. Those of one dataset that end together share a row."""
    used, rows = {*_MONTHLY_SERIES, *(currency.lower() for currency in currencies)}, []
    for dataset, (name, when) in _DATED.items():
        latest = tables[dataset].sort_values(when, kind="stable").drop_duplicates(name, keep="last")
        together: dict[tuple[date, float], dict[str, str]] = {}
        for key, last, file in latest[[name, when, "file"]].itertuples(index=False):
            if dataset != "series" or key.lower() in used:
                day = date(last, 12, 1) if name == "line" else last.date().replace(day=1)
                delay = delays.get("yearly" if name == "line" else key.lower(), 0)
                together.setdefault((day, delay), {})[key] = file
        for (day, delay), files in together.items():
            age = 12 * (month.year - day.year) + month.month - day.month
            rows.append(
                {"dataset": dataset, "name": ", ".join(sorted(files)), "file": min(files.values())}
                | {"latest": day, "months_late": age - delay}
            )
    return pd.DataFrame(rows)


def _by_measure(yearbooks: pd.DataFrame) -> pd.DataFrame:
    kept = ["year", "line", "company", "file", "sheet", "row"]
    return yearbooks.melt(kept, _MEASURES, "measure").dropna(subset="value")
