"""A month's unpaid claims: every method on every triangle, and each as an SONR that a setting can book."""

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.items.general import KNOWN_CLAIMS
from cauce.catalog.lines import BOND_LINES
from cauce.catalog.tables import Table
from cauce.catalog.tables import methods as tables
from cauce.catalog.tables.ledgers import CLAIMS_TRIANGLES, LEDGER_TOTALS, LEDGER_TRIANGLES, MATRIX_SOURCES
from cauce.catalog.tables.market import MATRICES, POOL_MEMBERS
from cauce.core.figures import Figure, given
from cauce.core.gaps import Gap, set_aside
from cauce.reserves.estimate import Key, pesos_for
from cauce.reserves.estimates import Estimates, asked_method
from cauce.reserves.judgement.judge import Judge, Judged
from cauce.reserves.ledger.known import KnownClaims, known_claims
from cauce.reserves.triangles import diagnostics, rules, views
from cauce.reserves.triangles.carried import Carried, carried_forward
from cauce.reserves.triangles.columns import Columns, as_frame
from cauce.reserves.triangles.markets import TRIANGLE, businesses, forecasts, markets
from cauce.reserves.triangles.since import UNLIKE, Since, is_behind, months_gone, since_diagonal
from cauce.reserves.triangles.sonr import Unpaid, known_part, shares
from cauce.reserves.triangles.sources import Sources
from cauce.reserves.triangles.stack import Flags, Triangles
from cauce.valuation import Valuation

# Doubts over the statutory matrices, which need calendar years. The second also bears on a month that
# the triangle does not reach.
_FISCAL, _MID_YEAR = "fiscal_years", "diagonals_in_mid_year"


def value(valuation: Valuation) -> None:
    sources, members = Sources(valuation), valuation.read(POOL_MEMBERS)
    chosen, others = (
        [one for one in markets(cells, members, valuation.settings, valuation.parameters) if one.own.any()]
        for cells in (sources.cells, sources.other_cells)
    )
    judge = Judge(valuation, chosen)
    if not chosen:
        return
    month, rows = _Month(valuation, sources), defaultdict[Table, list[Columns]](list)
    for market, results in zip(chosen + others, valuation.map(forecasts, chosen + others), strict=True):
        triangles = market.triangles
        since = since_diagonal(triangles, month.dated, sources.now)
        carry = partial(carried_forward, months_gone(triangles, sources.now) / triangles.months, since)
        gaps = month.gaps(triangles, since)
        carried = {method: carry(one, method) for method, one in results.items()}
        if market not in others:
            judged = judge.applied(market, carried, month.dated)
            carried, gaps = judged.carried, judge.gaps(market, gaps)
            rows[tables.UNPAID_CLAIMS] += judged.totals(views.totals(market, carried, _complete(gaps)))
            rows[tables.UNPAID_BY_ORIGIN] += views.by_origin(carried)
            rows[tables.CLAIMS_FLOWS] += views.flows(carried)
            rows[tables.DEVELOPMENT_FACTORS].append(views.factors(judged.triangles))
            if triangles.key(0)["line"] not in BOND_LINES and triangles.key(0)["basis"] == "premium":
                month.add_estimates(triangles, carried, gaps, judged)
            valuation.report(
                *diagnostics.failed_tests(triangles, valuation.parameters["triangles.test_limit"])
            )
        rows[tables.CLAIMS_PROJECTIONS] += views.projections(
            carried, _complete(gaps), chosen=market in chosen
        )
        rows[tables.CLAIMS_RUN_OFF] += views.run_off(carried)
    for table, parts in rows.items():
        frame = valuation.own(as_frame(parts))
        if table is tables.CLAIMS_PROJECTIONS:
            frame = frame.assign(exchange_rate=pesos_for(valuation.series, frame["currency"]))
        valuation.write(table, frame)
    month.estimates.close()
    judge.close()
    valuation.metadata["triangles"] = sum(int(market.own.sum()) for market in chosen)


def _complete(gaps: list[list[Gap]]) -> Flags:
    return np.array([not own for own in gaps])


class _Month:
    """What is known of the triangles beside their cells."""

    def __init__(self, valuation: Valuation, sources: Sources) -> None:
        self.valuation, self.estimates, self._sources = valuation, Estimates(valuation), sources
        self.dated: dict[Any, pd.DataFrame] = dict(iter(sources.dated.groupby(TRIANGLE)))
        known = known_claims(valuation.financials, valuation.read(LEDGER_TOTALS), valuation.parameters)
        self._claims, self._lost = defaultdict(KnownClaims, known), valuation.gaps(*MATRIX_SOURCES, MATRICES)
        cells = sources.cells
        first: Any = cells[cells["development"] == 0].fillna({"retention": 1.0, "file": ""})
        self._rrc_only = set(businesses(first[first["kind"] == "rrc"]))
        rows = first[[*TRIANGLE, "origin", "retention", "file"]].to_numpy()
        self._origins = {tuple(row[:-2]): row[-2:] for row in rows}
        members = valuation.read(POOL_MEMBERS)
        self._doubtful = set(businesses(members[members["doubtful_unit"].astype(bool)]))
        self._losing = diagnostics.losing_origins(valuation.read(TRIANGLES))
        self._errors = {
            table: valuation.gaps(table, despite=[_FISCAL])
            for table in (*MATRIX_SOURCES, MATRICES, CLAIMS_TRIANGLES)
        }
        self._at_diagonal = valuation.gaps(TRIANGLES, despite=[_FISCAL, _MID_YEAR])

    def gaps(self, triangles: Triangles, since: Since) -> list[list[Gap]]:
        """What each one lacks, whatever the method."""
        gaps, now = [], self._sources.now
        unlike = since.unlike(triangles, self.valuation.parameters["triangles.current_origin_gap"])
        behind, reached = (
            is_behind(triangles, now),
            since.reach == months_gone(triangles, now) / triangles.months,
        )
        for one, business in enumerate(businesses(triangles.keys)):
            faults = {
                rules.LACKS_UNIT: business in self._doubtful,
                rules.LACKS_EXPOSURE: business in self._losing,
                rules.LACKS_LIKE_ORIGIN: unlike[one],
                rules.LACKS_DIAGONALS: behind[one],
            }
            if unlike[one]:
                actual = since.actual[one, -1]
                self.estimates.report(UNLIKE.found(dataset="triangles", actual=actual, **triangles.key(one)))
            lost = self._set_aside(triangles, one, reached=bool(reached[one] and since.reach[one]))
            gaps.append(lost + [gap for gap, holds in faults.items() if holds])
        return gaps

    def _set_aside(self, triangles: Triangles, one: int, *, reached: bool) -> list[Gap]:
        """The errors in what a triangle rests on. `reached` says that its last part period ends with the month."""
        about = triangles.key(one)
        book, rows = (about["company"], about["line"]), self.dated.get(tuple(about.values()))
        errors = self._errors | ({TRIANGLES: self._at_diagonal} if reached else {})
        if rows is None or not rows["ledger"].iloc[0]:
            del errors[CLAIMS_TRIANGLES]
        elif not triangles.exposure[one].any():
            del errors[LEDGER_TRIANGLES]
        return [
            set_aside(
                (CLAIMS if table is CLAIMS_TRIANGLES else table).name, book[1], lost.left_out(*book) or None
            )
            for table, lost in errors.items()
            if lost.reach(*book)
        ]

    def _known_before(self, triangles: Triangles, company: str, line: str) -> Figure | None:
        """In mid-period, the known claims at the diagonal, or at the first month since that has them."""
        now = self._sources.now
        for ago in range(months_gone(triangles, now), 0, -1):
            if (reported := self.valuation.financials.get(company, KNOWN_CLAIMS, line, ago)).assessed:
                return reported.named("known_claims_at_diagonal")
            if (amount := self._sources.case_reserves(company, line, now - ago)) is not None:
                return given("known_claims_at_diagonal", amount, "the claims ledger")
        return None

    def add_estimates(
        self, triangles: Triangles, carried: dict[str, Carried], gaps: list[list[Gap]], judged: Judged
    ) -> None:
        """One market's. A matrix marked `rrc` gives none."""
        company = pd.factorize(triangles.key_columns["company"])[0]
        share = {method: shares(now.unpaid, company) for method, now in carried.items()}
        for one, business in enumerate(businesses(triangles.keys)):
            if business in self._rrc_only or self.valuation.is_peer(business[0]):
                continue
            about = triangles.key(one)
            key, claims = Key(*business[:2], about["currency"], "sonr"), self._claims[about["company"]]
            years = triangles.origins[one]
            kept, files = zip(
                *(self._origins.get((*about.values(), year), (0.0, "")) for year in years), strict=True
            )
            booked = asked_method(self.valuation.settings, key.company, key.line, "sonr")
            lost = self.estimates.lost(key.company, key.line, FINANCIALS)
            before = self._known_before(triangles, key.company, key.line)
            for method in carried:
                unpaid = Unpaid(carried, method, one, np.array(kept), files)
                known, hidden = known_part(
                    claims, key.line, about["measure"], share[method][one], lost, unpaid.carried_known(before)
                )
                if method == booked:
                    self.valuation.report(*unpaid.warnings(known, claims, self._sources.now))
                if np.isnan(carried[method].unpaid[one]):
                    continue
                discount = self.valuation.curves.discount(key.currency, range(len(unpaid.pattern)))
                estimate = unpaid.as_sonr(
                    known, discount, by_origin=method == booked, judged=judged.workings.get((method, one))
                )
                estimate = judged.with_expenses(
                    estimate, one, method, claims.of_line(key.line), share[method][one]
                )
                mean = estimate.best_estimate.value
                self.estimates.add(
                    key,
                    method,
                    estimate,
                    gaps=gaps[one] + hidden,
                    is_default=False,
                    brief=method != booked,
                    flows=mean * unpaid.pattern,
                    shape=None if np.isnan(unpaid.spread[0]) else mean + unpaid.spread,
                    left_out=self._lost.left_out(key.company, key.line),
                )
