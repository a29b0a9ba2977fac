"""Other death and lapse rates, as the input tables from which life and pensions are valued."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from cauce.catalog.settings.pensions import PensionTables
from cauce.pensions.bases import BASES, TABLES_OF_1997
from cauce.valuation.mortality import RateTables

LAPSE_TABLES = ("lapse_table", "monthly_lapse_table", "loaded_lapse_table")
# What policyholders are charged and reinsurers are paid stays as agreed, so these keep their rates.
_UNCHANGED = ("mortality_table", "smoker_table", "cost_table", "reinsurance_table")


def with_other_rates(
    tables: pd.DataFrame,
    products: pd.DataFrame,
    pensions: pd.DataFrame,
    usual: PensionTables,
    deaths: float,
    lapses: float,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`tables` and `life_products`, with `deaths` and `lapses` as relative changes of every rate.

    Pensions find some tables by name, so theirs change in place. A product is given copies, as it may share one.
    """
    copies, columns = [], {}
    for column in (*_UNCHANGED, "loaded_table", *LAPSE_TABLES):
        rise = lapses if column in LAPSE_TABLES else deaths if column == "loaded_table" else 0.0
        rows = _scaled(tables, products[column].dropna(), rise)
        copies.append(rows.assign(table=rows["table"] + f" ({column})"))
        columns[column] = products[column].replace(
            {name: f"{name} ({column})" for name in set(rows["table"])}
        )
    given = products.groupby(["company", "product"], dropna=False)["mortality_factor"].transform("first")
    columns["mortality_factor"] = given.fillna(1) * (1 + deaths)

    names = {name for role, name in usual if "improvement" not in role} | {*TABLES_OF_1997}
    changed = _scaled(tables, names.union(*(pensions[column].dropna() for column in BASES)), deaths)
    kept = tables[~tables["table"].isin(changed["table"])]
    return pd.concat([kept, changed, *copies], ignore_index=True), products.assign(**columns)


def _scaled(tables: pd.DataFrame, names: Iterable[str], rise: float) -> pd.DataFrame:
    """Those of these tables that exist, supplied or shipped. A rate of 1 closes its table, and stays."""
    wanted, shipped = set(names), RateTables()
    parts = [tables[tables["table"].isin(wanted)]]
    for name in sorted(wanted - set(tables["table"])):
        for sex in "MFU":
            if (table := shipped.get(name, sex)) and table.sex == sex:
                ages = np.flatnonzero(~np.isnan(table.rates))
                rows = {
                    "table": name,
                    "sex": sex,
                    "age": ages,
                    "rate": table.rates[ages],
                    "file": table.source,
                }
                parts.append(pd.DataFrame(rows))
    found = pd.concat(parts, ignore_index=True)
    return found.assign(
        rate=found["rate"].mask(found["rate"] < 1, (found["rate"] * (1 + rise)).clip(upper=1))
    )
