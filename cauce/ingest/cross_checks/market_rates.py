"""Exchange rates and curves against their own history."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.parameters import Parameters
from cauce.core.findings import Finding, Phrase, doubt, place
from cauce.ingest.cross_checks import CrossCheck, Seen
from cauce.valuation.rates import STALE_RATE, UNLIKELY_RATE, place_of

UNLIKELY_CURVE = doubt(
    "curve_unlikely",
    "The {currency} curve of {month:%Y-%m} reaches {highest:.4%}, which looks a hundred times off. Correct it, "
    "or say whether it is in per cent with percent = {{ rate = true }} or false under [[files]] in cauce.toml. "
    "If it is right, waive this rule.",
    "La curva {currency} de {month:%Y-%m} llega a {highest:.4%}, que parece errada por cien veces. Corríjala, o "
    "indique si está en por ciento con percent = {{ rate = true }} o false en [[files]] de cauce.toml. Si es "
    "correcta, dispense esta regla.",
)
_INVERTED = Phrase("it looks inverted: give pesos for one unit", "parece invertido: dé pesos por unidad")
_NO_PRICE = Phrase("that is no likely price in pesos", "no es un precio verosímil en pesos")
_RECENT_VALUES, _RECENT_DAYS = 5, 400


def exchange_rates(seen: Seen) -> Iterator[Finding]:
    """The value that the month uses, of each currency in use. The UDI and the dollar always count for being
    unlikely, as the regimes' minimums are set in them."""
    if seen.is_empty(SERIES):
        return
    rows, parameters, today = seen.read(SERIES), seen.parameters, pd.Timestamp(seen.month)
    used = {currency.lower() for currency in seen.query("currencies_in_use")["currency"].dropna()} - {"mxn"}
    rows = rows[rows["series"].str.lower().isin(used | {"usd", "udi"}) & (rows["value"] > 0)]
    for name, history in rows.sort_values("date").groupby(rows["series"].str.lower()):
        last: Any = history.iloc[-1]
        about = {"dataset": SERIES.name, "file": last["file"], "location": place_of(last)}
        about |= {"series": name, "value": last["value"], "day": last["date"]}
        if reason := _unlikely(str(name), history, parameters):
            yield UNLIKELY_RATE.found(**about, reason=reason)
        elif name in used and (today - last["date"]).days > parameters["plausibility.exchange_rate_age_days"]:
            yield STALE_RATE.found(**about)


def _unlikely(name: str, history: pd.DataFrame, parameters: Parameters) -> Phrase | None:
    least = parameters.table("plausibility.exchange_rate.least").get(name, 0)
    most = parameters.table("plausibility.exchange_rate.most").get(name, float("inf"))
    value, day = history["value"].iloc[-1], history["date"].iloc[-1]
    if not least <= value <= most:
        return _INVERTED if least <= 1 / value <= most else _NO_PRICE
    before = history.iloc[:-1]
    before = before[((day - before["date"]).dt.days <= _RECENT_DAYS) & before["value"].between(least, most)]
    usual = before["value"].tail(_RECENT_VALUES).median()
    moves = parameters.table("plausibility.exchange_rate_move")
    if max(value / usual, usual / value) > moves.get(name, moves["other"]):
        return Phrase(f"it was about {usual:g} before", f"antes rondaba {usual:g}")
    return None


def curves(seen: Seen) -> Iterator[Finding]:
    """Rates near 0 are real in dollars and euros, so only the peso's curve can be too low by itself."""
    if seen.is_empty(CURVES):
        return
    limits = seen.parameters.table("plausibility.curve")
    for currency, rows in seen.read(CURVES).groupby("currency"):
        highest = rows["rate"].abs().groupby(rows["month"]).max()
        month, now = highest.index[-1], highest.iloc[-1]
        latest, before = rows[rows["month"] == month], highest.iloc[-2] if len(highest) > 1 else 0
        low = currency == "MXN" and 0 < now < limits["least"]
        # A curve that follows one a hundred times too low is the mended one.
        moved = before >= limits["least"] and now > 0 and max(now / before, before / now) > limits["move"]
        if low or (moved and before <= limits["most"]) or latest["rate"].median() > limits["most"]:
            first = latest.iloc[0]
            where: Any = {"file": first["file"], "location": place(first["sheet"], first["row"])}
            yield UNLIKELY_CURVE.found(
                dataset=CURVES.name, **where, currency=currency, month=month, highest=now
            )


EXCHANGE_RATES, CURVE_LEVELS = CrossCheck(exchange_rates), CrossCheck(curves)
