"""A product's rows, as its terms in every policy year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.core.findings import Phrase

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Ages and policy years run to 200. The place after them holds zeros, for the years after a policy has ended.
YEARS = 202

_WHOLE_PRODUCT: dict[str, Any] = {
    "cover": None,
    "segment": "non_profit",
    "mortality_table": None,
    "mortality_factor": 1.0,
    "lapse_table": None,
    "loaded_table": None,
    "loaded_lapse_table": None,
    "disability_table": None,
    "expense_inflation": 0.0,
    "reinsurance_commission": 0.0,
    "revisable": False,
}
_COVERS = ("term", "whole_life", "endowment", "annuity")


@dataclass(frozen=True, eq=False)
class Product:
    """`schedule` has, for each column that varies by policy year, its value in years 0, 1, 2, ..."""

    cover: str
    segment: str
    mortality_table: str
    mortality_factor: float
    lapse_table: str | None
    disability_table: str | None
    expense_inflation: float
    reinsurance_commission: float
    revisable: bool
    schedule: dict[str, Floats]
    loaded_table: str | None = None
    loaded_lapse_table: str | None = None
    gives_dividends: bool = False


def read_products(rows: pd.DataFrame) -> dict[str, Product | Phrase]:
    """One company's products by name; for one that cannot be used, the reason and its remedy."""
    rows = rows.assign(duration=rows["duration"].fillna(0) if "duration" in rows else 0)
    return {str(name): _product(one) for name, one in rows.sort_values("duration").groupby("product")}


def _product(rows: pd.DataFrame) -> Product | Phrase:
    terms = dict(_WHOLE_PRODUCT)
    for name in (name for name in terms if name in rows):
        given = rows[name].dropna().unique()
        if len(given) > 1:
            return Phrase(
                f"its product's rows disagree on {name}. Give one value in inputs/life_products/",
                f"los renglones de su producto no coinciden en {name}. "
                "Deje un solo valor en inputs/life_products/",
            )
        terms[name] = given[0] if len(given) else terms[name]
    if terms["cover"] not in _COVERS or terms["mortality_table"] is None:
        return Phrase(
            "its product needs a cover and a mortality_table. Give both in inputs/life_products/",
            "su producto necesita tipo de seguro y tabla de mortalidad. "
            "Indique ambos en inputs/life_products/",
        )
    if rows["duration"].iloc[0] != 0:
        return Phrase(
            "its product has no row for duration 0, the first policy year. Add it in inputs/life_products/",
            "su producto no tiene renglón de duración 0, el primer año póliza. "
            "Agréguelo en inputs/life_products/",
        )
    if terms["disability_table"] is None and np.any(_column(rows, "disability_benefit", 0.0)):
        return Phrase(
            "its product has a disability_benefit and no disability_table. Name one in inputs/life_products/",
            "su producto tiene beneficio por invalidez y no tabla de invalidez. "
            "Indíquela en inputs/life_products/",
        )
    schedule = _schedule(rows, annuity=terms["cover"] == "annuity")
    benefits = max(1, schedule["death_benefit"].max(), schedule["survival_benefit"].sum())
    if schedule["surrender_value"].max() > 2 * benefits:
        return Phrase(
            "its product's surrender_value is over twice its benefits. "
            "Write it as a share of the sum assured, not per thousand",
            "el valor de rescate de su producto excede el doble de sus beneficios. "
            "Escríbalo como proporción de la suma asegurada, no al millar",
        )
    stated = not np.isnan(_column(rows, "dividend_rate", np.nan)).all()
    return Product(**terms, schedule=schedule, gives_dividends=stated)


def _schedule(rows: pd.DataFrame, annuity: bool) -> dict[str, Floats]:
    blanks = {"acquisition_rate": 0, "surrender_value": 0, "admin_amount": 0, "admin_rate": 0}
    blanks |= {"dividend_rate": 0, "premium_factor": 1, "disability_benefit": 1}
    blanks |= {"death_benefit": int(not annuity), "survival_benefit": int(annuity)}
    columns = {name: _column(rows, name, blank) for name, blank in blanks.items()}
    by_rate = np.isnan(_column(rows, "admin_amount", np.nan))
    columns["admin_rate"] = columns["admin_rate"] * columns["premium_factor"] * by_rate
    in_force = np.searchsorted(rows["duration"].to_numpy(), np.arange(YEARS - 1), side="right") - 1
    return {name: np.append(values[in_force], 0.0) for name, values in columns.items()}


def _column(rows: pd.DataFrame, name: str, blank: float) -> Floats:
    if name not in rows:
        return np.full(len(rows), float(blank))
    return np.asarray(rows[name].to_numpy(np.float64, na_value=blank))
