"""The asset blocks of the simulation, from a company's holdings."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import BUFFERS
from cauce.capital.asset_risk import price_losses, rate_losses, spread_losses, yearly_volatility
from cauce.capital.blocks import Floats, on_grid
from cauce.capital.cusf.blocks import Blocks, some_of, warn_unrated
from cauce.capital.cusf.business import Business, or_zero
from cauce.capital.cusf.counterparty import bears_counterparty_risk
from cauce.capital.funds import holdings_of, scale_lacks
from cauce.capital.portfolio import moves_with, rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.core.gaps import Gap
from cauce.pensions.bonds import Bond
from cauce.reserves.recoverables import grade_of
from cauce.valuation import Valuation

DEBT = ("government", "bank", "corporate", "loan", "repo")
PRICES = {"equity": "equity", "private_equity": "other", "other": "other", "property": "property"}
_SERIES = {"rates.MXN": ("cetes364", "cetes28"), "rates.USD": ("usd30",), "prices.equity": ("ipc",)}
_SERIES |= {"prices.property": ("property",)}


def add_assets(blocks: Blocks, book: Business) -> None:
    if (rows := holdings_of(book)).empty:
        blocks.lacks["assets", "holdings"].append(lacks.HOLDINGS)
        return
    rows = rows.assign(moves_with=moves_with(rows), years=durations(rows, pd.Timestamp(book.month)))
    owed = [row for row in book.reserves if not math.isnan(row.best_estimate)]
    if book.home_of_assets == "rc_tyfp":
        # The mismatch capital already sets the assets that back pensions against their payments.
        rows, owed = rows[rows["backs"] != "reserves"], []
    missing = [
        *book.set_aside(HOLDINGS),
        *scale_lacks(book),
        *rates_lacking(rows, book.valuation.series.exchange_rate),
    ]
    rows = rows[rows["pesos"] > 0]
    if undated := some_of(list(rows.loc[rows["years"].isna(), "holding"].unique())):
        en, es = "duration or maturity of {of}", "la duración o el vencimiento de {of}"
        missing.append(Gap("column", "duration", en=en, es=es, of=undated))
    if missing:
        blocks.lacks["assets", "holdings"] += missing

    losses: dict[str, Floats] = {}
    for currency in sorted({*rows["moves_with"], *(row.currency for row in owed)}):
        held, due = rows[rows["moves_with"] == currency], [r for r in owed if r.currency == currency]
        losses[f"rates_{currency.lower()}"] = _rates(book, currency, held, due)
        if currency != "MXN":
            net = held["pesos"].sum() - sum(r.best_estimate - or_zero(r.recoverable) for r in due)
            losses[f"currency_{currency.lower()}"] = price_losses(
                net, _volatility(book, "currency", currency)
            )
    losses["spreads"] = _spreads(book, rows)
    for name, value in rows.groupby(rows["asset_class"].map(PRICES))["pesos"].sum().items():
        block = "other_assets" if name == "other" else str(name)
        losses[block] = price_losses(value, _volatility(book, "prices", str(name)))
    blocks.found += [on_grid("assets", name, loss) for name, loss in sorted(losses.items()) if loss.any()]


def _rates(book: Business, currency: str, held: pd.DataFrame, due: list[Any]) -> Floats:
    held = held[held["years"] > 0]
    values, years = list(held["pesos"]), list(held["years"])
    flows: dict[float, float] = defaultdict(float)
    for row in (row for row in due if row.reserve not in BUFFERS):
        net = row.best_estimate - or_zero(row.recoverable)
        if isinstance(row.flows, np.ndarray) and np.isfinite(row.flows).all():
            # Life flows are net of premiums, so a best estimate near 0 says nothing of the share kept.
            whole = row.reserve == "life" or row.best_estimate <= 0
            kept, first = 1.0 if whole else net / row.best_estimate, 1.0 if row.reserve == "life" else 0.5
            for year, flow in enumerate(row.flows):
                flows[first + year] += kept * flow
        elif row.duration > 0:
            values.append(-net)
            years.append(row.duration)
    terms, volatility = np.array(list(flows)), _volatility(book, "rates", currency)
    spot = book.valuation.curves.spot(currency, terms)
    return rate_losses(values, years, list(flows.values()), terms, spot, volatility)


def _spreads(book: Business, rows: pd.DataFrame) -> Floats:
    private = rows["asset_class"].isin(("bank", "corporate")) & ~bears_counterparty_risk(book, rows)
    debt = rows[private & (rows["years"] > 0)]
    warn_unrated(book, "holdings", list(debt.loc[debt["rating"].isna(), "holding"].unique()))
    parameters = book.parameters
    grades = (grade_of(row, parameters) or "unrated" for row in debt.itertuples())
    widening = [parameters[f"cusf.spread_widening.{grade}"] for grade in grades]
    return spread_losses(debt["pesos"], debt["years"], widening)


def _volatility(book: Business, risk: str, name: str) -> float:
    value, source = book.once(_calibrated, risk, name)
    book.detail("simulation", f"volatility_{risk}", value, name, source)
    return value


def _calibrated(valuation: Valuation, risk: str, name: str) -> tuple[float, str]:
    """An override in the settings prevails over a series, and a series over the shipped value."""
    parameters, key = valuation.parameters, f"cusf.volatility.{risk}.{name}"
    shipped = parameters.figure(key if key in parameters else f"cusf.volatility.{risk}.other")
    if valuation.settings.capital.calibrate and shipped.source != "cauce.toml":
        least, most = (int(parameters[f"cusf.calibration_months.{end}"]) for end in ("least", "most"))
        for series in (name.lower(),) if risk == "currency" else _SERIES.get(f"{risk}.{name}", ()):
            value = yearly_volatility(
                valuation.series.history(series), least, most, logarithm=risk != "rates"
            )
            if value > 0:
                return value, f"series {series}"
    return shipped.value, shipped.name


def durations(rows: pd.DataFrame, today: pd.Timestamp) -> "pd.Series[float]":
    """As given; else the bond's, from its coupons; else that of a single payment at maturity."""
    rows = rows.assign(days=(rows["maturity"] - today).dt.days.clip(lower=0))
    priced: Any = rows[rows["duration"].isna() & (rows["days"] > 0)].dropna(subset=["rate", "coupon_rate"])
    from_coupons = [
        Bond(int(row.days), row.coupon_rate, int(row.coupon_days)).modified_duration(row.rate)
        for row in priced.itertuples()
    ]
    years = rows["duration"].fillna(pd.Series(from_coupons, priced.index, dtype=float))
    years = years.fillna(rows["days"] / 365 / (1 + rows["rate"].fillna(0)))
    # A deposit, a loan or a repo without a term is at sight.
    years = years.where(rows["asset_class"].isin(("government", "corporate")), years.fillna(0))
    return years.where(rows["asset_class"].isin(DEBT), 0.0)
