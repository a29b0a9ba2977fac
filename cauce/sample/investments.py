"""The fictional companies' holdings, reinsurers and the rest of their balance sheets."""

from datetime import date

import numpy as np
import pandas as pd

from cauce.sample.part import LIFE, MONTHS, NON_LIFE, SURETY, Part

_MILLION = 1e6
_PESOS = {"MXN": 1.0, "USD": 19.65, "UDI": 6.2266}
_ASSETS = {SURETY: 330, NON_LIFE: 1000, LIFE: 630}
_MONTHLY_GROWTH = 0.006

# Each instrument's class, currency, rating, maturity, yield, coupon and assignment.
_INSTRUMENTS = {
    "Caja y bancos": ("cash", "MXN", None, None, None, None, "reserves"),
    "CETES 2019": ("government", "MXN", "AAA", date(2019, 12, 5), 0.085, 0.0, "reserves"),
    "BONO M 2021": ("government", "MXN", "AAA", date(2021, 6, 10), 0.085, 0.065, "reserves"),
    "BONO M 2029": ("government", "MXN", "AAA", date(2029, 5, 31), 0.088, 0.085, "reserves"),
    "UDIBONO 2028": ("government", "UDI", "AAA", date(2028, 11, 30), 0.041, 0.04, "reserves"),
    "UMS 2023": ("government", "USD", "A", date(2023, 10, 2), 0.039, 0.04, "reserves"),
    "Banco Ficticio 2020": ("bank", "MXN", "AA", date(2020, 9, 17), 0.089, 0.088, "reserves"),
    "Cementera Ficticia 2023": ("corporate", "MXN", "A", date(2023, 3, 16), 0.096, 0.094, "capital"),
    "Fondo de acciones": ("equity", "MXN", None, None, None, None, "capital"),
    "Oficinas": ("property", "MXN", None, None, None, None, "capital"),
    "Préstamos al personal": ("loan", "MXN", None, date(2021, 12, 31), 0.11, 0.11, "capital"),
}
# Percentages of each company's assets, in the order of the instruments.
_MIX = {
    SURETY: (5, 32, 28, 4, 0, 0, 12, 8, 5, 5, 1),
    NON_LIFE: (5, 32, 22, 3, 0, 4, 14, 9, 6, 4, 1),
    LIFE: (3, 8, 14, 44, 4, 8, 6, 6, 3, 3, 1),
}
_COUNTERPARTIES = {"Préstamos al personal": "unsecured_loan"}

# Each reinsurer's rating, quality factor and share of what is ceded.
_REINSURERS = {
    "Ficticia Re Europa": ("AA", 0.95, 0.5),
    "Ficticia Re Atlántico": ("A", 0.9, 0.35),
    "Ficticia Re Nacional": ("BBB", 0.85, 0.14),
    "Ficticia Re Sin Registro": ("BBB", 0.85, 0.01),
}
_CEDED = {SURETY: 70, NON_LIFE: 228, LIFE: 8}

_BALANCES: dict[str, dict[str, float]] = {
    SURETY: {"other_assets": 25, "other_liabilities": 35, "paid_in_capital": 110, "principal_limit": 50},
    NON_LIFE: {"other_assets": 140, "other_liabilities": 160, "paid_in_capital": 150, "tier_2": 30},
    LIFE: {"other_assets": 12, "other_liabilities": 30, "paid_in_capital": 60},
}
_BALANCES[NON_LIFE] |= {"deferred_tax_assets": 6, "excluded_assets": 1, "weak_assets": 8}
_BALANCES[LIFE] |= {"own_share_reserve": 0.5, "administered_fund_expenses": 0.2}
# The share of a bond claim that is recovered in the year of its payment and in the next three.
_RECOVERIES = (0.04, 0.09, 0.05, 0.02)
_FACTS = (
    (SURETY, "claim_payment_probability", 0.4, None),
    (SURETY, "priority", 15 * _MILLION, "bonds_administrative"),
    (SURETY, "capacity", 5 * _MILLION, "bonds_administrative"),
    (NON_LIFE, "excess_of_loss_cover", 15 * _MILLION, "earthquake"),
    *((company, "has_credit_rating", 1, None) for company in _ASSETS),
)


def _holdings(rng: np.random.Generator) -> pd.DataFrame:
    columns = ("asset_class", "currency", "rating", "maturity", "rate", "coupon_rate", "backs")
    rows = []
    for elapsed, month in enumerate(MONTHS):
        for company, mix in _MIX.items():
            for (name, terms), percent in zip(_INSTRUMENTS.items(), mix, strict=True):
                row = {"company": company, "holding": name} | dict(zip(columns, terms, strict=True))
                pesos = _ASSETS[company] * _MILLION * percent / 100
                pesos *= (1 + _MONTHLY_GROWTH) ** elapsed * rng.normal(1, 0.004)
                row["counterparty_type"] = _COUNTERPARTIES.get(name)
                row["issuer"] = "Banco Ficticio" if row["asset_class"] == "bank" else None
                if percent:
                    value = round(pesos / _PESOS[terms[1]], 2)
                    rows.append(row | {"value": value, "as_of": month})
    return pd.DataFrame(rows)


def _reinsurance() -> pd.DataFrame:
    return pd.DataFrame(
        {"company": company, "reinsurer": name, "ceded_premium": round(ceded * _MILLION * share)}
        | {"rating": rating, "quality": quality, "foreign": int("Nacional" not in name), "low_quality": 0}
        | {"registered": int("Sin Registro" not in name)}
        for company, ceded in _CEDED.items()
        for name, (rating, quality, share) in _REINSURERS.items()
    )


def _financials() -> pd.DataFrame:
    balances = [
        (company, item, millions * _MILLION, None)
        for company, items in _BALANCES.items()
        for item, millions in items.items()
    ]
    rows = pd.DataFrame([*balances, *_FACTS], columns=["company", "item", "amount", "line"])
    return pd.concat(rows.assign(month=month) for month in MONTHS)


def _files(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    return {
        "holdings/fictional.csv": _holdings(rng),
        "reinsurance/fictional.csv": _reinsurance(),
        "recovery_patterns/fictional.csv": pd.DataFrame(
            {"company": SURETY, "year": year, "share": share} for year, share in enumerate(_RECOVERIES)
        ),
        "financials/fictional_balance_sheets.csv": _financials(),
    }


INVESTMENTS = Part("investments", _files)
