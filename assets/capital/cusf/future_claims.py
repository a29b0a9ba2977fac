"""The claims still to come on each bond matrix: the basis of R2, and a reserve where no bonds are listed."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from assets.capital.cusf import rules
from assets.capital.cusf.book import or_zero
from cauce.capital.surety import PROVISION, Origin, RunOff, retained_point
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import BOND_LINES, nearest, overlap, topmost
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.catalog.tables.ledgers import MATRIX_SOURCES
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.core.figures import given, maximum, total
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.valuation.financials import source_of

METHOD = "from_triangle"


@step(
    "reserves",
    reads=(MATRICES, POOLS, POOL_MEMBERS, LOSS_FACTORS, YEARBOOKS, BONDS),
    writes=(FUTURE_BOND_CLAIMS, ESTIMATES),
)
def future_bond_claims(work: Work) -> None:
    """The claims still to be paid on each bond matrix, whose mean is the reserve of a company that lists no
    bonds."""
    members = _of_bonds(work.read(POOL_MEMBERS))
    members = members[members["valued"]]
    if members.empty:
        return
    cells = _of_bonds(work.read(MATRICES)).query("kind == 'rrc'")
    cells = cells.merge(members[["company", "line", "measure", "first_origin", "doubtful_unit"]])
    cells = cells[(cells["origin"] >= cells["first_origin"]) & cells["exposure"].notna()]
    if cells.empty:
        return
    factors: Any = _of_bonds(work.read(LOSS_FACTORS)).itertuples()
    factor_of = {(row.company, row.line): row for row in factors}
    pools: dict[str, dict[int, Any]] = defaultdict(dict)
    rows: Any = _of_bonds(work.read(POOLS)).query("kind == 'rrc'").itertuples()
    for row in rows:
        pools[row.line][row.development] = np.asarray(row.indices)
    large, gaps = _large_years(work, cells), work.gaps(*MATRIX_SOURCES, MATRICES, POOLS)
    listed = _listed_lines(work)

    tasks, results = [], []
    matrices: Any = cells.groupby(["company", "line"])
    for (company, line), matrix in matrices:
        if line not in topmost(other for whose, other in matrices.groups if whose == company):
            continue  # its claims are in the matrix of its whole
        factor = factor_of.get((company, line))
        pool = pools.get(nearest(line, pools) or line, {})
        years = large.get((company, line), 0)
        z = or_zero(factor.z) if factor and years >= work.parameters["cusf.own_indices.years"] else 0.0
        task = _run_off(work, company, line, matrix, pool, z)
        doubtful = gaps.reach(company, line) or matrix["doubtful_unit"].any() or not pool
        status = "incomplete" if doubtful else "complete"
        tasks.append(task)
        results.append({"company": company, "line": line, "large_years": years, "z": z, "status": status})

    for task, result, point in zip(tasks, results, work.map(retained_point, tasks), strict=True):
        if task.market:
            means = [(origin.retention, task.expected(origin).sum()) for origin in task.origins]
            result |= {"mean": sum(mean for _, mean in means), "retained_p995": point}
            result |= {"retained_mean": sum(kept * mean for kept, mean in means)}
        if not any(overlap(task.line, line) for line in listed.get(task.company, ())):
            _stand_in(work, task, result, matrices.get_group((task.company, task.line)))
    work.write(FUTURE_BOND_CLAIMS, results)


def _of_bonds(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["line"].isin(BOND_LINES) & (rows["basis"] == "bonded_amount")]


def _listed_lines(work: Work) -> dict[str, set[str]]:
    lines: dict[str, set[str]] = defaultdict(set)
    listed = work.query("bond_lines").itertuples(index=False)
    for company, line in (*listed, *work.gaps(BONDS).businesses()):
        lines[company].add(line)
    return lines


def _large_years(work: Work, cells: pd.DataFrame) -> dict[Any, int]:
    """The market is the yearbook's, else the sum of the matrices. A doubtful unit counts on neither side."""
    origins = cells[(cells["development"] == 0) & ~cells["doubtful_unit"]]
    written = origins.groupby(["company", "line", "origin"], as_index=False)[["exposure"]].sum()
    yearbooks = work.read(YEARBOOKS)
    whole = yearbooks[yearbooks["company"].isna()].rename(columns={"year": "origin"})
    written = written.merge(whole[["line", "origin", "bonded_amount"]], how="left", on=["line", "origin"])
    market = written["bonded_amount"].fillna(written.groupby(["line", "origin"])["exposure"].transform("sum"))
    large = written["exposure"] > work.parameters["cusf.own_indices.market_share"] * market
    return large.astype(int).groupby([written["company"], written["line"]]).sum().to_dict()


def _run_off(work: Work, company: str, line: str, matrix: pd.DataFrame, pool: Any, z: float) -> RunOff:
    latest: Any = matrix.sort_values("development").drop_duplicates(["currency", "origin"], keep="last")
    origins = [
        Origin(row.origin, row.development, row.exposure, row.retention, row.currency)
        for row in latest.sort_values(["currency", "origin"]).itertuples()
    ]
    sums = matrix.groupby(["development", "origin"])[["amount", "exposure"]].sum()
    indices: Any = (sums["amount"] / sums["exposure"]).groupby(level=0)
    own = {year: np.sort(one.to_numpy()) for year, one in indices}
    size, confidence = work.settings.capital.scenarios, work.parameters["cusf.confidence"]
    return RunOff(company, line, origins, pool, own, z, size, work.settings.seed, confidence)


def _stand_in(work: Work, task: RunOff, result: dict[str, Any], matrix: pd.DataFrame) -> None:
    work.report(rules.FROM_TRIANGLE.found(company=task.company, line=task.line))
    records: Any = matrix.dropna(subset="row").drop_duplicates(["currency", "origin"]).itertuples()
    sources = {(row.currency, row.origin): source_of(row) for row in records}
    for currency in sorted({origin.currency for origin in task.origins}):
        row = {"company": task.company, "line": task.line, "currency": currency, "status": result["status"]}
        row |= {"reserve": "bonds_in_force", "method": METHOD, "is_default": True}
        if not task.market:
            work.write(ESTIMATES, [row])
            continue
        origins = [origin for origin in task.origins if origin.currency == currency]
        flows, terms, kept = np.zeros(max(task.market) + 1), [], 0.0
        for origin in origins:
            coming = task.expected(origin)
            flows[: len(coming)] += coming
            kept += origin.retention * coming.sum()
            amount = given(
                f"bonded_amount ({origin.year})",
                origin.bonded_amount,
                sources.get((currency, origin.year), "triangles"),
            )
            note = f"the mean indices of the development years after {origin.age}, with z = {task.z:.4g}"
            terms.append(
                amount
                * given(f"index_to_come ({origin.year})", coming.sum() / origin.bonded_amount, "pools", note)
            )
        mean = maximum(total(terms), 0).named("best_estimate", PROVISION)
        work.explain(task.company, f"estimates/{task.line}/{currency}/bonds_in_force/{METHOD}", mean)
        share = (
            kept / result["retained_mean"] if result["retained_mean"] else 1 / matrix["currency"].nunique()
        )
        row |= {"best_estimate": mean.value, "expenses": 0.0, "flows": flows if mean.value else None}
        row |= {"ceded": max(math.fsum((1 - o.retention) * task.expected(o).sum() for o in origins), 0.0)}
        row |= {"deviation": share * max(result["retained_p995"] - result["retained_mean"], 0.0)}
        row |= {"exposure": sum(origin.bonded_amount for origin in origins)}
        work.write(ESTIMATES, [row])
