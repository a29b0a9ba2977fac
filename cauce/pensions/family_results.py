"""A company's families as they are published: one by one, by cluster, and what is wrong with them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.market import SERIES, TABLES
from cauce.catalog.datasets.pensions import PENSIONS
from cauce.catalog.tables.pensions import FAMILY_RESERVES
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.core.findings import Finding, Rule, doubt, error, warning
from cauce.pensions.accounts import LINE, in_force
from cauce.pensions.families import Families
from cauce.pensions.faults import IN_DOUBT, LACKING
from cauce.pensions.mathematical_reserve import Valued, value_families
from cauce.valuation import Valuation
from cauce.valuation.mortality import RateTables
from cauce.valuation.set_aside import broken_groups, origin

_LISTED = 25

FAMILY_NOT_VALUED = error(
    "family_not_valued",
    "Policy {policy} is left out of the pension reserve: {reason}.",
    "La póliza {policy} queda fuera de la reserva de pensiones: {reason}.",
)
MORE_NOT_VALUED = Rule(
    FAMILY_NOT_VALUED.name,
    "error",
    "{count:,} more families are left out. The view family_reserves gives each one's reason.",
    "Otras {count:,} familias quedan fuera. La vista `family_reserves` da el motivo de cada una.",
)
NOBODY_ENTITLED = warning(
    "nobody_entitled",
    "{count:,} policies, the first being {policy}, have no member who is still entitled, and so no reserve. "
    "Check the birth dates and the 'invalid' and 'student' columns, or date those who left.",
    "{count:,} pólizas, la primera la {policy}, ya no tienen integrantes con derecho ni, por tanto, reserva. "
    "Revise las fechas de nacimiento y las columnas 'invalid' y 'student', o feche las bajas.",
)
STALE_MINIMUM = warning(
    "minimum_pension_stale",
    "{count:,} policies, the first being {policy}, use a guaranteed minimum pension over 13 months older than "
    "their amounts. It rises each February: add its later values to the series 'pmg'.",
    "{count:,} pólizas, la primera la {policy}, usan una pensión mínima garantizada más de 13 meses anterior a "
    "sus montos. Sube cada febrero: agregue sus valores posteriores a la serie 'pmg'.",
)
NEW_SCHEME_LACKS = warning(
    "pension_scheme_lacks",
    "{count:,} policies of the new operating scheme, the first being {policy}, give no '{column}', so the old "
    "scheme's basis stands in. Fill that column, or write 'old' under 'scheme' if they are of the old one.",
    "{count:,} pólizas del nuevo esquema operativo, la primera la {policy}, no dan '{column}', así que se usan "
    "las bases del esquema anterior. Llene esa columna, o escriba 'anterior' en 'esquema' si son de ese.",
)
TABLES_WANTED = Rule(
    NEW_SCHEME_LACKS.name,
    "warning",
    "{count:,} policies of the new operating scheme, the first being {policy}, have no '{column}', so their "
    "results are incomplete. Cauce does not ship the CUSF's tables: add them to inputs/tables/, with the template "
    "tables.xlsx, under these names: {tables}. Or give your own names under [pensions.tables] in cauce.toml or in "
    "that column, or write 'old' under 'scheme' if the policies are of the old one.",
    "{count:,} pólizas del nuevo esquema operativo, la primera la {policy}, no tienen '{column}', así que sus "
    "resultados quedan incompletos. Cauce no incluye las tablas de la CUSF: agréguelas a inputs/tables/, con la "
    "plantilla tables.xlsx, con estos nombres: {tables}. O dé sus propios nombres en [pensions.tables] de cauce.toml "
    "o en esa columna, o escriba 'anterior' en 'esquema' si las pólizas son de ese.",
)
RENT_TOO_LOW = doubt(
    "rent_below_minimum",
    "{count:,} policies, the first being {policy}, have a yearly rent far below the guaranteed minimum pension. "
    "If the column holds a month's pension, multiply it by 12; if it is right, waive this rule.",
    "{count:,} pólizas, la primera la {policy}, tienen una renta anual muy inferior a la pensión mínima "
    "garantizada. Si la columna trae la pensión mensual, multiplíquela por 12; si es correcta, dispense esta regla.",
)
# The column that each mark of a family stands for.
_OF_RESERVE = {f"without_{name}": name for name in ("rent", "offered_rate", "mortality_table")}
_OF_RESERVE["without_improved_reserve"] = "improvement_table"
_OF_CAPITAL = {f"without_{name}": name for name in ("capital_table", "improvement_table")}
_SUMMED = ("reserve", "survivor_reserve", "retained", "additional_reserve", "longevity_loss")


def value_companies(month: Valuation) -> Iterator[tuple[pd.DataFrame, list[dict[str, Any]]]]:
    """Each company's rows of `family_reserves` and of `pension_volumes`."""
    tables, groups = RateTables(month.read(TABLES)), month.read(BROKEN_GROUPS)
    # An older UDI or minimum pension, or another table, would stand in for one that was set aside.
    shared = [dataset.name for dataset in (TABLES, SERIES) if month.gaps(dataset).reach(None)]
    shared += [SERIES.name] * month.series.in_doubt("udi")
    settings = month.settings.pensions
    monthly = settings.payments == "monthly" if settings.payments else in_force(month)
    for key, rows in month.read(PENSIONS).groupby("company"):
        company = str(key)
        broken = broken_groups(groups, PENSIONS.name, company)
        families = Families(
            rows,
            month.month,
            tables,
            month.series,
            month.parameters,
            broken["name"].dropna(),
            settings.tables,
        )
        valued = value_families(families, month.parameters, monthly=monthly)
        # A rent on a row that was set aside has been counted as left out already.
        counted = valued.families.index.isin(broken.loc[broken["amount"].notna(), "name"])
        valued.families.loc[counted, "rent"] = np.nan
        _mark_lacks(month, company, valued.families, families.wanted)
        results = valued.families.reset_index().assign(company=company)
        month.report(*_findings(company, families, results))
        doubts = shared + [PENSIONS.name] * bool(broken["name"].hasnans)
        language = month.settings.language
        lost = getattr(IN_DOUBT, language).format(detail=f"inputs/{doubts[0]}/") if doubts else None
        reasons = np.full(len(results), lost, object)
        for mark, column in _OF_RESERVE.items():
            reasons[results[mark]] = getattr(LACKING, language).format(detail=column)
        faulty = results["reserve"].isna()
        reasons[faulty] = [getattr(families.faults[one], language) for one in results["policy"][faulty]]
        results["reason"] = reasons
        results["status"] = np.where(results["reason"].isna(), "complete", "incomplete")
        lost_rows = bool(doubts) or month.gaps(PENSIONS).reach(company)
        volumes = _volumes(month, company, valued, lost_rows)
        yield results.assign(rent=results["indexed_rent"])[FAMILY_RESERVES.names], list(volumes)


def _mark_lacks(
    month: Valuation, company: str, families: pd.DataFrame, wanted: Mapping[str, Iterable[str]]
) -> None:
    """Report what the valued families lack, and leave it marked in their `without_` columns."""

    def found(rule: Rule, rows: pd.DataFrame, **fields: Any) -> Finding:
        where: dict[str, Any] = origin(PENSIONS.name, rows.iloc[0]) | {"company": company, "line": LINE}
        month.report(finding := rule.found(**where, count=len(rows), policy=rows.index[0], **fields))
        return finding

    valued = families["reserve"].notna()
    families["without_improved_reserve"] &= valued & in_force(month)
    for column in ("offered_rate", "mortality_table", *_OF_CAPITAL.values()):
        families[f"without_{column}"] &= valued & in_force(month)
        if len(rows := families[families[f"without_{column}"]]):
            tables = ", ".join(sorted(wanted.get(column, ())))
            found(TABLES_WANTED if tables else NEW_SCHEME_LACKS, rows, column=column, tables=tables)
    families["without_rent"] = families["rent_too_low"] & valued
    if len(rows := families[families["without_rent"]]):
        finding = found(RENT_TOO_LOW, rows)
        families["without_rent"] &= not month.is_waived(finding)


def _volumes(month: Valuation, company: str, valued: Valued, lost_rows: bool) -> Iterator[dict[str, Any]]:
    families, last_year = valued.families, month.parameters["pensions.special.last_year"]
    closed = families["tables_of_1997"] & (families["issued"].dt.year <= last_year)
    parts = {
        "closed_reserve": families["reserve"].where(~families["new"] if in_force(month) else closed, 0.0),
        "interest": families["reserve"] * families["technical_rate"],
        "new_retained": families["retained"].where(families["capital_reserve"].notna(), 0.0),
        "new_capital": families["capital_reserve"] * families["retention"],
    }
    marks = [*_OF_RESERVE, *_OF_CAPITAL, "tables_of_1997"]
    families = families[["cluster", "branch", "rent", *_SUMMED, *marks]].assign(**parts)
    clusters: Any = families.groupby(families["cluster"].fillna("")) if len(families) else [("", families)]
    for cluster, block in clusters:
        faulty = block["reserve"].isna()
        yield {
            "company": company,
            "cluster": cluster or None,
            **block[[*_SUMMED, *parts]].sum().to_dict(),
            "retirees": int(block["branch"].isin(["retirement"]).sum()),
            "lacks": " ".join(name for mark, name in _OF_RESERVE.items() if block[mark].any()),
            "capital_lacks": " ".join(name for mark, name in _OF_CAPITAL.items() if block[mark].any()),
            "families": int((~faulty).sum()),
            "on_closed_tables": bool(block["tables_of_1997"].any()),
            "left_out": block.loc[faulty, "rent"].sum(),
            "status": "incomplete" if lost_rows or faulty.any() else "complete",
            "payroll": list(valued.payroll.get(cluster, [])),
        }


def _findings(company: str, families: Families, results: pd.DataFrame) -> Iterator[Finding]:
    def where(row: Any, amount: float | None = None) -> dict[str, Any]:
        known = None if pd.isna(amount) else amount
        return origin(PENSIONS.name, row) | {"company": company, "line": LINE, "amount": known}

    faulty = results[results["reserve"].isna()]
    for _, row in faulty.head(_LISTED).iterrows():
        reason = families.faults[row["policy"]]
        yield FAMILY_NOT_VALUED.found(**where(row, row["rent"]), policy=row["policy"], reason=reason)
    if len(rest := faulty.iloc[_LISTED:]):
        yield MORE_NOT_VALUED.found(**where(rest.iloc[0], rest["rent"].sum(min_count=1)), count=len(rest))
    if len(idle := results[(results["reserve"] == 0) & (results["holder"] == 0)]):
        yield NOBODY_ENTITLED.found(**where(idle.iloc[0]), count=len(idle), policy=idle["policy"].iloc[0])
    if len(stale := results[results["stale_minimum"]]):
        yield STALE_MINIMUM.found(**where(stale.iloc[0]), count=len(stale), policy=stale["policy"].iloc[0])
