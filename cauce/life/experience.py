"""The experience study: deaths and lapses against those expected, added up over successive valuations."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.market import TABLES
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.life_experience import (
    LIFE_EXPERIENCE,
    LIFE_EXPOSURES,
    LIFE_MOVEMENTS,
    LIFE_OWN_TABLES,
)
from cauce.catalog.tables.quality import SET_ASIDE_ROWS
from cauce.catalog.tables.run import FINDINGS
from cauce.core.findings import Phrase, info
from cauce.life.batches import products_of
from cauce.life.experience_cohort import SUMMED, Cohort
from cauce.life.experience_tables import own_tables
from cauce.life.movement import movement_parts, restate
from cauce.life.products import Product
from cauce.valuation import Valuation
from cauce.valuation.mortality import RateTables

EXITS_UNEXPLAINED = info(
    "life_exits_unexplained",
    "{count:,} life policies have left without a cause, so the experience study counts them as lapses and may be "
    "short of deaths. Keep them in the next file with their 'exit_cause', or list the deaths in inputs/claims/ with "
    "their policy. If all were lapses, waive this rule. No reserve depends on it.",
    "{count:,} pólizas de vida salieron sin causa, así que el estudio de experiencia las cuenta como caducadas y "
    "pueden faltarle muertes. Consérvelas en el siguiente archivo con su 'motivo de baja', o liste las muertes en "
    "inputs/claims/ con su póliza. Si todas caducaron, dispense esta regla. Ninguna reserva depende de esto.",
)


class Earlier(NamedTuple):
    """The valuation before: its month with its settings and tables, its number, and its policies."""

    valuation: Valuation
    revision: int
    policies: pd.DataFrame


def aside_policies(now: Valuation, earlier: Earlier) -> pd.DataFrame:
    """For `cauce/sql/life_cohort.sql`. The findings do not list all that the projection refused."""
    found = earlier.valuation.read(FINDINGS)
    refused = found[
        (found["asset"] == "life_reserves") & (found["severity"] == "error") & found["file"].notna()
    ]
    rows = pd.concat(one.read(SET_ASIDE_ROWS).assign(was=one is not now) for one in (earlier.valuation, now))
    rows = pd.concat([rows, refused[["dataset", "company"]].assign(was=True)])
    return rows.loc[rows["dataset"] == LIFE_POLICIES.name, ["company", "policy", "was"]]


def follow_policies(
    now: Valuation, earlier: Earlier, paired: pd.DataFrame, batches: Callable[[], Iterable[pd.DataFrame]]
) -> None:
    """Write each company's movement and study. `paired` is from `cauce/sql/life_cohort.sql`, and `batches` gives
    today's policies in their key's order."""
    then = earlier.valuation
    tables, products, today = RateTables(then.read(TABLES)), products_of(then), products_of(now)
    studied = then.read(LIFE_EXPOSURES)
    opened: dict[str, Any] = {"opening_month": then.month, "opening_revision": earlier.revision}
    fresh: dict[str, list[pd.DataFrame]] = {company: [] for company in studied["company"].unique()}
    for key, rows in restate(then, now, paired, batches).groupby("company") if len(paired) else ():
        company = str(key)
        cohort = Cohort(rows.reset_index(drop=True), products.get(company, {}), tables, then.month, now.month)
        now.write(LIFE_MOVEMENTS, movement_parts(cohort).assign(company=company, **opened))
        fresh[company] = [one.assign(company=company) for one in cohort.cells]
    for company, cells in fresh.items():
        _write_study(now, company, studied[studied["company"] == company], cells, today.get(company, {}))


def _write_study(
    now: Valuation,
    company: str,
    before: pd.DataFrame,
    fresh: list[pd.DataFrame],
    products: Mapping[str, Product | Phrase],
) -> None:
    kept = before[before["year"] >= now.month.year - now.parameters["life_experience.years"]]
    cells = pd.concat(
        [kept.assign(latest=False), *(one.assign(latest=True) for one in fresh)], ignore_index=True
    )
    if cells.empty:
        return
    ways = dict.fromkeys(SUMMED, "sum") | {"lives": "last", "since": "min"}
    now.write(LIFE_EXPOSURES, cells.groupby(list(LIFE_EXPOSURES.key), as_index=False).agg(ways))
    cells["status"] = now.gaps(LIFE_POLICIES).reach(company)
    if count := int(cells.loc[cells["risk"] == "death", "unexplained"].sum()):
        now.report(found := EXITS_UNEXPLAINED.found(dataset=LIFE_POLICIES.name, company=company, count=count))
        if not now.is_waived(found):
            cells["status"] |= cells["unexplained"] > 0
    now.write(LIFE_EXPERIENCE, _summary(cells, products, now.parameters).assign(company=company))
    deaths = cells[cells["risk"] == "death"]
    for table in own_tables(deaths, now.parameters):
        status = _worded(deaths.loc[deaths["lives"] == table["lives"].iloc[0], "status"].any())
        now.write(LIFE_OWN_TABLES, table.assign(company=company, status=str(status)))


def _summary(
    cells: pd.DataFrame, products: Mapping[str, Product | Phrase], parameters: Parameters
) -> pd.DataFrame:
    """Limited fluctuation: the weight is the root of the exits over those that give full credibility. A product's
    suggestion rests only on the months in which it had its present table."""
    usable = {name: one for name, one in products.items() if isinstance(one, Product)}
    death, product = cells["risk"] == "death", cells["product"]
    mortality = product.map({name: one.mortality_table for name, one in usable.items()})
    lapse = product.map({name: one.lapse_table or one.monthly_lapse_table for name, one in usable.items()})
    present = cells["rates"] == np.where(death, mortality, lapse)
    terms = {f"latest_{name}": cells[name] * cells["latest"] for name in ("actual", "expected")}
    terms |= {f"present_{name}": cells[name] * present for name in ("actual", "on_table")}
    ways = dict.fromkeys((*SUMMED, *terms), "sum") | {"since": "min", "status": "max"}
    by_product = cells.assign(**terms).groupby(["risk", "product"], as_index=False).agg(ways)
    rows = pd.concat([by_product, by_product.groupby("risk", as_index=False).agg(ways)], ignore_index=True)

    def over(actual: str, expected: str) -> "pd.Series[float]":
        return rows[actual] / rows[expected].where(rows[expected] > 0)

    def weight(actual: str) -> Any:
        return np.minimum(np.sqrt(rows[actual] / parameters["life_experience.full_credibility"]), 1)

    current = rows["product"].map({name: one.mortality_factor for name, one in usable.items()}).astype(float)
    rows["current_factor"] = current = current.mask(current.notna() & (rows["risk"] == "lapse"), 1.0)
    rows["suggested_factor"] = current + weight("present_actual") * (
        over("present_actual", "present_on_table") - current
    )
    rows["ratio"], rows["amount_ratio"] = over("actual", "expected"), over("actual_amount", "expected_amount")
    rows["credibility"] = weight("actual")
    rows["factor"], rows["status"] = 1 + rows["credibility"] * (rows["ratio"] - 1), _worded(rows["status"])
    return rows.loc[(rows["expected"] > 0) | (rows["actual"] > 0), LIFE_EXPERIENCE.names[1:]]


def _worded(incomplete: Any) -> Any:
    return np.where(incomplete, "incomplete", "complete")
