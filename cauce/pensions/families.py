"""Gather a company's rows of `pensions` into families, and find those that cannot be valued."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.core.findings import Phrase
from cauce.pensions import faults
from cauce.pensions.indexation import month_value, values_on
from cauce.valuation.mortality import RateTable, RateTables
from cauce.valuation.rates import Series

_AMOUNTS = ("rent", "average_salary", "pensionable_salary")
_DEFAULTS = {"assistance": 0, "disability_degree": 1, "bonus": 1, "other_parent_alive": 0, "retention": 1}
_DEFAULTS |= {"funeral_grant": 0}
_SHARED = ("issued", "branch", "pension_type", "stated_on", "cluster", *_AMOUNTS, *_DEFAULTS)
_MOST = {"holder": 1, "spouse": 1, "parent": 2}
_USUAL_TABLES = {"M": "EMSSAH_97", "F": "EMSSAM_97"}
_INVALID_TABLES = {"M": "EMSSIH_97", "F": "EMSSIM_97"}
_TABLES_OF_1997 = ("EMSSA_97", *_USUAL_TABLES.values(), *_INVALID_TABLES.values())
_NO_LIMIT = 1000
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
        self.tables: list[RateTable] = []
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
        first_rows = rows.sort_values(["file", "sheet", "row"]).drop_duplicates("policy").set_index("policy")
        return terms.join(first_rows[["file", "sheet", "row"]])

    def _members(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Ages are in completed years at the policy's last anniversary."""
        family = self.terms[["issued", "months"]].loc[rows["policy"]].set_axis(rows.index)
        issued, born = family["issued"].dt, rows["birth_date"].dt
        age = issued.year + family["months"] // 12 - born.year
        age -= (born.month * 100 + born.day > issued.month * 100 + issued.day).astype(int)
        child = rows["role"] == "child"
        self._refuse_members(rows[(age < 0) & ~child], faults.UNBORN, "member")
        invalid = rows["invalid"].astype("boolean").fillna(rows["role"] == "holder").astype(bool)
        limits = self._parameters.table("pensions.child_age")
        limit = np.where(rows["student"].astype(bool), limits["student"], limits["any"])
        usual = rows["sex"].map(_INVALID_TABLES).where(invalid, rows["sex"].map(_USUAL_TABLES))
        members = rows[["policy", "member", "role", "sex"]].assign(
            age=age.clip(lower=0).astype(int),
            age_limit=np.where(child & ~invalid, limit, _NO_LIMIT).astype(int),
            table_name=rows["mortality_table"].astype(object).fillna(usual),
            table=0,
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

    def _find_tables(self, tables: RateTables) -> None:
        groups: Any = self.members.groupby(["table_name", "sex"])
        for (name, sex), lives in groups:
            table = tables.get(name, sex)
            if table is None or table.rates[-1] != 1:
                fault = faults.NO_TABLE if table is None else faults.OPEN_TABLE
                self._refuse_members(lives.assign(detail=f"'{name}' ({sex})"), fault, "detail")
                continue
            outside = lives[~lives["age"].isin([age for age in lives["age"].unique() if table.covers(age)])]
            details = [f"{name}, {age}" for age in outside["age"]]
            self._refuse_members(outside.assign(detail=details), faults.AGE_OUTSIDE, "detail")
            self.members.loc[lives.index, "table"] = len(self.tables)
            self.tables.append(table)
        self.terms["tables_of_1997"] = (
            self._count(self.members[self.members["table_name"].isin(_TABLES_OF_1997)]) > 0
        )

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
