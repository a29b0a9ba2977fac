"""From cumulative claims to each period's own, and what casts doubt on which of the two a file holds."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.findings import Rule, doubt, error
from cauce.readers.developments import triangle_key
from cauce.readers.job import Job, cell
from cauce.readers.numbers import rounded
from cauce.readers.origins import lengths_of, origin_key, starts_of
from cauce.readers.words import says_cumulative, spoken

# Fewer steps than half of this may all rise, or mostly fall, by chance.
_ENOUGH_STEPS = 10
# Cumulative booked claims slip as reserves are released and salvage comes in; incremental ones plunge.
_SLIP, _PLUNGE = 0.05, 0.2

CALLED_CUMULATIVE = doubt(
    "looks_cumulative",
    "The amounts were read as incremental, but '{text}' suggests that they are cumulative. Set `cumulative` "
    "to true or false under [[files]] in cauce.toml.",
    "Los montos se leyeron como incrementales, pero '{text}' sugiere que son acumulados. Fije `cumulative` "
    "en true o false en [[files]] de cauce.toml.",
)
LOOKS_CUMULATIVE = doubt(
    "looks_cumulative",
    "The amounts were read as incremental, but they hardly fall from one period to the next, as if "
    "cumulative. Set `cumulative` to true or false under [[files]] in cauce.toml.",
    "Los montos se leyeron como incrementales, pero casi no bajan de un periodo al siguiente, como si fueran "
    "acumulados. Fije `cumulative` en true o false en [[files]] de cauce.toml.",
)
LOOKS_INCREMENTAL = doubt(
    "looks_incremental",
    "The amounts were read as cumulative, but they mostly fall from one period to the next, as if "
    "incremental. Set `cumulative` to true or false under [[files]] in cauce.toml.",
    "Los montos se leyeron como acumulados, pero casi siempre bajan de un periodo al siguiente, como si "
    "fueran incrementales. Fije `cumulative` en true o false en [[files]] de cauce.toml.",
)
MISSING_STEP = error(
    "cumulative_gap",
    "The cumulative amount before this one is missing, unreadable or given twice, so this period's own "
    "amount is unknown. Give origin {origin} one row for each development period.",
    "El acumulado anterior a este falta, es ilegible o está repetido, así que no se conoce el monto del "
    "periodo. Dé al origen {origin} un renglón por periodo de desarrollo.",
)
ESTIMATED = doubt(
    "cumulative_unknown",
    "Origin {origin} has no cumulative amount at development {development}. It was estimated from the "
    "origin's known amounts and the other origins' factors. Fill it in, even with 0, or waive this.",
    "El origen {origin} no tiene acumulado en el desarrollo {development}. Se estimó con sus montos conocidos "
    "y los factores de los demás orígenes. Escríbalo, aunque sea 0, o dispense esto.",
)
ENDS_EARLY = doubt(
    "cumulative_unknown",
    "Origin {origin} was still moving, but stops before the latest diagonal, and was taken as unchanged "
    "since. Add its later cumulative amounts, or waive this.",
    "El origen {origin} seguía moviéndose, pero termina antes de la última diagonal y se tomó sin cambio "
    "desde entonces. Agregue sus acumulados posteriores, o dispense esto.",
)


def incremental(
    job: Job, rows: pd.DataFrame, *, cumulative: bool, confirmed: bool, around: list[str]
) -> pd.DataFrame:
    """Each period's own amount. The values never decide whether they are cumulative, but may cast doubt; so
    may the words `around` the table."""
    if cumulative:
        rows = _completed(job, rows)
    ordered = rows.sort_values("development", kind="stable")
    origins = ordered.groupby([*triangle_key(rows), *origin_key(rows)], dropna=False)
    before = origins[["development", "amount"]].shift().reindex(rows.index)
    follows = rows["development"] == before["development"] + 1
    change = (rows["amount"] - before["amount"]).where(follows)
    moved = change.notna() & (before["amount"] != 0)
    steps = pd.DataFrame(
        {"up": change > 0, "plunge": change < -_PLUNGE * before["amount"].abs(), "all": moved}
    )
    if not cumulative:
        if not confirmed and not re.search(
            r"\b(?:incrementa(?:l|les)|no acumulad[oa]s?)\b", spoken(" ".join(around))
        ):
            _doubt_incremental(job, rows, steps, around)
        return rows
    if (change < -_SLIP * before["amount"].abs()).sum() > max(steps["up"].sum(), _ENOUGH_STEPS / 2):
        job.report(
            replace(LOOKS_INCREMENTAL, severity="warning", doubt=False) if confirmed else LOOKS_INCREMENTAL
        )
    size = np.fmax(rows["amount"].abs().to_numpy(float), before["amount"].abs().to_numpy(float))
    amounts = rows["amount"].where(rows["development"] == 0, rounded(change.to_numpy(float), size))
    faults = rows["fault"].copy()
    lost = rows[
        amounts.isna() & rows[["amount", "development", "origin"]].notna().all(axis=1) & faults.isna()
    ]
    for position, sheet, row, origin in lost[["sheet", "row", "origin"]].itertuples():
        faults[position] = job.report(MISSING_STEP, cell(sheet, row), origin=int(origin))
    return rows.assign(amount=amounts, fault=faults)


def _doubt_incremental(job: Job, rows: pd.DataFrame, steps: pd.DataFrame, around: list[str]) -> None:
    text = next(filter(says_cumulative, around), None)
    if text and steps["plunge"].sum() <= steps["up"].sum():
        job.report(CALLED_CUMULATIVE, text=text)
        return
    counts = steps.groupby(
        [rows[name] for name in ("company", "line", "measure") if name in rows], dropna=False
    ).sum()
    rising = (counts["plunge"] * _ENOUGH_STEPS <= counts["all"]) & (
        counts[["all", "up"]].min(axis=1) >= _ENOUGH_STEPS / 2
    )
    for company, line, *_ in counts.index[rising]:
        if isinstance(company, str) and isinstance(line, str):
            job.report(LOOKS_CUMULATIVE, company=company, line=line)


def _completed(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    """An unknown cumulative amount is no 0. Left out, it would take the origin's next amount with it."""
    placed = rows[rows["origin"].between(1900, 2200) & rows["development"].between(0, 2400)]
    added = [
        cells for _, one in placed.groupby(triangle_key(rows), dropna=False) for cells in _estimates(job, one)
    ]
    if not added:
        return rows
    estimates = pd.DataFrame(added)
    cells = pd.concat([rows, estimates], ignore_index=True)
    estimated = cells.duplicated([*triangle_key(rows), *origin_key(rows), "development"], keep="last")
    cells = cells[~(estimated & cells["amount"].isna() & cells["fault"].isna())]
    return cells.sort_values(["row", "development"], kind="stable").reset_index(drop=True)


def _estimates(job: Job, rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Of one triangle. Factors come from the origins that have both cells of a step."""
    length = max(int(lengths_of(rows).iloc[0]), 1)
    origins, position = np.unique(starts_of(rows).to_numpy(int) // length, return_inverse=True)
    at = (position, rows["development"].to_numpy(int))
    amounts, faulty = np.full((len(origins), at[1].max() + 1), np.nan), np.zeros(len(origins), bool)
    amounts[at] = rows["amount"].to_numpy(float)
    faulty[position[rows["fault"].notna()]] = True
    pairs = ~np.isnan(np.diff(amounts, axis=1))
    below, above = (np.where(pairs, side, 0).sum(axis=0) for side in (amounts[:, :-1], amounts[:, 1:]))
    pattern = np.cumprod(
        [1.0, *np.divide(above, below, np.ones(len(below)), where=(below > 0) & (above > 0))]
    )
    per_origin = (
        length // max(int(rows["period_months"].fillna(12).iloc[0]), 1) if "period_months" in rows else 1
    )
    ends = np.where(np.isnan(amounts), -1, np.arange(amounts.shape[1])).max(axis=1)
    diagonal = np.median((origins * per_origin + ends)[-3:])
    added = []
    for index in np.flatnonzero(~faulty & (ends >= 0)):
        own, end, origin = amounts[index], ends[index], origins[index]
        if (
            end < len(own) - 1
            and origin * per_origin + end < diagonal
            and own[end] != (own[end - 1] if end else 0)
        ):
            _report(job, ENDS_EARLY, rows[position == index].iloc[-1].to_dict())
        known = np.flatnonzero(~np.isnan(own))
        for n in np.flatnonzero(np.isnan(own[:end])):
            later, earlier = known[known > n][0], known[known < n][-1:]
            start, level = (own[earlier[0]], pattern[earlier[0]]) if len(earlier) else (0.0, 0.0)
            share = (
                np.clip((pattern[n] - level) / (pattern[later] - level), 0, 1)
                if pattern[later] != level
                else 0
            )
            model = rows[(position == index) & (at[1] == later)].iloc[0].to_dict()
            added.append(
                {str(k): v for k, v in model.items()}
                | {"development": n, "amount": start + share * (own[later] - start)}
            )
            if own[later] != start:
                _report(job, ESTIMATED, added[-1])
    return added


def _report(job: Job, rule: Rule, row: dict[Any, Any]) -> None:
    whose = {name: row[name] for name in ("company", "line") if isinstance(row[name], str)}
    at = {name: int(row[name]) for name in ("origin", "development")}
    job.report(rule, cell(row["sheet"], row["row"]), **whose, **at)
