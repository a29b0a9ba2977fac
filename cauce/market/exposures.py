"""An exposure for the triangles that give none."""

import pandas as pd

from cauce.core.findings import Finding
from cauce.market import rules

_TRIANGLE = ["company", "line", "basis", "kind", "measure"]
_MEASURES = {"premium": "written_premium", "bonded_amount": "bonded_amount"}


def with_exposures(
    triangles: pd.DataFrame, yearbooks: pd.DataFrame, last_year: int
) -> tuple[pd.DataFrame, list[Finding]]:
    """From the company's triangle of another measure, else from its rows of the yearbooks (as CUSF annex
    5.3.2, written premium or bonded amount). Only a source with all its origins serves: two could differ in
    what they count. A yearbook has all currencies together, so it serves only a line wholly in pesos."""
    lacking = triangles.groupby(_TRIANGLE, dropna=False)["exposure"].transform("count") == 0
    if not lacking.any():
        return triangles, []
    rows, findings = triangles.copy(), []
    for (company, line, basis, kind, _), cells in triangles[lacking].groupby(_TRIANGLE, dropna=False):
        business = triangles[(triangles[["company", "line", "basis"]] == [company, line, basis]).all(axis=1)]
        sisters = business[business["kind"].isna() | (business["kind"] == kind)].groupby(
            ["currency", "origin"]
        )
        books = yearbooks[(yearbooks["company"] == company) & (yearbooks["line"] == line)]
        beside = cells.join(
            sisters["exposure"].max().where(sisters["exposure"].nunique() == 1).rename("found"),
            on=["currency", "origin"],
        )["found"]
        reported = cells["origin"].map(books.groupby("year")[_MEASURES[str(basis)]].max()).astype(float)
        closed = cells["origin"] <= last_year
        if beside[closed].notna().all():
            rows.loc[cells.index, "exposure"] = beside
        elif (reported[closed] > 0).all() and (business["currency"] == "MXN").all():
            rows.loc[cells.index, "exposure"] = reported
            where = {"dataset": "triangles", "file": cells["file"].iloc[0], "company": company, "line": line}
            findings.append(rules.YEARBOOK_EXPOSURE.found(**where, yearbook=books["file"].iloc[-1]))
    return rows, findings
