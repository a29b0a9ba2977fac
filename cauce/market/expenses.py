"""Administration expense, alpha: over written premium, or for bonds over the amount in force."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cauce.catalog.items.general import ADMIN_EXPENSES, WRITTEN_PREMIUM
from cauce.catalog.lines import lineage, within
from cauce.catalog.settings.market import MarketSettings
from cauce.core.figures import Figure, absent, given, total
from cauce.core.gaps import Gap
from cauce.market.histories import Business
from cauce.market.yearbook import Yearbook
from cauce.valuation.financials import Financials, source_of

_WIDE = ("life", "damage", "non_motor_damage", "catastrophic")
_EXPOSURE = {"premium": "written_premium", "bonded_amount": "bonded_in_force"}


@dataclass(frozen=True)
class Expenses:
    """`in_force` has every business with policies or bonds, and for bonds the pesos in force."""

    settings: MarketSettings
    supplied: dict[Business, Any]
    yearbook: Yearbook
    financials: Financials
    in_force: dict[Business, float]
    years: int

    def of(self, business: Business, mix: Mapping[str, Figure] | None = None) -> tuple[Figure, str | None]:
        """The first rate that something gives, and the dataset that it was averaged from. Failing that, the
        rates of the line's parts, in the shares of `mix`."""
        for rate, why, dataset in self._candidates(business):
            if rate.value >= 0:
                return rate.named("admin_expense", note=why), dataset
        if mix:
            rates = {part: self.of(business._replace(line=part)) for part in mix}
            rate = total(mix[part] * own for part, (own, _) in rates.items())
            return rate.named("admin_expense", note="its parts'"), next(
                (d for _, d in rates.values() if d), None
            )
        en, es = "administration expense of {line}", "el gasto de administración de {line}"
        lacking = absent(Gap("factor", "admin_expense", line=business.line, en=en, es=es))
        return replace(lacking, name="admin_expense"), None

    def _candidates(self, business: Business) -> Iterator[tuple[Figure, str, str | None]]:
        lines = lineage(business.line)
        for line in lines:
            if line in self.settings.lines and (rate := self.settings.lines[line].admin_expense) is not None:
                yield given("rate", rate, "cauce.toml"), f"set for {line}", None
        # An operación is a poorer guide than the company's own figures, or than a proxy.
        wide = [line for line in lines[1:] if line in _WIDE]
        near = [business._replace(line=line) for line in lines if line not in wide]
        for level in near:
            yield from self._published(level)
        for level in near if business.company else ():
            yield from self._reported(str(business.company), level)
        if proxy := self.settings.proxy(business.line):
            for line in lineage(proxy):
                yield from self._published(Business(None, line, business.basis))
        for level in (business._replace(line=line) for line in wide):
            yield from self._published(level)
            if business.company:
                yield from self._reported(business.company, level)

    def _published(self, business: Business) -> Iterator[tuple[Figure, str, str | None]]:
        company, line, basis = business
        for whose in (company, None):
            row = self.supplied.get(business._replace(company=whose))
            if row and pd.notna(row.admin_expense):
                yield given("rate", row.admin_expense, source_of(row)), f"supplied for {line}", None
        own_first = self.settings.expenses == "own"
        for whose in (company, None) if own_first else (None, company):
            rate = self.yearbook.average(line, "admin_expenses", _EXPOSURE[basis], self.years, whose)
            yield rate, f"the {'company' if whose else 'market'}'s average for {line}", "yearbooks"
            if own_first and whose:
                yield from self._reported(whose, business)

    def _reported(self, company: str, business: Business) -> Iterator[tuple[Figure, str, str | None]]:
        """The line's twelve months; else the whole company's, if all its business is on one basis."""
        held = {b: amount for b, amount in self.in_force.items() if b.company == company}
        one_basis = all(b.basis == business.basis for b in held)
        whole = one_basis and not self.financials.by_line(company, ADMIN_EXPENSES)
        for line in (business.line, None) if whole else (business.line,):
            exposure = self.financials.get(company, WRITTEN_PREMIUM, line)
            if business.basis == "bonded_amount":
                amounts = (x for b, x in held.items() if b.basis == business.basis and within(b.line, line))
                exposure = given("bonded_in_force", sum(amounts), note="its bonds in force")
            if exposure.value > 0:
                expenses = self.financials.get(company, ADMIN_EXPENSES, line)
                yield expenses / exposure, "the company's last twelve months", "financials"
