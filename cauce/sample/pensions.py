"""A fictional annuity company: its families, their mortality, its investments and its monthly balances."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.pensions import PENSIONS as FAMILIES
from cauce.catalog.parameters import Parameters
from cauce.core.months import month_end
from cauce.pensions import Bond
from cauce.pensions.families import Families
from cauce.pensions.mathematical_reserve import value_families
from cauce.sample.part import MONTHS, PENSIONS, Part
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Series

_FAMILIES = 1_400
_OPENING = month_end(MONTHS[0], -1)
_MINIMUM_PENSION = 2_900.0
_UDI = 6.2266
_INVALIDS, _CHILDREN = "ficticia_invalidos", "ficticia_menores"
_NEW_SCHEME, _IMPROVEMENT = date(2009, 8, 1), "ficticia_mejora"
# Name, class, rating, maturity, real yield, share of the mathematical reserve, cluster.
_BONDS = (
    ("udibono_2022", "government", None, date(2022, 6, 9), 0.039, 0.06, "invalidez_y_vida"),
    ("udibono_2035", "government", None, date(2035, 11, 22), 0.041, 0.19, "invalidez_y_vida"),
    ("udibono_2040", "government", None, date(2040, 11, 15), 0.042, 0.27, "riesgos_de_trabajo"),
    ("udibono_2046", "government", None, date(2046, 11, 8), 0.042, 0.27, "invalidez_y_vida"),
    # No private issuer has over 5% of the investment base.
    *(
        (f"{road}_2038", "corporate", "AAA", date(2038, 4, 15), 0.050, 0.047, "invalidez_y_vida")
        for road in ("autopista", "carretera", "libramiento")
    ),
    *(
        (f"{plant}_2032", "corporate", "AA", date(2032, 9, 20), 0.054, 0.037, "riesgos_de_trabajo")
        for plant in ("ducto", "energia", "parque")
    ),
)
_SPREADS = {"AAA": 0.008, "AA": 0.013, "A": 0.021, "BBB": 0.034, "BB": 0.06}
_MIGRATIONS = {"AAA": (0.92, 0.07, 0.007, 0.002, 0.001), "AA": (0.02, 0.90, 0.065, 0.012, 0.003)}


def _files(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    members = pd.DataFrame([row for number in range(1, _FAMILIES + 1) for row in _family(rng, number)])
    tables, series = _tables(), _series()
    opening = _opening_reserves(members, tables, series)
    reserve = opening["reserve"].sum()
    # The oldest holders die, one in each month after the first.
    oldest = members[members["role"] == "holder"].sort_values("birth_date").index[: len(MONTHS) - 1]
    members["left"] = pd.Series([month.replace(day=10) for month in MONTHS[1:]], index=oldest)
    migrations = [
        {"rating": rating, "to_rating": reached, "probability": probability, "spread": spread}
        for rating, row in _MIGRATIONS.items()
        for (reached, spread), probability in zip(_SPREADS.items(), row, strict=True)
    ]
    return {
        f"pensions/{PENSIONS}.csv": members,
        "tables/pensions_illustrative.csv": tables,
        "series/pensions_illustrative.csv": series,
        "rating_migrations/illustrative.csv": pd.DataFrame(migrations),
        f"holdings/{PENSIONS}.csv": pd.concat(_holdings(reserve, month) for month in MONTHS),
        f"financials/{PENSIONS}.csv": _financials(opening),
    }


def _family(rng: np.random.Generator, number: int) -> list[dict[str, Any]]:
    def life(role: str, sex: str, age: int, table: str | None = None) -> dict[str, Any]:
        born = date(_OPENING.year - age - 1, int(rng.integers(1, 13)), int(rng.integers(1, 29)))
        return {"role": role, "sex": sex, "birth_date": born, "mortality_table": table}

    death, work_risk, age = rng.random() < 0.45, rng.random() < 0.3, int(rng.integers(42, 78))
    sex, other = ("M", "F") if rng.random() < 0.8 else ("F", "M")
    lives = [] if death else [life("holder", sex, age, _INVALIDS)]
    if death or rng.random() < 0.7:
        lives.append(life("spouse", other, age - int(rng.integers(0, 6))))
        children = rng.integers(0, 3) if age < 58 else 0
        lives += [
            life("child", str(rng.choice(["M", "F"])), int(rng.integers(8, 22)), _CHILDREN)
            for _ in range(children)
        ]
    salary = round(float(rng.lognormal(9.9, 0.4)), 2)
    issued = date(int(rng.integers(2002, 2018)), int(rng.integers(1, 13)), int(rng.integers(1, 29)))
    terms = {
        "issued": issued,
        "branch": "work_risk" if work_risk else "invalidity_life",
        "pension_type": "death" if death else "invalidity",
        "average_salary": salary,
        "pensionable_salary": round(1.1 * salary, 2) if work_risk else None,
        "stated_on": _OPENING,
        "cluster": "riesgos_de_trabajo" if work_risk else "invalidez_y_vida",
    }
    if issued >= _NEW_SCHEME:
        terms["offered_rate"] = 0.03 + number % 9 / 1000
        for one in lives:
            table = one["mortality_table"] or "EMSSA_97"
            one |= {"mortality_table": table, "capital_table": f"{table}_capital"}
            if one["role"] != "holder":
                one |= {"offer_table": _CHILDREN, "improvement_table": _IMPROVEMENT}
    key = {"company": PENSIONS, "policy": f"P{number:04}"}
    return [key | {"member": str(n)} | one | terms for n, one in enumerate(lives, 1)]


def _tables() -> pd.DataFrame:
    """Invented: the EMSSA-97 rates raised for invalids and carried down for children, each lightened for
    the capital; their improvement; and weights."""
    shipped, tables = RateTables(), []
    for sex in ("M", "F"):
        table = shipped.get("EMSSA_97", sex)
        assert table is not None
        rates = np.nan_to_num(table.rates, nan=table.rates[table.first_age])
        own = {_CHILDREN: rates, _INVALIDS: np.minimum(2 * rates + 0.004, 1)}
        lighter = {
            f"{name}_capital": np.where(values < 1, 0.85 * values, 1)
            for name, values in (own | {"EMSSA_97": rates}).items()
        }
        for name, values in (own | lighter | {_IMPROVEMENT: np.full(len(rates), 0.005)}).items():
            tables.append(pd.DataFrame({"table": name, "sex": sex, "age": range(len(rates)), "rate": values}))
    years = np.arange(41)
    weights = pd.DataFrame({"table": "availability", "sex": "U", "age": years, "rate": 0.3 * 0.94**years})
    return pd.concat([*tables, weights]).round({"rate": 6})


def _series() -> pd.DataFrame:
    values = {"pmg": _MINIMUM_PENSION, "pension_reinvestment": 0.012, "pension_mismatch_rate": 0.035}
    rows = [(name, month, value) for name, value in values.items() for month in (_OPENING, *MONTHS)]
    return pd.DataFrame(rows, columns=["series", "date", "value"])


def _opening_reserves(members: pd.DataFrame, tables: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """The families as they stood a month before the sample starts, so that its first month rolls forward."""
    rows = members.reindex(columns=FAMILIES.names).assign(student=True)
    for column in ("birth_date", "issued", "stated_on"):
        rows[column] = pd.to_datetime(rows[column])
    known = Series(series.assign(date=pd.to_datetime(series["date"])), _OPENING)
    return value_families(
        Families(rows, _OPENING, RateTables(tables), known, Parameters()), Parameters()
    ).families


def _holdings(reserve: float, month: date) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for name, kind, rating, maturity, rate, share, cluster in _BONDS:
        coupon = round(rate - 0.001, 4)
        price, half_spread = Bond((maturity - month).days, coupon).price(rate), 0.25 if rating else 0.05
        rows.append(
            {"holding": name, "asset_class": kind, "value": share * reserve / _UDI, "currency": "UDI"}
            | {"issuer": name.partition("_")[0] if rating else "gobierno_federal", "rating": rating}
            | {"maturity": maturity, "rate": rate, "backs": "reserves", "cluster": cluster}
            | {"valuation": "market" if maturity.year < 2025 else "held_to_maturity", "coupon_rate": coupon}
            | {"yield_volatility": 0.11, "bid": price - half_spread, "ask": price + half_spread}
            | {"spread_volatility": half_spread / 25}
        )
    cash = {"asset_class": "cash", "currency": "MXN", "valuation": "market"}
    rows.append(cash | {"holding": "caja", "value": 0.02 * reserve, "backs": "reserves"})
    rows.append(
        rows[0]
        | {
            "holding": "udibono_2022_capital",
            "value": 0.06 * reserve / _UDI,
            "backs": "capital",
            "cluster": None,
        }
    )
    return pd.DataFrame(rows).assign(company=PENSIONS, as_of=month).round({"value": 2, "bid": 4, "ask": 4})


def _financials(opening: pd.DataFrame) -> pd.DataFrame:
    reserve, payroll = opening["reserve"].sum(), 0.95 * opening["indexed_rent"].sum() / 12
    closed = opening.loc[opening["scheme"] == "old", "reserve"].sum()
    balances = {
        "pension_reserve": reserve,
        "special_reserve": 0.008 * closed,
        "special_reserve_base": closed,
        "fluctuation_reserve": 0.0075 * reserve,
        "rc_tyfp_base": 0.05 * reserve,
        "rcs": 0.03 * reserve,
    }
    rows: list[tuple[date, str, float, str | None]] = [
        (_OPENING, item, amount, None) for item, amount in balances.items()
    ]
    for month in MONTHS:
        amounts = {
            "pension_risk_premium": 0,
            "pension_payments": payroll,
            "pensions_outstanding": 0.2 * payroll,
        }
        amounts |= {"pension_month_yield": 0.008 * reserve, "pension_month_result": 0.001 * reserve}
        amounts |= {"mismatch_horizon": 32, "guarantee_capital": 0.06 * reserve}
        amounts |= {"other_liabilities": 0.005 * reserve, "has_credit_rating": 1}
        rows += [(month, item, amount, None) for item, amount in amounts.items()]
        # Its last policies were issued in 2017.
        rows += [(month, f"{kind}_premium", 0, "pensions") for kind in ("written", "retained", "earned")]
        rows.append((month, "prior_earned_premium", 0.06 * reserve, "pensions"))
    frame = pd.DataFrame(rows, columns=["month", "item", "amount", "line"])
    return frame.assign(company=PENSIONS).round({"amount": 2})


ANNUITIES = Part("pensions", _files)
