"""The step that values each pensioner's family."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.market import SERIES, TABLES
from cauce.catalog.datasets.pensions import PENSIONS
from cauce.catalog.tables.pensions import FAMILY_RESERVES, PENSION_VOLUMES
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.core.findings import Finding, Rule, place
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.pensions.families import Families
from cauce.pensions.faults import IN_DOUBT
from cauce.pensions.mathematical_reserve import Valued, value_families
from cauce.valuation.mortality import RateTables
from cauce.valuation.set_aside import broken_groups

LINE = "pensions"
_LISTED = 25

FAMILY_NOT_VALUED = Rule(
    "family_not_valued",
    "error",
    "Policy {policy} is left out of the pension reserve: {reason}.",
    "La póliza {policy} queda fuera de la reserva de pensiones: {reason}.",
)
MORE_NOT_VALUED = Rule(
    FAMILY_NOT_VALUED.name,
    "error",
    "{count:,} more families are left out. The view family_reserves gives each one's reason.",
    "Otras {count:,} familias quedan fuera. La vista family_reserves da el motivo de cada una.",
)
NOBODY_ENTITLED = Rule(
    "nobody_entitled",
    "warning",
    "{count:,} policies, the first being {policy}, have no member who is still entitled, and so no reserve. "
    "Check the birth dates and the 'invalid' and 'student' columns, or date those who left.",
    "{count:,} pólizas, la primera la {policy}, ya no tienen integrantes con derecho ni, por tanto, reserva. "
    "Revise las fechas de nacimiento y las columnas 'invalid' y 'student', o feche las bajas.",
)
STALE_MINIMUM = Rule(
    "minimum_pension_stale",
    "warning",
    "{count:,} policies, the first being {policy}, use a guaranteed minimum pension over 13 months older than "
    "their amounts. It rises each February: add its later values to the series 'pmg'.",
    "{count:,} pólizas, la primera la {policy}, usan una pensión mínima garantizada más de 13 meses anterior a "
    "sus montos. Sube cada febrero: agregue sus valores posteriores a la serie 'pmg'.",
)


@step("pensions", reads=[PENSIONS, TABLES, SERIES, BROKEN_GROUPS], writes=[FAMILY_RESERVES, PENSION_VOLUMES])
def family_reserves(work: Work) -> None:
    """Each pension family's mathematical reserve, indexed to the month, and the payroll expected of them."""
    if work.is_empty(PENSIONS):
        return
    tables, groups = RateTables(work.read(TABLES)), work.read(BROKEN_GROUPS)
    # An older UDI or minimum pension, or another table, would stand in for one that was set aside.
    shared = [dataset.name for dataset in (TABLES, SERIES) if work.gaps(dataset).reach(None)]
    shared += [SERIES.name] * work.series.in_doubt("udi")
    for key, rows in work.read(PENSIONS).groupby("company"):
        company = str(key)
        broken = broken_groups(groups, PENSIONS.name, company)
        families = Families(rows, work.month, tables, work.series, work.parameters, broken["name"].dropna())
        valued = value_families(families, work.parameters)
        # A rent on a row that was set aside has been counted as left out already.
        counted = valued.families.index.isin(broken.loc[broken["amount"].notna(), "name"])
        valued.families.loc[counted, "rent"] = np.nan
        results = valued.families.reset_index().assign(company=company)
        work.report(*_findings(company, families, results))
        doubts = shared + [PENSIONS.name] * bool(broken["name"].hasnans)
        language = work.settings.language
        doubt = getattr(IN_DOUBT, language).format(detail=f"inputs/{doubts[0]}/") if doubts else None
        reasons = {policy: getattr(fault, language) for policy, fault in families.faults.items()}
        results["reason"] = [reasons.get(policy, doubt) for policy in results["policy"]]
        results["status"] = np.where(results["reason"].isna(), "complete", "incomplete")
        work.write(FAMILY_RESERVES, results.assign(rent=results["indexed_rent"])[FAMILY_RESERVES.names])
        lost_rows = bool(doubts) or work.gaps(PENSIONS).reach(company)
        work.write(PENSION_VOLUMES, list(_volumes(work, company, valued, lost_rows)))


def _volumes(work: Work, company: str, valued: Valued, lost_rows: bool) -> Iterator[dict[str, Any]]:
    families = valued.families
    closed = families["tables_of_1997"] & (
        families["issued"].dt.year <= work.parameters["pensions.special.last_year"]
    )
    families = families.assign(closed_reserve=families["reserve"].where(closed, 0.0))
    clusters: Any = families.groupby(families["cluster"].fillna("")) if len(families) else [("", families)]
    for cluster, block in clusters:
        faulty = block["reserve"].isna()
        yield {
            "company": company,
            "cluster": cluster or None,
            **block[["reserve", "survivor_reserve", "retained", "closed_reserve"]].sum().to_dict(),
            "families": int((~faulty).sum()),
            "on_closed_tables": bool(block["tables_of_1997"].any()),
            "left_out": block.loc[faulty, "rent"].sum(),
            "status": "incomplete" if lost_rows or faulty.any() else "complete",
            "payroll": list(valued.payroll.get(cluster, [])),
        }


def _findings(company: str, families: Families, results: pd.DataFrame) -> Iterator[Finding]:
    def where(row: Any, amount: float | None = None) -> dict[str, Any]:
        origin = {"dataset": PENSIONS.name, "file": row["file"], "location": place(row["sheet"], row["row"])}
        return origin | {"company": company, "line": LINE, "amount": None if pd.isna(amount) else amount}

    faulty = results[results["reserve"].isna()]
    for _, row in faulty.head(_LISTED).iterrows():
        reason = families.faults[row["policy"]]
        yield FAMILY_NOT_VALUED.found(**where(row, row["rent"]), policy=row["policy"], reason=reason)
    if len(rest := faulty.iloc[_LISTED:]):
        yield MORE_NOT_VALUED.found(**where(rest.iloc[0], rest["rent"].sum(min_count=1)), count=len(rest))
    if len(idle := results[results["reserve"] == 0]):
        yield NOBODY_ENTITLED.found(**where(idle.iloc[0]), count=len(idle), policy=idle["policy"].iloc[0])
    if len(stale := results[results["stale_minimum"]]):
        yield STALE_MINIMUM.found(**where(stale.iloc[0]), count=len(stale), policy=stale["policy"].iloc[0])
