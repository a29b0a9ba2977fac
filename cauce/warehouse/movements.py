"""Why the reserves and capital of one revision differ from another's."""

from dataclasses import dataclass
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from cauce.catalog.frames import as_frame
from cauce.sql import statement
from cauce.sql.text import quoted
from cauce.valuation.rates import Curves, Series
from cauce.warehouse import Revision
from cauce.warehouse.claims_movements import CLAIMS_PARTS, Published, claims_parts
from cauce.warehouse.life_movements import LIFE_PARTS, with_life_parts
from cauce.warehouse.releases import Legs, legs

PARTS = (
    "new_business",
    "earning_and_expiry",
    "cancellations",
    "set_aside",
    "corrected_data",
    *CLAIMS_PARTS,
    *LIFE_PARTS,
    "factors",
    "rates_and_exchange",
    "margin_capital",
    "margin_duration",
    "other",
    "code",
)
_RESERVE = ["company", "line", "currency", "reserve"]
_COMPONENT = ["company", "regime", "component"]
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Stored:
    db: duckdb.DuckDBPyConnection
    revision: Revision

    def read(self, table: str, columns: str = "* EXCLUDE (month, revision)") -> pd.DataFrame:
        query = f"SELECT {columns} FROM history.{table} WHERE month = ? AND revision = ? ORDER BY ALL"
        return as_frame(self.db.sql(query, params=[self.revision.month, self.revision.revision]))

    def reserves(self, side: str) -> pd.DataFrame:
        """The booked rows with their rates, each column prefixed with `side`."""
        rates = self.read(
            "estimates", f"{', '.join(_RESERVE)}, method, exposure, factor, admin_expense AS expense"
        )
        rows = self.read("reserves").merge(rates, how="left").set_index(_RESERVE)
        series, currencies = (
            Series(self.read("series"), self.revision.month),
            rows.index.get_level_values("currency"),
        )
        rows["exchange"] = currencies.map(
            {one: series.exchange_rate(one).value for one in set(currencies)}
        ).astype(float)
        return rows.fillna({"expense": 0.0}).add_prefix(f"{side}_")

    def curves(self) -> Curves:
        return Curves(self.read("curves", "data_month AS month, currency, term, rate"))


def reserve_movements(
    db: duckdb.DuckDBPyConnection, before: Revision, after: Revision, split: Legs | None = None
) -> pd.DataFrame:
    """A row for each reserve: `opening`, the `PARTS`, `closing` and `status`. The parts add up to the change.
    `split` sets the code's part apart; by default it is sought among the published revisions."""
    if not (split := split or legs(db, before, after)):
        return _by_cause(db, before, after)
    first, last, old, new = (
        _Stored(db, one).read("reserves", f"{', '.join(_RESERVE)}, total, status").set_index(_RESERVE)
        for one in (before, after, *split.code)
    )
    rows = _by_cause(db, *split.business).set_index(_RESERVE)[list(PARTS)]
    rows = rows.reindex(rows.index.union(first.index).union(last.index))
    rows["code"] = _change(*(one["total"].reindex(rows.index) for one in (old, new)))
    rows.insert(0, "opening", first["total"])
    rows["closing"] = last["total"]
    incomplete = [rows.index.isin(one.index[one["status"] == "incomplete"]) for one in (first, last)]
    status = np.where(np.any(incomplete, axis=0), "incomplete", "complete")
    return rows.fillna(0.0).assign(status=status).reset_index()


def _change(old: "pd.Series[float]", new: "pd.Series[float]") -> "pd.Series[float]":
    """0 where another release only rounds otherwise."""
    change = new.fillna(0) - old.fillna(0)
    return change.where(change.abs() > _ROUNDING * old.fillna(0).abs(), 0.0)


def _by_cause(db: duckdb.DuckDBPyConnection, before: Revision, after: Revision) -> pd.DataFrame:
    """Business moves first, at the opening factors and rates; then the factors; then rates and exchange."""
    old, new = _Stored(db, before), _Stored(db, after)
    lines = old.reserves("opening").join(new.reserves("closing"), how="outer").sort_index()
    for rate in ("factor", "expense", "exchange"):  # a line that is new has only its closing rates
        lines[f"opening_{rate}"] = lines[f"opening_{rate}"].fillna(lines[f"closing_{rate}"])
    lines["restate"] = (lines["opening_exchange"] / lines["closing_exchange"]).fillna(1)
    same_month = before.month == after.month

    parts = _of_policies(db, lines, before, after).reindex(index=lines.index, columns=PARTS)
    listed = parts["factors"].notna()
    parts = parts.astype(float).fillna(0)
    closing = lines["closing_best_estimate"].fillna(0)
    passing = "corrected_data" if same_month else "earning_and_expiry"
    discounting = _of_life_curves(old, new).reindex(lines.index).fillna(0) * lines["restate"]
    parts[passing] -= discounting
    parts["rates_and_exchange"] = closing * (1 - lines["restate"]) + discounting

    # The SONR is an exposure times a factor. Another method is another factor.
    rest = closing - lines["opening_best_estimate"].fillna(0) - parts.sum(axis=1)
    volume = (lines["closing_exposure"] * lines["restate"] - lines["opening_exposure"]) * lines[
        "opening_factor"
    ]
    by_factor = ~listed & volume.notna() & lines["closing_factor"].notna()
    rebooked = lines["opening_method"].fillna(lines["closing_method"]) != lines["closing_method"].fillna(
        lines["opening_method"]
    )
    volume = volume.where(by_factor & ~rebooked, 0)
    parts[passing] += volume
    parts["factors"] += (rest - volume).where(~listed & (by_factor | rebooked), 0)

    first, last = (Published(one.revision.month, one.read, one.curves()) for one in (old, new))
    claims = claims_parts(first, last, lines)
    parts[list(CLAIMS_PARTS)] = claims[list(CLAIMS_PARTS)]
    parts["rates_and_exchange"] += claims["rates"]
    parts = with_life_parts(db, before, after, lines, parts)

    parts["margin_capital"], parts["margin_duration"] = _of_margin(lines)
    if same_month and old.read("input_summary").equals(new.read("input_summary")):
        # No row changed, so it was the settings, the parameters or the code.
        parts["factors"] += parts["corrected_data"]
        parts["corrected_data"] = 0.0
        return _balanced(lines, parts, "factors")
    return _balanced(lines, parts, "corrected_data" if same_month else "other")


def capital_movements(
    db: duckdb.DuckDBPyConnection, before: Revision, after: Revision, split: Legs | None = None
) -> pd.DataFrame:
    """A row for each component. One that is absent or not assessed is null, and counts as 0 in `change`.
    `code` is the part of the change that is due to another release."""
    split = split or legs(db, before, after)
    ends = {"opening": before, "closing": after} | dict(
        zip(("old", "new"), split.code if split else (), strict=False)
    )
    columns = ", ".join(_COMPONENT)
    rows, *others = (
        _Stored(db, one).read("capital_components", f"{columns}, amount AS {quoted(name)}")
        for name, one in ends.items()
    )
    for other in others:
        rows = rows.merge(other, how="outer", on=_COMPONENT)
    rows["change"] = rows["closing"].fillna(0) - rows["opening"].fillna(0)
    rows["code"] = _change(rows.pop("old"), rows.pop("new")) if split else 0.0
    return rows


def _of_policies(
    db: duckdb.DuckDBPyConnection, lines: pd.DataFrame, before: Revision, after: Revision
) -> pd.DataFrame:
    db.execute(statement("macros"))
    rates = [
        f"{side}_{rate}" for side in ("opening", "closing") for rate in ("factor", "expense", "exchange")
    ]
    db.register("lines", lines[[*rates, "restate"]].reset_index().astype(dict.fromkeys(_RESERVE, "str")))
    values = {"opening_month": before.month, "opening_revision": before.revision}
    values |= {"closing_month": after.month, "closing_revision": after.revision}
    moved = as_frame(db.sql(statement("policy_movements"), params=values))
    db.unregister("lines")
    return moved.set_index(_RESERVE)


def _of_life_curves(old: _Stored, new: _Stored) -> "pd.Series[float]":
    """The closing life flows on the closing curve, less the same flows on the opening one."""
    flows = new.read("life_run_off").assign(reserve="life", effect=0.0)
    if len(flows):
        opening, closing = old.curves(), new.curves()
        for currency, rows in flows.groupby("currency"):
            for flow, years in (("opening_flow", rows["year"]), ("closing_flow", rows["year"] + 1)):
                change = closing.discount(str(currency), years) - opening.discount(str(currency), years)
                flows.loc[rows.index, "effect"] += rows[flow].fillna(0) * change
    return flows.groupby(_RESERVE)["effect"].sum()


def _of_margin(lines: pd.DataFrame) -> "tuple[pd.Series[float], pd.Series[float]]":
    """The margin is cost of capital * capital base * duration. The base moves first."""
    opening, closing = (lines[f"{side}_risk_margin"].fillna(0) for side in ("opening", "closing"))
    base = lines["opening_capital_base"]
    capital = (opening * (lines["closing_capital_base"].fillna(0) / base - 1)).where(
        base > 0, closing - opening
    )
    return capital, closing - opening - capital


def _balanced(lines: pd.DataFrame, parts: pd.DataFrame, unexplained: str) -> pd.DataFrame:
    opening, closing = (lines[f"{side}_total"].fillna(0) for side in ("opening", "closing"))
    noise: Any = _ROUNDING * np.maximum(opening.abs(), closing.abs())
    parts = parts.where(parts.abs().gt(noise, axis=0), 0.0)
    rest = closing - opening - parts.sum(axis=1)
    parts[unexplained] += rest.where(rest.abs() > noise, 0)
    # What is left is floating-point rounding, which goes to the largest part rather than be shown as a cause.
    amounts = parts.to_numpy(copy=True)
    amounts[np.arange(len(parts)), np.abs(amounts).argmax(axis=1)] += rest.where(
        rest.abs() <= noise, 0
    ).to_numpy()
    incomplete = (lines[["opening_status", "closing_status"]] == "incomplete").any(axis=1)
    result = pd.DataFrame(amounts, lines.index, list(PARTS))
    result.insert(0, "opening", opening)
    return result.assign(closing=closing, status=np.where(incomplete, "incomplete", "complete")).reset_index()
