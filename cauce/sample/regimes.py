"""What the fictional companies still need for Solvency I, ASSAL and the standard formula. All is invented."""

import numpy as np
import pandas as pd

from cauce.sample.part import LIFE, MONTHS, NON_LIFE, PENSIONS, SURETY, Part

_MILLION = 1e6
_MONTHLY_GROWTH = 0.005

_SETTINGS = """
# Illustrative values for what Solvency I and ASSAL leave to the supervisor.
[regimes.borrowed_factors]
earthquake = "other_damage"
hurricane = "other_damage"
mortgage = "credit"
financial_guarantee = "credit"

[regimes.market_retention]
motor = 0.97
other_damage = 0.45
liability = 0.5
credit = 0.35
earthquake = 0.25
agricultural = 0.4
hurricane = 0.25
mortgage = 0.8
financial_guarantee = 0.8
caucion = 0.55
bonds = 0.65
life = 0.9
pensions = 1.0

[regimes.matching]
MXN = { reinvestment_rate = 0.04, weights = "availability" }
USD = { reinvestment_rate = 0.02, weights = "availability" }
UDI = { reinvestment_rate = 0.02, weights = "availability" }

[regimes.assal]
var_rate = 1.0
reserve_deviation_rate = 0.04
cover = "capital"
"""

_SHORTFALLS = {f"shortfall_{kind}": 0 for kind in ("total", "foreign", "indexed", "liquidity")}
# In millions of pesos.
_AMOUNTS: dict[str, dict[str, float]] = {
    SURETY: _SHORTFALLS
    | {"shortfall_foreign": 6, "deduction_catastrophe": 22, "deduction_contingency": 20}
    | {"guarantee_capital": 120, "own_capital": 175, "inadmissible_assets": 6, "value_at_risk": 5}
    | {"absolute_minimum_capital": 20},
    NON_LIFE: _SHORTFALLS
    | {"deduction_catastrophe": 85, "guarantee_capital": 360, "own_capital": 400, "inadmissible_assets": 15}
    | {"value_at_risk": 16, "absolute_minimum_capital": 50},
    LIFE: _SHORTFALLS
    | {"guarantee_capital": 60, "own_capital": 118, "inadmissible_assets": 4, "value_at_risk": 22}
    | {"absolute_minimum_capital": 20},
    PENSIONS: {"own_capital": 240, "inadmissible_assets": 10, "value_at_risk": 44}
    | {"absolute_minimum_capital": 20},
}
# Each currency's long-term life reserve, in millions of that currency, and its technical rate.
_LIFE_RESERVES = {"MXN": (390, 0.05), "USD": (2.7, 0.03), "UDI": (3.6, 0.035)}
_RUN_OFF_YEARS = 30
# Each sub-line's retained liabilities in millions, its omega and its gamma.
_BONDS = {
    "bonds_administrative": (3000, 0.006, 0.4),
    "bonds_credit": (400, 0.012, 0.6),
    "bonds_fidelity": (400, 0.015, 0.0),
    "bonds_judicial": (400, 0.005, 0.7),
}


def _financials() -> pd.DataFrame:
    return pd.DataFrame(
        {"company": company, "month": month, "item": item}
        | {"amount": round(millions * _MILLION * (1 + _MONTHLY_GROWTH) ** elapsed)}
        for elapsed, month in enumerate(MONTHS)
        for company, amounts in _AMOUNTS.items()
        for item, millions in amounts.items()
    )


def _life_liabilities() -> pd.DataFrame:
    years = np.arange(_RUN_OFF_YEARS)
    in_force = 0.95**years * (1 - (years / _RUN_OFF_YEARS) ** 2)
    return pd.concat(
        pd.DataFrame({"company": LIFE, "currency": currency, "technical_rate": rate, "year": years}).assign(
            liability=(millions * _MILLION * in_force).round()
        )
        for currency, (millions, rate) in _LIFE_RESERVES.items()
    )


def _surety_exposures() -> pd.DataFrame:
    return pd.DataFrame(
        {"company": SURETY, "cedant": SURETY, "line": line, "omega": omega, "gamma": gamma}
        | {"retained": millions * _MILLION, "ceded": round(millions * _MILLION * 3 / 7)}
        | {"claims_received": millions * 3000, "collateral": millions * 1000, "payment_probability": 0.4}
        for line, (millions, omega, gamma) in _BONDS.items()
    )


def _files(_rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    return {
        "financials/other_regimes.csv": _financials(),
        f"life_liabilities/{LIFE}.csv": _life_liabilities(),
        f"surety_exposures/{SURETY}.csv": _surety_exposures(),
    }


REGIMES = Part("regimes", _files, _SETTINGS)
