"""Gather a company's rows of `pensions` into families, and find those that cannot be valued."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.pensions import PensionTables
from cauce.core.findings import Phrase
from cauce.pensions import bases, faults
from cauce.pensions.annuities import Mortality
from cauce.pensions.benefits import CHILDREN, HOLDER, PARENTS, SPOUSE
from cauce.pensions.indexation import month_value, values_on
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Series

ADDITIONAL = ("additional_rent", "additional_death_benefit", "school_aid")
NO_LIMIT = 1000
_NUMBERS = ("offered_rate", "rent", "average_salary", "pensionable_salary", "bonus_days", "spouse_share")
_DEFAULTS = {"assistance": 0, "disability_degree": 1, "bonus": 1, "other_parent_alive": 0, "retention": 1}
_DEFAULTS |= dict.fromkeys(("funeral_grant", "survivors_only", *ADDITIONAL), 0)
_SHARED = ("issued", "branch", "pension_type", "stated_on", "cluster", "scheme", *_NUMBERS, *_DEFAULTS)
_ORIGIN = ["file", "sheet", "row"]
_PLACES = {"holder": HOLDER, "spouse": SPOUSE, "parent": PARENTS, "child": CHILDREN}
_MOST = {"holder": 1, "spouse": 1, "parent": 2}
_NAMED = (*bases.BASES, "improvement_table")
_OWN = ("family", "member", "role", "sex", "birth_date", "invalid", "student")
_YOUNGEST_ADULT = 12
# Days. The minimum pension rises each February.
_UDI_LASTS, _MINIMUM_LASTS = 31, 397


class Families:
    """`terms` has a row for each policy in force, and `members` one for each person who may still be paid,
    whose `family` is a position in `terms` and whose `BASES` are positions in `tables`. `broken` are the
    policies that lack one of their rows.

    `faults` gives, by policy, the first reason for which a family cannot be valued, and its row of `terms` then
    points to the row at fault. `wanted` are the tables that the new scheme lacks, by the column that would name them.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        month: date,
        tables: RateTables,
        series: Series,
        parameters: Parameters,
        broken: Iterable[str] = (),
        usual: PensionTables | None = None,
    ) -> None:
        self.faults: dict[str, Phrase] = dict.fromkeys(broken, faults.ROW_SET_ASIDE)
        self.tables: list[Mortality] = []
        self.wanted: dict[str, set[str]] = defaultdict(set)
        self._month, self._parameters = month, parameters
        rows = rows.astype({"role": "category"})
        unborn_child = (rows["role"] == "child") & (rows["birth_date"] > pd.Timestamp(month))
        present = (rows["left"].isna() & ~unborn_child).to_numpy()
        policy, policies = pd.factorize(rows["policy"], sort=True)
        in_force = (np.bincount(policy, present) > 0) | policies.isin(list(self.faults))
        rows = rows.assign(family=np.cumsum(in_force)[policy] - 1, present=present)[in_force[policy]]
        self._rows = rows = rows.sort_values(_ORIGIN, kind="stable", ignore_index=True)
        self._policies = policies[in_force].rename("policy")
        self._pointed = np.unique(rows["family"], return_index=True)[1]
        self.terms = self._terms(rows)
        self.members = self._members(rows.loc[rows["present"], [*_OWN, *_NAMED]])
        self._check_roles(rows)
        self._check_amounts()
        self._index(series)
        self._find_tables(tables, usual or PensionTables())
        self.terms[_ORIGIN] = rows[_ORIGIN].iloc[self._pointed].set_axis(self._policies)

    def _terms(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Each is taken from the first row that gives it."""
        family, columns, first_rows = rows["family"].to_numpy(), {}, self._pointed.copy()
        for column in _SHARED:
            given, first = np.flatnonzero(rows[column].notna()), first_rows.copy()
            first[family[given[::-1]]] = given[::-1]
            values = rows[column].array
            differs = np.asarray(values[given] != values[first[family[given]]], bool)
            self._refuse_rows(given[differs], faults.DISAGREE, column)
            columns[column] = rows[column].iloc[first].set_axis(self._policies)
        terms = pd.DataFrame(columns).astype(dict.fromkeys((*_NUMBERS, *_DEFAULTS), float)).fillna(_DEFAULTS)
        for column in ("branch", "pension_type"):
            self._refuse(terms[column].isna(), faults.NO_VALUE, column)
        terms["stated_on"] = terms["stated_on"].fillna(terms["issued"])
        terms["work_risk"] = terms["branch"].isin(["work_risk"])
        terms["death"] = terms["pension_type"].isin(["death"])
        issued = terms["issued"].dt
        terms["months"] = (self._month.year - issued.year) * 12 + self._month.month - issued.month
        self._set_scheme(terms)
        return terms

    def _set_scheme(self, terms: pd.DataFrame) -> None:
        """CUSF 5.8.3 and 5.8.4: the old scheme has one rate, and the new one the rate of each offer."""
        start, usual = (
            self._parameters.table("pensions.new_scheme"),
            self._parameters["pensions.technical_rate"],
        )
        offered = terms["offered_rate"]
        later = terms["issued"] >= pd.Timestamp(int(start["year"]), int(start["month"]), 1)
        implied = terms["scheme"].isna() & (later | ((offered - usual).abs() > 1e-9))
        terms["new"] = implied | terms["scheme"].isin(["new"])
        terms["scheme"] = pd.array(["old", "new"], "str").take(terms["new"].to_numpy(np.int64))
        capped = offered.clip(upper=self._parameters["pensions.highest_offered_rate"])
        terms["technical_rate"] = capped.where(terms["new"]).fillna(usual)

    def _members(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Ages are in completed years at the policy's last anniversary. `months_left` counts the payments, due
        on the first of each month, before the birthday that ends a child's right."""
        family = self.terms[["issued", "months", "new"]].assign(
            retired=self.terms["pension_type"] == "retirement"
        )
        family = family.reset_index(drop=True).iloc[rows["family"]].set_axis(rows.index)
        issued, born = family["issued"].dt, rows["birth_date"].dt
        anniversary = issued.year + family["months"] // 12
        age = anniversary - born.year - (born.month * 100 + born.day > issued.month * 100 + issued.day)
        child = rows["role"] == "child"
        self._refuse_rows(rows.index[(age < 0) & ~child], faults.UNBORN, rows["member"])
        disabled = (rows["role"] == "holder") & ~family["retired"]
        invalid = rows["invalid"].astype("boolean").fillna(disabled).astype(bool)
        limits = self._parameters.table("pensions.child_age")
        limit = np.where(rows["student"].astype(bool), limits["student"], limits["any"])
        limit = np.where(child & ~invalid, limit, NO_LIMIT).astype(np.int64)
        months = (
            (born.year + limit - self._month.year) * 12 + born.month - self._month.month - (born.day == 1)
        )
        members = rows[["family", "role", "sex", *_NAMED]].assign(
            age=age.clip(lower=0).astype(np.int64),
            age_limit=limit,
            months_left=months,
            kind=pd.Categorical.from_codes(
                np.where(invalid, 2, child), pd.Index(["non_disabled", "children", "disabled"])
            ),
            new=family["new"],
            anniversary=anniversary,
        )
        # A child who is exactly at the limit is still owed the final payment.
        members = members[members["age"] <= members["age_limit"]]
        first = np.select([members["role"] == role for role in _PLACES], list(_PLACES.values()))
        return members.assign(place=first + members.groupby([members["family"], first]).cumcount())

    def _check_roles(self, rows: pd.DataFrame) -> None:
        terms, members, role = self.terms, self.members, rows["role"]
        terms["members"] = self._count(rows["family"][rows["present"]])
        for name, first in _PLACES.items():
            own = members.loc[members["role"] == name, ["family", "place"]]
            terms[name] = self._count(own["family"])
            extra = own.index[own["place"] - first >= _MOST.get(name, NO_LIMIT)]
            self._refuse_rows(extra, faults.TOO_MANY, name)
        holders = rows.loc[role == "holder", ["family", "present", "birth_date"]]
        self._refuse(~terms["death"] & (self._count(holders["family"]) == 0), faults.NO_HOLDER)
        living = holders["present"] & terms["death"].to_numpy()[holders["family"]]
        self._refuse_rows(holders.index[living], faults.LIVING_HOLDER)
        young = members.index[(members["role"] != "child") & (members["age"] < _YOUNGEST_ADULT)]
        self._refuse_rows(young, faults.TOO_YOUNG, rows["member"])
        born = rows["birth_date"]
        holder = holders.groupby("family")["birth_date"].min().reindex(rows["family"]).set_axis(rows.index)
        wrong = ((role == "child") & (born <= holder)) | ((role == "parent") & (born >= holder))
        self._refuse_rows(rows.index[wrong & rows["present"]], faults.OUT_OF_ORDER, rows["member"])
        insured = terms["death"] & (terms["additional_death_benefit"] > 0)
        self._refuse(insured & (self._count(rows["family"][role == "spouse"]) == 0), faults.NOBODY_INSURED)

    def _check_amounts(self) -> None:
        terms = self.terms
        salary = terms["pensionable_salary"].where(terms["work_risk"], terms["average_salary"])
        retired = terms["branch"].isin(["retirement"]) | terms["pension_type"].isin(["retirement"])
        self._refuse(retired & terms["rent"].isna(), faults.NO_VALUE, "rent")
        self._refuse(~(terms["rent"].fillna(salary) > 0), faults.NO_AMOUNT)
        self._refuse((terms["spouse"] > 0) & (terms["spouse_share"] == 0), faults.NO_SHARE)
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
        current, days = stated == pd.Timestamp(self._month), stated.to_numpy("datetime64[D]")
        self._refuse(~current & (not now > 0), faults.NO_UDI, str(self._month))
        self._refuse(~current & np.isnan(then), faults.NO_UDI, days)
        terms["indexation"] = np.where(current, 1.0, now / then)
        minimum = values_on(series, "pmg", stated)
        widowed = terms["work_risk"] & (terms["spouse"] > 0) & terms["spouse_share"].isna()
        needs_minimum = terms["rent"].isna() | widowed
        self._refuse(needs_minimum & np.isnan(minimum), faults.NO_MINIMUM, days)
        stale = np.isnan(values_on(series, "pmg", stated, within=_MINIMUM_LASTS))
        terms["stale_minimum"] = needs_minimum & stale & ~np.isnan(minimum)
        terms["minimum_pension"] = np.nan_to_num(minimum)
        least = self._parameters["pensions.least_plausible"] * minimum * terms["disability_degree"]
        terms["rent_too_low"] = terms["rent"] / 12 < least

    def _find_tables(self, tables: RateTables, usual: PensionTables) -> None:
        members, places = self.members, dict[Mortality, int]()
        family, age, limit = (members[name].to_numpy() for name in ("family", "age", "age_limit"))
        child, found = (
            (members["role"] == "child").to_numpy(),
            np.zeros((len(members), len(bases.BASES)), np.int64),
        )
        lacking = ("mortality_table", "capital_table", "improvement_table", "improved_reserve")
        marks = {name: np.zeros(len(self.terms), bool) for name in ("tables_of_1997", *lacking)}
        alike = members[list(bases.Alike._fields)].astype(dict.fromkeys(_NAMED, "str"))
        groups: Any = alike.fillna(dict.fromkeys(_NAMED, "")).groupby(list(alike), observed=True).indices
        for key, lives in sorted(groups.items()):
            member = bases.Alike(*key)
            choice = bases.choose(member, tables, usual)
            for column, name in choice.lacks.items():
                marks[column][family[lives]] = True
                self.wanted[column].add(name)
            marks["improved_reserve"][family[lives]] |= choice.unimproved
            marks["tables_of_1997"][family[lives]] |= choice.names[0] in bases.TABLES_OF_1997
            for position, name in enumerate(choice.names):
                basis = bases.mortality(member, name, choice.improvement, tables, self._parameters)
                if not isinstance(basis, Mortality):
                    self._refuse_rows(members.index[lives], *basis)
                    continue
                found[lives, position] = places.setdefault(basis, len(places))
                outside = lives[
                    bases.uncovered(basis.table, age[lives], limit[lives], child[lives], self._parameters)
                ]
                if len(outside):
                    details = f"{name}, " + members["age"].iloc[outside].astype(str)
                    self._refuse_rows(details.index, faults.AGE_OUTSIDE, details)
        members[list(bases.BASES)] = found
        self.tables = list(places)
        self.terms["tables_of_1997"] = marks["tables_of_1997"]
        self.terms["without_offered_rate"] = self.terms["new"] & self.terms["offered_rate"].isna()
        for name in lacking:
            self.terms[f"without_{name}"] = marks[name]

    def _count(self, family: "pd.Series[int]") -> Any:
        return np.bincount(family, minlength=len(self._policies))

    def _refuse(self, broken: "pd.Series[bool]", fault: Phrase, detail: Any = "") -> None:
        """`detail` is one text, or an array with one for each family."""
        where = np.flatnonzero(broken)
        self._note(
            self._pointed[where], fault, [detail] * len(where) if isinstance(detail, str) else detail[where]
        )

    def _refuse_rows(self, rows: Any, fault: Phrase, detail: Any = "") -> None:
        """`detail` is one text, or a series that has one for each of these rows."""
        self._note(
            np.asarray(rows), fault, [detail] * len(rows) if isinstance(detail, str) else detail.loc[rows]
        )

    def _note(self, rows: Any, fault: Phrase, details: Iterable[object]) -> None:
        families, worded = self._rows["family"].to_numpy()[rows], dict[object, Phrase]()
        for row, family, policy, detail in zip(
            rows, families, self._policies[families], details, strict=True
        ):
            if policy not in self.faults:
                if detail not in worded:
                    worded[detail] = Phrase(fault.en.format(detail=detail), fault.es.format(detail=detail))
                self.faults[policy], self._pointed[family] = worded[detail], row
