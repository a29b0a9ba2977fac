"""Technical bases: a product with its tables for one kind of life, as the kernel looks them up."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cauce.core.findings import Phrase
from cauce.life.products import YEARS, Floats, Integers, Product
from cauce.life.records import TERMS
from cauce.life.shocks import Shocks
from cauce.valuation.mortality import RateTable, RateTables

OLD_AGE, OLDEST = 95, 115
"""A table that ends before the first has been cut short. An age over the second is a mistake."""
_PAID = {"start": 0.0, "middle": 0.5, "end": 1.0}


class Rates(NamedTuple):
    """A table's `rates` by select year and attained age. `gaps[age, year]` is the first policy year from that
    one in which a life insured at that age has no rate."""

    name: str
    rates: Floats
    gaps: Integers


class ShortTable(NamedTuple):
    """One that ends the lifelong policies of a product before old age."""

    product: str
    table: str
    age: int


@dataclass(frozen=True, eq=False)
class Basis:
    """`by_age` has the rates of `mortality` and, where there are any, of `disability`, `cost` and `risk`. Nobody
    outlives `closing_age`. `lapses` are by policy month, and NaN where the tables have none."""

    product: Product
    first_age: int
    closing_age: int
    by_age: dict[str, Rates]
    improvement: Floats
    lapses: Floats
    yearly_lapses: Floats
    lapse_table: str
    lapse_months: int
    cut_short: bool

    def rates(self) -> Floats:
        """In the kernel's order, and all with the same select years."""
        years = np.arange(max(len(one.rates) for one in self.by_age.values()))
        stacked = np.zeros((5, len(years), YEARS))
        stacked[2] = self.improvement
        for row, name in ((0, "mortality"), (1, "disability"), (3, "cost"), (4, "risk")):
            if name in self.by_age:
                stacked[row] = self.by_age[name].rates.take(years, axis=0, mode="clip")
        return np.fmax(stacked, 0)

    def terms(self, steps_a_year: int, shocks: Shocks, claims_paid: str) -> NDArray[Any]:
        product, step = self.product, 1 / steps_a_year
        risk_rate = product.risk_premium_rate
        if risk_rate is None:
            # On original terms, the reinsurer of a fund's risk takes its share of what the fund pays for it.
            risk_rate = (product.cost_of_insurance or 0) * (1 - product.reinsurance_commission)
        terms = {
            "steps_a_year": steps_a_year,
            "payment_every": max(steps_a_year // int(product.payments_a_year), 1),
            "annuity": product.cover == "annuity",
            "has_fund": product.has_fund,
            "fund_added": product.fund_on_death == "added",
            "at_risk_only": product.has_fund or product.risk_premium_rate is not None,
            "base_year": product.improvement_from if product.improvement_table else 0,
            "mortality_factor": product.mortality_factor,
            "inflation": (1 + product.expense_inflation) ** step - 1,
            "dearer": 1 + shocks.expense,
            "lapse_months": self.lapse_months,
            "faster_inflation": (1 + product.expense_inflation + shocks.expense_inflation) ** step - 1,
            "commission": product.reinsurance_commission,
            "risk_rate": risk_rate,
            "cost_rate": product.cost_of_insurance or 0,
            "guaranteed": 0 if product.guaranteed_rate is None else (1 + product.guaranteed_rate) ** step,
            "credited": 0 if product.credited_rate is None else (1 + product.credited_rate) ** step,
            "benefit_time": benefit_time(claims_paid, steps_a_year),
        }
        return np.array([tuple(terms[name] for name in TERMS.names or ())], TERMS)


def benefit_time(claims_paid: str, steps_a_year: int) -> float:
    """The share of a step that has run when its exits are paid."""
    return _PAID[claims_paid] if steps_a_year > 1 else 1.0


def basis_of(product: Product, tables: RateTables, sex: str, smoker: bool, lifelong: bool) -> Basis | Phrase:
    """Or why there can be none."""
    mortality = (smoker and product.smoker_table) or product.mortality_table
    names = {"mortality": mortality, "disability": product.disability_table}
    names |= {"lapse": product.lapse_table, "monthly": product.monthly_lapse_table}
    names["improvement"] = product.improvement_table
    if product.has_fund:
        names["cost"] = names["risk"] = product.cost_table or mortality
    if product.risk_premium_rate is not None:
        names["risk"] = product.reinsurance_table or mortality
    found: dict[str, RateTable] = {}
    for use, name in names.items():
        if name is None:
            continue
        if (table := tables.get(name, sex)) is None:
            return _no_table(name, sex, known=name in tables.names)
        if table.exceeds_one or (use in ("lapse", "monthly") and table.first_age == 1):
            return _misread(table)
        found[use] = table
    table = found["mortality"]
    closes = lifelong or table.last_age >= OLD_AGE
    return Basis(
        product,
        table.first_age,
        min(table.last_age + (not lifelong), YEARS - 3) if closes else 2 * YEARS,
        {
            use: _by_age(one, None if use == "disability" else lifelong)
            for use, one in found.items()
            if use in ("mortality", "disability", "cost", "risk")
        },
        found["improvement"].as_improvement(YEARS) if "improvement" in found else np.zeros(YEARS),
        *_lapses(found.get("lapse"), found.get("monthly")),
        product.lapse_table or product.monthly_lapse_table or "",
        len(found["monthly"].rates) if "monthly" in found else 0,
        lifelong and table.last_age < OLD_AGE and bool(table.rates[-1] < 1),
    )


@lru_cache(maxsize=64)
def _by_age(table: RateTable, lifelong: bool | None) -> Rates:
    """Death is certain past the end of a whole table, and at its last age in a policy for life."""
    rates, last = table.by_policy_year(YEARS), table.last_age
    if lifelong is not None and last >= OLD_AGE:
        rates[:, last + 1 :] = 1.0
    if lifelong:
        rates[:, last : last + 2] = 1.0
    years = np.arange(YEARS)
    lacking = np.pad(np.isnan(rates), ((0, 0), (0, YEARS)), constant_values=True)
    lacks = lacking[np.minimum(years, len(rates) - 1), years[:, None] + years]
    return Rates(table.name, rates, next_gaps(lacks))


def next_gaps(lacks: NDArray[np.bool_]) -> Integers:
    """For each policy year, the first from it on that `lacks`."""
    return np.minimum.accumulate(np.where(lacks, np.arange(YEARS), YEARS)[..., ::-1], axis=-1)[..., ::-1]


@lru_cache(maxsize=64)
def _lapses(yearly: RateTable | None, monthly: RateTable | None) -> tuple[Floats, Floats]:
    """By policy month and by policy year."""
    by_year = yearly.by_policy_year(YEARS)[-1] if yearly else np.full(YEARS, np.nan if monthly else 0.0)
    by_month = (1 - (1 - by_year) ** (1 / 12)).repeat(12)
    if monthly:
        by_month[: len(monthly.rates)] = monthly.rates
        years = monthly.last_age // 12 + 1
        by_year[:years] = 1 - (1 - by_month[: 12 * years]).reshape(years, 12).prod(axis=1)
    return by_month, by_year


def _misread(table: RateTable) -> Phrase:
    """Its other rates would pass for sound ones, a thousand times too high or a year late."""
    if table.exceeds_one:
        return Phrase(
            f"table {table.name} has a rate above 1. Write its rates as decimals, not per cent or per thousand",
            f"la tabla {table.name} tiene una tasa mayor que 1. Escriba sus tasas en decimales, no en por ciento "
            "ni al millar",
        )
    return Phrase(
        f"lapse table {table.name} starts at 1. Number its policy years or months from 0",
        f"la tabla de caducidad {table.name} empieza en 1. Numere sus años o meses póliza desde 0",
    )


def _no_table(name: str, sex: str, known: bool) -> Phrase:
    if known:
        return Phrase(
            f"table {name} has no rates for sex {sex}. Give the policy's sex, or add them in inputs/tables/",
            f"la tabla {name} no tiene tasas para el sexo {sex}. "
            "Indique el sexo o agréguelas en inputs/tables/",
        )
    return Phrase(
        f"there is no table {name}. Correct the product, or add the table in inputs/tables/",
        f"no existe la tabla {name}. Corrija el producto o agregue la tabla en inputs/tables/",
    )
