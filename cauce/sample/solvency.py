"""What the fictional companies' solvency parameters and retention limits need, and one company's books."""

import numpy as np
import pandas as pd

from cauce.sample.non_life_lines import BONDS, INSURANCE
from cauce.sample.part import LIFE, MONTHS, NON_LIFE, SURETY, Part

_MILLIONS = {
    SURETY: {"book_equity": 150, "property_revaluation": 2, "eligible_premiums_receivable": 15},
    NON_LIFE: {"book_equity": 330, "property_revaluation": 6, "eligible_premiums_receivable": 120},
    LIFE: {"book_equity": 150, "property_revaluation": 3, "long_term_liquidity": 60},
}
_RAMOS = {"other_damage": ("fire", "marine", "miscellaneous")}
# In millions, by line, as the books stand before the month's journal is posted.
_LINES = ("Automóviles", "Otros daños", "Responsabilidad civil", "Crédito", "Terremoto")
_ACCOUNTS = {
    ("1500", "Importes recuperables de reaseguro"): (18, 37, 22, 26, 9.5),
    ("2100", "Reserva de riesgos en curso"): (-222, -45, -27, -27, -7.7),
    ("2220", "Siniestros ocurridos y no reportados"): (-110, -48, -54, -28, -5.1),
    ("5200", "Incremento neto de la reserva de riesgos en curso"): (14, 3, 2, 2, 0.5),
    ("5400", "Siniestros ocurridos"): (380, 90, 35, 35, 14),
    ("5430", "Siniestros recuperados del reaseguro"): (-19, -36, -10, -17, -11),
}


def _financials() -> pd.DataFrame:
    rows: list[tuple[str, str, float, str | None]] = [
        (company, item, millions * 1e6, None)
        for company, items in _MILLIONS.items()
        for item, millions in (items | {"unrealised_share_gains": 1}).items()
    ]
    lines = [(one.company, ramo) for one in (*INSURANCE, *BONDS) for ramo in _RAMOS.get(one.name, [one.name])]
    rows += [(company, "authorised", 1, line) for company, line in (*lines, (LIFE, "life"))]
    rows.append((SURETY, "mean_collateral_factor", 0.7, None))
    frame = pd.DataFrame(rows, columns=["company", "item", "amount", "line"])
    return pd.concat(frame.assign(month=month) for month in MONTHS)


def _books() -> pd.DataFrame:
    rows: list[tuple[str, str, float]] = []
    for (code, name), parts in _ACCOUNTS.items():
        rows.append((code, name, round(sum(parts) * 1e6)))
        rows += [(f"{code}-0{n + 1}", line, round(parts[n] * 1e6)) for n, line in enumerate(_LINES)]
    rest = -sum(amount for code, _, amount in rows if "-" not in code)
    rows += [("1300", "Caja y bancos", 300e6), ("3100", "Capital contable", rest - 300e6)]
    return pd.DataFrame(sorted(rows), columns=["account", "name", "amount"]).assign(company=NON_LIFE)


def _files(_: np.random.Generator) -> dict[str, pd.DataFrame]:
    books = _books()
    return {
        "financials/solvency.csv": _financials(),
        "trial_balance/ficticia_danos.csv": pd.concat(books.assign(month=month) for month in MONTHS),
    }


PART = Part("solvency", _files)
