"""The fictional companies' business plans, and one's own scenario with its management's answer."""

from typing import Any

import numpy as np
import pandas as pd

from cauce.sample.non_life_lines import BONDS, INSURANCE, LAST_YEAR
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SURETY, Part

_OWN = "Guerra de precios"


def _plans() -> pd.DataFrame:
    rows: list[dict[str, Any]] = [
        {
            "company": line.company,
            "year": year,
            "line": line.name,
            "written_premium": round(line.written_in(year), -5),
        }
        | {"retention": line.retention, "loss_ratio": line.claims, "admin_ratio": line.admin}
        | {"acquisition_ratio": 0.22 if line.name == "motor" else 0.3}
        for line in (*INSURANCE, *BONDS)
        for year in range(LAST_YEAR + 1, LAST_YEAR + 4)
    ]
    rows += [{"company": company, "payout_ratio": 0.8} for company in (NON_LIFE, SURETY)]
    rows += [
        {
            "company": LIFE,
            "growth": 0.05,
            "acquisition_ratio": 0.2,
            "new_business_margin": 0.1,
            "payout_ratio": 0.8,
        },
        {"company": PENSIONS, "written_premium": 0, "admin_expenses": 9e6, "payout_ratio": 0.8},
        {"company": NON_LIFE, "scenario": _OWN, "action": 1, "payout_ratio": 0},
        {"company": NON_LIFE, "scenario": _OWN, "action": 1, "year": LAST_YEAR + 2, "new_capital": 100e6},
    ]
    return pd.DataFrame(rows).astype({"year": "Int64", "action": "Int64"})


def _files(_: np.random.Generator) -> dict[str, pd.DataFrame]:
    shocks: list[dict[str, object]] = [
        {"risk": "claims", "size": 0.35, "line": "motor"},
        {"includes": "reserves"},
    ]
    own = pd.DataFrame({"company": NON_LIFE, "scenario": _OWN} | shock for shock in shocks)
    return {"plans/fictional.csv": _plans(), "adverse_scenarios/fictional.csv": own}


PART = Part("plans", _files)
