"""The asset blocks of the simulation, from a company's holdings."""

import math
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import BUFFERS
from cauce.capital.asset_risk import (
    Position,
    Revaluation,
    parallel,
    price_losses,
    revalue,
    shapes,
    spread_losses,
    worst_mix,
    yearly_volatility,
)
from cauce.capital.blocks import Z_995, Floats, on_grid, unit_loss
from cauce.capital.concentration import Exposure, concentration, issuer_charges
from cauce.capital.cusf import business
from cauce.capital.cusf.blocks import Blocks, some_of, warn_unrated
from cauce.capital.cusf.business import or_zero
from cauce.capital.cusf.counterparty import bears_counterparty_risk
from cauce.capital.debt import Debt
from cauce.capital.debt import durations as durations
from cauce.capital.funds import holdings_of, scale_lacks
from cauce.capital.portfolio import moves_with, rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.core.figures import Figure, given
from cauce.core.gaps import Gap
from cauce.reserves.recoverables import global_grade
from cauce.valuation import Valuation
from cauce.valuation.company import Company

PRICES = {"equity": "equity", "private_equity": "other", "other": "other", "property": "property"}
# The exchange's types of security for funds and trackers, which are not one issuer's risk.
_FUNDS = ("51", "52", "1B", "1C", "1I")
_SHARES = ("equity", "private_equity")
_LISTED_ISSUERS = 5
_SERIES = {"rates.MXN": ("cetes364", "cetes28"), "rates.USD": ("usd30",), "prices.equity": ("ipc",)}
_SERIES |= {"prices.property": ("property",)}


class Held:
    """A company's holdings that have a value, as arrays: this runs for every year of every scenario."""

    def __init__(self, company: Company, rows: pd.DataFrame) -> None:
        self.rows = rows = rows if (valued := rows["pesos"] > 0).all() else rows[valued]
        self.debt, self._texts = Debt(rows, pd.Timestamp(company.month)), dict[str, Any]()
        self.pesos, self.kinds = rows["pesos"].to_numpy(float), self.text("asset_class")
        self.currencies = moves_with(rows).to_numpy(object)
        ratings = list(zip(self.text("rating"), self.text("rating_scale"), strict=True))
        grades = {pair: global_grade(*pair, company.parameters) for pair in set(ratings)}
        self.grades = np.array([grades[pair] for pair in ratings], dtype=object)
        self.traded = ~bears_counterparty_risk(company, rows).to_numpy(bool)
        kind = self.text("issuer_kind")
        self.in_fund = (kind == "fund") | (np.isin(self.text("security_type"), _FUNDS) & ~kind.astype(bool))
        # The debt of states and state companies is often listed as the government's.
        not_federal = np.isin(kind, ("state_entity", "bank", "other")) & (self.kinds == "government")
        self.private_debt = (np.isin(self.kinds, ("bank", "corporate")) & (kind != "federal")) | not_federal

    def text(self, column: str) -> Any:
        if column not in self._texts:
            values: Any = self.rows[column]
            self._texts[column] = values.to_numpy(object, na_value=None)
        return self._texts[column]

    def position(self, currency: str) -> Position:
        own, paid = self.currencies == currency, self.debt.payments
        whole, due = own & ~self.debt.by_payments & (self.debt.years > 0), own[paid.holding]
        present = (self.pesos[paid.holding] * paid.share)[due]
        return Position(self.pesos[whole], self.debt.years[whole], present, paid.terms[due], paid.rates[due])


def add_assets(blocks: Blocks, company: Company) -> None:
    if (rows := holdings_of(company)).empty:
        blocks.lacks["assets", "holdings"].append(lacks.HOLDINGS)
        return
    assets, rows = rows["pesos"].sum(), at_risk(company, rows)
    missing = [
        *company.set_aside(HOLDINGS),
        *scale_lacks(company),
        *rates_lacking(rows, company.valuation.series.exchange_rate),
    ]
    held = Held(company, rows)
    if undated := some_of(list(dict.fromkeys(held.text("holding")[np.isnan(held.debt.years)]))):
        en, es = "duration or maturity of {of}", "duration o maturity de {of}"
        missing.append(Gap("column", "duration", en=en, es=es, of=undated))
    if missing:
        blocks.lacks["assets", "holdings"] += missing
    add_market_risks(blocks, company, held, company.records(BEST_ESTIMATES), assets)


def at_risk(company: Company, rows: pd.DataFrame) -> pd.DataFrame:
    """The mismatch capital already sets the assets that back pensions against their payments."""
    return rows[rows["backs"] != "reserves"] if business.home_of_assets(company) == "rc_tyfp" else rows


def add_market_risks(
    blocks: Blocks, company: Company, held: Held, reserves: list[Any], assets: float
) -> None:
    """`assets` are all the holdings, at risk or not."""
    owed = [
        row
        for row in reserves
        if not math.isnan(row.best_estimate) and business.home_of_assets(company) != "rc_tyfp"
    ]

    def add(risk: str, losses: Floats, currency: str | None = None, workings: Figure | None = None) -> None:
        if losses.any():
            block = on_grid("assets", f"{risk}_{currency.lower()}" if currency else risk, losses)
            blocks.found.append(block)
            business.detail(
                company,
                "market",
                risk,
                block.sample(np.array([company.parameters["cusf.confidence"]]))[0],
                currency,
            )
            if workings is not None:
                blocks.workings[block.kind, block.name] = workings

    for currency in sorted({*held.currencies, *(row.currency for row in owed)}):
        due = [row for row in owed if row.currency == currency]
        for risk, (losses, workings) in _rates(company, currency, held.position(currency), due).items():
            add(risk, losses, currency, workings)
        if currency != "MXN":
            net = math.fsum(held.pesos[held.currencies == currency])
            net -= math.fsum(row.best_estimate - or_zero(row.recoverable) for row in due)
            add("currency", price_losses(net, _volatility(company, "currency", currency)), currency)
    add("spreads", _spreads(company, held))
    for name in sorted({PRICES[kind] for kind in held.kinds if kind in PRICES}):
        value = math.fsum(held.pesos[[PRICES.get(kind) == name for kind in held.kinds]])
        add(
            "other_assets" if name == "other" else name,
            price_losses(value, _volatility(company, "prices", name)),
        )
    charge = _concentration(company, held, assets)
    add("concentration", charge.value * unit_loss(), workings=charge)


def _rates(
    company: Company, currency: str, assets: Position, due: list[Any]
) -> dict[str, tuple[Floats, Figure]]:
    """The parallel move of one currency's curve, and the change of its shape."""
    liabilities, volatility = _owed(company, currency, due), _volatility(company, "rates", currency)
    level = revalue(assets, liabilities, parallel(volatility))
    moves = shapes(volatility, company.parameters)
    small = {name: liabilities.sensitivity(move) - assets.sensitivity(move) for name, move in moves.items()}
    mix = worst_mix(list(moves.values()), list(small.values()))
    shape = revalue(assets, liabilities, mix)
    if any(small.values()):
        for name, loss in small.items():
            business.detail(company, "curve", name, Z_995 * loss, currency)

    def explained(one: Revaluation, note: str) -> tuple[Floats, Figure]:
        rise = given(f"rise of liabilities ({currency})", one.liabilities, "best_estimates", note)
        return one.losses, rise - given(f"rise of assets ({currency})", one.assets, "holdings", note)

    terms = np.array([1.0, 5, 10, 25])
    changes = zip(terms, shape.way * Z_995 * mix(terms), strict=True)
    return {
        "rates": explained(level, f"all rates move {level.way * Z_995 * volatility:+.2%}"),
        "curve": explained(
            shape, "rates move " + ", ".join(f"{by:+.2%} at year {term:g}" for term, by in changes)
        ),
    }


def _owed(company: Company, currency: str, due: list[Any]) -> Position:
    values, years, flows = [], [], [np.zeros(0)]
    when: list[Any] = [np.zeros(0)]
    for row in (row for row in due if row.reserve not in BUFFERS):
        net = row.best_estimate - or_zero(row.recoverable)
        if isinstance(row.flows, np.ndarray) and np.isfinite(row.flows).all():
            # Life flows are net of premiums, so a best estimate near 0 says nothing of the share kept.
            whole = row.reserve == "life" or row.best_estimate <= 0
            flows.append(row.flows * (1.0 if whole else net / row.best_estimate))
            when.append(np.arange(len(row.flows)) + (1.0 if row.reserve == "life" else 0.5))
        elif row.duration > 0:
            values.append(net)
            years.append(row.duration)
    terms = np.concatenate(when)
    spot = company.valuation.curves.spot(currency, terms)
    return Position(
        np.array(values), np.array(years), np.concatenate(flows) * (1 + spot) ** -terms, terms, spot
    )


def _spreads(company: Company, held: Held) -> Floats:
    """A government's debt in a foreign currency bears them too, when it is rated below AA."""
    years = held.debt.spread_years(company.parameters["cusf.floating_duration"])
    abroad = (held.kinds == "government") & ~np.isin(held.currencies, ("MXN", "UDI"))
    sovereign = abroad & np.isin(held.grades, ("A", "BBB", "BB", "B", "CCC"))
    bears = (held.private_debt | sovereign) & held.traded & (years > 0)
    warn_unrated(
        company, "holdings", list(dict.fromkeys(held.text("holding")[bears & ~held.grades.astype(bool)]))
    )
    widening = [
        company.parameters[f"cusf.spread_widening.{grade or 'unrated'}"] for grade in held.grades[bears]
    ]
    return spread_losses(held.pesos[bears], years[bears], widening)


def _concentration(company: Company, held: Held, assets: float) -> Figure:
    """A bond without an issuer is its own. Anything else without one is taken for a total over many."""
    issuers, groups, names = held.text("issuer"), held.text("issuer_group"), held.text("holding")
    bond = held.private_debt & held.rows["maturity"].notna().to_numpy()
    named = (issuers.astype(bool) | groups.astype(bool)) & (held.private_debt | np.isin(held.kinds, _SHARES))
    exposures = [
        Exposure(issuers[i] or names[i], held.pesos[i], held.grades[i], groups[i])
        for i in np.flatnonzero((named | bond) & held.traded & ~held.in_fund)
    ]
    charges = issuer_charges(exposures, assets, company.parameters)
    for place, (name, charge) in enumerate(charges.items()):
        business.detail(
            company, "market", "issuer" if place < _LISTED_ISSUERS else "lesser_issuer", charge, name
        )
    return concentration(charges.values())


def _volatility(company: Company, risk: str, name: str) -> float:
    value, source = company.once(_calibrated, risk, name)
    business.detail(company, "simulation", f"volatility_{risk}", value, name, source)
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
