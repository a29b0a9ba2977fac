"""The claims still to come on each bond matrix: the basis of R2, and a reserve where no bonds are listed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital import lacks
from cauce.capital.cusf import rules
from cauce.capital.cusf.business import or_zero
from cauce.capital.cusf.recoveries import relief_of
from cauce.capital.surety import PROVISION, Origin, RunOff, retained_points
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import BOND_LINES, nearest, overlap, topmost
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.catalog.tables.ledgers import MATRIX_SOURCES
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS
from cauce.core.figures import given, maximum, total
from cauce.core.gaps import Gap
from cauce.reserves.estimate import Estimate, Key, without_amount
from cauce.reserves.estimates import Estimates
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of

METHOD = "from_triangle"


def write_future_claims(valuation: Valuation, listed: pd.DataFrame) -> None:
    """`listed` has the `company` and `line` of the bonds listed, which need no stand-in."""
    members = _of_bonds(valuation.read(POOL_MEMBERS))
    members = members[members["valued"]]
    if members.empty:
        return
    cells = _of_bonds(valuation.read(MATRICES)).query("kind == 'rrc'")
    cells = cells.merge(members[["company", "line", "measure", "first_origin", "doubtful_unit"]])
    cells = cells[(cells["origin"] >= cells["first_origin"]) & cells["exposure"].notna()]
    if cells.empty:
        return
    factors: Any = _of_bonds(valuation.read(LOSS_FACTORS)).itertuples()
    factor_of = {(row.company, row.line): row for row in factors}
    pools: dict[str, dict[int, Any]] = defaultdict(dict)
    rows: Any = _of_bonds(valuation.read(POOLS)).query("kind == 'rrc'").itertuples()
    for row in rows:
        pools[row.line][row.development] = np.asarray(row.indices)
    large, estimates = _large_years(valuation, cells), Estimates(valuation)
    with_bonds = [*listed.itertuples(index=False), *valuation.gaps(BONDS).businesses()]

    tasks, results = [], []
    matrices: Any = valuation.own(cells).groupby(["company", "line"])
    for (company, line), matrix in matrices:
        if line not in topmost(other for whose, other in matrices.groups if whose == company):
            continue  # its claims are in the matrix of its whole
        factor = factor_of.get((company, line))
        pool = pools.get(nearest(line, pools) or line, {})
        years = large.get((company, line), 0)
        z = or_zero(factor.z) if factor and years >= valuation.parameters["cusf.own_indices.years"] else 0.0
        tasks.append(_run_off(valuation, company, line, matrix, pool, z))
        gaps = estimates.lost(company, line, *MATRIX_SOURCES, MATRICES, POOLS)
        if matrix["doubtful_unit"].any():
            en, es = "the unit of the matrix of {line}", "la unidad de la matriz de {line}"
            gaps.append(Gap("value", "triangles", line=line, en=en, es=es))
        status = "incomplete" if gaps or not pool else "complete"
        results.append(
            ({"company": company, "line": line, "large_years": years, "z": z, "status": status}, gaps)
        )

    points = valuation.map(retained_points, tasks)
    for task, (result, gaps), (point, net) in zip(tasks, results, points, strict=True):
        if task.market:
            means = [(origin.retention, task.expected(origin).sum()) for origin in task.origins]
            result |= {"mean": sum(mean for _, mean in means), "retained_p995": point, "net_p995": net}
            result |= {"retained_mean": sum(kept * mean for kept, mean in means)}
        if not any(company == task.company and overlap(task.line, line) for company, line in with_bonds):
            valuation.report(rules.FROM_TRIANGLE.found(company=task.company, line=task.line))
            for currency, estimate, columns in _stand_in(
                task, result, matrices.get_group((task.company, task.line))
            ):
                key = Key(task.company, task.line, currency, "bonds_in_force")
                estimates.add(key, METHOD, estimate, gaps=gaps, brief=True, **columns)
    valuation.write(FUTURE_BOND_CLAIMS, [result for result, _ in results])
    estimates.close()


def _of_bonds(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["line"].isin(BOND_LINES) & (rows["basis"] == "bonded_amount")]


def _large_years(valuation: Valuation, cells: pd.DataFrame) -> dict[Any, int]:
    """The market is the yearbook's, else the sum of the matrices. A doubtful unit counts on neither side."""
    origins = cells[(cells["development"] == 0) & ~cells["doubtful_unit"]]
    written = origins.groupby(["company", "line", "origin"], as_index=False)[["exposure"]].sum()
    yearbooks = valuation.read(YEARBOOKS)
    whole = yearbooks[yearbooks["company"].isna()].rename(columns={"year": "origin"})
    written = written.merge(whole[["line", "origin", "bonded_amount"]], how="left", on=["line", "origin"])
    market = written["bonded_amount"].fillna(written.groupby(["line", "origin"])["exposure"].transform("sum"))
    large = written["exposure"] > valuation.parameters["cusf.own_indices.market_share"] * market
    return large.astype(int).groupby([written["company"], written["line"]]).sum().to_dict()


def _run_off(
    valuation: Valuation, company: str, line: str, matrix: pd.DataFrame, pool: Any, z: float
) -> RunOff:
    latest: Any = matrix.sort_values("development").drop_duplicates(["currency", "origin"], keep="last")
    origins = [
        Origin(row.origin, row.development, row.exposure, row.retention, row.currency)
        for row in latest.sort_values(["currency", "origin"]).itertuples()
    ]
    sums = matrix.groupby(["development", "origin"])[["amount", "exposure"]].sum()
    indices: Any = (sums["amount"] / sums["exposure"]).groupby(level=0)
    own = {year: np.sort(one.to_numpy()) for year, one in indices}
    size, confidence = valuation.settings.capital.scenarios, valuation.parameters["cusf.confidence"]
    relief, _ = relief_of(Company(valuation, company), line)
    return RunOff(company, line, origins, pool, own, z, size, valuation.settings.seed, confidence, relief)


def _stand_in(
    task: RunOff, result: dict[str, Any], matrix: pd.DataFrame
) -> Iterator[tuple[str, Estimate, dict[str, Any]]]:
    """For each currency, the mean of the claims to come, and the other columns of its row of `estimates`."""
    records: Any = matrix.dropna(subset="row").drop_duplicates(["currency", "origin"]).itertuples()
    sources = {(row.currency, row.origin): source_of(row) for row in records}
    for currency in sorted({origin.currency for origin in task.origins}):
        if not task.market:
            yield currency, without_amount(lacks.pool(task.line)), {}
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
        share = (
            kept / result["retained_mean"] if result["retained_mean"] else 1 / matrix["currency"].nunique()
        )
        row = {"flows": flows if mean.value else None, "exposure": sum(one.bonded_amount for one in origins)}
        row |= {"ceded": max(math.fsum((1 - o.retention) * task.expected(o).sum() for o in origins), 0.0)}
        row |= {"deviation": share * max(result["retained_p995"] - result["retained_mean"], 0.0)}
        yield currency, Estimate(mean), row
