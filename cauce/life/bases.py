"""Technical bases, each a product with the tables for one sex, stacked to be looked up in bulk."""

from collections.abc import Mapping, Sequence

import numpy as np

from cauce.core.findings import Phrase
from cauce.life.products import YEARS, Floats, Product
from cauce.valuation.mortality import RateTable, RateTables

_DECREMENTS = ("mortality", "disability", "lapse")
_SCHEDULE = (
    *("admin_rate", "admin_amount", "acquisition_rate", "dividend_rate", "premium_factor"),
    *("surrender_value", "death_benefit", "disability_benefit", "survival_benefit"),
)
OLD_AGE, _OLDEST = 95, 115
"""A table that ends before the first has been cut short. An age over the second is a mistake."""
_UNKNOWN_PRODUCT = Phrase(
    "its product is not among the company's. Declare it in inputs/life_products/",
    "su producto no está entre los de la compañía. Declárelo en inputs/life_products/",
)


class Bases:
    """A row for each `(product, sex, lifelong)` of `keys`. `faults` says why a row cannot be used."""

    def __init__(
        self,
        keys: Sequence[tuple[str, str, bool]],
        products: Mapping[str, Product | Phrase],
        tables: RateTables,
    ) -> None:
        count = len(keys)
        self.by_year: dict[str, Floats] = {name: np.zeros((count, YEARS)) for name in _DECREMENTS + _SCHEDULE}
        self.tables: dict[tuple[int, str], str] = {}
        self.faults: dict[int, Phrase] = {}
        self.last_age = np.zeros(count, np.int64)
        self.inflation, self.commission = np.zeros((2, count))
        self.revisable = np.zeros(count, bool)
        self.cover, self.segment = np.full((2, count), "", object)
        for row, (name, sex, lifelong) in enumerate(keys):
            product = products.get(name, _UNKNOWN_PRODUCT)
            if isinstance(product, Phrase):
                self.faults[row] = product
                continue
            self._set_terms(row, product)
            self._set_rates(row, product, tables, sex, lifelong)
        self.annuity, self.endowment = self.cover == "annuity", self.cover == "endowment"

    def _set_terms(self, row: int, product: Product) -> None:
        for name in _SCHEDULE:
            self.by_year[name][row] = product.schedule[name]
        self.inflation[row], self.commission[row] = product.expense_inflation, product.reinsurance_commission
        self.cover[row], self.segment[row] = product.cover, product.segment
        self.revisable[row] = product.revisable

    def _set_rates(self, row: int, product: Product, tables: RateTables, sex: str, lifelong: bool) -> None:
        names = (product.mortality_table, product.disability_table, product.lapse_table)
        for decrement, name in zip(_DECREMENTS, names, strict=True):
            if name is None:
                continue
            if (table := tables.get(name, sex)) is None:
                self.faults.setdefault(row, _no_table(name, sex, known=name in tables.names))
                continue
            if table.exceeds_one or (decrement == "lapse" and table.first_age == 1):
                self.faults.setdefault(row, _misread(table))
            rates = table.rates
            if decrement == "mortality":
                rates = table.closed() if lifelong else rates
                if lifelong:
                    beyond = max(_OLDEST - table.last_age, 0) if table.last_age >= OLD_AGE else 0
                    rates = np.append(rates, np.ones(beyond + 1))
                rates = np.where(rates == 1, 1.0, np.minimum(rates * product.mortality_factor, 1))
                self.last_age[row] = min(table.last_age, YEARS - 2)
            self.tables[row, decrement] = name
            self.by_year[decrement][row, :-1] = np.append(rates, np.full(YEARS, np.nan))[: YEARS - 1]


def is_unisex(product: Product | Phrase | None, tables: RateTables, sex: str) -> bool:
    if not isinstance(product, Product):
        return True
    names = (product.mortality_table, product.disability_table, product.lapse_table)
    found = (tables.get(name, sex) for name in names if name is not None)
    return all(table is not None and table.sex == "U" for table in found)


def _misread(table: RateTable) -> Phrase:
    """Its other rates would pass for sound ones, a thousand times too high or a year late."""
    if table.exceeds_one:
        return Phrase(
            f"table {table.name} has a rate above 1. Write its rates as decimals, not per cent or per thousand",
            f"la tabla {table.name} tiene una tasa mayor que 1. Escriba sus tasas en decimales, no en por ciento "
            "ni al millar",
        )
    return Phrase(
        f"lapse table {table.name} starts at 1. Number its policy years from 0",
        f"la tabla de caducidad {table.name} empieza en 1. Numere sus años póliza desde 0",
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
