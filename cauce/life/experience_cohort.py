"""The life covers of one valuation, followed to the next: who was exposed, what was expected, and who left."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.core.findings import Phrase
from cauce.core.months import month_end
from cauce.life.bases import Basis, basis_of
from cauce.life.products import YEARS, Floats, Integers, Product
from cauce.valuation.mortality import RateTables

SUMMED = ("exposure", "actual", "expected", "on_table", "actual_amount", "expected_amount", "unexplained")


class Month(NamedTuple):
    """Of some covers, given that they were in force at its start. Ages and rates are by risk."""

    covered: Floats
    ages: dict[str, Integers]
    rates: dict[str, Floats]


class Cohort:
    """`rows` are one company's from `restate`. The products and tables are the opening ones.

    `dying` and `lapsing` are each cover's probabilities over the whole period, and `cells` the period's rows of
    `life_exposures`. `cause` is `expired` for a cover that reached its end, and blank for one that goes on.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        products: Mapping[str, Product | Phrase],
        tables: RateTables,
        opening: date,
        closing: date,
    ) -> None:
        months = 12 * (closing.year - opening.year) + closing.month - opening.month
        self.rows = rows
        self._bounds = np.array([month_end(opening, n) for n in range(months + 1)], "datetime64[D]")
        start, end, exited = (rows[name].to_numpy("datetime64[D]") for name in ("start", "end", "exited"))
        self._opened, closed = rows["opening"].notna().to_numpy(), rows["closing"].notna().to_numpy()
        self.due_to_end = end <= self._bounds[-1]
        self.renewed = self.due_to_end & closed & (rows["new_start"].to_numpy("datetime64[D]") > start)
        ended_early = (exited < end - 1) | (np.isnat(exited) & (rows["cause"] == "death").to_numpy())
        expired = self.renewed | (self.due_to_end & ~closed & ~ended_early)
        self.cause = pd.Categorical(rows["cause"].mask(expired, "expired").fillna(""))
        # An exit without a date is taken to fall in the middle, and one that was told late in the first month.
        left = np.clip(np.searchsorted(self._bounds, exited) - 1, 0, months - 1)
        self._last = np.where(np.isnat(exited), (months - 1) // 2, left)
        self._last[self.cause.isin(["", "expired"])] = months
        self._studied = self._lives() & ~self.cause.isin(["set_aside", "corrected_data"])
        self._amount = (rows["amount"] * rows["pesos"]).to_numpy(np.float64)
        self.dying, self.lapsing = np.zeros((2, len(rows)))
        cells: list[pd.DataFrame] = []
        groups: Any = rows.assign(lifelong=np.isnat(end)).groupby(["product", "sex", "lifelong"]).indices
        for (name, sex, lifelong), at in sorted(groups.items()):
            if isinstance(product := products.get(name), Product):
                basis = basis_of(product, tables, sex, False, bool(lifelong))
                months_of = self._months(at, start[at], end[at], basis if isinstance(basis, Basis) else None)
                cells += [one.assign(product=name, sex=sex) for one in self._follow(at, product, months_of)]
        self.cells = cells

    def _lives(self) -> Any:
        """A policy counts once, by its cover with the highest death rate. A row that stands for many is no life."""
        single = self._opened & (self.rows["policy_count"] == 1).to_numpy()
        if (self.rows["rider"] == "").all():
            return single
        ranked = self.rows[single].sort_values(["death_rate", "amount"], ascending=False, kind="stable")
        return self.rows.index.isin(ranked.drop_duplicates("policy").index)

    def _months(self, at: Integers, start: Any, end: Any, basis: Basis | None) -> Iterator[Month]:
        """The rates are those that the opening valuation gave each cover, moved along its tables as it ages."""
        elapsed, dying, lapsing, age = (
            self.rows[name].to_numpy(np.float64)[at]
            for name in ("elapsed_years", "death_rate", "lapse_rate", "age")
        )
        first = np.maximum(elapsed, 0).astype(np.int64)
        table = basis.by_age["mortality"].rates if basis else np.ones((1, YEARS))
        lapses = np.nan_to_num(basis.lapses) if basis else np.zeros(1)

        def aged(years: Integers) -> tuple[Integers, Floats]:
            ages = np.minimum(age.astype(np.int64) + years - first, YEARS - 1)
            return ages, table[np.minimum(years, len(table) - 1), ages]

        at_first = aged(first)[1]
        # An annuity being paid, or an extended policy, was given no lapses whatever its product's table.
        may_lapse = (lapsing > 0) | (
            lapses.take((12 * np.maximum(elapsed, 0)).astype(np.int64), mode="clip") == 0
        )
        for n, (since, until) in enumerate(zip(self._bounds, self._bounds[1:], strict=False)):
            month = np.maximum(12 * elapsed + n + 0.5, 12 * first).astype(np.int64)
            ages, now = aged(month // 12)
            older = np.divide(now, at_first, out=np.ones(len(at)), where=(at_first > 0) & (now >= 0))
            covered = np.maximum((np.fmin(end, until) - np.maximum(start, since)) / (until - since), 0)
            death = (1 - (1 - np.minimum(dying * older, 1)) ** (1 / 12)) * covered
            lapse = lapses.take(month, mode="clip") * may_lapse * covered * (1 - death)
            policy_year = np.minimum(month // 12, YEARS - 1)
            yield Month(covered, {"death": ages, "lapse": policy_year}, {"death": death, "lapse": lapse})

    def _follow(self, at: Integers, product: Product, months: Iterator[Month]) -> Iterator[pd.DataFrame]:
        cause, last, amount, alive = self.cause[at], self._last[at], self._amount[at], np.ones(len(at))
        unexplained = cause == "unexplained"
        risks = {
            "death": (cause == "death", product.mortality_table, product.mortality_factor),
            "lapse": (
                (cause == "lapse") | unexplained,
                product.lapse_table or product.monthly_lapse_table,
                1,
            ),
        }
        for n, month in enumerate(months):
            self.dying[at] += alive * month.rates["death"]
            self.lapsing[at] += alive * month.rates["lapse"]
            alive *= 1 - month.rates["death"] - month.rates["lapse"]
            exposed, since = self._studied[at] & (last >= n), pd.Timestamp(self._bounds[n] + 1)
            for risk, (left, table, factor) in risks.items():
                actual, expected = exposed & left & (last == n), exposed * month.rates[risk]
                terms = [exposed * month.covered / 12, actual, expected, expected / (factor or np.inf)]
                terms += [actual * amount, expected * amount, exposed & unexplained & (last == n)]
                sums = np.column_stack([np.bincount(month.ages[risk], one, YEARS) for one in terms])
                ages = np.flatnonzero(sums.any(axis=1))
                lives = "annuitants" if product.cover == "annuity" else "insured"
                yield pd.DataFrame(sums[ages], columns=SUMMED).assign(
                    risk=risk, rates=table or "", year=since.year, age=ages, lives=lives, since=since
                )
