"""Why a life best estimate moved: the business first, on the opening basis; then assumptions, rates and exchange."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from cauce.catalog.datasets import Dataset
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS, SURRENDER_VALUES
from cauce.catalog.datasets.market import CURVES, MARKET_FACTORS, TABLES
from cauce.life.batches import pieces, products_of
from cauce.life.experience_cohort import Cohort
from cauce.life.products import Product
from cauce.life.shocks import Shocks
from cauce.life.statutory import FIRST_YEAR, statute_for
from cauce.life.valuation import Task, best_estimates
from cauce.valuation import Valuation
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Curves

BASIS = (LIFE_PRODUCTS, SURRENDER_VALUES, TABLES, MARKET_FACTORS)
"""The datasets whose changes are changes of assumption."""
_NOT_TERMS = ("as_of", "file", "sheet", "row")
_COVER = ["company", "policy", "rider"]
_TERMS = np.arange(1, 1321) / 12


def restate(
    then: Valuation, now: Valuation, paired: pd.DataFrame, batches: Callable[[], Iterable[pd.DataFrame]]
) -> pd.DataFrame:
    """Add the opening exchange rate, `pesos`, and today's covers at it: as they were `valued`; on the opening curve,
    `assumed`; and on the opening assumptions too, `as_before`. Policies are projected again only for what changed.
    What the opening valuation lacked, such as a new product or currency, is taken as it is today."""
    codes = paired["currency"].unique()
    opening, today = ({code: one.series.exchange_rate(code).value for code in codes} for one in (then, now))
    pesos = {code: opening[code] if opening[code] > 0 else today[code] for code in codes}
    curves, rates = Curves(_as_then(then, now, CURVES, "currency")), paired["currency"].map(pesos)
    moved = {code for code in codes if (curves.spot(code, _TERMS) != now.curves.spot(code, _TERMS)).any()}
    old_tables = RateTables(_as_then(then, now, TABLES, "table", RateTables().names))
    tables, old_products, products = RateTables(now.read(TABLES)), products_of(then), products_of(now)
    on_curve, on_basis = {}, {}
    for key, currencies in paired.groupby("company")["currency"]:
        company, own = str(key), products.get(str(key), {})
        old, new = (
            statute_for(one.read(MARKET_FACTORS), company) if one.month.year >= FIRST_YEAR else None
            for one in (then, now)
        )
        task = Task(paired[:0], own, tables, curves, pesos, now.month, Shocks(), new, now.settings.life)
        if moved.intersection(currencies.unique()):
            on_curve[company] = task
        same = then.settings.life == now.settings.life and (old is None) == (new is None)
        if not (same and all(_terms(then, one, company).equals(_terms(now, one, company)) for one in BASIS)):
            own = own | {
                name: one for name, one in old_products.get(company, {}).items() if isinstance(one, Product)
            }
            on_basis[company] = replace(
                task, products=own, tables=old_tables, statute=old, settings=then.settings.life
            )

    def projected(tasks: Mapping[str, Task], otherwise: "pd.Series[float]") -> "pd.Series[float]":
        """A cover that a basis cannot value keeps its value `otherwise`."""
        cut = pieces(batches() if tasks else ())
        work = (replace(tasks[name], policies=rows) for name, rows in cut if name in tasks)
        if not (found := list(now.map(best_estimates, work))):
            return otherwise
        values = pd.concat(found).astype(dict.fromkeys(_COVER, "str")).fillna({"rider": ""})
        again = paired[_COVER].merge(values, how="left", on=_COVER)["best_estimate"]
        return again.where(again.notna() & otherwise.notna(), otherwise)

    valued = paired["closing"] * (rates / paired["currency"].map(today))
    assumed = projected(on_curve, valued)
    return paired.assign(pesos=rates, valued=valued, assumed=assumed, as_before=projected(on_basis, assumed))


def movement_parts(cohort: Cohort) -> pd.DataFrame:
    """By line and currency. Deaths and lapses are the reserves expected to be released less those that were, so
    fewer exits than expected raise a positive reserve. The claims paid are no part of it."""
    rows, cause = cohort.rows, cohort.cause
    opening, as_before, assumed, valued, closing = (
        rows[name].fillna(0).to_numpy() for name in ("opening", "as_before", "assumed", "valued", "closing")
    )
    going_on = cause == ""
    redated = going_on & (
        (rows["start"] != rows["new_start"]) | (_ends(rows["end"]) != _ends(rows["new_end"]))
    )
    scale = (rows["amount"] / rows["new_amount"].where(rows["new_amount"] > 0)).fillna(1).to_numpy()
    # What each would be worth had it stayed as it was. One that has gone is taken at its opening value.
    stayed = np.where(going_on & ~redated, as_before * scale, opening * ~cohort.due_to_end)
    aside = cause.isin(["set_aside", "corrected_data"])
    at_risk = stayed * ~aside
    parts = {
        "new_business": as_before * ((cause == "new_business") | cohort.renewed),
        "expected_run_off": at_risk * (1 - cohort.dying - cohort.lapsing) - opening * ~aside,
        "deaths": at_risk * (cohort.dying - (cause == "death")),
        "lapses": at_risk * (cohort.lapsing - cause.isin(["lapse", "unexplained"])),
        "cancellations": -stayed * (cause == "other"),
        "set_aside": (as_before - opening) * (cause == "set_aside"),
        "corrected_data": (as_before - stayed) * going_on
        + (as_before - opening) * (cause == "corrected_data"),
        "assumptions": assumed - as_before,
        "rates": valued - assumed,
        "exchange": closing - valued,
    }
    sums = pd.DataFrame(parts).groupby([rows["line"], rows["currency"]]).sum().reset_index()
    return sums.melt(["line", "currency"], var_name="part", value_name="amount")


def _ends(days: "pd.Series[pd.Timestamp]") -> "pd.Series[pd.Timestamp]":
    return days.fillna(pd.Timestamp(0))


def _as_then(
    then: Valuation, now: Valuation, dataset: Dataset, name: str, shipped: Iterable[str] = ()
) -> pd.DataFrame:
    old, new = then.read(dataset), now.read(dataset)
    return pd.concat([old, new[~new[name].isin([*old[name].unique(), *shipped])]])


def _terms(month: Valuation, dataset: Dataset, company: str) -> pd.DataFrame:
    rows = month.read(dataset).drop(columns=list(_NOT_TERMS))
    own = rows[rows["company"].fillna(company) == company] if "company" in rows else rows
    return own.reset_index(drop=True)
