"""Solvency I's life requirement, R1, with the matching of assets to long-term liabilities."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from cauce.capital.assessment import Detail, component, lacking, shown
from cauce.capital.books import book
from cauce.capital.books.context import Context
from cauce.capital.factors import retention_used
from cauce.capital.funds import holdings_of
from cauce.capital.portfolio import moves_with
from cauce.capital.solvency_i.lines import SOURCE
from cauce.capital.solvency_i.matching import asset_growth, mismatch_losses, own_yields
from cauce.catalog.datasets.solvency_i import LIFE_LIABILITIES
from cauce.catalog.items.general import ADMINISTERED_FUNDS
from cauce.catalog.items.regimes import ANNUITY_RESERVE, EXPERIENCE_DIVIDENDS, LIFE_MISMATCH
from cauce.catalog.tables.life import LIFE_LIABILITY_RUN_OFF, LIFE_VOLUMES
from cauce.core.figures import Figure, absent, given, maximum, minimum, total
from cauce.core.gaps import Gap, set_aside
from cauce.valuation.company import Company
from cauce.valuation.mortality import RateTable, RateTables

_CURRENCY_KINDS = {"MXN": "national", "UDI": "indexed"}
_DAYS_A_YEAR = 365.25


def life_requirement(
    company: Company, factor: Callable[[str], Figure], tables: RateTables
) -> tuple[Figure, list[Detail]]:
    """R1a on the amounts at risk, R1b on annuities, R1c on administered funds, and DACV."""
    rates, details, segments = company.parameters, [], []
    for line in book.life_lines(company):
        at_risk = _at_risk(company, line).named("amount_at_risk")
        kept = retention_used(book.retention(company, line), company.once(Context).market_retention(line))
        charge = at_risk if at_risk.value == 0 else factor(line) * at_risk * kept
        segments.append(charge.named(f"r1a ({line})"))
        details += shown("r1", charge.named("r1a"), "r1a", "amount_at_risk", "retention_used", line=line)
    annuities = company.item(ANNUITY_RESERVE)
    if not annuities.assessed and len(company.rows(LIFE_VOLUMES)):
        annuities = book.life_volume(company, "annuities_in_payment")
    funds = book.positive(company, company.item_or(ADMINISTERED_FUNDS, 0))
    parts = [
        component("r1a", segments),
        (rates.figure("solvency_i.life.annuities") * book.positive(company, annuities)).named("r1b"),
        (rates.figure("solvency_i.life.administered_funds") * funds).named("r1c"),
        _mismatch(company, tables, details).named("dacv"),
    ]
    return component("r1", parts, SOURCE), details + [Detail("r1", part) for part in parts]


def _at_risk(company: Company, line: str) -> Figure:
    at_risk, dividends = book.amount_at_risk(company, line), company.item_or(EXPERIENCE_DIVIDENDS, 0)
    if line != "life_group_collective" or dividends.value <= 0:
        return at_risk
    limit = company.parameters.figure("solvency_i.life.dividend_limit") * maximum(
        book.reserve(company, line), 0
    )
    return maximum(at_risk - minimum(dividends, limit), 0)


def _mismatch(company: Company, tables: RateTables, details: list[Detail]) -> Figure:
    supplied, liabilities = company.item(LIFE_MISMATCH), company.rows(LIFE_LIABILITIES)
    volumes = company.rows(LIFE_VOLUMES)
    if supplied.assessed:
        return book.positive(company, supplied)
    if liabilities.empty and len(projected := company.rows(LIFE_LIABILITY_RUN_OFF)):
        return _projected_mismatch(company, projected, tables, details)
    if liabilities.empty:
        short = len(volumes) and (volumes["term"] == "short").all()
        none = given("long_term_life", 0, note="no policy has over a year to run")
        either = Gap(
            "dataset", LIFE_LIABILITIES.name, en="{name} or life_mismatch", es="{name} o `life_mismatch`"
        )
        return none if short else absent(either)
    by_currency = _losses(company, liabilities, holdings_of(company), tables)
    details += [Detail("r1", loss.named("dacv"), currency) for currency, loss in by_currency.items()]
    if liabilities["cluster"].notna().any():
        # A proposed add-on, outside the requirement: no block's surplus may hide another's deficit.
        clusters = holdings_of(company)["cluster"].fillna("")
        alone = [
            loss
            for cluster, rows in liabilities.groupby(liabilities["cluster"].fillna(""))
            for loss in _losses(company, rows, holdings_of(company)[clusters == cluster], tables).values()
        ]
        details.append(Detail("add_on", total(alone).named("dacv_by_cluster")))
    return component("all_currencies", list(by_currency.values()))


def _projected_mismatch(
    company: Company, run_off: pd.DataFrame, tables: RateTables, details: list[Detail]
) -> Figure:
    """On the run-off of the policies' own cash flows, which is already in pesos."""
    if run_off["technical_rate"].isna().any():
        en = "{name} in life_products, or life_liabilities or life_mismatch"
        return absent(
            Gap(
                "column",
                "technical_rate",
                en=en,
                es="{name} en life_products, o life_liabilities o life_mismatch",
            )
        )
    losses = []
    for currency in sorted(set(run_off["currency"])):
        rows = run_off[run_off["currency"] == currency].assign(cluster=None)
        loss = given("loss", 0, note="its premiums are worth more than its benefits and expenses")
        if rows.loc[rows["year"] == 0, "liability"].any():
            loss = _currency_loss(
                company, currency, rows, holdings_of(company), tables, LIFE_LIABILITY_RUN_OFF.name
            )
        losses.append(loss.named(f"dacv ({currency})"))
        details.append(Detail("r1", loss.named("dacv"), currency))
    partial = [set_aside("life_policies")] * bool((run_off["status"] != "complete").any())
    return lacking(component("all_currencies", losses), *partial)


def _losses(
    company: Company, liabilities: pd.DataFrame, held: pd.DataFrame, tables: RateTables
) -> dict[str, Figure]:
    losses = {}
    for currency in sorted(set(liabilities["currency"])):
        loss = _currency_loss(
            company, currency, liabilities[liabilities["currency"] == currency], held, tables
        )
        losses[currency] = (loss * company.valuation.series.exchange_rate(currency)).named(
            f"dacv ({currency})"
        )
    return losses


def _currency_loss(
    company: Company,
    currency: str,
    rows: pd.DataFrame,
    held: pd.DataFrame,
    tables: RateTables,
    source: str = LIFE_LIABILITIES.name,
) -> Figure:
    """PT: one currency's losses, weighted by availability. A gain offsets no other currency."""
    terms = company.settings.regimes.matching.get(currency)
    if terms is None:
        return absent(Gap("setting", f"regimes.matching.{currency}"))
    # The year after a projection's last, nothing is left.
    horizon = int(rows["year"].max()) + 1
    runoffs = {}
    for rate in sorted(set(rows["technical_rate"])):
        group = rows[rows["technical_rate"] == rate]
        spans = group.groupby("cluster", dropna=False)["year"].agg(["max", "size"])
        if (spans["max"] + 1 != spans["size"]).any():
            en, es = "every year from 0 of {name} ({which})", "todos los años desde 0 de {name} ({which})"
            return absent(Gap("value", LIFE_LIABILITIES.name, en=en, es=es, which=f"{currency}, {rate:.2%}"))
        runoffs[rate] = np.bincount(group["year"], group["liability"], horizon + 1)
    assets = _assigned(company, held, currency)
    if not assets["pesos"].sum() > 0:
        en, es = (
            "holdings in {currency} that back reserves",
            "inversiones en {currency} afectas a las reservas",
        )
        return absent(Gap("dataset", "holdings", en=en, es=es, currency=currency))
    for_sale = [np.nan if term is None else term for term in (terms.sale_factor, terms.sale_years)]
    yields = own_yields(assets, *for_sale)
    if len(unknown := assets[yields.isna().any(axis=1)]):
        first = unknown.iloc[0]
        if first["valuation"] == "available_for_sale" and np.isnan(for_sale).any():
            name = f"regimes.matching.{currency}.sale_factor"
            return absent(Gap("setting", name, en="{name} and sale_years", es="{name} y `sale_years`"))
        en = "rate and end date of {n} holdings, such as {first}"
        es = "la tasa y el vencimiento de {n} inversiones, como {first}"
        return absent(Gap("column", "rate", en=en, es=es, n=len(unknown), first=first["holding"]))
    statutory = company.parameters[f"solvency_i.matching_rate.{_CURRENCY_KINDS.get(currency, 'foreign')}"]
    growth = asset_growth(assets["pesos"], yields, terms.reinvestment_rate, horizon)
    losses, weights = mismatch_losses(runoffs, growth, statutory), tables.get(terms.weights, "U")
    years = [int(year) for year in np.flatnonzero(losses)]
    if years and (weights is None or not all(_has(weights, year) for year in years)):
        en, es = (
            "tables ({table}) for years {first} to {last}",
            "la tabla '{table}' de los años {first} a {last}",
        )
        return absent(
            Gap("dataset", "tables", en=en, es=es, table=terms.weights, first=years[0], last=years[-1])
        )
    weighted = total(
        given(f"availability_{year}", weights.rates[year], weights.source)
        * given(f"loss_{year}", losses[year], f"{source}, holdings", f"discounted at {statutory:.2%}")
        for year in years
        if weights is not None
    )
    return lacking(maximum(weighted, 0).named(f"loss_in_{currency}"), *book.holdings_lack(company))


def _has(table: RateTable, year: int) -> bool:
    return year <= table.last_age and not np.isnan(table.rates[year])


def _assigned(company: Company, held: pd.DataFrame, currency: str) -> pd.DataFrame:
    today = pd.Timestamp(company.month)
    paid_in = held["derivative_currency"].str.upper().fillna(moves_with(held))
    held = held[(held["backs"] == "reserves") & (paid_in == currency) & held["pesos"].notna()]
    return held.assign(
        years_left=((held["maturity"] - today).dt.days / _DAYS_A_YEAR).clip(lower=0),
        derivative_years=((held["derivative_end"] - today).dt.days / _DAYS_A_YEAR).clip(lower=0),
    )
