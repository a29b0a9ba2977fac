"""The step that values each pensioner's family."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from assets.step import step
from assets.work import Work
from cauce.datasets.market import SERIES, TABLES
from cauce.datasets.pensions import PENSIONS
from cauce.findings import Finding, Rule, place
from cauce.mortality import RateTables
from cauce.pensions.families import Families
from cauce.pensions.mathematical_reserve import Valued, value_families
from cauce.tables.pensions import FAMILY_RESERVES, PENSION_VOLUMES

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


@step("pensions", reads=[PENSIONS, TABLES, SERIES], writes=[FAMILY_RESERVES, PENSION_VOLUMES])
def family_reserves(work: Work) -> None:
    """Each pension family's mathematical reserve, indexed to the month, and the payroll expected of them."""
    if work.is_empty(PENSIONS):
        return
    tables, gaps = RateTables(work.read(TABLES)), work.gaps(PENSIONS)
    for company, rows in work.read(PENSIONS).groupby("company"):
        families = Families(rows, work.month, tables, work.series, work.parameters)
        valued = value_families(families, work.parameters)
        results = valued.families.reset_index().assign(company=company)
        work.report(*_findings(str(company), families, results))
        reasons = {
            policy: getattr(fault, work.settings.language) for policy, fault in families.faults.items()
        }
        results["reason"] = [reasons.get(policy) for policy in results["policy"]]
        results["status"] = results["reserve"].isna().map({True: "incomplete", False: "complete"})
        work.write(FAMILY_RESERVES, results.assign(rent=results["indexed_rent"])[FAMILY_RESERVES.names])
        work.write(PENSION_VOLUMES, list(_volumes(work, str(company), valued, gaps.reach(str(company)))))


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
