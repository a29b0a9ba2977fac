"""From triangles as they were supplied to yearly matrices of every observed cell (CUSF annex 5.3.2)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.findings import Finding, Rule, place
from cauce.market import rules

MOST_ORIGINS = 200
BUSINESS = ["company", "line", "basis"]
_MATRIX = [*BUSINESS, "kind", "measure"]
_ORIGIN = [*_MATRIX, "currency", "origin"]
_CELL = [*_ORIGIN, "development"]
_BOTH = "both"


def yearly_matrices(
    triangles: pd.DataFrame, last_year: int, pesos: Mapping[str, float]
) -> tuple[pd.DataFrame, list[Finding]]:
    """The observed cells up to the end of `last_year`, and what was left out. `pesos` holds each currency's
    exchange rate, NaN where there is none. A blank that was filled in has no `row`."""
    rows = triangles.assign(kind=triangles["kind"].fillna(_BOTH)).sort_values([*_CELL, "period_months"])
    rows["rate"] = rows["currency"].map(pesos).astype(float)
    rows["year"] = rows["origin"] + rows["development"] * rows["period_months"] // 12
    rows["diagonal"] = _diagonals(rows, last_year)
    rows = rows[(rows["year"] <= rows["closed"]) & (rows["origin"] <= rows["diagonal"])]

    rows["exposure"] = rows["exposure"].fillna(rows.groupby(_ORIGIN)["exposure"].transform("max"))
    origins, exposures = rows.groupby(_MATRIX)["origin"], rows.groupby(_ORIGIN)["exposure"]
    faults = {
        rules.TOO_MANY_ORIGINS: origins.transform("max") - origins.transform("min") >= MOST_ORIGINS,
        rules.NO_EXCHANGE_RATE: rows["rate"].isna(),
        rules.ODD_PERIOD: 12 % rows["period_months"] != 0,
        rules.TWO_EXPOSURES: ~np.isclose(
            exposures.transform("min"), exposures.transform("max"), 1e-9, 0, True
        ),
        rules.NO_EXPOSURE: rows["exposure"] <= 0,
    }
    findings: list[Finding] = []
    kept = np.ones(len(rows), dtype=bool)
    for rule, broken in faults.items():
        findings += _left_out(rule, rows[kept & np.asarray(broken)])
        kept &= ~np.asarray(broken)
    if not kept.any():
        return pd.DataFrame(), findings
    cells = _filled(_by_year(rows[kept]))
    cells["amount"] *= cells["rate"].where(cells["measure"] != "count", 1.0)
    cells["exposure"] *= cells.pop("rate")
    return _both_kinds(cells), findings


def unconverted_matrices(triangles: pd.DataFrame, last_year: int) -> tuple[pd.DataFrame, list[Finding]]:
    """The same in the triangles' own currency, for markets that have only one and no rate for it."""
    cells, findings = yearly_matrices(triangles, last_year, dict.fromkeys(triangles["currency"], 1.0))
    return cells, [*findings, *_left_out(rules.ONLY_INDICES, cells)]


def _diagonals(rows: pd.DataFrame, last_year: int) -> "pd.Series[int]":
    """Each row's latest diagonal: the latest origin's year, or a later one for which two origins are given,
    as in a run-off, where a year may be quiet. Also marks `closed`, the last year that the matrix's periods
    cover whole."""
    rows["closed"] = rows["origin"] + (rows["development"] + 1) * rows["period_months"] // 12 - 1
    matrices = rows.groupby(_MATRIX)
    rows["closed"] = matrices["closed"].transform("max").clip(upper=last_year)
    if "as_of" in rows:
        # A triangle cut in mid-year holds only part of its last diagonal.
        cut = pd.to_datetime(rows["as_of"])
        rows["closed"] = np.fmin(rows["closed"], cut.dt.year - (cut.dt.month < 12))
    matrix = matrices.ngroup()
    given = rows["year"].where(rows["year"] <= rows["closed"])
    last_years = given.groupby([matrix, rows["origin"]]).max().dropna().sort_values(ascending=False)
    second_latest = last_years.groupby(level=0).nth(1).droplevel(1).to_dict()
    diagonal = np.fmax(matrices["origin"].transform("max"), matrix.map(second_latest).astype(float))
    return pd.Series(np.minimum(diagonal, rows["closed"]), index=rows.index).astype(int)


def _left_out(rule: Rule, rows: pd.DataFrame) -> Iterator[Finding]:
    """One finding for a company, line and currency, however many of its matrices share the fault."""
    groups: dict[tuple[str, str, str], list[Any]] = {}
    for row in rows.itertuples():
        groups.setdefault((str(row.company), str(row.line), str(row.currency)), []).append(row)
    for (company, line, currency), cells in groups.items():
        first = cells[0]
        yield rule.found(
            dataset="triangles",
            file=first.file,
            location=place(first.sheet, first.row),
            company=company,
            line=line,
            amount=sum(c.amount for c in cells if (c.kind, c.measure) == (first.kind, first.measure)),
            origins=", ".join(map(str, sorted({cell.origin for cell in cells}))),
            currency=currency,
            limit=MOST_ORIGINS,
        )


def _by_year(rows: pd.DataFrame) -> pd.DataFrame:
    """Add up shorter periods. A year given in two ways counts once, by its longer periods."""
    rows = rows.assign(development=rows["year"] - rows["origin"])
    rows = rows[rows["period_months"] == rows.groupby(_CELL)["period_months"].transform("max")]
    rows = rows.assign(amount=rows.groupby(_CELL)["amount"].transform("sum")).drop_duplicates(_CELL)
    return rows[(rows["year"] <= rows["diagonal"]) | (rows["amount"] != 0)]


def _filled(rows: pd.DataFrame) -> pd.DataFrame:
    """Every cell from development 0 to the diagonal, or to an origin's last movement beyond it."""
    rows = rows.assign(last=np.maximum(rows.groupby(_ORIGIN)["year"].transform("max"), rows["diagonal"]))
    origins = rows.drop_duplicates(_ORIGIN).reset_index(drop=True)
    cells = origins.loc[origins.index.repeat(origins["last"] - origins["origin"] + 1)]
    cells = cells[[*_ORIGIN, "exposure", "retention", "rate", "file", "sheet"]]
    cells = cells.assign(development=cells.groupby(level=0).cumcount())
    given = rows[[*_CELL, "amount", "file", "sheet", "row"]]
    cells = cells.merge(given, how="left", on=_CELL, suffixes=("_of_origin", ""))
    for name in ("file", "sheet"):
        cells[name] = cells[name].where(cells["amount"].notna(), cells.pop(f"{name}_of_origin"))
    return cells.fillna({"amount": 0.0})


def _both_kinds(cells: pd.DataFrame) -> pd.DataFrame:
    """A matrix of no kind serves as each kind that its measure lacks."""
    of_measure = cells.groupby([*BUSINESS, "measure"]).ngroup()
    blank = cells["kind"] == _BOTH
    kinds = [cells[cells["kind"] == "methods"]]
    for kind in ("rrc", "sonr"):
        named = cells["kind"] == kind
        serves = named | (blank & ~named.groupby(of_measure).transform("any"))
        kinds.append(cells[serves].assign(kind=kind))
    return pd.concat(kinds, ignore_index=True)
