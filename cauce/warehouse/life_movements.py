"""A published month's life business, for the next to be compared with; and the parts that those comparisons found."""

import json
from typing import Any

import duckdb
import pandas as pd

from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS, SURRENDER_VALUES
from cauce.catalog.datasets.market import CURVES, MARKET_FACTORS, SERIES, TABLES
from cauce.catalog.frames import as_frame
from cauce.catalog.settings import Settings
from cauce.catalog.settings.life import LifeSettings
from cauce.catalog.tables.life_experience import LIFE_EXPOSURES
from cauce.catalog.tables.quality import SET_ASIDE_ROWS
from cauce.catalog.tables.run import FINDINGS
from cauce.sql.text import quoted
from cauce.valuation import Valuation
from cauce.warehouse import Revision, Warehouse

LIFE_PARTS = ("deaths", "lapses", "assumptions")
_BASIS = (LIFE_PRODUCTS, SURRENDER_VALUES, TABLES, MARKET_FACTORS)
_PORTFOLIO = ["company", "line", "currency"]
# A release that published no rates cannot be followed from.
_POLICIES = """
SELECT company, policy, coalesce(rider, '') AS rider, line, currency, product, coalesce(sex, 'U') AS sex, age,
    elapsed_years, death_rate, lapse_rate, start, "end", amount, best_estimate
FROM history.life_policy_reserves WHERE month = ? AND revision = ? AND death_rate IS NOT NULL
"""


def earlier_life(warehouse: Warehouse, revision: Revision) -> tuple[Valuation, pd.DataFrame]:
    """What it was valued on, and its policies."""
    with warehouse.reading() as db:
        tables = {
            table: warehouse.read(table, revision.month, revision.revision)
            for table in (*_BASIS, CURVES, SERIES, LIFE_EXPOSURES, SET_ASIDE_ROWS, FINDINGS)
        }
        policies = as_frame(db.sql(_POLICIES, params=[revision.month, revision.revision]))
    return Valuation(revision.month, tables, Settings(life=_life_settings(revision))), policies


def with_life_parts(
    db: duckdb.DuckDBPyConnection, before: Revision, after: Revision, lines: pd.DataFrame, parts: pd.DataFrame
) -> pd.DataFrame:
    """`parts` of the best estimates in `lines`, with those of life told more finely where they can be."""
    life = lines[lines.index.get_level_values("reserve") == "life"]
    if life.empty:
        return parts
    parts = parts.copy()
    if before.month < after.month:
        change = life["closing_best_estimate"].fillna(0) - life["opening_best_estimate"].fillna(0)
        followed = _followed(db, before, after, change)
        parts.loc[followed.index] = followed.reindex(columns=parts.columns, fill_value=0.0)
        return parts
    plain = _restated(db, before, after)
    for key in life.index:
        if part := plain.get(key[0]):
            parts.loc[key, part] += parts.loc[key, "corrected_data"]
            parts.loc[key, "corrected_data"] = 0.0
    return parts


def _followed(
    db: duckdb.DuckDBPyConnection, before: Revision, after: Revision, change: "pd.Series[float]"
) -> pd.DataFrame:
    """The parts of each `change` in a life best estimate, added over the valuations from `before` to `after`. None
    for a company that was not followed through them all."""
    query = "FROM history.life_movements WHERE month = ? AND revision = ? ORDER BY ALL"
    links, (month, revision) = [], (after.month, after.revision)
    while month > before.month and len(link := as_frame(db.sql(query, params=[month, revision]))):
        links.append(link)
        month, revision = link["opening_month"].iloc[0].date(), int(link["opening_revision"].iloc[0])
    if not links or month != before.month:
        return pd.DataFrame(index=change.index[:0])
    rows = pd.concat(links).assign(reserve="life")
    rows = rows[rows.groupby("company")["month"].transform("nunique") == len(links)]
    part = rows["part"].replace(["rates", "exchange"], "rates_and_exchange")
    parts = rows.groupby([*_PORTFOLIO, "reserve", part])["amount"].sum().unstack(fill_value=0)
    parts = parts[parts.index.isin(change.index)]
    if len(parts):
        # The chain may open with another revision of that month. Number 0 is that one, under today's code.
        rest = "expected_run_off" if before.revision in (0, revision) else "corrected_data"
        parts[rest] += change.reindex(parts.index) - parts.sum(axis=1)
    return parts


def _restated(db: duckdb.DuckDBPyConnection, before: Revision, after: Revision) -> dict[str, str]:
    """Between two revisions of a month, the part that holds a company's whole change where that is plain:
    its assumptions, if they differ and its covers' dates and sums assured do not; or else the rates, if no policy
    differs."""

    def sides(query: str) -> list[set[tuple[Any, ...]]]:
        query += " WHERE month = ? AND revision = ? GROUP BY ALL"
        return [set(db.execute(query, [one.month, one.revision]).fetchall()) for one in (before, after)]

    old, new = sides(
        'SELECT company, bit_xor(hash(policy, rider, product, start, "end", amount)) FROM history.life_policy_reserves'
    )
    if not (companies := {company for company, _ in old & new}):
        return {}
    changed = {None} if _life_settings(before) != _life_settings(after) else set()
    for dataset in _BASIS:
        terms = ", ".join(quoted(field.name) for field in dataset.fields if field.name != "as_of")
        owner = "company" if "company" in dataset.names else "NULL"
        old, new = sides(f"SELECT {owner}, bit_xor(hash({terms})) FROM history.{dataset.name}")
        changed |= {company for company, _ in old ^ new}
    old, new = sides("SELECT dataset, digest FROM history.input_summary")
    parts = {} if LIFE_POLICIES.name in dict(old ^ new) else dict.fromkeys(companies, "rates_and_exchange")
    return parts | dict.fromkeys(companies if None in changed else companies & changed, "assumptions")


def _life_settings(revision: Revision) -> LifeSettings:
    """A release that had no choice of steps took yearly ones."""
    return LifeSettings.model_validate({"steps": "yearly"} | json.loads(revision.settings).get("life", {}))
