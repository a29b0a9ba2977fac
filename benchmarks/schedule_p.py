"""The Casualty Actuarial Society's Schedule P triangles, and the 200 of them that Meyers (2019) scores."""

import pandas as pd

from benchmarks.measure import outside

YEAR = 1997
MEYERS_LINES = {"CA": "comauto", "PA": "ppauto", "WC": "wkcomp", "OL": "othliab"}


def squares(measure: str = "paid") -> pd.DataFrame:
    """Claims and net premium as tidy rows, the later outcomes included. Booked claims leave out bulk
    reserves."""
    files = sorted(outside("schedule-p").glob("*_88-97.csv"))
    rows = pd.concat([pd.read_csv(file).assign(line=file.name.split("_")[0]) for file in files])
    rows = rows.sort_values(["line", "GRCODE", "AccidentYear", "DevelopmentLag"], ignore_index=True)
    rows["claims"] = rows["CumPaidLoss"] if measure == "paid" else rows["IncurredLosses"] - rows["BulkLoss"]
    before = rows.groupby(["line", "GRCODE", "AccidentYear"])["claims"].shift(fill_value=0)
    return pd.DataFrame(
        {
            "company": rows["GRCODE"].astype(str),
            "line": rows["line"],
            "origin": rows["AccidentYear"],
            "development": rows["DevelopmentLag"] - 1,
            "amount": (rows["claims"] - before).astype(float),
            "exposure": rows["EarnedPremNet"].astype(float),
        }
    )


def known_in(rows: pd.DataFrame, year: int = YEAR) -> pd.DataFrame:
    return rows[rows["origin"] + rows["development"] <= year]


def meyers_keys() -> set[tuple[str, str]]:
    """Their companies and lines."""
    rows = pd.read_csv(outside("meyers") / "meyers_expected.csv")
    return set(zip(rows["group_code"].astype(str), rows["line"].map(MEYERS_LINES), strict=True))
