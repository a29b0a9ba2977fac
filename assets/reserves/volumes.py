"""The one pass over policies and bonds that their line-level figures come from."""

from typing import Any

import pandas as pd

from assets.reserves.earning import bond_terms, define_earning, policy_terms
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.tables.reserves import BOND_TOTALS, POLICY_TOTALS, PREMIUM_VOLUMES, PREMIUMS_BY_CURRENCY
from cauce.core.findings import place
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.pricing import risk_premium_rate, tariff_premium

_AMOUNTS = [column.name for column in PREMIUM_VOLUMES.columns if column.type == "money"]


@step(
    "reserves",
    reads=[POLICIES, BONDS, SERIES, CURVES],
    writes=[PREMIUM_VOLUMES, PREMIUMS_BY_CURRENCY, POLICY_TOTALS, BOND_TOTALS],
)
def premium_volumes(work: Work) -> None:
    """Each policy's and bond's unearned part, added up by line, with the premium written and earned."""
    has_policies, has_bonds = define_earning(work)
    parts = []
    if has_policies:
        policies = work.query("policy_totals", **policy_terms(work))
        work.write(POLICY_TOTALS, policies[POLICY_TOTALS.names])
        _write_currencies(work, policies)
        parts.append(policies)
        _check_caucion(work, sorted(set(policies.loc[policies["line"] == "caucion", "currency"])))
    if has_bonds:
        bonds = work.query("bond_totals", **bond_terms(work))
        work.write(BOND_TOTALS, bonds)
        parts.append(bonds.rename(columns={"bonds": "policies", "retained": "retained_bonded_amount"}))
    if parts:
        _write_volumes(work, pd.concat(parts, ignore_index=True))


def _write_currencies(work: Work, totals: pd.DataFrame) -> None:
    gaps = work.gaps(POLICIES)
    rows = totals.assign(
        exchange_rate=[work.series.exchange_rate(currency).value for currency in totals["currency"]],
        status=list(map(gaps.status, totals["company"], totals["line"])),
    )
    work.write(PREMIUMS_BY_CURRENCY, rows[PREMIUMS_BY_CURRENCY.names])


def _write_volumes(work: Work, totals: pd.DataFrame) -> None:
    rates = totals["currency"].map({c: work.series.exchange_rate(c).value for c in set(totals["currency"])})
    pesos = totals.reindex(columns=_AMOUNTS).mul(rates, axis=0)
    pesos = pesos.assign(policies=totals["policies"], unpriced=rates.isna())
    volumes = pesos.groupby([totals["company"], totals["line"]]).sum(min_count=1).reset_index()
    gaps = work.gaps(POLICIES, BONDS)
    volumes["status"] = [
        "incomplete" if unpriced else gaps.status(company, line)
        for company, line, unpriced in zip(
            volumes["company"], volumes["line"], volumes["unpriced"], strict=True
        )
    ]
    work.write(PREMIUM_VOLUMES, volumes.drop(columns="unpriced"))
    work.metadata["in_force"] = int(volumes["policies"].sum())
    unpriced: Any = totals[rates.isna() & (totals["policies"] > 0)].drop_duplicates(
        ["company", "line", "currency"]
    )
    for row in unpriced.itertuples():
        where = {"dataset": SERIES.name, "company": row.company, "line": row.line}
        work.report(rules.NO_EXCHANGE_RATE.found(**where, currency=row.currency, series=row.currency.lower()))


def _check_caucion(work: Work, currencies: list[str]) -> None:
    if not currencies:
        return
    pricing, limit = work.settings.reserves.pricing, work.parameters["caucion.longest_term"]
    tariffs = pd.DataFrame({"currency": currencies, "tariff_rate": float("nan")})
    tariffs["exchange_rate"] = [work.series.exchange_rate(currency).value for currency in currencies]
    if pricing:
        terms = pricing.model_dump(exclude={"loading", "fixed_charge"})
        horizon = pricing.years_to_claim + pricing.years_to_recover
        rates = (
            risk_premium_rate(**terms, risk_free=float(work.curves.spot(c, horizon))) for c in currencies
        )
        tariffs["tariff_rate"] = [tariff_premium(1, rate, pricing.loading) for rate in rates]
    tariff = {
        "tariffs": tariffs,
        "priced": bool(pricing),
        "fixed_charge": pricing.fixed_charge if pricing else 0.0,
    }
    found: Any = work.query("caucion_checks", longest_term=limit, **tariff, **policy_terms(work))
    for row in found.to_dict("records"):
        rule = rules.LONG_TERM if row.pop("rule") == "long_term" else rules.LOW_PREMIUM
        location = place(row.pop("sheet"), row.pop("row"))
        work.report(rule.found(dataset=POLICIES.name, line="caucion", location=location, limit=limit, **row))
