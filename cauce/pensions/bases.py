"""Which mortality each pensioner is valued on: the tables that the row names, or those of its class."""

from typing import NamedTuple

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.pensions import PensionTables
from cauce.core.findings import Phrase
from cauce.pensions import faults
from cauce.pensions.annuities import Mortality
from cauce.pensions.benefits import Integers
from cauce.valuation.mortality import RateTable, RateTables

_OF_1997 = {
    "non_disabled": {"M": "EMSSAH_97", "F": "EMSSAM_97"},
    "disabled": {"M": "EMSSIH_97", "F": "EMSSIM_97"},
}
TABLES_OF_1997 = ("EMSSA_97", *(name for by_sex in _OF_1997.values() for name in by_sex.values()))
BASES = ("mortality_table", "offer_table", "capital_table")
_NONE = ("none", "ninguna")
# A table that ends sooner has been cut short, and nobody is valued at its last age.
_OLD_AGE = 95
# One that reaches this age needs no last rate of 1: too few are left for it to matter.
_CLOSES_ITSELF = 105
_MOST_IMPROVEMENT = 0.2


class Alike(NamedTuple):
    """What decides a member's tables. `kind` is `non_disabled`, `disabled` or `children`, `anniversary` is a
    year, and a table that the row does not name is ""."""

    kind: str
    sex: str
    new: bool
    anniversary: int
    mortality_table: str
    offer_table: str
    capital_table: str
    improvement_table: str


class Choice(NamedTuple):
    """`names` are in the order of `BASES`. `lacks` gives, for each column that should have named a table, the
    table to ask for. `unimproved` says that a regulatory table is used without its improvement."""

    names: tuple[str, str, str]
    improvement: str
    lacks: dict[str, str]
    unimproved: bool


def choose(member: Alike, tables: RateTables, usual: PensionTables) -> Choice:
    """Where the new scheme lacks a table, the old scheme's stands in."""
    adult = "disabled" if member.kind == "disabled" else "non_disabled"

    def first(*roles: str) -> str:
        """One that the settings name must exist, so it is taken whether or not it does."""
        named = ((role, getattr(usual, role)) for role in roles)
        return next((name for role, name in named if name != role or name in tables.names), "")

    def of_class(use: str) -> str:
        return first(f"{use}_{member.kind}", f"{use}_{adult}")

    old = of_class("old") or _OF_1997[adult][member.sex]
    if not member.new:
        name = member.mortality_table or old
        return Choice((name, name, name), "", {}, False)
    regulatory, capital = (
        member.mortality_table or of_class("new"),
        member.capital_table or of_class("capital"),
    )
    improvement = member.improvement_table or first("disabled_" * (adult == "disabled") + "improvement")
    unimproved = not improvement and adult != "disabled"
    lacks = {"mortality_table": f"new_{adult}"} if not regulatory else {}
    lacks |= {"capital_table": f"capital_{adult}"} if not capital else {}
    of_the_law = unimproved and bool(regulatory) and not member.mortality_table
    lacks |= {"improvement_table": "improvement"} if of_the_law or (unimproved and capital) else {}
    name = regulatory or old
    improvement = "" if improvement.lower() in _NONE and improvement not in tables.names else improvement
    return Choice((name, member.offer_table or name, capital or name), improvement, lacks, of_the_law)


def mortality(
    member: Alike, name: str, improved: str, tables: RateTables, parameters: Parameters
) -> Mortality | tuple[Phrase, str]:
    """Or the fault that it has, and that fault's detail."""
    table, improvement = tables.get(name, member.sex), tables.get(improved, member.sex)
    if table is None:
        return faults.NO_TABLE, f"'{name}' ({member.sex})"
    if table.exceeds_one:
        return faults.NOT_DECIMALS, f"'{name}' ({member.sex})"
    if table.rates[-1] != 1 and table.last_age < _CLOSES_ITSELF and member.kind != "children":
        return faults.OPEN_TABLE, f"'{name}' ({member.sex})"
    if not improved:
        return Mortality(table)
    if not (
        improvement
        and improvement.covers(improvement.first_age)
        and np.nanmax(improvement.rates) <= _MOST_IMPROVEMENT
    ):
        return faults.NO_IMPROVEMENT, f"'{improved}' ({member.sex})"
    return Mortality(
        table, improvement, int(member.anniversary - parameters["pensions.improvement_base_year"])
    )


def uncovered(
    table: RateTable, age: Integers, limit: Integers, child: Integers, parameters: Parameters
) -> Integers:
    """The positions of the members whom the table does not cover until the age `limit`, or its own end."""
    if table.first_age <= parameters["pensions.child_age.any"]:
        age = np.where(child, np.maximum(age, table.first_age), age)
    closed = table.rates[-1] == 1 or table.last_age >= _CLOSES_ITSELF
    if closed and table.last_age >= _OLD_AGE:
        age = np.where(age <= parameters["pensions.oldest_age"], np.minimum(age, table.last_age), age)
    last = np.minimum(limit - 1, table.last_age) if closed else limit - 1
    holes = np.cumsum([0, *np.isnan(table.rates), 1])
    start, end = np.minimum(age, table.last_age + 1), np.minimum(last, table.last_age + 1)
    return np.flatnonzero((holes[end + 1] > holes[start]) | ((age > table.last_age) & (age < limit)))
