"""Fictional policies and bonds. One list serves every month: its dates say what each month can see."""

import numpy as np
import pandas as pd

from cauce.sample.non_life_lines import LAST_YEAR, PESOS_PER_DOLLAR, PESOS_PER_UDI, Line
from cauce.sample.part import MONTHS

_END = pd.Timestamp(MONTHS[-1])
_COLLATERAL = {"proven_solvency": 0.45, "mortgage": 0.2, "cash": 0.1, "rated_obligor": 0.15, "trust": 0.1}


def policies(line: Line, rng: np.random.Generator) -> pd.DataFrame:
    caucion = line.name == "caucion"
    rows = _written(line, "2016-01-01" if caucion else "2016-12-01", rng)
    years = rng.choice([1, 2, 3], len(rows), p=[0.75, 0.17, 0.08]) if caucion else np.ones(len(rows), int)
    if line.name == "motor":
        years[::25] = 3
        plan = {"plan": "multi_year", "technical_rate": 0.05, "acquisition": 0.12}
        rows = rows.join(pd.DataFrame(plan, index=rows.index[years > 1]))
    if line.name == "liability":
        years[::40] = 2
    if line.name in ("liability", "other_damage"):
        rows["acquisition"] = 0.15
    rows["end"] = _later(rows["start"], years)
    rows["premium"] = rows.pop("amount")
    if line.name == "earthquake":
        rows["risk_premium"] = (rows["premium"] * 0.3).round(2)
    rows["sum_insured"] = (rows["premium"] / line.rate / years * rng.lognormal(0, 0.06, len(rows))).round(-3)
    rows["cancelled"] = _known(rows["start"] + _days(rng, 10, 300, len(rows)), rng.random(len(rows)) < 0.04)
    if line.name in ("caucion", "credit"):
        rows["principal"] = _principals(line, len(rows), rng)
    if caucion:
        rows["open_ended"] = open_ended = rng.random(len(rows)) < 0.15
        rows["released"] = _known(
            rows["end"] + _days(rng, 0, 500, len(rows)), open_ended & rows["cancelled"].isna()
        )
        rows["curve"] = rng.choice(
            ["linear", "power", "inverse", "reviewed", "delayed"], len(rows), p=[0.7, 0.12, 0.04, 0.07, 0.07]
        )
        rows.loc[rows["curve"].isin(["power", "inverse", "reviewed"]), "delta"] = 0.5
        rows["periods"] = pd.Series(4, rows.index, "Int64").where(rows["curve"] == "reviewed")
        rows["delay_days"] = pd.Series(90, rows.index, "Int64").where(rows["curve"] == "delayed")
    return rows


def bonds(line: Line, rng: np.random.Generator) -> pd.DataFrame:
    rows, fidelity = _written(line, "2014-01-01", rng), line.name == "bonds_fidelity"
    count = len(rows)
    rows["end"] = _later(rows["start"], rng.choice([1, 2], count, p=[0.85, 0.15]))
    rows["bonded_amount"] = (rows.pop("amount") / line.rate).round(-2)
    rows["principal"] = _principals(line, count, rng)
    if fidelity:
        return rows
    rows["released"] = _known(rows["end"] + _days(rng, 0, 550, count), np.ones(count, bool))
    rows["collateral_type"] = rng.choice(list(_COLLATERAL), count, p=list(_COLLATERAL.values()))
    rows["collateral"] = (rows["bonded_amount"] * rng.uniform(1.0, 3.0, count)).round(-2)
    rows.loc[7::90, "collateral"] = (rows["bonded_amount"] * 0.9).round(-2)
    rows.loc[rows["collateral_type"] == "proven_solvency", "analysis_due"] = pd.Timestamp(
        LAST_YEAR + 1, 6, 30
    )
    overdue = rows["released"].isna() & (rows["end"] < pd.Timestamp(LAST_YEAR, 12, 1))
    rows["claimed"] = (rows["bonded_amount"] * 0.3).round(-2).where(overdue & (rng.random(count) < 0.08), 0.0)
    rows["funds_provided"] = (rows["claimed"] * 0.25).where(rows.index % 3 == 0)
    rows["bonding_line"] = (rows["bonded_amount"] * 2).where(rows["collateral_type"] == "proven_solvency")
    rows.loc[3::60, "credit_record_factor"] = 0.05
    if line.name == "bonds_administrative":
        rows.loc[5::40, ["assumed", "cedant"]] = ["proportional", "ficticia_par_1"]
        rows.loc[17::120, "assumed"] = "foreign"
        rows["premium"] = (rows["bonded_amount"] * line.rate).round(2).where(rows["assumed"] == "foreign")
        rows.loc[rows["assumed"] == "foreign", "expense_loading"] = 0.2
    return rows


def _written(line: Line, since: str, rng: np.random.Generator) -> pd.DataFrame:
    """Starts spread evenly up to the sample's end, with each year's premium near the line's."""
    span = (_END - pd.Timestamp(since)).days
    count = round(line.policies_a_year * span / 365)
    start = pd.Series(pd.Timestamp(since) + pd.to_timedelta(np.sort(rng.integers(0, span + 10, count)), "D"))
    sizes = rng.lognormal(0, 0.5, count)
    pesos = sizes / sizes.mean() * [line.written_in(day.year) / line.policies_a_year for day in start]
    currency = np.where(rng.random(count) < line.in_dollars, "USD", "MXN")
    if line.name == "liability":
        currency[::10] = "UDI"
    rates = pd.Series(currency).map({"MXN": 1.0, "USD": PESOS_PER_DOLLAR, "UDI": PESOS_PER_UDI})
    prefix = line.name.removeprefix("bonds_")[:3].upper() + "F" * line.name.startswith("bonds")
    return pd.DataFrame(
        {
            "company": line.company,
            "line": line.name,
            "policy": [f"{prefix}-{number:05}" for number in range(1, count + 1)],
            "issued": [min(day, _END) for day in start - _days(rng, 0, 10, count)],
            "start": start,
            "currency": currency,
            "amount": (pesos / rates).round(2),
            "retention": (line.retention + rng.choice([-0.05, 0, 0.05], count)).round(2),
        }
    )


def _principals(line: Line, count: int, rng: np.random.Generator) -> list[str]:
    group = "fiado" if line.name.startswith("bonds") else "contratante"
    return [f"{group}_ficticio_{number:03}" for number in rng.integers(1, 500, count)]


def _days(rng: np.random.Generator, least: int, most: int, count: int) -> pd.TimedeltaIndex:
    return pd.to_timedelta(rng.integers(least, most + 1, count), "D")


def _later(start: "pd.Series[pd.Timestamp]", years: np.ndarray) -> list[pd.Timestamp]:
    return [day + pd.DateOffset(years=int(n)) for day, n in zip(start, years, strict=True)]


def _known(
    days: "pd.Series[pd.Timestamp]", happens: "np.ndarray | pd.Series[bool]"
) -> "pd.Series[pd.Timestamp]":
    return days.where((days <= _END) & happens)
