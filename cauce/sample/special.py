"""A small fictional mutual that closes from its own ledger and books, and writes the lines that have a PML.

The law would keep mortgage and financial guarantee insurance each in a company of its own. One stands for them
all here, so that the sample stays quick.
"""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.months import month_end
from cauce.sample.non_life_lines import GROWTH, LAST_YEAR
from cauce.sample.part import MONTHS, SPECIAL, Part

_MILLION, _FIRST_YEAR, _END = 1e6, 2013, pd.Timestamp(MONTHS[-1])
_FARMS = "agricultural"
# Each line's monthly premium in 2018, retention, loss factor, and opening catastrophe reserve, in millions.
_LINES = {
    _FARMS: (1.5, 0.7, 0.55, 6.0),
    "hurricane": (0.8, 1.0, 0.25, 30.0),
    "mortgage": (0.3, 1.0, 0.3, 1.5),
    "financial_guarantee": (1.2, 1.0, 0.1, 12.0),
}
_BY_LINE: dict[str, dict[str, float]] = {
    _FARMS: {"pml": 14, "retention_limit": 15, "rrc_best_estimate": 5.9, "rrc_deviation": 2.4},
    # Its reserve and its cover exceed its PML, so it relieves the other lines.
    "hurricane": {"pml": 45, "excess_of_loss_cover": 20},
    "mortgage": {"pml": 4},
}
_WHOLE = {"rcs": 94, "tier_3": 2, "administered_fund_expenses": 0.05, "unrealised_share_gains": 0}
_WHOLE |= {"guarantee_capital": 370, "own_capital": 380, "inadmissible_assets": 3, "value_at_risk": 30}
_WHOLE |= {"deduction_catastrophe": 50, "absolute_minimum_capital": 50}
_WHOLE |= {f"shortfall_{kind}": 0 for kind in ("total", "foreign", "indexed", "liquidity")}
_ISSUES = (
    ("Estado Ficticio 2030", "municipal", 1500, 0.004, None),
    ("Autopista Ficticia 2035", "asset_backed", 1200, None, 0.015),
    ("Arrendadora Ficticia 2022", "secured_or_short", 900, None, 0.012),
    ("Eléctrica Ficticia 2033", "unsecured_or_long", 600, None, 0.02),
)
_HOLDINGS = (
    ("CETES 2019", "government", 95, None, "reserves", None, None),
    ("CETES 2019 de capital", "government", 310, None, "capital", None, None),
    ("Depósito en banca de desarrollo", "bank", 8, "Nacional Ficticia", "reserves", "development_bank", None),
    ("Créditos a la vivienda", "loan", 12, None, "capital", "housing_loan", 0.3),
    ("Oficinas", "property", 25, None, "capital", None, None),
)
_REINSURER = "Ficticia Re Nacional"
# What each year brought, for each peso that had been booked for it.
_OUTCOMES = {"rrc": (0.94, 1.06, 0.97, 1.03, 0.95), "sonr": (1.04, 0.93, 0.98, 0.92, 1.05)}

_SETTINGS = f"""
[[booking]]
company = "{SPECIAL}"
line = "{_FARMS}"
reserve = "rrc"
method = "reported"
technical_note = "NT-FICTICIA-03"
registered = 2016-02-10

# Lines that no triangle of the sample has.
[reserves.patterns]
hurricane = [70, 30]
mortgage = [40, 35, 25]
financial_guarantee = [50, 30, 20]
"""


def _premium(line: str, year: float) -> float:
    return float(_LINES[line][0] * _MILLION * GROWTH ** (year - LAST_YEAR))


def _policies(line: str) -> pd.DataFrame:
    """One a month."""
    start = pd.date_range(f"{_FIRST_YEAR if line == _FARMS else LAST_YEAR - 1}-01-01", _END, freq="MS")
    premium = np.round([_premium(line, year) for year in start.year], 2)
    rows: dict[str, Any] = {
        "line": line,
        "policy": start.strftime(f"{line[:3].upper()}-%Y%m"),
        "start": start,
    }
    rows |= {"end": start + pd.DateOffset(years=1), "premium": premium, "retention": _LINES[line][1]}
    rows |= {"sum_insured": (12 * premium).round(-3), "risk_premium": np.nan}
    return pd.DataFrame(rows | ({"risk_premium": (0.3 * premium).round(2)} if line == "hurricane" else {}))


def _ledger(policies: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Three claims a policy, each estimated, adjusted and paid. The losses of a month are one event."""
    claims = policies.loc[policies.index.repeat(3), ["line", "policy", "start", "premium"]].reset_index(
        drop=True
    )

    def later(day: "pd.Series[pd.Timestamp]", least: int, most: int) -> "pd.Series[pd.Timestamp]":
        return day + pd.to_timedelta(rng.integers(least, most, len(day)), "D")

    cost = (claims.pop("premium") * _LINES[_FARMS][2] / 3 * rng.lognormal(-0.08, 0.4, len(claims))).round(-2)
    estimate = (cost * rng.uniform(0.8, 1.05, len(claims))).round(-2)
    claims["claim"] = [f"S-{number:04}" for number in claims.index + 1]
    claims["occurred"] = later(claims["start"], 1, 364)
    claims["event"] = claims["occurred"].dt.strftime("Temporal %Y-%m")
    reported = later(claims["occurred"], 5, 75)
    adjusted = later(reported, 10, 60)
    movements = (
        ("estimate", reported, estimate),
        ("adjustment", adjusted, cost - estimate),
        ("payment", later(adjusted, 5, 60), cost),
    )
    rows = pd.concat(claims.assign(booked=day, kind=kind, amount=amount) for kind, day, amount in movements)
    return rows[(rows["booked"] <= _END) & (rows["amount"] != 0)].sort_values(["booked", "claim"])


def _treaties() -> Iterator[dict[str, Any]]:
    for year in range(_FIRST_YEAR, _END.year + 1):
        terms = {
            "line": _FARMS,
            "start": date(year, 1, 1),
            "end": date(year, 12, 31),
            "reinsurer": _REINSURER,
        }
        yield terms | {"treaty": f"Cuota parte {year}", "kind": "quota_share", "cession": 0.3}
        layer = {"priority": 0.8 * _MILLION, "limit": 5 * _MILLION, "reinstatements": "unlimited"}
        yield terms | {"treaty": f"XL por evento {year}", "kind": "event_xl"} | layer


def _back_test(ledger: pd.DataFrame) -> Iterator[tuple[date, str, str | None, float]]:
    """What was booked at each year end before Cauce, and what was still held for it a year later."""
    incurred = ledger[ledger["kind"] != "payment"]
    for n, year in enumerate(range(LAST_YEAR - 4, LAST_YEAR + 1)):
        moved = incurred[incurred["booked"].dt.year == year]
        earlier = moved["occurred"].dt.year < year
        followed = {"rrc": moved[~earlier & (moved["start"].dt.year < year)], "sonr": moved[earlier]}
        for reserve, rows in followed.items():
            held = 0.04 * rows["amount"].sum()
            booked = (rows["amount"].sum() + held) / _OUTCOMES[reserve][n]
            yield date(year - 1, 12, 31), f"booked_{reserve}", _FARMS, booked
            yield date(year - 1, 12, 31), f"booked_{reserve}_p995", _FARMS, 1.7 * booked
            yield date(year, 12, 31), f"held_for_prior_{reserve}", _FARMS, held


def _financials(ledger: pd.DataFrame) -> pd.DataFrame:
    """Its balance sheet is not among them: its trial balance supplies that."""
    rows, before = list(_back_test(ledger)), month_end(MONTHS[0], -1)
    rows.append((before, "rcs", None, _WHOLE["rcs"] * _MILLION))
    for line, (_, retention, claims, reserve) in _LINES.items():
        rows.append((before, "catastrophe_reserve", line, reserve * _MILLION))
        for month in (date(LAST_YEAR - 2, 12, 31), date(LAST_YEAR - 1, 12, 31), *MONTHS):
            written = 12 * _premium(line, month.year - 1 + month.month / 12)
            earned = written / GROWTH**0.5
            flows = {"written_premium": written, "retained_premium": written * retention}
            flows |= {"earned_premium": earned, "prior_earned_premium": earned / GROWTH}
            flows |= {"incurred_claims": earned * claims, "retained_claims": earned * claims * retention}
            if month.month < 12:
                flows["earned_premium_to_date"] = written * month.month / 12
            rows += [(month, item, line, amount) for item, amount in flows.items()]
    for month in MONTHS:
        for of, items in (*_BY_LINE.items(), (None, _WHOLE)):
            rows += [(month, item, of, amount * _MILLION) for item, amount in items.items() if item != "rcs"]
        rows += [(month, "authorised", line, 1) for line in _LINES]
        rows += [(month, "is_mutual", None, 1), (month, "has_credit_rating", None, 1)]
        rows.append((month, "rrc_duration", _FARMS, 1))
    return pd.DataFrame(rows, columns=["month", "item", "line", "amount"]).round({"amount": 0})


def _holdings() -> pd.DataFrame:
    columns = ["holding", "asset_class", "value", "issuer", "backs", "counterparty_type", "down_payment"]
    rows = pd.DataFrame(_HOLDINGS, columns=columns)
    rows["maturity"] = pd.Series(date(2019, 12, 5), rows.index).where(rows["asset_class"] == "government")
    return pd.concat(
        rows.assign(value=(rows["value"] * _MILLION * 1.006**n).round(), as_of=month)
        for n, month in enumerate(MONTHS)
    )


def _files(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    policies = {line: _policies(line) for line in _LINES}
    ledger = _ledger(policies[_FARMS], rng)
    issues = pd.DataFrame(_ISSUES, columns=["issue", "issue_class", "retained", "rating_factor", "spread"])
    loans = {"loan": [f"H-{n:03}" for n in range(1, 41)], "retained": rng.uniform(1e6, 3e6, 40).round(-3)}
    loans |= {"ltv": 0.85, "age_months": rng.integers(3, 90, 40), "factor": 0.05}
    largest = 1.5 * _MILLION * rng.lognormal(0, 0.8, 40)
    tables = {
        "policies": pd.concat(policies.values()),
        "claims": ledger,
        "treaties": pd.DataFrame(_treaties()),
        "financials": _financials(ledger),
        "holdings": _holdings(),
        "guaranteed_issues": issues.assign(retained=issues["retained"] * _MILLION),
        "insured_loans": pd.DataFrame(loans),
        "reinsurance": pd.DataFrame(
            [{"reinsurer": _REINSURER, "ceded_premium": 5.4 * _MILLION, "rating": "BBB", "foreign": 0}]
        ),
        "retention_scenarios": pd.DataFrame(
            {
                "line": _FARMS,
                "scenario": n // 2,
                "risk": f"riesgo {n % 2 + 1}",
                "retained_claim": round(claim, -3),
            }
            for n, claim in enumerate(4 * largest)
        ),
        "market_factors": pd.DataFrame(
            {"line": line, "mean": claims, "p995": 2.2 * claims, "admin_expense": 0.1}
            | {"sonr_mean": 0.06, "sonr_p995": 0.15}
            for line, (_, _, claims, _) in _LINES.items()
        ),
    }
    files = {f"{name}/{SPECIAL}.csv": rows.assign(company=SPECIAL) for name, rows in tables.items()}
    spreads = [
        (name, month, value) for name, value in (("embi", 0.024), ("tbill3y", 0.025)) for month in MONTHS
    ]
    return files | {"series/spreads.csv": pd.DataFrame(spreads, columns=["series", "date", "value"])}


PART = Part("special", _files, _SETTINGS)
