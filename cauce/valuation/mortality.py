"""Rates by age or policy year: the mortality tables that Cauce ships, and those of the `tables` dataset.

CNSF_2000_I and CNSF_2000_G (individual and group life) were published in the Diario Oficial of 31 December
1999; EMSSAH_97 and EMSSAM_97 are the social-security tables for non-disabled men and women. The figures are
those of the Society of Actuaries' tables 15004, 15005, 2696 and 2697. EMSSA_97 names the last two together.

>>> table = RateTables().get("CNSF_2000_I", "F")
>>> table.first_age, table.last_age, float(table.rates[55])
(12, 100, 0.009597)
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class RateTable:
    """`rates[age]` is the yearly probability; NaN at an age that the table lacks or whose rate exceeds 1.
    `exceeds_one` says that some rate does, as in a table written per thousand. A select table's `rates` are its
    ultimate ones, and `select[year, age]` those of the first policy years, by attained age."""

    name: str
    sex: str
    rates: NDArray[np.float64]
    first_age: int
    source: str
    exceeds_one: bool = False
    select: NDArray[np.float64] | None = None

    @property
    def last_age(self) -> int:
        return len(self.rates) - 1

    def closed(self) -> NDArray[np.float64]:
        """The rates for a lifelong projection: nobody outlives the last age."""
        return np.append(self.rates[:-1], 1.0)

    def by_policy_year(self, ages: int) -> NDArray[np.float64]:
        """A row of so many ages for each select year, and a last one for the ultimate rates."""
        rows = np.vstack([self.rates] if self.select is None else [self.select, self.rates])[:, :ages]
        return np.pad(rows, ((0, 0), (0, ages - rows.shape[1])), constant_values=np.nan)

    def as_improvement(self, ages: int) -> NDArray[np.float64]:
        """The yearly fall in death rates at so many ages: a rate `n` years on is `q * (1 - fall) ** n`. It is
        linear between the ages given, and level beyond them."""
        given = np.flatnonzero(~np.isnan(self.rates))
        return np.asarray(np.interp(np.arange(ages), given, self.rates[given]))

    def covers(self, age: int) -> bool:
        """Whether there is a rate for every age from this one to the last."""
        return self.first_age <= age <= self.last_age and not np.isnan(self.rates[age:]).any()


class RateTables:
    """`rows` has `table`, `sex`, `age` and `rate`. Its tables replace shipped ones of the same name."""

    def __init__(self, rows: pd.DataFrame | None = None) -> None:
        own = {} if rows is None else _tables(rows)
        replaced = {name for name, _ in own}
        self._tables = {key: table for key, table in _shipped().items() if key[0] not in replaced} | own

    @property
    def names(self) -> list[str]:
        return sorted({name for name, _ in self._tables})

    def get(self, name: str, sex: str = "U") -> RateTable | None:
        """The table for this sex (`M`, `F` or `U`), else the unisex one, else None."""
        return self._tables.get((name, sex)) or self._tables.get((name, "U"))


def _tables(rows: pd.DataFrame) -> dict[tuple[str, str], RateTable]:
    tables = {}
    for (name, sex), table in (rows if "sex" in rows else rows.assign(sex="U")).groupby(["table", "sex"]):
        ages, given = table["age"].to_numpy(np.int64), table["rate"].to_numpy(np.float64)
        years = np.full(len(ages), np.nan)
        if "select_year" in table:
            years = table["select_year"].to_numpy(np.float64, na_value=np.nan)
        years = np.nan_to_num(years, nan=np.nan_to_num(years, nan=-1).max() + 1).astype(np.int64)
        rates = np.full((years.max() + 1, ages.max() + 1), np.nan)
        rates[years, ages] = np.where((given >= 0) & (given <= 1), given, np.nan)
        rates.flags.writeable = False
        select = rates[:-1] if len(rates) > 1 else None
        source = ", ".join(sorted(set(table["file"]))) if "file" in table else "supplied"
        tables[str(name), str(sex)] = RateTable(
            str(name), str(sex), rates[-1], int(ages.min()), source, bool((given > 1).any()), select
        )
    return tables


@cache
def _shipped() -> dict[tuple[str, str], RateTable]:
    with files("cauce.catalog.parameters").joinpath("mortality_tables.csv").open(encoding="utf-8") as file:
        rows = pd.read_csv(file).rename(columns={"table_id": "table", "qx": "rate"})
    both_sexes = rows[rows["table"].isin(["EMSSAH_97", "EMSSAM_97"])].assign(table="EMSSA_97")
    return _tables(pd.concat([rows, both_sexes]).assign(file="shipped with Cauce"))
