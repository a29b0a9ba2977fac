"""A fictional life insurer: its products, policies, lapse experience and premiums."""

from typing import Any

import numpy as np
import pandas as pd

from cauce.sample.part import LIFE, MONTHS, Part

_INDIVIDUAL, _GROUP = "life_individual", "life_group_collective"


def products(company: str = LIFE) -> pd.DataFrame:
    """A first row with each product's tables and first-year costs, and one for each year that differs."""
    usual: dict[str, Any] = {
        "mortality_table": "CNSF_2000_I",
        "mortality_factor": 0.75,
        "expense_inflation": 0.04,
    }
    usual |= {"lapse_table": "caducidad_ficticia", "acquisition_rate": 0.5, "admin_rate": 0.12}
    renewal = {"acquisition_rate": 0.05, "admin_rate": 0.08}
    rows = [
        {"product": "temporal", "cover": "term", "reinsurance_commission": 0.4, "loaded_table": "CNSF_2000_I"}
        | usual,
        {"product": "temporal", "duration": 1} | renewal,
        {"product": "vitalicio", "cover": "whole_life"} | usual,
        *(
            {"product": "vitalicio", "duration": n, "surrender_value": 0.011 * (n - 1)} | renewal
            for n in range(1, 45)
        ),
        {"product": "dotal_20", "cover": "endowment", "segment": "with_profit"} | usual,
        *(
            {"product": "dotal_20", "duration": n, "surrender_value": (n / 19) ** 1.6, "dividend_rate": 0.02}
            | renewal
            for n in range(1, 20)
        ),
        {"product": "renta", "cover": "annuity", "mortality_table": "EMSSA_97", "mortality_factor": 0.9}
        | {"admin_amount": 900, "expense_inflation": 0.04},
        {"product": "grupo", "cover": "term", "mortality_table": "CNSF_2000_G", "admin_rate": 0.1}
        | {"disability_table": "invalidez_ficticia", "acquisition_rate": 0.1},
    ]
    frame = pd.DataFrame([{"company": company, "product": "", "duration": 0} | row for row in rows])
    return frame.round({"surrender_value": 4}).assign(technical_rate=0.045)


def tables() -> pd.DataFrame:
    years, ages = np.arange(100), np.arange(15, 76)
    lapse = {"table": "caducidad_ficticia", "age": years, "rate": 0.02 + 0.16 / (1 + years) ** 1.2}
    disability = {"table": "invalidez_ficticia", "age": ages, "rate": 0.0002 * 1.06 ** (ages - 15)}
    return pd.concat([pd.DataFrame(lapse), pd.DataFrame(disability)]).round({"rate": 6})


def policies(random: np.random.Generator, count: int, company: str = LIFE) -> pd.DataFrame:
    """Issued on any day of the past term, at any adult age, and priced roughly by age."""
    kinds = ["temporal", "vitalicio", "dotal_20", "renta", "grupo"]
    product = random.choice(kinds, count, p=[0.30, 0.15, 0.25, 0.05, 0.25])
    term_life, whole_life, endowment, annuity, group = (product == kind for kind in kinds)
    term = np.select([term_life, endowment, group], [random.choice([10, 15, 20], count), 20, 1], np.nan)
    days = random.integers(0, (np.nan_to_num(term, nan=20) * 365).astype(int) + 59)
    age = np.where(annuity, random.integers(60, 70, count), random.integers(22, 58, count))
    assured = np.select([term_life, annuity, group], [1.8e6, 1.5e5, 7e5], 9e5) * random.lognormal(
        0, 0.5, count
    )
    risk = 0.001 * 1.076 ** (age - 22)
    rate = np.select(
        [term_life, whole_life, endowment, annuity],
        [risk * (1 + term / 15), 0.008 + 2 * risk, 0.036, 11],
        1.5 * risk,
    )
    currency = np.where(
        whole_life | endowment, random.choice(["MXN", "USD", "UDI"], count, p=[0.8, 0.13, 0.07]), "MXN"
    )
    assured = np.round(assured / np.select([currency == "USD", currency == "UDI"], [20, 6], 1), -3)
    return pd.DataFrame(
        {
            "company": company,
            "policy": [f"V{n:07}" for n in range(1, count + 1)],
            "product": product,
            "line": np.where(group, _GROUP, _INDIVIDUAL),
            "start": np.datetime64(MONTHS[-1]) - days,
            "sex": random.choice(["M", "F"], count),
            "issue_age": age,
            "term_years": pd.array(term, dtype="Int64"),
            "premium_years": np.select([whole_life, annuity], [99, 1], np.nan_to_num(term)).astype(int),
            "sum_assured": assured,
            "premium": np.round(assured * rate, 2),
            "currency": currency,
            "retention": np.where(term_life, 0.6, 1.0),
        }
    )


def _financials() -> pd.DataFrame:
    amounts = {
        "written_premium": (66e6, 4.2e6),
        "retained_premium": (58e6, 4.2e6),
        "earned_premium": (64e6, 4.0e6),
        "prior_earned_premium": (60e6, 3.7e6),
        "incurred_claims": (31e6, 2.6e6),
        "admin_expenses": (5.5e6, 0.4e6),
    }
    return pd.DataFrame(
        {"company": LIFE, "month": month, "item": item, "line": line, "amount": round(amount * 1.005**later)}
        for later, month in enumerate(MONTHS)
        for item, by_line in amounts.items()
        for line, amount in zip((_INDIVIDUAL, _GROUP), by_line, strict=True)
    )


def _files(random: np.random.Generator) -> dict[str, pd.DataFrame]:
    book = policies(random, 3000)
    ended = np.datetime64(MONTHS[0]) + random.integers(1, 60, len(book))
    book["cancelled"] = pd.Series(ended).where((random.random(len(book)) < 0.007) & (ended > book["start"]))
    # The oldest of those who leave die.
    leaving = book.loc[book["cancelled"].notna(), "issue_age"].rank(method="first", pct=True)
    book["exit_cause"] = pd.Series(np.where(leaving > 0.85, "fallecimiento", "caducidad"), leaving.index)
    # The older whole-life policies have saved a fund.
    years = (np.datetime64(MONTHS[0]) - book["start"].to_numpy("datetime64[D]")).astype(int) // 365
    book["fund_value"] = (
        (0.2 * years * book["premium"]).where((book["product"] == "vitalicio") & (years > 2)).round(2)
    )
    factors = {"line": [_INDIVIDUAL, _GROUP], "mean": [0.45, 0.6], "p995": [0.7, 0.85], "admin_expense": 0.09}
    return {
        f"market_factors/{LIFE}.csv": pd.DataFrame({"company": LIFE} | factors),
        f"life_policies/{LIFE}.csv": book,
        f"life_products/{LIFE}.csv": products(),
        f"tables/{LIFE}.csv": tables(),
        f"financials/{LIFE}_premiums.csv": _financials(),
    }


LIFE_PART = Part("life", _files)
