"""Gather a company's rows of `pensions` into families, and find those that cannot be valued."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.core.findings import Phrase
from cauce.pensions import faults
from cauce.pensions.annuities import Mortality
from cauce.pensions.indexation import month_value, values_on
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Series

_AMOUNTS = ("rent", "average_salary", "pensionable_salary")
_DEFAULTS = {"assistance": 0, "disability_degree": 1, "bonus": 1, "other_parent_alive": 0, "retention": 1}
_DEFAULTS |= {"funeral_grant": 0}
_SHARED = (
    "issued",
    "branch",
    "pension_type",
    "stated_on",
    "cluster",
    "scheme",
    "offered_rate",
    *_AMOUNTS,
    *_DEFAULTS,
)
_MOST = {"holder": 1, "spouse": 1, "parent": 2}
_USUAL_TABLES = {"M": "EMSSAH_97", "F": "EMSSAM_97"}
_INVALID_TABLES = {"M": "EMSSIH_97", "F": "EMSSIM_97"}
_TABLES_OF_1997 = ("EMSSA_97", *_USUAL_TABLES.values(), *_INVALID_TABLES.values())
_NO_LIMIT = 1000
# A table that ends sooner has been cut short, and nobody is valued at its last age.
_OLD_AGE = 95
BASES = ("table", "offer_table", "capital_table")
"""The columns of `members` that hold a position in `tables`."""
# Days. The minimum pension rises each February.
_UDI_LASTS, _MINIMUM_LASTS = 31, 397


class Families:
    """`terms` has a row for each policy in force, and `members` one for each person who may still be paid.
    `faults` gives, by policy, the first reason for which a family cannot be valued. `broken` are the
    policies that lack one of their rows."""

    def __init__(
        self,
        rows: pd.DataFrame,
        month: date,
        tables: RateTables,
        series: Series,
        parameters: Parameters,
        broken: Iterable[str] = (),
    ) -> None:
        self.faults: dict[str, Phrase] = dict.fromkeys(broken, faults.ROW_SET_ASIDE)
        self.tables: list[Mortality] = []
        self._month, self._parameters = month, parameters
        unborn_child = (rows["role"] == "child") & (rows["birth_date"] > pd.Timestamp(month))
        present = rows["left"].isna() & ~unborn_child
        in_force = rows["policy"].isin([*rows.loc[present, "policy"], *self.faults])
        self.terms = self._terms(rows[in_force])
        self.members = self._members(rows[present])
        self._check_roles(rows[in_force], rows[present])
        self._check_amounts()
        self._index(series)
        self._find_tables(tables)

    def _terms(self, rows: pd.DataFrame) -> pd.DataFrame:
        by_policy = rows.groupby("policy")
        terms = by_policy[list(_SHARED)].first()
        for column in _SHARED:
            self._refuse(by_policy[column].nunique() > 1, faults.DISAGREE, column)
        for column in ("branch", "pension_type"):
            self._refuse(terms[column].isna(), faults.NO_VALUE, column)
        for column, default in _DEFAULTS.items():
            terms[column] = terms[column].astype(float).fillna(default)
        terms["stated_on"] = terms["stated_on"].fillna(terms["issued"])
        terms["work_risk"] = terms["branch"].isin(["work_risk"])
        issued = terms["issued"].dt
        terms["months"] = (self._month.year - issued.year) * 12 + self._month.month - issued.month
        self._set_scheme(terms)
        first_rows = rows.sort_values(["file", "sheet", "row"]).drop_duplicates("policy").set_index("policy")
        return terms.join(first_rows[["file", "sheet", "row"]])

    def _set_scheme(self, terms: pd.DataFrame) -> None:
        """CUSF 5.8.3 and 5.8.4: the old scheme has one rate, and the new one the rate of each offer."""
        start, usual = (
            self._parameters.table("pensions.new_scheme"),
            self._parameters["pensions.technical_rate"],
        )
        offered = terms["offered_rate"].astype(float)
        later = terms["issued"] >= pd.Timestamp(int(start["year"]), int(start["month"]), 1)
        implied = np.where(later | ((offered - usual).abs() > 1e-9), "new", "old")
        terms["scheme"] = np.where(terms["scheme"].isna(), implied, terms["scheme"])
        terms["new"] = terms["scheme"] == "new"
        capped = offered.clip(upper=self._parameters["pensions.highest_offered_rate"])
        terms["technical_rate"] = capped.where(terms["new"]).fillna(usual)

    def _members(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Ages are in completed years at the policy's last anniversary."""
        family = (
            self.terms[["issued", "months", "pension_type", "new"]].loc[rows["policy"]].set_axis(rows.index)
        )
        issued, born = family["issued"].dt, rows["birth_date"].dt
        age = issued.year + family["months"] // 12 - born.year
        age -= (born.month * 100 + born.day > issued.month * 100 + issued.day).astype(int)
        child = rows["role"] == "child"
        self._refuse_members(rows[(age < 0) & ~child], faults.UNBORN, "member")
        disabled = (rows["role"] == "holder") & ~family["pension_type"].isin(["retirement"])
        invalid = rows["invalid"].astype("boolean").fillna(disabled).astype(bool)
        limits = self._parameters.table("pensions.child_age")
        limit = np.where(rows["student"].astype(bool), limits["student"], limits["any"])
        usual = rows["sex"].map(_INVALID_TABLES).where(invalid, rows["sex"].map(_USUAL_TABLES))
        named = rows["mortality_table"].astype(object).fillna(usual)
        offer, capital, improvement = (
            rows[f"{kind}_table"].astype(object).where(family["new"])
            for kind in ("offer", "capital", "improvement")
        )
        members = rows[["policy", "member", "role", "sex"]].assign(
            age=age.clip(lower=0).astype(int),
            age_limit=np.where(child & ~invalid, limit, _NO_LIMIT).astype(int),
            table_name=named,
            offer_table_name=offer.fillna(named),
            capital_table_name=capital.fillna(named),
            improvement=improvement.fillna(""),
            anniversary=(issued.year + family["months"] // 12).where(improvement.notna(), 0),
            without_mortality_table=family["new"] & rows["mortality_table"].isna(),
            without_capital_table=family["new"] & capital.isna(),
            without_improvement_table=capital.notna() & improvement.isna() & ~invalid,
            **dict.fromkeys(BASES, 0),
        )
        # A child who is exactly at the limit is still owed the final payment.
        return members[members["age"] <= members["age_limit"]]

    def _check_roles(self, rows: pd.DataFrame, present: pd.DataFrame) -> None:
        terms, eligible = self.terms, self.members[self.members["age"] < self.members["age_limit"]]
        terms["members"] = self._count(present)
        for role in ("holder", "spouse", "child", "parent"):
            terms[role] = self._count(eligible[eligible["role"] == role])
        for role, most in _MOST.items():
            self._refuse(terms[role] > most, faults.TOO_MANY, role)
        death = terms["pension_type"].isin(["death"])
        self._refuse(~death & (self._count(rows[rows["role"] == "holder"]) == 0), faults.NO_HOLDER)
        self._refuse(death & (terms["holder"] > 0), faults.LIVING_HOLDER)

    def _check_amounts(self) -> None:
        terms = self.terms
        salary = terms["pensionable_salary"].where(terms["work_risk"], terms["average_salary"])
        retired = terms["branch"].isin(["retirement"]) | terms["pension_type"].isin(["retirement"])
        self._refuse(retired & terms["rent"].isna(), faults.NO_VALUE, "rent")
        self._refuse(~(terms["rent"].fillna(salary) > 0), faults.NO_AMOUNT)
        degree = terms["disability_degree"]
        may_be_partial = terms["work_risk"] & terms["pension_type"].isin(["invalidity"])
        self._refuse((degree < 1) & ~may_be_partial, faults.MISPLACED_DEGREE)
        self._refuse(degree <= self._parameters["pensions.lump_sum_degree"], faults.LUMP_SUM)

    def _index(self, series: Series) -> None:
        terms, stated = self.terms, self.terms["stated_on"]
        self._refuse(stated > pd.Timestamp(self._month), faults.STATED_LATER)
        now, then = (
            month_value(series, "udi", self._month).value,
            values_on(series, "udi", stated, within=_UDI_LASTS),
        )
        current = stated == pd.Timestamp(self._month)
        self._refuse(~current & (not now > 0), faults.NO_UDI, str(self._month))
        self._refuse(~current & np.isnan(then), faults.NO_UDI, stated.dt.date)
        terms["indexation"] = np.where(current, 1.0, now / then)
        minimum = values_on(series, "pmg", stated)
        needs_minimum = terms["rent"].isna() | (terms["work_risk"] & (terms["spouse"] > 0))
        self._refuse(needs_minimum & np.isnan(minimum), faults.NO_MINIMUM, stated.dt.date)
        stale = np.isnan(values_on(series, "pmg", stated, within=_MINIMUM_LASTS))
        terms["stale_minimum"] = needs_minimum & stale & ~np.isnan(minimum)
        terms["minimum_pension"] = np.nan_to_num(minimum)
        least = self._parameters["pensions.least_plausible"] * minimum * terms["disability_degree"]
        terms["rent_too_low"] = terms["rent"] / 12 < least

    def _find_tables(self, tables: RateTables) -> None:
        members, terms, places = self.members, self.terms, dict[Mortality, int]()
        for column in BASES:
            groups: Any = members.groupby([f"{column}_name", "sex", "improvement", "anniversary"])
            for key, lives in groups:
                if basis := self._mortality(tables, lives, *key):
                    members.loc[lives.index, column] = places.setdefault(basis, len(places))
        self.tables = list(places)
        terms["tables_of_1997"] = self._count(members[members["table_name"].isin(_TABLES_OF_1997)]) > 0
        terms["without_offered_rate"] = terms["new"] & terms["offered_rate"].isna()
        for column in ("without_mortality_table", "without_capital_table", "without_improvement_table"):
            terms[column] = self._count(members[members[column]]) > 0

    def _mortality(
        self, tables: RateTables, lives: pd.DataFrame, name: str, sex: str, improved: str, year: int
    ) -> Mortality | None:
        table, improvement = tables.get(name, sex), tables.get(improved, sex)
        if table is None or table.rates[-1] != 1:
            fault = faults.NO_TABLE if table is None else faults.OPEN_TABLE
            self._refuse_members(lives.assign(detail=f"'{name}' ({sex})"), fault, "detail")
            return None
        if improved and (
            improvement is None or improvement.exceeds_one or np.nanmax(improvement.rates) > 0.2
        ):
            self._refuse_members(
                lives.assign(detail=f"'{improved}' ({sex})"), faults.NO_IMPROVEMENT, "detail"
            )
            return None
        age = lives["age"]
        if table.first_age <= self._parameters["pensions.child_age.any"]:
            age = age.mask(lives["role"] == "child", age.clip(lower=table.first_age))
        if table.last_age >= _OLD_AGE:
            age = age.mask(age <= self._parameters["pensions.oldest_age"], age.clip(upper=table.last_age))
        outside = lives[~age.isin([one for one in age.unique() if table.covers(one)])]
        details = [f"{name}, {one}" for one in outside["age"]]
        self._refuse_members(outside.assign(detail=details), faults.AGE_OUTSIDE, "detail")
        years = int(year - self._parameters["pensions.improvement_base_year"]) if improved else 0
        return Mortality(table, improvement, years)

    def _count(self, members: pd.DataFrame) -> "pd.Series[int]":
        return members["policy"].value_counts().reindex(self.terms.index, fill_value=0)

    def _refuse(self, broken: "pd.Series[bool]", fault: Phrase, detail: Any = "") -> None:
        details = pd.Series(detail, index=broken.index)[broken]
        for policy, text in details.items():
            self._note(str(policy), fault, text)

    def _refuse_members(self, members: pd.DataFrame, fault: Phrase, column: str) -> None:
        for policy, text in zip(members["policy"], members[column], strict=True):
            self._note(policy, fault, text)

    def _note(self, policy: str, fault: Phrase, detail: object) -> None:
        self.faults.setdefault(policy, Phrase(fault.en.format(detail=detail), fault.es.format(detail=detail)))
