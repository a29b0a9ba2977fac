"""This month's data beside last month's published revision."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cauce.catalog.datasets import all_datasets
from cauce.catalog.datasets.triangles import TRIANGLES
from expectations.observations import gap, located

PORTFOLIOS = ("policies", "bonds", "life_policies", "pensions", "holdings")
_MONTHLY = (*PORTFOLIOS, "financials")
_CELL = list(TRIANGLES.key)
_MATRIX = [name for name in _CELL if name not in ("origin", "development")]


def restatements(now: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    """Over the origins that both editions have, up to the earlier one's latest period. A blank is 0."""
    if now.empty or before.empty:
        return pd.DataFrame()
    rows = now.fillna({"kind": ""}).merge(
        before.fillna({"kind": ""}), "outer", _CELL, suffixes=("", "_before")
    )
    ends = 12 * rows["origin"] + (rows["development"] + 1) * rows["period_months"]
    rows["seen"] = ends.where(rows["amount_before"].notna())
    origins = rows.groupby([*_MATRIX, "origin"])
    for name in ("exposure", "exposure_before", "file"):
        rows[name] = rows[name].fillna(origins[name].transform("first"))
    rows = rows[ends <= rows.groupby(_MATRIX)["seen"].transform("max")]
    rows = rows.dropna(subset=["exposure", "exposure_before"]).fillna({"amount": 0.0, "amount_before": 0.0})
    values = pd.concat(
        [
            cells[[*_CELL, "file", "sheet", "row"]].assign(
                column=name, now=cells[name], before=cells[f"{name}_before"]
            )
            for name, cells in (("amount", rows), ("exposure", rows.drop_duplicates([*_MATRIX, "origin"])))
        ],
        ignore_index=True,
    )
    size = np.maximum(values["now"].abs(), values["before"].abs())
    values["change"] = ((values["now"] - values["before"]).abs() / size).fillna(0.0)
    values["cases"] = (values["change"] > 1e-9).groupby([values["company"], values["line"]]).transform("sum")
    worst = values.sort_values("change", ascending=False, kind="stable").drop_duplicates(["company", "line"])
    return located(worst).assign(dataset="triangles")


def row_counts(now: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    rows = before.set_index("dataset")["rows"].to_frame("before")
    rows["now"] = now.set_index("dataset")["rows"].reindex(rows.index, fill_value=0)
    growth = rows["now"] / rows["before"] - 1
    return rows.assign(fall=-growth, rise=growth.where(rows.index.isin(PORTFOLIOS))).reset_index()


def volumes(now: pd.DataFrame, before: pd.DataFrame, pesos: Mapping[str, float]) -> pd.DataFrame:
    """Both months at this month's exchange rates; a currency without one counts in neither."""
    sums = []
    for name, rows in (("now", now), ("before", before)):
        rows = rows[rows["dataset"].isin(PORTFOLIOS)]
        rows = rows.assign(amount=rows["amount"] * rows["currency"].fillna("MXN").map(pesos).astype(float))
        groups = rows.groupby(["dataset", "company", "line"], dropna=False, as_index=False)
        sums.append(groups.agg(**{name: ("amount", "sum")}, file=("file", "min")))
    both = sums[0].merge(sums[1].drop(columns="file"))
    measures = [str(all_datasets()[name].amount) for name in both["dataset"]]
    return both.assign(measure=measures, change=gap(both["now"], both["before"]))


def companies(now: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    present, rows = _by_company(now), []
    for (dataset, company), (lines, digests, file) in _by_company(before).items():
        lines_now, digests_now, file = present.get((dataset, company), (lines, set(), file))
        lost = sorted(lines - lines_now)
        rows.append(
            {"dataset": dataset, "company": company, "file": file, "vanished": not digests_now}
            | {"lines_lost": len(lost), "lines": ", ".join(lost), "line": lost[0] if len(lost) == 1 else None}
            | {"unchanged": dataset in _MONTHLY and digests == digests_now}
        )
    return pd.DataFrame(rows)


def _by_company(rows: pd.DataFrame) -> dict[tuple[str, str], tuple[set[str], set[str], str]]:
    """Each dataset and company's lines, digests and first file."""
    found: dict[tuple[str, str], tuple[set[str], set[str], str]] = {}
    listed = rows[["dataset", "company", "line", "digest", "file"]].itertuples(index=False)
    for dataset, company, line, digest, file in listed:
        lines, digests, _ = found.setdefault((dataset, company), (set(), set(), file))
        lines.update([line] if isinstance(line, str) else [])
        digests.add(digest)
    return found
