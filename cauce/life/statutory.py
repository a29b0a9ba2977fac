"""What the CUSF adds to a projected life policy: the market's factors, the fund floor and the loaded tables."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.core.findings import Phrase
from cauce.life.products import Floats, Product

FIRST_YEAR = 2016
ADJUSTMENTS = ("loss_factor_adjustment", "expense_floor", "fund_floor")
_INSTALMENTS = re.compile(
    r"(?i)mens|mestr|quincen|catorcen|seman|fraccion|month|quarter|week|semi|half|^\s*(?:[mtsq]|0?[2346]|12|24|52)(?:\.0)?\s*$"
)


class LineFactors(NamedTuple):
    """A life line's row of `market_factors`."""

    mean: float = np.nan
    p995: float = np.nan
    admin_expense: float = np.nan


@dataclass(frozen=True)
class Statute:
    """`factors` are by line."""

    factors: Mapping[str, LineFactors] = field(default_factory=dict)

    def of(self, lines: "pd.Series[Any]", name: str) -> Floats:
        by_line = [getattr(self.factors.get(line, LineFactors()), name) for line in lines.cat.categories]
        return np.asarray(np.array(by_line, np.float64)[lines.cat.codes.to_numpy()])


def statute_for(market_factors: pd.DataFrame, company: str) -> Statute:
    """The company's own rows prevail over the market's, and a later row over an earlier one."""
    rows = market_factors[market_factors["company"].fillna(company) == company]
    rows = rows.assign(own=rows["company"].notna()).sort_values(["own", "valid_from"], na_position="first")
    given = {
        row["line"]: LineFactors(*(row[name] for name in LineFactors._fields)) for _, row in rows.iterrows()
    }
    serving = {
        "life_individual": ("life_individual", "life"),
        "life_group_collective": ("life_group_collective", "life_group", "life_collective", "life"),
        "life_riders": ("life_riders", "life"),
    }
    return Statute(
        {line: given[name] for line, names in serving.items() for name in reversed(names) if name in given}
    )


def loaded_products(products: Mapping[str, Product | Phrase]) -> dict[str, Product]:
    """Those that name a loaded table, with it in place of their own."""
    return {
        name: replace(
            one,
            mortality_table=one.loaded_table,
            mortality_factor=1.0,
            lapse_table=one.loaded_lapse_table or one.lapse_table,
        )
        for name, one in products.items()
        if isinstance(one, Product) and one.loaded_table
    }


def adjust(valued: pd.DataFrame, policies: pd.DataFrame, statute: Statute, pesos: Floats) -> None:
    """Fill the `ADJUSTMENTS` and add them to the best estimate. `policies` and `pesos` are row for row with
    `valued`, whose shocks stay those of the projection."""
    mean, p995, admin = (statute.of(policies["line"], name) for name in LineFactors._fields)
    short = (valued["term"] == "short").to_numpy()
    best = valued["best_estimate"].to_numpy()

    # CUSF 5.3.3: life of a year or less takes the formula of 5.3.2, on its unearned premium.
    by_factor = short & ~np.isnan(mean)
    if by_factor.any():
        left = 1 - valued["elapsed_years"].to_numpy() / policies["term_years"].to_numpy(np.float64)
        unearned, kept = (
            policies["premium"].to_numpy(np.float64) * pesos * left,
            policies["retention"].to_numpy(),
        )
        expenses = np.where(np.isnan(admin), valued["admin"], unearned * admin)
        valued["loss_factor_adjustment"] = np.where(by_factor, unearned * mean + expenses - best, 0.0)
        valued["ceded"] = np.where(by_factor, unearned * mean * (1 - kept), valued["ceded"])
        spread = unearned * kept * np.maximum(p995 - mean, 0)
        valued["deviation"] = np.where(by_factor, spread, valued["deviation"])

    # CUSF 5.3.3: the loading for expenses is at least the market's.
    least = np.nan_to_num(admin) * valued["premiums"].to_numpy()
    valued["expense_floor"] = np.where(short, 0.0, np.maximum(least - valued["admin"].to_numpy(), 0))
    best = best + valued["loss_factor_adjustment"].to_numpy() + valued["expense_floor"].to_numpy()

    # CUSF 5.1.3 VII: a policy holds at least its savings fund.
    fund = policies["fund_value"].to_numpy(np.float64) * pesos
    valued["fund_floor"] = np.where(fund > 0, np.maximum(fund - best, 0), 0.0)
    valued["best_estimate"] = best + valued["fund_floor"].to_numpy()


def lacking_columns(
    valued: pd.DataFrame, policies: pd.DataFrame, products: Mapping[str, Product | Phrase], statute: Statute
) -> set[tuple[str, str]]:
    """Each line and input without which some policy's reserve could be too low."""
    sound = [(name, one) for name, one in products.items() if isinstance(one, Product)]
    undeclared = [name for name, one in sound if one.segment == "with_profit" and not one.gives_dividends]
    loaded = valued["product"].isin([name for name, one in sound if one.loaded_table])
    no_rate = np.isnan(statute.of(policies["line"], "admin_expense"))
    short, by_factor = valued["term"] == "short", ~np.isnan(statute.of(policies["line"], "mean"))
    lacks: dict[str, Any] = {
        "fund_value": (valued["segment"] == "unit_linked") & policies["fund_value"].isna().to_numpy(),
        "dividend_rate": valued["product"].isin(undeclared),
        "loaded_table": loaded & valued["deviation"].isna(),
        "admin_expense": no_rate & ((loaded & ~short & (valued["premiums"] > 0)) | (short & by_factor)),
    }
    if "premium_mode" in policies:
        modes = policies["premium_mode"].astype("string")
        split = [mode for mode in modes.dropna().unique() if _INSTALMENTS.search(mode)]
        lacks["premium_mode"] = (valued["premiums"] > 0) & modes.isin(split).to_numpy(bool)
    return {(line, name) for name, where in lacks.items() for line in valued.loc[where, "line"].unique()}
