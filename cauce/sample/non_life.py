"""A fictional caución and bonds insurer, a fictional non-life insurer, and the peers that make their market.

Their yearly volumes go in `financials`: in the yearbooks they would extend the real market's series.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.months import month_end
from cauce.sample import non_life_business
from cauce.sample.non_life_lines import BONDS, INSURANCE, LAST_YEAR, PESOS_PER_DOLLAR, Line
from cauce.sample.part import MONTHS, NON_LIFE, PEERS, SURETY, Part

_OPENING = month_end(MONTHS[0], -1)
_BALANCES = (
    (SURETY, "rcs", None, 77e6),
    (SURETY, "catastrophe_reserve", "caucion", 22e6),
    (SURETY, "catastrophe_reserve_usd", "caucion", 1.5e6),
    (SURETY, "contingency_reserve", None, 20e6),
    (NON_LIFE, "rcs", None, 150e6),
    (NON_LIFE, "catastrophe_reserve", "credit", 18e6),
    (NON_LIFE, "catastrophe_reserve", "earthquake", 69e6),
)
# Each peer's size and claims, beside those of the company whose line it shares.
_PEERS = dict(zip(PEERS, ((2.5, 0.9), (1.2, 1.15), (0.6, 1.0), (0.3, 1.3)), strict=True))

_SETTINGS = """
# The tariff that caución premiums are checked against.
[reserves.pricing]
frequency = 0.05
severity = 0.7
years_to_claim = 1
years_to_recover = 2
financing_cost = 0.12
unrecovered = 0.45
loading = 0.3
fixed_charge = 1500
"""


def _triangle(line: Line, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    bonds = line.name.startswith("bonds")
    kind = (
        {"basis": "bonded_amount", "measure": "paid"} if bonds else {"basis": "premium", "measure": "booked"}
    )
    for origin in range(line.first_year, LAST_YEAR + 1):
        year = rng.lognormal(-(line.volatility**2) / 2, line.volatility)
        shares = {"MXN": 1 - line.in_dollars, "USD": line.in_dollars / PESOS_PER_DOLLAR}
        for development in range(LAST_YEAR - origin + 1):
            share = line.pattern[development] if development < len(line.pattern) else 0.0
            index = line.claims * year * share * rng.lognormal(0, line.volatility * (0.4 + 0.2 * development))
            for currency, premium in ((c, s * line.written_in(origin)) for c, s in shares.items() if s):
                row = {
                    "company": line.company,
                    "line": line.name,
                    "origin": origin,
                    "development": development,
                }
                row |= {
                    "amount": round(premium * index),
                    "exposure": round(premium / (line.rate if bonds else 1)),
                }
                yield row | kind | {"retention": line.retention, "currency": currency}


def _triangles(rng: np.random.Generator) -> pd.DataFrame:
    """Caución has no peers and too short a history, so it borrows from credit. Only administrative bonds have
    a pool of their own; the other sub-lines lean on the real one."""
    lines = [*INSURANCE, BONDS[0]]
    lines += [
        replace(
            line,
            company=peer,
            written=line.written * size,
            claims=line.claims * claims,
            in_dollars=0.0,
            retention=1.0,
        )
        for line in lines
        if line.name != "caucion"
        for peer, (size, claims) in _PEERS.items()
    ]
    return pd.DataFrame([cell for line in lines for cell in _triangle(line, rng)])


def _volumes(line: Line, month: date, claims: float) -> dict[str, float]:
    """The twelve months to `month`. Premium is earned about half a year after it is written."""
    year = month.year - 1 + month.month / 12
    written, earned = line.written_in(year), line.written_in(year - 0.5)
    amounts = {"written_premium": written, "retained_premium": written * line.retention}
    amounts |= {"earned_premium": earned, "incurred_claims": earned * claims}
    amounts |= {"retained_claims": earned * claims * line.retention, "admin_expenses": written * line.admin}
    if month not in MONTHS:
        return amounts
    amounts["prior_earned_premium"] = line.written_in(year - 1.5)
    if line in INSURANCE:
        amounts["known_claims"] = earned * claims * 0.12
        if month.month < 12:
            amounts["earned_premium_to_date"] = line.written_in(year) * month.month / 12
    if line.name in ("credit", "caucion") and month.month == 12:
        amounts["retained_risk_premium"] = earned * line.retention * (line.claims + 0.1)
    if line.name == "earthquake":
        amounts["pml"] = 90e6
    return amounts


def _financials(rng: np.random.Generator) -> pd.DataFrame:
    rows = [(company, _OPENING, item, line, amount) for company, item, line, amount in _BALANCES]
    rows += [(SURETY, month, "contingency_cap", None, 60e6) for month in MONTHS]
    for line in (*INSURANCE, *BONDS):
        for year in range(max(line.first_year, LAST_YEAR - 4), LAST_YEAR + 1):
            claims = line.claims * rng.lognormal(0, line.volatility / 2)
            for month in MONTHS if year == LAST_YEAR else [date(year, 12, 31)]:
                amounts = _volumes(line, month, claims).items()
                rows += [(line.company, month, item, line.name, amount) for item, amount in amounts]
    return pd.DataFrame(rows, columns=["company", "month", "item", "line", "amount"]).round({"amount": 0})


def _files(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    files = {"triangles/ficticias.csv": _triangles(rng), "financials/non_life.csv": _financials(rng)}
    for company in (SURETY, NON_LIFE):
        lines = [non_life_business.policies(line, rng) for line in INSURANCE if line.company == company]
        files[f"policies/{company}.csv"] = pd.concat(lines)
    return files | {f"bonds/{SURETY}.csv": pd.concat([non_life_business.bonds(line, rng) for line in BONDS])}


PART = Part("non_life", _files, _SETTINGS)
