"""A trial run that is shocked on its way, and whose last steps can be run again and again."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from assets.step import all_steps, graph, steps_to
from cauce.capital.debt import durations
from cauce.capital.whatif import shocks as shocked
from cauce.capital.whatif.lives import LAPSE_TABLES, with_other_rates
from cauce.capital.whatif.shocks import Shocks, net_assets
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS
from cauce.catalog.datasets.market import CURVES, SERIES, TABLES
from cauce.catalog.datasets.pensions import PENSIONS
from cauce.catalog.tables import Table
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.catalog.tables.reserves import BEST_ESTIMATES, RESERVES
from cauce.catalog.tables.run import OPENING_BALANCES
from cauce.catalog.tables.solvency import SOLVENCY_PARAMETERS
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.core.language import tr
from cauce.engine.run import Run
from cauce.engine.work import Work
from cauce.reserves.earning import bond_terms, policy_terms
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.rates import Series
from pipelines import runner
from pipelines.output import say


def warn(en: str, es: str) -> None:
    say(tr(en, es), "yellow")


class Scenario:
    """`base` is each company's `net_assets` before the scenario; reported own funds move as those do."""

    def __init__(self, run: Run, shocks: Shocks, base: "pd.Series[float] | None") -> None:
        self._run, self._shocks, self._base = run, shocks, base
        runner.execute_all(run, steps_to("validated"))
        if shocks.rates or shocks.equities:
            self._shock_markets()
        if shocks.mortality or shocks.lapses:
            self._shock_lives()
        runner.execute_all(run, (s for s in steps_to("best_estimates") if s not in steps_to("validated")))
        self._booked, reinsurance = self.read(BEST_ESTIMATES), self.read(REINSURANCE)
        self._reinsurers = Reinsurers(reinsurance, run.parameters, self.read(RECOVERABLES))
        self._claims = self._principal_claims() if shocks.principal else pd.DataFrame()
        self._lost = {} if shocks.reinsurer is None else self._lose_reinsurers(reinsurance, shocks.reinsurer)
        self._future, self._financials = self.read(FUTURE_BOND_CLAIMS), self.read(FINANCIALS)
        self._series = Series(self.read(SERIES), run.month)
        runner.execute_all(run, steps_to(*(one.name for one in graph().writers(OPENING_BALANCES))))
        self._opening = self.read(OPENING_BALANCES)

    def read(self, table: Table) -> pd.DataFrame:
        return self._run.read(table)

    def net_assets(self) -> "pd.Series[float]":
        return net_assets(self.read(HOLDINGS), self.read(RESERVES), self._series)

    def value(self, further_claims: Mapping[str, float], *, every_regime: bool = False) -> pd.DataFrame:
        """Capital, with each company's claims higher again by its `further_claims`. `every_regime` also
        brings the three solvency parameters up to date."""
        companies = set(self._booked["company"])
        rise = {one: (1 + self._shocks.claims) * (1 + further_claims.get(one, 0)) - 1 for one in companies}
        # The principal's claim comes after the rise, as it is already all that its bonds cover.
        booked = shocked.with_known_claims(
            shocked.with_more_claims(self._booked, rise), self._claims, self._reinsurers
        )
        self._run.substitute(
            BEST_ESTIMATES, shocked.with_reinsurer_default(booked, self._reinsurers, self._lost)
        )
        self._run.substitute(FUTURE_BOND_CLAIMS, shocked.with_more_bond_claims(self._future, rise))
        self._run.substitute(FINANCIALS, shocked.with_higher_december(self._financials, rise))
        self._run.substitute(OPENING_BALANCES, shocked.with_higher_december(self._opening, rise))
        every = (*graph().writers(CAPITAL), *graph().writers(SOLVENCY_PARAMETERS))
        last = [one.name for one in every] if every_regime else ["own_funds"]
        booking = all_steps()["best_estimates"]
        for step in steps_to(*last):
            if booking in graph().ancestors(step) or step not in self._run.results:
                runner.execute(self._run, step)
            if RESERVES in step.writes and self._base is not None:
                change = self.net_assets().sub(self._base, fill_value=0)
                moved = shocked.with_funds_moved(self._financials, self._run.month, change)
                self._run.substitute(FINANCIALS, shocked.with_higher_december(moved, rise))
        return self.read(CAPITAL)

    def _shock_markets(self) -> None:
        curves = self.read(CURVES)
        if self._shocks.rates and curves.empty:
            warn(
                "There are no curves, so the rates shock moves no reserve.",
                "No hay curvas, así que el choque rates no mueve ninguna reserva.",
            )
        self._run.substitute(CURVES, curves.assign(rate=curves["rate"] + self._shocks.rates))
        holdings, today = self.read(HOLDINGS), pd.Timestamp(self._run.month)
        if self._shocks.rates and (undated := durations(holdings, today).isna().sum()):
            warn(
                f"Holdings with neither a maturity nor a duration keep their value: {undated}.",
                f"Inversiones sin vencimiento ni duración, que conservan su valor: {undated}.",
            )
        self._run.substitute(HOLDINGS, shocked.revalued(holdings, self._shocks, today))

    def _shock_lives(self) -> None:
        shocks, products = self._shocks, self.read(LIFE_PRODUCTS)
        usual, pensions = self._run.settings.pensions.tables, self.read(PENSIONS)
        if shocks.lapses and products[list(LAPSE_TABLES)].isna().all(axis=None):
            warn(
                "No life product has a lapse table, so the lapses shock moves nothing.",
                "Ningún producto de vida tiene tabla de caducidad, así que el choque lapses no mueve nada.",
            )
        if shocks.mortality and products.empty and pensions.empty:
            warn(
                "There are no life products or pensions, so the mortality shock moves nothing.",
                "No hay productos de vida ni pensiones, así que el choque mortality no mueve nada.",
            )
        changed = with_other_rates(
            self.read(TABLES), products, pensions, usual, shocks.mortality, shocks.lapses
        )
        for table, rows in zip((TABLES, LIFE_PRODUCTS), changed, strict=True):
            self._run.substitute(table, rows)

    def _principal_claims(self) -> pd.DataFrame:
        """Each company's largest principal claims all that it is covered for, less its weighted collateral."""
        key, parameters = ["company", "line", "currency"], self._run.parameters
        rates = self._booked[[*key, "exchange_rate"]].dropna().drop_duplicates(key)
        weights = pd.DataFrame(parameters.table("cusf.collateral_weight").items(), columns=["kind", "weight"])
        with Work(self._run, all_steps()["validated"]) as work:
            work.define("earning")
            terms = policy_terms(parameters) | bond_terms(parameters)
            claims = work.query("largest_principal", rates=rates, weights=weights, **terms)
        if claims.empty:
            warn(
                "No bond or credit sum insured is in force, so no principal defaults.",
                "No hay fianzas ni sumas aseguradas de crédito en vigor, así que ningún fiado incumple.",
            )
        by_principal: Any = claims.groupby(["company", "principal"])["best_estimate"].sum()
        for (company, principal), loss in by_principal.items():
            say(
                tr(
                    f"{company}: its largest principal, {principal}, claims {loss:,.0f}.",
                    f"{company}: su mayor fiado, {principal}, causa reclamaciones por {loss:,.0f}.",
                )
            )
        return claims.drop(columns="principal")

    def _lose_reinsurers(self, reinsurance: pd.DataFrame, name: str) -> dict[str, str]:
        owed = self.read(RECOVERABLES)
        # Where no premium is listed, the largest reinsurer is the one that owes most under the treaties.
        size = owed["ceded"].mask(owed["company"].isin(reinsurance["company"]), 0)
        lost = shocked.defaulters(pd.concat([reinsurance, owed.assign(ceded_premium=size)]), name)
        for company, reinsurer in lost.items():
            say(
                tr(
                    f"{company} loses its reinsurer {reinsurer}.",
                    f"{company} pierde a su reasegurador {reinsurer}.",
                )
            )
        for table, rows in ((REINSURANCE, reinsurance), (RECOVERABLES, owed)):
            self._run.substitute(table, rows[rows["company"].map(lost) != rows["reinsurer"]])
        return lost
