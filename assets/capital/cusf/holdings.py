"""What a company's holdings bring: the asset blocks of the simulation, and the counterparty module."""

import math
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from assets.capital.cusf.blocks import Blocks, some_of, warn_unrated
from assets.capital.cusf.book import BUFFERS, Book, lacking, or_zero, partial_sum
from assets.capital.funds import scale_lacks
from cauce.capital.asset_risk import price_losses, rate_losses, spread_losses, yearly_volatility
from cauce.capital.blocks import Floats, on_grid
from cauce.capital.portfolio import priced, rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.core.figures import Figure, absent, given
from cauce.engine.work import Work
from cauce.pensions.bonds import Bond
from cauce.reserves.recoverables import grade_of
from cauce.valuation.financials import source_of

DEBT = ("government", "bank", "corporate", "loan", "repo")
PRICES = {"equity": "equity", "private_equity": "other", "other": "other", "property": "property"}
_SERIES = {"rates.MXN": ("cetes364", "cetes28"), "rates.USD": ("usd30",), "prices.equity": ("ipc",)}
_SERIES |= {"prices.property": ("property",)}


class Portfolios:
    """Every company's holdings, with their value in `pesos` and their duration in `years`."""

    def __init__(self, work: Work) -> None:
        self._work, self._gaps = work, work.gaps(HOLDINGS)
        rows, self._out_of_scale = priced(work.read(HOLDINGS), work.series.exchange_rate), scale_lacks(work)
        # What follows inflation moves with real rates and the UDI, whatever it is quoted in.
        rows["moves_with"] = rows["currency"].mask(
            rows["indexed"].fillna(False) & (rows["currency"] == "MXN"), "UDI"
        )
        rows["years"] = durations(rows, pd.Timestamp(work.month))
        self._rows = dict(list(rows.groupby("company")))
        self._volatility = cache(self._calibrated)

    def at_risk(self, company: str) -> bool:
        """Whether it lists anything but cash."""
        return company in self._rows and bool((self._rows[company]["asset_class"] != "cash").any())

    def counterparty(self, book: Book) -> Figure:
        """RC_OC: loans and non-negotiable operations, each by the factor that it carries."""
        rows = self._rows.get(book.company)
        if rows is None:
            return absent("holdings").named("rc_oc")
        exposed = rows[(rows["asset_class"] == "loan") | rows["capital_factor"].notna()]
        parts = [
            absent(f"capital_factor of {some_of(list(alike['holding']))}")
            if math.isnan(factor)
            else (
                given(
                    "exposure",
                    alike["value"].sum(),
                    source_of(alike.iloc[0]),
                    some_of(list(alike["holding"])),
                )
                * self._work.series.exchange_rate(currency)
                * given("capital_factor", factor, source_of(alike.iloc[0]))
            ).named(f"exposures at {factor:g} ({currency})")
            for (factor, currency), alike in _groups(exposed, ["capital_factor", "written_in"])
        ]
        return lacking(partial_sum("rc_oc", parts, "CUSF title 6"), self._set_aside(book))

    def add_blocks(self, blocks: Blocks, book: Book) -> None:
        rows = self._rows.get(book.company)
        if rows is None:
            blocks.lacks["assets", "holdings"].append("holdings")
            return
        owed = [row for row in book.reserves if not math.isnan(row.best_estimate)]
        if book.home_of_assets == "rc_tyfp":
            # The mismatch capital already sets the assets that back pensions against their payments.
            rows, owed = rows[rows["backs"] != "reserves"], []
        lacks = self._set_aside(book) + rates_lacking(rows, self._work.series.exchange_rate)
        rows = rows[rows["pesos"] > 0]
        undated = list(rows.loc[rows["years"].isna(), "holding"].unique())
        lacks += [f"duration or maturity of {some_of(undated)}"] if undated else []
        if lacks:
            blocks.lacks["assets", "holdings"] += lacks

        losses: dict[str, Floats] = {}
        for currency in sorted({*rows["moves_with"], *(row.currency for row in owed)}):
            held, due = rows[rows["moves_with"] == currency], [r for r in owed if r.currency == currency]
            losses[f"rates_{currency.lower()}"] = self._rates(book, currency, held, due)
            if currency != "MXN":
                net = held["pesos"].sum() - sum(r.best_estimate - or_zero(r.recoverable) for r in due)
                losses[f"currency_{currency.lower()}"] = price_losses(
                    net, self._of(book, "currency", currency)
                )
        losses["spreads"] = self._spreads(book, rows)
        for name, value in rows.groupby(rows["asset_class"].map(PRICES))["pesos"].sum().items():
            block = "other_assets" if name == "other" else str(name)
            losses[block] = price_losses(value, self._of(book, "prices", str(name)))
        blocks.found += [on_grid("assets", name, loss) for name, loss in sorted(losses.items()) if loss.any()]

    def _rates(self, book: Book, currency: str, held: pd.DataFrame, due: list[Any]) -> Floats:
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
        terms, volatility = np.array(list(flows)), self._of(book, "rates", currency)
        spot = self._work.curves.spot(currency, terms)
        return rate_losses(values, years, list(flows.values()), terms, spot, volatility)

    def _spreads(self, book: Book, rows: pd.DataFrame) -> Floats:
        private = rows["asset_class"].isin(("bank", "corporate")) & rows["capital_factor"].isna()
        debt = rows[private & (rows["years"] > 0)]
        warn_unrated(book, "holdings", list(debt.loc[debt["rating"].isna(), "holding"].unique()))
        parameters = self._work.parameters
        grades = (grade_of(row, parameters) or "unrated" for row in debt.itertuples())
        widening = [parameters[f"cusf.spread_widening.{grade}"] for grade in grades]
        return spread_losses(debt["pesos"], debt["years"], widening)

    def _of(self, book: Book, risk: str, name: str) -> float:
        value, source = self._volatility(risk, name)
        book.detail("simulation", f"volatility_{risk}", value, name, source)
        return value

    def _calibrated(self, risk: str, name: str) -> tuple[float, str]:
        """An override in the settings prevails over a series, and a series over the shipped value."""
        parameters, key = self._work.parameters, f"cusf.volatility.{risk}.{name}"
        shipped = parameters.figure(key if key in parameters else f"cusf.volatility.{risk}.other")
        if self._work.settings.capital.calibrate and shipped.source != "cauce.toml":
            least, most = (int(parameters[f"cusf.calibration_months.{end}"]) for end in ("least", "most"))
            for series in (name.lower(),) if risk == "currency" else _SERIES.get(f"{risk}.{name}", ()):
                value = yearly_volatility(
                    self._work.series.history(series), least, most, logarithm=risk != "rates"
                )
                if value > 0:
                    return value, f"series {series}"
        return shipped.value, shipped.name

    def _set_aside(self, book: Book) -> list[str]:
        set_aside = ["holdings set aside"] if self._gaps.reach(book.company) else []
        return set_aside + self._out_of_scale.get(book.company, [])


def _groups(rows: pd.DataFrame, columns: list[str]) -> Any:
    return rows.groupby(columns, dropna=False)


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
