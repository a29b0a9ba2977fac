"""Why the reserves for claims moved, from the forecasts that each revision published."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from cauce.valuation.rates import Curves

CLAIMS_PARTS = ("expected_run_off", "experience", "new_origins", "changed_judgement")
_DECISION = ["decision", "origin", "development", "value", "choice", "claim"]
_BOOK = ["company", "line"]


@dataclass(frozen=True)
class Published:
    """A revision's month, tables and curves."""

    month: date
    read: Callable[[str], pd.DataFrame]
    curves: Curves

    def of(self, table: str, company: str, line: str, **equal: object) -> pd.DataFrame:
        if table not in self._tables:
            rows = self.read(table)
            self._tables[table] = (rows[:0], dict(iter(rows.groupby(_BOOK))))
        none, books = self._tables[table]
        rows = books.get((company, line), none)
        for name, value in equal.items():
            rows = rows[rows[name] == value]
        return rows

    @cached_property
    def _tables(self) -> dict[str, tuple[pd.DataFrame, dict[Any, pd.DataFrame]]]:
        return {}


def claims_parts(old: Published, new: Published, lines: pd.DataFrame) -> pd.DataFrame:
    """The `CLAIMS_PARTS` and `rates` of each reserve in `lines` that a forecast explains, at the opening exchange
    rate. Experience is what the others leave. Between revisions of one month, only judgement and rates are told."""
    rows = {}
    for key, row in zip(lines.index, lines.to_dict("records"), strict=True):
        company, line, currency, reserve = key
        change = row["closing_best_estimate"] * row["restate"] - row["opening_best_estimate"]
        if reserve == "sonr" and row["opening_method"] == row["closing_method"]:
            parts = dict(_of_sonr(old, new, company, line, currency, row))
        elif reserve == "known_claims" and old.month < new.month:
            of_line = pd.DataFrame(lines.xs((company, line, reserve), level=(*_BOOK, "reserve")))
            parts = dict(_of_known(old, new, company, line, row, of_line))
        else:
            continue
        if parts and np.isfinite(rest := change - sum(parts.values())):
            rows[key] = parts | {"experience": rest * (old.month < new.month)}
    index = pd.MultiIndex.from_tuples(list(rows), names=lines.index.names)
    parts_of = pd.DataFrame(list(rows.values()), index, [*CLAIMS_PARTS, "rates"], dtype=float)
    return parts_of.reindex(lines.index).fillna(0.0)


def _of_sonr(
    old: Published, new: Published, company: str, line: str, currency: str, row: dict[Any, Any]
) -> Iterator[tuple[str, float]]:
    """It takes the share of its projection's run-off that it was of the claims to come."""
    own = {"currency": currency, "method": row["closing_method"]}
    chosen = [
        side.of("claims_projections", company, line, basis="premium", chosen=True, **own)
        for side in (old, new)
    ]
    if any(len(rows) != 1 for rows in chosen) or len({rows["measure"].item() for rows in chosen}) > 1:
        return
    before, after = (
        side.of("claims_run_off", company, line, basis="premium", measure=chosen[0]["measure"].item(), **own)
        for side in (old, new)
    )
    closing = row["closing_best_estimate"] * row["restate"]
    due = new.of("claims_flows", company, line, basis="premium", **own)
    flows, years = np.maximum(due["amount"].to_numpy(float), 0), due["year"].to_numpy(float) - 0.5
    if flows.sum() > 0 and all(currency in side.curves for side in (old, new)):
        then, now = (flows @ side.curves.discount(currency, years) for side in (old, new))
        yield "rates", closing * (1 - then / now)
    decided = [side.of("judgement_effects", company, line, basis="premium", **own) for side in (old, new)]
    was, stands = (_worth(rows) for rows in decided)
    withdrawn = sum(worth for decision, worth in was.items() if decision not in stands)
    made = sum(worth for decision, worth in stands.items() if decision not in was)
    yield "changed_judgement", made * row["restate"] - withdrawn
    if old.month < new.month and (to_come := before["to_come"].sum()):
        share = row["opening_best_estimate"] / to_come
        yield "expected_run_off", -share * _expected(before, old, new)
        yield "new_origins", share * _opened(before, after, row["restate"])


def _of_known(
    old: Published, new: Published, company: str, line: str, row: dict[Any, Any], of_line: pd.DataFrame
) -> Iterator[tuple[str, float]]:
    """Case reserves were expected to fall by payments less bookings. Without a ledger, known claims take their
    share of the paid chain ladder's movement. A line's currencies share it by their amounts."""
    before, after = (side.of("claims_run_off", company, line, method="chain_ladder") for side in (old, new))
    paid, booked = (before[before["measure"] == measure] for measure in ("paid", "booked"))
    if paid.empty or after.empty:
        return
    opening = row["opening_best_estimate"]
    was, stands = (
        row[name] / whole if (whole := of_line[name].sum()) else 1 / len(of_line)
        for name in ("opening_best_estimate", "closing_best_estimate")
    )
    ledgers = [side.of("claims_triangles", company, line, grain="month") for side in (old, new)]
    if len(booked) and all(rows["outstanding"].notna().any() for rows in ledgers):
        first = _starts(paid[paid["ended"].astype(bool)]).max() + _period(old, company, line)
        latest = (rows[rows["through"] == rows["through"].max()] for rows in ledgers)
        then, now = (
            rows.loc[12 * rows["origin"].dt.year + rows["origin"].dt.month >= first, "outstanding"].sum()
            for rows in latest
        )
        yield (
            "expected_run_off",
            was * (_expected(booked, old, new) - _expected(paid, old, new)),
        )
        yield "new_origins", stands * (now - then)
    elif to_come := paid["to_come"].sum():
        yield "expected_run_off", -opening / to_come * _expected(paid, old, new)
        yield "new_origins", opening / to_come * _opened(paid, after[after["measure"] == "paid"], 1.0)


def _worth(effects: pd.DataFrame) -> dict[str, float]:
    """By what was decided, whoever signs it."""
    return dict(
        zip(map(str, effects[_DECISION].to_numpy().tolist()), effects["worth"].fillna(0), strict=True)
    )


def _expected(before: pd.DataFrame, old: Published, new: Published) -> float:
    """Of the origins that had ended. Later months are taken to be like the first, while claims last."""
    months = 12 * (new.month.year - old.month.year) + new.month.month - old.month.month
    first, most = before["next_month"].fillna(0), before["to_come"].abs()
    return float((months * first).clip(-np.maximum(most, first.abs()), np.maximum(most, first.abs())).sum())


def _opened(before: pd.DataFrame, after: pd.DataFrame, restate: float) -> float:
    """The change in the claims to come of the origins that had not ended."""
    ended = before["ended"].astype(bool)
    later = after[_starts(after) > _starts(before[ended]).max()]
    return float(later["to_come"].sum() * restate - before.loc[~ended, "to_come"].sum())


def _period(side: Published, company: str, line: str) -> int:
    return int(side.of("claims_projections", company, line, measure="paid")["period_months"].max())


def _starts(rows: pd.DataFrame) -> "pd.Series[int]":
    return 12 * rows["origin"] + rows["origin_month"]
