"""A product's rows, as its terms in every policy year."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.core.findings import Phrase
from cauce.life.records import SCHEDULE

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Ages and policy years run to 200.
YEARS = 202

_COVERS = ("term", "whole_life", "endowment", "annuity")
_OF_A_FUND = ("cost_table", "guaranteed_rate", "credited_rate", "fund_on_death")
_OF_A_FUND_BY_YEAR = ("premium_charge", "fund_charge", "policy_fee", "surrender_charge")
_Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Product:
    """The columns of `life_products`. `schedule` has those that vary by policy year, for years 0, 1, 2, ...
    `scales` has the surrender values at each anniversary, by age at issue and term, where None stands for any."""

    schedule: NDArray[Any]
    scales: dict[tuple[int | None, int | None], Floats] = field(default_factory=dict)
    gives_dividends: bool = False
    cover: str = ""
    segment: str = "non_profit"
    mortality_table: str = ""
    mortality_factor: float = 1.0
    smoker_table: str | None = None
    female_setback: int = 0
    non_smoker_setback: int = 0
    age_basis: str = "last"
    improvement_table: str | None = None
    improvement_from: int = 0
    lapse_table: str | None = None
    monthly_lapse_table: str | None = None
    loaded_table: str | None = None
    loaded_lapse_table: str | None = None
    persistency_table: str | None = None
    disability_table: str | None = None
    expense_inflation: float = 0.0
    monthly_loading: float = 0.0
    quarterly_loading: float = 0.0
    half_yearly_loading: float = 0.0
    payments_a_year: int = 1
    technical_rate: float = np.nan
    reinsurance_commission: float = 0.0
    retention_limit: float = np.inf
    risk_premium_rate: float | None = None
    reinsurance_table: str | None = None
    cost_of_insurance: float | None = None
    cost_table: str | None = None
    guaranteed_rate: float | None = None
    credited_rate: float | None = None
    fund_on_death: str = "greater"
    revisable: bool = False

    @property
    def has_fund(self) -> bool:
        return self.cost_of_insurance is not None


def read_products(rows: pd.DataFrame, scales: pd.DataFrame | None = None) -> dict[str, Product | Phrase]:
    """One company's products by name; for one that cannot be used, the reason and its remedy. `scales` are its rows
    of `surrender_values`."""
    rows = rows.assign(duration=rows["duration"].fillna(0) if "duration" in rows else 0).sort_values(
        "duration"
    )
    filled: Any = rows.dropna(axis=1, how="all")
    columns = {name: filled[name].to_numpy(object, na_value=None) for name in filled}
    own: Any = {} if scales is None else dict(list(scales.groupby("product")))
    return {
        str(name): _product({column: values[at] for column, values in columns.items()}, own.get(name))
        for name, at in rows.groupby("product").indices.items()
    }


def _product(rows: _Columns, scales: pd.DataFrame | None) -> Product | Phrase:
    terms: dict[str, Any] = {}
    for name in (name for name in Product.__dataclass_fields__ if name in rows):
        given = set(rows[name]) - {None}
        if len(given) > 1:
            return Phrase(
                f"its product's rows disagree on {name}. Give one value in inputs/life_products/",
                f"los renglones de su producto no coinciden en {name}. "
                "Deje un solo valor en inputs/life_products/",
            )
        terms |= {name: given.pop()} if given else {}
    if terms.get("cover") not in _COVERS or "mortality_table" not in terms:
        return Phrase(
            "its product needs a cover and a mortality_table. Give both in inputs/life_products/",
            "su producto necesita tipo de seguro y tabla de mortalidad. "
            "Indique ambos en inputs/life_products/",
        )
    if rows["duration"][0] != 0:
        return Phrase(
            "its product has no row for duration 0, the first policy year. Add it in inputs/life_products/",
            "su producto no tiene renglón de duración 0, el primer año póliza. "
            "Agréguelo en inputs/life_products/",
        )
    stated = {
        *terms,
        *(name for name in ("disability_benefit", *_OF_A_FUND_BY_YEAR) if _column(rows, name, 0).any()),
    }
    needs = {"persistency_table": "loaded_table"}
    needs |= {"disability_benefit": "disability_table", "improvement_table": "improvement_from"}
    needs |= dict.fromkeys((*_OF_A_FUND, *_OF_A_FUND_BY_YEAR), "cost_of_insurance")
    for name, needed in (needs | {"reinsurance_table": "risk_premium_rate"}).items():
        if name in stated and needed not in stated:
            return Phrase(
                f"its product has a {name} and no {needed}. Give it in inputs/life_products/",
                f"su producto tiene {name} y no {needed}. Indíquelo en inputs/life_products/",
            )
    if terms.get("payments_a_year", 1) not in (1, 2, 3, 4, 6, 12):
        return Phrase(
            "its product's payments_a_year is not 1, 2, 3, 4, 6 or 12. Correct it in inputs/life_products/",
            "payments_a_year de su producto no es 1, 2, 3, 4, 6 ni 12. Corríjalo en inputs/life_products/",
        )
    in_force = np.searchsorted(rows["duration"].astype(float), np.arange(YEARS), side="right") - 1
    schedule = _schedule(rows, annuity=terms["cover"] == "annuity")[in_force]
    values = {(None, None): np.append(0.0, _column(rows, "surrender_value", 0)[in_force])}
    by_age_and_term = values if scales is None else _scales(scales)
    benefits = max(1, schedule["death_benefit"].max(), schedule["survival_benefit"].sum())
    if max(scale.max() for scale in by_age_and_term.values()) > 2 * benefits:
        return Phrase(
            "its product's surrender_value is over twice its benefits. "
            "Write it as a share of the sum assured, not per thousand",
            "el valor de rescate de su producto excede el doble de sus beneficios. "
            "Escríbalo como proporción de la suma asegurada, no al millar",
        )
    gives_dividends = not np.isnan(_column(rows, "dividend_rate", np.nan)).all()
    return Product(schedule, dict(by_age_and_term.items()), gives_dividends, **terms)


def _schedule(rows: _Columns, annuity: bool) -> NDArray[Any]:
    blanks = dict.fromkeys(("premium_factor", "disability_benefit", "select_factor"), 1)
    blanks["survival_benefit" if annuity else "death_benefit"] = 1
    schedule = np.zeros(len(rows["duration"]), SCHEDULE)
    for name in SCHEDULE.names or ():
        schedule[name] = _column(rows, name, blanks.get(name, 0))
    schedule["admin_rate"] *= schedule["premium_factor"] * np.isnan(_column(rows, "admin_amount", np.nan))
    return schedule


def _scales(rows: pd.DataFrame) -> dict[Any, Floats]:
    """Nothing before the first year given, linear between those given, and level after the last."""
    rows = (
        rows.reindex(columns=["issue_age", "term_years", "year", "value"]).astype(float).sort_values("year")
    )
    years, values, scales = rows["year"].to_numpy(), rows["value"].to_numpy(), {}
    groups: Any = rows.fillna(-1).groupby(["issue_age", "term_years"]).indices
    for key, at in groups.items():
        scale = np.interp(np.arange(YEARS + 1), years[at], values[at], left=0.0)
        scales[tuple(None if part < 0 else int(part) for part in key)] = scale
    return scales


def _column(rows: _Columns, name: str, blank: float) -> Floats:
    if name not in rows:
        return np.full(len(rows["duration"]), float(blank))
    return np.array([blank if value is None else value for value in rows[name]], np.float64)
