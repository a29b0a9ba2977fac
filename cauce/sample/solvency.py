"""What the fictional companies' solvency parameters and retention limits need."""

import numpy as np
import pandas as pd

from cauce.core.months import month_end
from cauce.sample.non_life_lines import BONDS, INSURANCE
from cauce.sample.part import LIFE, MONTHS, NON_LIFE, PENSIONS, SURETY, Part

_MILLIONS = {
    SURETY: {"book_equity": 150, "property_revaluation": 2, "eligible_premiums_receivable": 15},
    NON_LIFE: {"book_equity": 368, "property_revaluation": 6, "eligible_premiums_receivable": 120},
    LIFE: {"book_equity": 150, "property_revaluation": 3, "long_term_liquidity": 60},
    PENSIONS: {"book_equity": 200, "long_term_liquidity": 90},
}
_RAMOS = {"other_damage": ("fire", "marine", "miscellaneous")}


def _financials() -> pd.DataFrame:
    rows: list[tuple[str, str, float, str | None]] = [
        (company, item, millions * 1e6, None)
        for company, items in _MILLIONS.items()
        for item, millions in (items | {"unrealised_share_gains": 1}).items()
    ]
    lines = [(one.company, ramo) for one in (*INSURANCE, *BONDS) for ramo in _RAMOS.get(one.name, [one.name])]
    rows += [
        (company, "authorised", 1, line) for company, line in (*lines, (LIFE, "life"), (PENSIONS, "pensions"))
    ]
    rows.append((SURETY, "mean_collateral_factor", 0.7, None))
    frame = pd.DataFrame(rows, columns=["company", "item", "amount", "line"])
    opening = {"company": LIFE, "item": "rcs", "amount": 58e6, "month": month_end(MONTHS[0], -1)}
    return pd.concat([pd.DataFrame([opening]), *(frame.assign(month=month) for month in MONTHS)])


def _files(_: np.random.Generator) -> dict[str, pd.DataFrame]:
    return {"financials/solvency.csv": _financials()}


PART = Part("solvency", _files)
