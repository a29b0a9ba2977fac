"""Long triangles in any convention, made incremental with development from 0."""

import re

import numpy as np
import pandas as pd

from cauce.findings import Rule
from cauce.readers.job import Job, cell
from cauce.readers.long_tables import LongTable
from cauce.readers.numbers import rounded
from cauce.readers.words import basis_in, says_cumulative, spoken

MOST_ORIGINS = 200
_TRIANGLE = ("company", "line", "basis", "kind", "measure", "currency", "period_months", "as_of")
_FIRST_YEAR = 1900
# Fewer steps than this may all rise, or mostly fall, by chance.
_ENOUGH_STEPS = 10

COUNTED_FROM_1 = Rule(
    "development_from_1",
    "warning",
    "No origin has a development 0, so development was taken to be counted from 1. Set development = "
    '"from_1" or "from_0" under [[files]] in cauce.toml.',
    'Ningún origen tiene desarrollo 0, así que se tomó como contado desde 1. Fije development = "from_1" o '
    '"from_0" en [[files]] de cauce.toml.',
)
MONTHS_FROM_0 = Rule(
    "development_in_months",
    "warning",
    "Development was read as months, with 0 as the first period of {step}. If 0 is the moment at which the "
    'origin starts, delete its rows; if these are not months, set development = "from_0" under [[files]].',
    "El desarrollo se leyó en meses, con 0 como el primer periodo de {step}. Si 0 es el instante en que "
    'empieza el origen, borre sus renglones; si no son meses, fije development = "from_0" en [[files]].',
)
CALLED_CUMULATIVE = Rule(
    "looks_cumulative",
    "warning",
    "The amounts were read as incremental, but '{text}' suggests that they are cumulative. Set `cumulative` "
    "to true or false under [[files]] in cauce.toml.",
    "Los montos se leyeron como incrementales, pero '{text}' sugiere que son acumulados. Fije `cumulative` "
    "en true o false en [[files]] de cauce.toml.",
)
MISSING_STEP = Rule(
    "cumulative_gap",
    "error",
    "The cumulative amount before this one is missing, unreadable or given twice, so this period's own "
    "amount is unknown. Give origin {origin} one row for each development period.",
    "El acumulado anterior a este falta, es ilegible o está repetido, así que no se conoce el monto del "
    "periodo. Dé al origen {origin} un renglón por periodo de desarrollo.",
)
LOOKS_CUMULATIVE = Rule(
    "looks_cumulative",
    "warning",
    "The amounts were read as incremental, but they hardly fall from one period to the next, as if "
    "cumulative. Set `cumulative` to true or false under [[files]] in cauce.toml.",
    "Los montos se leyeron como incrementales, pero casi no bajan de un periodo al siguiente, como si fueran "
    "acumulados. Fije `cumulative` en true o false en [[files]] de cauce.toml.",
)
LOOKS_INCREMENTAL = Rule(
    "looks_incremental",
    "warning",
    "The amounts were read as cumulative, but they mostly fall from one period to the next, as if "
    "incremental. If they are, set cumulative = false under [[files]] in cauce.toml.",
    "Los montos se leyeron como acumulados, pero casi siempre bajan de un periodo al siguiente, como si "
    "fueran incrementales. Si lo son, fije cumulative = false en [[files]] de cauce.toml.",
)


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    job, header = table.job, table.header
    if "basis" not in rows and basis_in(header.heading("exposure")) == "bonded_amount":
        rows["basis"] = "bonded_amount"
    if "basis" in rows:
        rows.loc[(rows["basis"] == "bonded_amount") & (rows["line"] == "credit"), "line"] = "bonds_credit"
    if rows.empty:
        return rows
    _count_from_0(table, rows)
    origin = [rows[name] for name in (*triangle_key(rows), "origin")]
    exposures = rows["exposure"].groupby(origin, dropna=False)
    rows["exposure"] = rows["exposure"].fillna(
        exposures.transform("first").where(exposures.transform("nunique") == 1)
    )
    said = header.rule.cumulative
    cumulative = (
        said
        if said is not None
        else any(map(says_cumulative, (header.heading("amount"), *header.titles, table.sheet.name or "")))
    )
    if said is None and not cumulative:
        first = table.sheet.texts(header.row + 1) if header.row + 1 < len(table.sheet.rows) else []
        unread = [text for n, text in enumerate(first) if n not in header.columns.values()]
        if text := next(filter(says_cumulative, [job.name, *unread, *table.notes]), None):
            job.report(CALLED_CUMULATIVE, table.sheet.name, text=text)
    return incremental(job, _observed(rows), cumulative=cumulative, confirmed=said is not None)


def triangle_key(rows: pd.DataFrame) -> list[str]:
    return [name for name in _TRIANGLE if name in rows]


def _count_from_0(table: LongTable, rows: pd.DataFrame) -> None:
    periods, words = rows["development"], spoken(table.header.heading("development"))
    known = periods.dropna().astype(np.int64)
    if known.empty:
        return
    way, step = table.header.rule.development, int(np.gcd.reduce(known))
    in_months = re.search(r"\b(?:mes|meses|months?)\b", words)
    if way is None and known.median() >= _FIRST_YEAR:
        way = "calendar"
    elif way is None and known.min() == 0:
        if "period_months" not in rows and step and (step == 12 or in_months):
            way = "months"
    elif way is None and known.min() > 0:
        if in_months or (step in (3, 6, 12) and known.min() == step):
            way = "months"
        elif known.min() == 1:
            way = "from_1"
            if "lag" not in words:
                table.job.report(COUNTED_FROM_1, table.sheet.name)
    if way == "calendar":
        rows["development"] = periods - rows["origin"]
    elif way == "from_1":
        rows["development"] = periods - 1
    elif way == "months":
        step = int(np.gcd(step, 12))
        rows["development"] = periods // step - int(known.min() > 0)
        if known.min() == 0:
            table.job.report(MONTHS_FROM_0, table.sheet.name, step=step)
        if step != 12:
            rows["period_months"] = step


def _observed(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the blanks below the diagonal, or the zeros that only fill the table out to a square."""
    key = [rows[name] for name in triangle_key(rows)]
    months = rows["period_months"].fillna(12) if "period_months" in rows else 12
    latest = rows["origin"].groupby(key, dropna=False).transform("max")
    below = rows["origin"] * 12 + rows["development"] * months >= (latest + 1) * 12
    square = (below & (rows["origin"] == latest) & (rows["development"] == rows["development"].max())).any()
    padding = rows["amount"].isna() | (square and not rows.loc[below, "amount"].fillna(0).any())
    return rows[~(below & padding & rows["fault"].isna())]


def incremental(job: Job, rows: pd.DataFrame, *, cumulative: bool, confirmed: bool) -> pd.DataFrame:
    """Each period's own amount. The values never decide whether they are cumulative, but may warn."""
    key = triangle_key(rows)
    ordered = rows.sort_values("development", kind="stable")
    before = (
        ordered.groupby([*key, "origin"], dropna=False)[["development", "amount"]].shift().reindex(rows.index)
    )
    follows = rows["development"] == before["development"] + 1
    change = (rows["amount"] - before["amount"]).where(follows)
    _doubt(job, rows, change, cumulative, confirmed)
    if not cumulative:
        return rows
    size = np.fmax(rows["amount"].abs().to_numpy(float), before["amount"].abs().to_numpy(float))
    amounts = rows["amount"].where(rows["development"] == 0, rounded(change.to_numpy(float), size))
    faults = rows["fault"].copy()
    lost = rows[
        amounts.isna() & rows[["amount", "development", "origin"]].notna().all(axis=1) & faults.isna()
    ]
    for position, sheet, row, origin in lost[["sheet", "row", "origin"]].itertuples():
        faults[position] = job.report(MISSING_STEP, cell(sheet, row), origin=int(origin))
    return rows.assign(amount=amounts, fault=faults)


def _doubt(
    job: Job, rows: pd.DataFrame, change: "pd.Series[float]", cumulative: bool, confirmed: bool
) -> None:
    signs = pd.DataFrame({"up": change > 0, "down": change < 0, "steps": change.notna()})
    if cumulative:
        if signs["down"].sum() > max(signs["up"].sum(), _ENOUGH_STEPS / 2):
            job.report(LOOKS_INCREMENTAL)
    elif not confirmed:
        # Cumulative incurred claims slip a little as reserves are released; incremental ones plunge.
        before = rows["amount"] - change
        signs = signs.assign(down=change < -0.1 * before.abs(), steps=change.notna() & (before != 0))
        counts = signs.groupby([rows["company"], rows["line"]]).sum().reset_index()
        rising = (
            (counts["down"] * _ENOUGH_STEPS <= counts["steps"])
            & (counts["steps"] >= _ENOUGH_STEPS / 2)
            & (counts["up"] >= _ENOUGH_STEPS / 2)
        )
        for company, line in counts.loc[rising, ["company", "line"]].itertuples(index=False):
            job.report(LOOKS_CUMULATIVE, company=company, line=line)


def whole(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    origins = rows.groupby(triangle_key(rows), dropna=False)["origin"].transform("nunique")
    if origins.max() > MOST_ORIGINS:
        raise job.refuse(
            None,
            f"has a triangle of {origins.max()} origins ({rows['company'].iloc[origins.argmax()]}), and the "
            f"limit is {MOST_ORIGINS}. Origins are years: leave out the oldest.",
        )
    return rows
