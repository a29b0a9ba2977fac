"""All that a month knows of each triangle, from `triangles` or from a ledger, in the periods that it is fitted in.

The methods are fitted to whole periods. What has happened since the last of them is left in `dated`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.lines import BOND_LINES, usual_basis
from cauce.catalog.tables.ledgers import LEDGER_MOVEMENTS
from cauce.catalog.tables.market import MATRICES
from cauce.market.origins import counted_once, dated, whole_origins
from cauce.reserves.estimate import pesos_for
from cauce.reserves.triangles.markets import BUSINESS, TRIANGLE, projected_cells
from cauce.valuation import Valuation

SOURCES = (MATRICES, TRIANGLES, LEDGER_MOVEMENTS, SERIES)
BOOK = ["company", "line"]
_GRAINS = {"year": 12, "quarter": 3, "month": 1}
_OTHER = {"paid": "booked", "booked": "paid"}
_KINDS = ["sonr", "", "methods", "rrc"]


@dataclass(frozen=True, eq=False)
class Sources:
    valuation: Valuation

    @property
    def now(self) -> int:
        """The first month after the valuation's, counted as in `cauce.market.origins`."""
        return 12 * self.valuation.month.year + self.valuation.month.month

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The `projected_cells` of the measure that is booked."""
        return self._projected(self._whole)

    @cached_property
    def other_cells(self) -> pd.DataFrame:
        """The same of the other measure, for the businesses that have both."""
        others = self._projected(self._whole.assign(wanted=self._whole["wanted"].map(_OTHER)))
        return others[~among(others, self.cells, TRIANGLE)]

    @cached_property
    def dated(self) -> pd.DataFrame:
        """Claims by `start` and `end`, for the triangles that are known by periods shorter than a year."""
        given = self._given[self._given["period_months"] < 12]
        agreeing = self._movements[among(self._movements, self._agreeing(given), TRIANGLE)]
        return pd.concat([given, self._ledgers, agreeing], ignore_index=True)

    @cached_property
    def from_ledgers(self) -> set[tuple[str, str]]:
        return set(zip(self._ledgers["company"], self._ledgers["line"], strict=True))

    def case_reserves(self, company: str, line: str, end: int) -> float | None:
        """The ledger's, as they stood before the month `end`."""
        if (rows := self._reserves.get((company, line))) is None:
            return None
        return float(rows.loc[rows["end"] <= end, "outstanding"].sum())

    @cached_property
    def _reserves(self) -> dict[object, pd.DataFrame]:
        return dict(iter(self._movements[self._movements["measure"] == "booked"].groupby(BOOK)))

    @cached_property
    def _matrices(self) -> pd.DataFrame:
        return self.valuation.read(MATRICES).assign(months=12, offset=0)

    @cached_property
    def _given(self) -> pd.DataFrame:
        """In pesos, and of the kind that the methods take."""
        rows = self.valuation.read(TRIANGLES)
        rows = rows[(rows["measure"] != "count") & (12 % rows["period_months"] == 0)]
        rank = rows["kind"].fillna("").map(_KINDS.index).astype(int)
        rows = dated(
            rows[rank == rank.groupby([rows[name] for name in (*BUSINESS, "measure")]).transform("min")]
        )
        rate = pesos_for(self.valuation.series, rows["currency"])
        rows = rows.assign(amount=rows["amount"] * rate, exposure=rows["exposure"] * rate, ledger=False)
        rows["kind"] = np.where(rows["kind"] == "rrc", "rrc", "sonr")
        return rows[rows["amount"].notna()]

    @cached_property
    def _movements(self) -> pd.DataFrame:
        """By month of loss, as paid claims and, where the ledger has reserves, as booked ones. A ledger in a
        currency that has no rate gives none, and endowments stay out, as they do of the matrices."""
        rows = self.valuation.read(LEDGER_MOVEMENTS)
        rows = rows[rows["occurred"].notna() & ~rows["savings"].astype(bool) & ~rows["line"].isin(BOND_LINES)]
        rate = pesos_for(self.valuation.series, rows["currency"])
        start, booked = (12 * rows[name].dt.year + rows[name].dt.month - 1 for name in ("occurred", "booked"))
        rows = rows.assign(start=start.astype(np.int64), end=np.maximum(booked, start).astype(np.int64) + 1)
        rows = rows.assign(paid=rows["paid"] * rate, outstanding=rows["outstanding"] * rate)
        reserved = rows[rows["measure"] == "reserve"]
        rows = rows[~among(rows, rows[rows["paid"].isna()], BOOK) & (rows["end"] <= self.now)]
        rows = rows.groupby([*BOOK, "start", "end"], as_index=False)[["paid", "outstanding"]].sum()
        incurred = rows.assign(measure="booked", amount=rows["paid"] + rows["outstanding"])
        rows = pd.concat(
            [rows.assign(measure="paid", amount=rows["paid"]), incurred[among(rows, reserved, BOOK)]]
        )
        rows = rows.assign(basis=rows["line"].map(usual_basis), currency="MXN", kind="sonr", ledger=True)
        return rows.assign(origin_months=1, period_months=1, exposure=np.nan, retention=np.nan, file="claims")

    @cached_property
    def _ledgers(self) -> pd.DataFrame:
        """Those of the lines that give no triangle."""
        return self._movements[~among(self._movements, self.valuation.read(TRIANGLES), BOOK)]

    def _agreeing(self, finer: pd.DataFrame) -> pd.DataFrame:
        """The yearly triangles whose last diagonal the ledger bears out, so that it can tell the months since."""
        year, limit = self.now // 12 - 1, self.valuation.parameters["triangles.ledger_agreement"]
        given = self._given[~among(self._given, finer, TRIANGLE) & (self._given["origin_month"] == 1)]
        given = given[~among(given, given[given["currency"] != "MXN"], BOOK)]
        sides = [
            rows[(rows["end"] - 1) // 12 == year].assign(origin=lambda r: r["start"] // 12)
            for rows in (given, self._movements)
        ]
        own, ledger = (rows.groupby([*TRIANGLE, "origin"])["amount"].sum() for rows in sides)
        gap = own.sub(ledger, fill_value=0).abs().groupby(TRIANGLE).sum()
        size = own.abs().groupby(TRIANGLE).sum().reindex(gap.index)
        return gap.index[gap < limit * size].to_frame(index=False)

    @cached_property
    def _whole(self) -> pd.DataFrame:
        """The matrices, where they are the triangle's own periods; else those periods, in the same form."""
        given = self._given
        unlike = given[(given["origin_months"] != 12) | (given["origin_month"] != 1)]
        rows = pd.concat(
            [counted_once(given[among(given, unlike, BUSINESS)]), self._ledgers], ignore_index=True
        )
        cells = self._matrices[~among(self._matrices, rows, BUSINESS)]
        own = [self._in_periods(one) for _, one in rows.groupby(TRIANGLE)]
        cells = pd.concat([cells, *own], ignore_index=True)
        methods, books = self.valuation.settings.methods, cells[BOOK].drop_duplicates()
        books["wanted"] = [
            methods.assumed(*book).measure or ("booked" if book in self.from_ledgers else methods.measure)
            for book in books.itertuples(index=False, name=None)
        ]
        return cells.merge(books.astype({"wanted": "str"}), on=BOOK)

    def _in_periods(self, rows: pd.DataFrame) -> pd.DataFrame:
        """One triangle's every cell up to its last whole period. A ledger's quiet periods are cells too."""
        first = rows.iloc[int(rows["origin_months"].argmax())]
        ledger, own = bool(first["ledger"]), int(first["origin_months"])
        grain = self.valuation.settings.methods.assumed(str(first["company"]), str(first["line"])).grain
        months = max(own, _GRAINS[grain] if grain else 12 * ledger)
        offset = int(first["start"]) % own
        rows = rows.assign(
            origin=(rows["start"] - offset) // months, year=(rows["end"] - 1 - offset) // months
        )
        last = ((self.now if ledger else int(rows["end"].max())) - offset) // months - 1
        rows = rows[rows["year"] <= last]
        if rows.empty:
            return self._matrices[:0]
        origins = whole_origins(rows, "origin")
        if ledger:
            every = pd.DataFrame({"origin": np.arange(rows["origin"].min(), last + 1)})
            origins = origins[:1].drop(columns="origin").merge(every, how="cross")
        if origins["exposure"].isna().all():
            origins = self._with_exposures(origins, months, offset)
        origins = origins[~(origins["exposure"] <= 0)].reset_index(drop=True)
        cells = origins.loc[origins.index.repeat(last + 1 - origins["origin"])]
        cells = cells.assign(development=cells.groupby(level=0).cumcount(), months=months, offset=offset)
        by_cell = rows.assign(development=rows["year"] - rows["origin"]).groupby(["origin", "development"])
        cells = cells.join(by_cell["amount"].sum(), on=["origin", "development"])
        given = cells["amount"].notna() | ledger
        return cells.fillna({"amount": 0.0}).assign(file=first["file"], row=np.where(given, 0, np.nan))

    def _with_exposures(self, origins: pd.DataFrame, months: int, offset: int) -> pd.DataFrame:
        """Those of the triangle of the other measure, else an even share of the statutory matrix's year."""
        key, starts = [*BUSINESS, "currency"], origins["origin"] * months + offset
        sister = self._given[among(self._given, origins, key)].dropna(subset="exposure")
        if len(sister):
            sister = sister[sister["measure"] == sister["measure"].iloc[0]]
            found = whole_origins(sister.assign(origin=(sister["start"] - offset) // months), "origin")
            return origins.assign(exposure=origins["origin"].map(found.groupby("origin")["exposure"].max()))
        years = self._matrices[among(self._matrices, origins, key)].groupby("origin")
        return origins.assign(
            exposure=(starts // 12).map(years["exposure"].max()).astype(float) * months / 12,
            retention=origins["retention"].fillna(
                (starts // 12).map(years["retention"].max()).astype(float).ffill()
            ),
        )

    def _projected(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Where a tail is assumed, it starts after the last column that was given: later ones are unknown."""
        if cells.empty:
            return cells
        methods = self.valuation.settings.methods
        cells = projected_cells(cells, cells["wanted"])
        books = cells[BOOK].drop_duplicates()
        tailed = books.loc[[bool(methods.assumed(*book).tail) for book in books.to_numpy()]]
        given = cells["development"].where(cells["row"].notna()).astype(float)
        unknown = cells["development"] > given.groupby([cells[name] for name in TRIANGLE]).transform("max")
        return cells[~(unknown & among(cells, tailed, BOOK))]


def among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> "pd.Series[bool]":
    if rows.empty or others.empty:
        return pd.Series(False, rows.index)
    return pd.Series(
        pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(others[key])), rows.index
    )
