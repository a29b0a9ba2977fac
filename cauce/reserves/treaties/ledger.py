"""A ledger's claims split between the company and its reinsurers, now and at each earlier month's end."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.lines import within
from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.catalog.tables.treaties import (
    EXCESS_CLAIMS,
    NET_TRIANGLES,
    TREATY_CESSIONS,
    TREATY_GAPS,
    TREATY_LINES,
)
from cauce.core.text import company_name
from cauce.reserves.estimate import pesos_for
from cauce.reserves.recoverables import default_probability, grade_of
from cauce.reserves.treaties import rules
from cauce.reserves.treaties.covers import Covers
from cauce.reserves.treaties.terms import PROPORTIONAL, Treaty, line_of
from cauce.reserves.treaties.waterfall import Cession, Floats, Waterfall, can_reach
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies
from cauce.valuation.financials import source_of
from cauce.valuation.set_aside import origin

Histories = Callable[[pd.DataFrame], pd.DataFrame]
"""Gives the rows of `treaty_histories.sql` for some claims."""
_CLAIM = ["id", "currency", "month"]
_AMOUNTS = ["paid", "outstanding", "ceded_paid", "ceded_outstanding"]


def exchange_rates(valuation: Valuation, currencies: set[str]) -> pd.DataFrame:
    rates = pd.DataFrame({"currency": sorted({"MXN", *currencies})})
    return rates.assign(rate=pesos_for(valuation.series, rates["currency"]))


def cede(valuation: Valuation, claims: pd.DataFrame, histories: Histories) -> dict[str, pd.DataFrame]:
    """Write what each treaty takes, and give the frames that `net_triangles.sql` needs; none without claims."""
    splits = [
        _Split(company, claims[claims["company"] == company.name].reset_index(drop=True), histories)
        for company in companies(valuation, tables=[TREATIES])
    ]
    covered = [row for split in splits for row in split.write()]
    if not covered:
        return {}
    none = pd.DataFrame({"company": "", "line": "", "month": pd.NaT, "booked": pd.NaT}, [0])
    large = [split.large for split in splits if len(split.large)] or [
        none.assign(**dict.fromkeys(_AMOUNTS, 0.0))
    ]
    small = pd.concat(split.small for split in splits)
    return {"covered": pd.DataFrame(covered), "small": small, "large": pd.concat(large)}


class _Split:
    """One company's. Most claims never come near a layer, and are shared alike all their life. Only the large ones
    are followed from month to month."""

    def __init__(self, company: Company, claims: pd.DataFrame, histories: Histories) -> None:
        self._company, self._claims, self._covers = company, claims, Covers(company, claims)
        self._taken: dict[Treaty, list[pd.DataFrame]] = {treaty: [] for treaty in self._covers.by_treaty}
        self._credit: dict[str, tuple[str, float, str]] = {}
        is_large, peak = np.zeros(len(claims), bool), claims["peak"].to_numpy()
        for treaty, cover in self._covers.by_treaty.items():
            is_large[can_reach(treaty, cover, peak)] = True
        self.small = self._small(~is_large)
        self.large = self._large(is_large, histories) if is_large.any() else pd.DataFrame()

    def write(self) -> list[dict[str, str]]:
        """Gives the lines that have treaties, with their status."""
        company, claims, valuation = self._company, self._claims, self._company.valuation
        cessions = [row for treaty in self._taken for row in self._cessions(treaty)]
        named = {line_of(row) for row in company.records(TREATIES)}
        status = {line: self._status(line) for line in self._covers.lines}
        valuation.write(TREATY_CESSIONS, [row | {"status": status[row["line"]]} for row in cessions])
        recent = (claims["paid"] + claims["outstanding"]) * self._covers.recent
        lines = claims.assign(recent=recent).groupby(list(TREATY_LINES.key), as_index=False)
        totals = company.rows(LEDGER_TOTALS)[[*TREATY_LINES.key, "status"]]
        valuation.write(
            TREATY_LINES, totals.merge(lines[["outstanding", "recent"]].sum(), how="left").fillna(0)
        )
        gaps = []
        for line, gap, is_open in dict.fromkeys(self._covers.gaps):
            gaps.append({"company": company.name, "line": line, "open": is_open} | gap.columns)
            valuation.lacks(company.name, NET_TRIANGLES.name, [gap], line=line)
        valuation.write(TREATY_GAPS, gaps)
        return [
            {"company": company.name, "line": line, "status": status[line]}
            for line in status
            if any(within(line, whole) for whole in named)
        ]

    def _status(self, line: str) -> str:
        ledgers = [row for row in self._company.records(LEDGER_TOTALS) if row.line == line]
        lacks = (
            any(within(line, whole) for whole, _, _ in self._covers.gaps)
            or any(row.status != "complete" for row in ledgers)
            or self._company.set_aside(TREATIES, line=line)
        )
        return "incomplete" if lacks else "complete"

    def _through(self, waterfall: Waterfall, chosen: Any) -> Iterator[Cession]:
        return waterfall.through({one: cover.among(chosen) for one, cover in self._covers.by_treaty.items()})

    def _small(self, chosen: Any) -> pd.DataFrame:
        claims, position = self._claims[chosen], np.flatnonzero(chosen)
        peso, ceded = np.ones((len(claims), 1)), np.zeros(len(claims))
        waterfall = Waterfall(peso, 0 * peso, claims["sum_insured"].to_numpy(float), small=True)
        paid, outstanding = claims["paid"].to_numpy(), claims["outstanding"].to_numpy()
        for one in self._through(waterfall, chosen):
            own, share = one.claims, one.paid[:, 0]
            ceded[own] += share
            self._note(one.treaty, position[own], share * paid[own], share * outstanding[own])
        return pd.DataFrame(claims[_CLAIM]).assign(kept=waterfall.paid[:, 0], ceded=ceded)

    def _large(self, chosen: Any, histories: Histories) -> pd.DataFrame:
        claims, position = self._claims[chosen], np.flatnonzero(chosen)
        moved = histories(claims[_CLAIM].assign(position=np.arange(len(claims))))
        column, months = pd.factorize(moved["booked"], sort=True)
        gross, ceded = np.zeros((2, 2, len(claims), len(months)))
        gross[:, moved["position"].to_numpy(int), column] = moved[["paid", "outstanding"]].to_numpy().T
        paid, outstanding = gross.cumsum(axis=2)
        waterfall = Waterfall(paid, outstanding, claims["sum_insured"].to_numpy(float))
        for one in self._through(waterfall, chosen):
            ceded[0, one.claims] += one.paid
            ceded[1, one.claims] += one.outstanding
            self._note(one.treaty, position[one.claims], one.paid[:, -1], one.outstanding[:, -1])
            if one.treaty.kind not in PROPORTIONAL:
                self._excess(one, claims.iloc[one.claims])
        cells = pd.MultiIndex.from_frame(claims[["company", "line", "month"]])
        changes = {
            name: pd.DataFrame(np.diff(amounts, prepend=0), cells, months.rename("booked"))
            .groupby(cells.names)
            .sum()
            .stack()
            for name, amounts in zip(_AMOUNTS, (waterfall.paid, waterfall.outstanding, *ceded), strict=True)
        }
        return pd.concat(changes, axis=1).reset_index()

    def _note(self, treaty: Treaty, claims: Any, paid: Floats, outstanding: Floats) -> None:
        recent = (paid + outstanding) * self._covers.recent[claims]
        rows = self._claims[["line", "currency"]].iloc[claims]
        rows = rows.assign(ceded_paid=paid, ceded_outstanding=outstanding, ceded_recent=recent)
        self._taken[treaty].append(rows.groupby(["line", "currency"]).sum())

    def _excess(self, one: Cession, claims: pd.DataFrame) -> None:
        treaty, paid, outstanding = one.treaty, one.paid[:, -1], one.outstanding[:, -1]
        placed = claims["line"].map({line: treaty.placed(line) or 1 for line in self._covers.lines})
        if math.isnan(treaty.aggregate) and ((paid + outstanding) / placed).sum() > treaty.limit + 0.005:
            self._covers.lacks(treaty, rules.lacks_reinstatements(treaty.name))
        rows = claims.assign(
            **_named(treaty),
            incurred=claims["paid"] + claims["outstanding"],
            subject=one.subject[:, -1],
            ceded_paid=paid,
            ceded_outstanding=outstanding,
        )
        self._company.valuation.write(
            EXCESS_CLAIMS, rows.loc[paid + outstanding >= 0.005, EXCESS_CLAIMS.names]
        )

    def _cessions(self, treaty: Treaty) -> Iterator[dict[str, Any]]:
        parts = self._taken[treaty]
        sums: Any = pd.concat(parts).groupby(["line", "currency"]).sum().iterrows() if parts else ()
        for (line, currency), amounts in sums:
            for row in (row for row in treaty.panel(line) if row.share > 0):
                name, probability, source = self._standing(row)
                yield (
                    {"company": row.company, "line": line, "currency": currency, **_named(treaty)}
                    | {"reinsurer": name, "default_probability": probability, "credit_source": source}
                    | {column: getattr(row, column) for column in ("share", "file", "sheet", "row")}
                    | dict(amounts * row.share / treaty.placed(line))
                )

    def _standing(self, row: Any) -> tuple[str, float, str]:
        """The reinsurer's name and default probability, and its source. `reinsurance` prevails, and then the latest
        treaty that rates it, since an old one has the rating of its day."""
        company, key = self._company, company_name(row.reinsurer)
        if key not in self._credit:
            treaties = sorted(company.records(TREATIES), key=lambda one: one.start, reverse=True)
            listed = (*company.records(REINSURANCE), *treaties)
            same = [one for one in listed if company_name(one.reinsurer) == key]
            rated = next((r for r in same if pd.notna(r.default_probability) or pd.notna(r.rating)), None)
            if rated is None:
                company.report(rules.UNRATED, **origin(TREATIES.name, row), reinsurer=row.reinsurer)
            probability = (rated or row).default_probability
            if pd.isna(probability):
                grade = grade_of(rated or row, company.parameters)
                probability = default_probability(grade, company.parameters).value
            self._credit[key] = same[0].reinsurer, probability, source_of(rated) if rated else "unrated"
        return self._credit[key]


def _named(treaty: Treaty) -> dict[str, Any]:
    return {"treaty": treaty.name, "kind": treaty.kind, "start": treaty.start}
