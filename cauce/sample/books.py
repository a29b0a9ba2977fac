"""Two fictional companies' trial balances. Premium, claims and investments are those of their other files, and the
reserves stand as they do before the month's journal is posted."""

from collections.abc import Iterator, Mapping
from datetime import date

import pandas as pd

from cauce.sample.part import MONTHS, NON_LIFE, SPECIAL, Part

Files = Mapping[str, pd.DataFrame]
_MILLION = 1e6
_NAMES = {"motor": "Automóviles", "other_damage": "Otros daños", "liability": "Responsabilidad civil"}
_NAMES |= {"credit": "Crédito", "earthquake": "Terremoto", "agricultural": "Agrícola y de animales"}
_NAMES |= {
    "hurricane": "Huracán",
    "mortgage": "Crédito a la vivienda",
    "financial_guarantee": "Garantía financiera",
}
_RESERVES = (
    ("1500", "Importes recuperables de reaseguro", 1),
    ("2100", "Reserva de riesgos en curso", -1),
    ("2220", "Siniestros ocurridos y no reportados", -1),
    ("2300", "Reserva de riesgos catastróficos", -1),
)
# In millions: each line's balance in those four accounts.
_BOOKED: dict[str, dict[str, tuple[float, ...]]] = {
    NON_LIFE: {
        "motor": (18, 222, 110, 0),
        "other_damage": (37, 45, 48, 0),
        "liability": (22, 27, 54, 0),
        "credit": (24, 27, 23, 18),
        "earthquake": (14, 11, 5.1, 69),
    },
    SPECIAL: {
        "agricultural": (2.2, 5.8, 1, 6),
        "hurricane": (0, 1.3, 0.4, 30),
        "mortgage": (0, 0.6, 0.3, 1.5),
        "financial_guarantee": (0, 1.3, 1, 12),
    },
}
_BALANCES = {
    ("1400", "Deudor por primas"): (126, 6),
    ("1600", "Mobiliario y equipo"): (8, 1.5),
    ("1610", "Impuestos diferidos"): (6, 0.8),
    ("1620", "Activos intangibles"): (0, 0.7),
    ("2400", "Acreedores diversos"): (-160, -7),
    ("2410", "Primas en depósito"): (0, -0.4),
    ("2420", "Fondos de seguros en administración"): (0, -1.2),
    ("3100", "Capital o fondo social pagado"): (-150, -340),
    ("3300", "Superávit por valuación de inmuebles"): (-6, -3),
}
# For each peso written.
_BY_LINE = {
    ("5200", "Incremento neto de la reserva de riesgos en curso"): 0.025,
    ("5210", "Incremento neto de otras reservas técnicas"): 0.005,
    ("5300", "Costo neto de adquisición"): 0.1,
    ("5410", "Ajuste de siniestros ocurridos y no reportados"): 0.01,
    ("5500", "Gastos de operación netos"): 0.08,
}


def _pesos(files: Files, rows: pd.DataFrame, column: str, month: date) -> "pd.Series[float]":
    series = files["series/illustrative.csv"]
    latest = series[series["date"] == pd.Timestamp(month)].set_index("series")["value"]
    rates = {"MXN": 1.0, "USD": latest["usd"], "UDI": latest["udi"]}
    return rows[column] * (rows["currency"].map(rates) if "currency" in rows else 1.0)


def _in_year(days: "pd.Series[pd.Timestamp]", month: date) -> "pd.Series[bool]":
    return days.between(pd.Timestamp(month.year, 1, 1), pd.Timestamp(month))


def _premiums(files: Files, company: str, month: date) -> pd.DataFrame:
    """By line, since January. A cancellation takes back what was unearned."""
    rows = files[f"policies/{company}.csv"].reset_index(drop=True)
    share = _in_year(rows.get("issued", rows["start"]), month).astype(float)
    if "cancelled" in rows:
        end = pd.to_datetime(rows["end"])
        share -= ((end - rows["cancelled"]) / (end - rows["start"])).where(
            _in_year(rows["cancelled"], month), 0
        )
    written = _pesos(files, rows, "premium", month) * share
    return (
        pd.DataFrame({"written": written, "ceded": written * (1 - rows["retention"])})
        .groupby(rows["line"])
        .sum()
    )


def _claims(files: Files, company: str, month: date, written: "pd.Series[float]") -> pd.DataFrame:
    """By line: the year's cost, and what is still owed."""
    if (ledger := files.get(f"claims/{company}.csv")) is None:
        reported = files["financials/non_life.csv"].query("company == @company and item == 'known_claims'")
        owed = reported[reported["month"] == max(month, MONTHS[0])].set_index("line")["amount"]
        return pd.DataFrame({"cost": 0.55 * written, "owed": owed}).fillna(0)
    ledger = ledger[ledger["booked"] <= pd.Timestamp(month)].reset_index(drop=True)
    paid, amount = ledger["kind"] == "payment", ledger["amount"]
    sums = {
        "cost": amount.where(~paid & _in_year(ledger["booked"], month), 0),
        "owed": amount.mask(paid, -amount),
    }
    return pd.DataFrame(sums).groupby(ledger["line"]).sum()


def _leaves(files: Files, company: str, month: date) -> Iterator[tuple[str, str, "pd.Series[float] | float"]]:
    held = pd.concat(rows for name, rows in files.items() if name.startswith("holdings/") and "as_of" in rows)
    held = held[(held["company"] == company) & (held["as_of"] == max(month, MONTHS[0]))]
    value = _pesos(files, held.fillna({"currency": "MXN"}), "value", month)
    cash = held["asset_class"] == "cash"
    yield "1100", "Inversiones", value[~cash].sum()
    yield "1300", "Caja y bancos", value[cash].sum() or 2 * _MILLION
    for n, (code, name, sign) in enumerate(_RESERVES):
        booked = {line: sign * _MILLION * one[n] for line, one in _BOOKED[company].items()}
        yield code, name, pd.Series(booked, dtype=float)
    for (code, name), amounts in _BALANCES.items():
        yield code, name, amounts[company == SPECIAL] * _MILLION
    premiums = _premiums(files, company, month)
    claims = _claims(files, company, month, written := premiums["written"])
    yield "2210", "Siniestros pendientes de pago", -claims["owed"]
    yield "4100", "Primas emitidas", -written
    yield "4500", "Resultado integral de financiamiento", -0.006 * month.month * value.sum()
    yield "5100", "Primas cedidas", premiums["ceded"]
    yield "5400", "Siniestros ocurridos", claims["cost"]
    yield "5430", "Siniestros recuperados del reaseguro", -claims["cost"] * premiums["ceded"] / written
    for (code, name), share in _BY_LINE.items():
        yield code, name, share * written


def _trial_balance(files: Files, company: str, month: date) -> pd.DataFrame:
    size = 1.0 if month in MONTHS else 0.93  # a year before, the balance sheet was smaller
    rows, numbers = [], {line: n for n, line in enumerate(_BOOKED[company], 1)}
    for code, name, amounts in _leaves(files, company, month):
        amounts = amounts * size if code < "3" and code != "2210" else amounts
        if isinstance(amounts, pd.Series):
            parts = {str(line): round(amount, 2) for line, amount in amounts.dropna().items() if amount}
            rows += [(f"{code}-0{numbers[line]}", _NAMES[line], amount) for line, amount in parts.items()]
            amounts = sum(parts.values())
        rows += [(code, name, round(amounts, 2))] if amounts else []
    rest = -sum(amount for code, _, amount in rows if "-" not in code)
    rows.append(("3200", "Resultados de ejercicios anteriores", round(rest, 2)))
    return pd.DataFrame(sorted(rows), columns=["account", "name", "amount"]).assign(
        company=company, month=month
    )


def _files(files: Files) -> dict[str, pd.DataFrame]:
    months = (date(2017, 12, 31), *MONTHS)
    return {
        f"trial_balance/{company}.csv": pd.concat(_trial_balance(files, company, month) for month in months)
        for company in _BOOKED
    }


PART = Part("books", lambda _: {}, derived=_files)
