"""What the CUSF adds to a projected life policy: the market's factors, the fund floor and the loaded tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.core.findings import Phrase
from cauce.life.book import Book
from cauce.life.products import Floats, Product

FIRST_YEAR = 2016
ADJUSTMENTS = ("loss_factor_adjustment", "expense_floor", "fund_floor")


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
        return np.array(by_line, np.float64).take(lines.cat.codes.to_numpy())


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
            smoker_table=None,
            improvement_table=None,
            reinsurance_table=one.reinsurance_table or one.mortality_table,
            cost_table=one.cost_table or one.mortality_table,
            monthly_lapse_table=None if one.loaded_lapse_table else one.monthly_lapse_table,
            lapse_table=one.loaded_lapse_table or one.lapse_table,
        )
        for name, one in products.items()
        if isinstance(one, Product) and one.loaded_table
    }


def adjust(valued: pd.DataFrame, book: Book, statute: Statute, pesos: Floats) -> None:
    """Fill the `ADJUSTMENTS` and add them to the best estimate. `valued` has the book's sound policies, and their
    shocks stay those of the projection."""
    mean, p995, admin = (statute.of(valued["line"], name) for name in LineFactors._fields)
    sound, short = book.sound, book.short[book.sound]
    in_pesos = (pesos * book.count)[sound]
    best = valued["best_estimate"].to_numpy()

    # CUSF 5.3.3: life of a year or less takes the formula of 5.3.2, on its unearned premium.
    by_factor = short & ~np.isnan(mean)
    if by_factor.any():
        left = np.clip(1 - book.elapsed[sound] / book.term_years[sound], 0, 1)
        unearned, kept = book.premium[sound] * in_pesos * left, valued["retention"].to_numpy()
        due = (book.instalments_left * pesos)[sound]
        valued["instalments_due"] = np.where(by_factor, due, valued["instalments_due"])
        expenses = np.where(np.isnan(admin), valued["admin"], unearned * admin)
        valued["loss_factor_adjustment"] = np.where(by_factor, unearned * mean + expenses - best, 0.0)
        valued["ceded"] = np.where(by_factor, unearned * mean * (1 - kept), valued["ceded"])
        spread = unearned * kept * np.maximum(p995 - mean, 0)
        valued["deviation"] = np.where(by_factor, spread, valued["deviation"])

    # CUSF 5.3.3: the loading for expenses is at least the market's.
    least = np.fmax(admin, 0) * valued["premiums"].to_numpy()
    valued["expense_floor"] = np.where(short, 0.0, np.maximum(least - valued["admin"].to_numpy(), 0))
    best = best + valued["loss_factor_adjustment"].to_numpy() + valued["expense_floor"].to_numpy()

    # CUSF 5.1.3 VII: a policy holds at least its savings fund.
    fund = book.fund[sound] * in_pesos
    valued["fund_floor"] = np.where(fund > 0, np.maximum(fund - best, 0), 0.0)
    valued["best_estimate"] = np.where(fund > 0, np.maximum(fund, best), best)


def lacking_columns(valued: pd.DataFrame, book: Book, statute: Statute) -> set[tuple[str, str]]:
    """Each line and input without which some policy's reserve could be too low."""
    sound, lines = book.sound, valued["line"]
    loaded, short = ~book.is_("loaded_table", None)[sound], book.short[sound]
    saving = book.is_("segment", "unit_linked") | book.is_("has_fund", True)
    no_rate, by_factor = np.isnan(statute.of(lines, "admin_expense")), ~np.isnan(statute.of(lines, "mean"))
    paying, projects = valued["premiums"].to_numpy() > 0, book.settings.instalments == "projected"
    lacks: dict[str, Any] = {
        "fund_value": (saving & np.isnan(book.fund) & (book.months > 0))[sound],
        "dividend_rate": (book.is_("segment", "with_profit") & book.is_("gives_dividends", False))[sound],
        "smoker": book.lacks_habit[sound],
        "sex": book.lacks_sex[sound],
        "loaded_table": loaded & valued["deviation"].isna().to_numpy(),
        "admin_expense": no_rate & ((loaded & ~short & paying) | (short & by_factor)),
        "premium_mode": paying & (book.yearly & (book.every < 12))[sound] & projects,
    }
    return {(line, name) for name, where in lacks.items() if where.any() for line in lines[where].unique()}
