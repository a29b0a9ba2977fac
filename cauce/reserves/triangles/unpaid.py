"""A month's unpaid claims: every method on every triangle, and each as an SONR that a setting can book."""

from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.lines import BOND_LINES
from cauce.catalog.tables.ledgers import LEDGER_TOTALS, MATRIX_SOURCES
from cauce.catalog.tables.market import MATRICES, POOL_MEMBERS
from cauce.catalog.tables.methods import DEVELOPMENT_FACTORS, UNPAID_BY_ORIGIN, UNPAID_CLAIMS
from cauce.core.gaps import Gap
from cauce.core.months import last_closed_year
from cauce.reserves.estimate import Key
from cauce.reserves.estimates import Estimates, asked_method
from cauce.reserves.judgement.judge import Judge, Judged
from cauce.reserves.ledger.known import KnownClaims, known_claims
from cauce.reserves.triangles import diagnostics, rules, views
from cauce.reserves.triangles.carried import Carried, carried_forward
from cauce.reserves.triangles.columns import Columns, as_frame
from cauce.reserves.triangles.markets import TRIANGLE, businesses, forecasts, markets
from cauce.reserves.triangles.sonr import Unpaid, known_part, shares
from cauce.reserves.triangles.stack import Triangles
from cauce.valuation import Valuation


def value(valuation: Valuation, cells: pd.DataFrame) -> None:
    """From the `projected_cells` of the month's matrices."""
    month, elapsed = _Month(valuation, cells), valuation.month.month % 12 / 12
    found = markets(cells, valuation.read(POOL_MEMBERS), valuation.settings, valuation.parameters)
    totals, origins, factors = list[Columns](), list[Columns](), list[Columns]()
    judge = Judge(valuation, found)
    for market, untouched in zip(found, valuation.map(forecasts, found), strict=True):
        triangles, gaps = market.triangles, judge.gaps(market, month.gaps(market.triangles))
        carry = partial(carried_forward, elapsed=elapsed, new_exposure=elapsed * triangles.exposure[:, -1])
        judged = judge.applied(market, untouched, carry)
        carried = {method: carry(one) for method, one in judged.forecasts.items()}
        totals += judged.totals(views.totals(market, carried, np.array([not own for own in gaps])))
        origins += views.by_origin(triangles, judged.forecasts)
        factors.append(views.factors(judged.triangles))
        if triangles.key(0)["line"] not in BOND_LINES and triangles.key(0)["basis"] == "premium":
            month.add_estimates(triangles, carried, gaps, judged)
        valuation.report(*diagnostics.failed_tests(triangles, valuation.parameters["triangles.test_limit"]))
    if found:
        valuation.write(UNPAID_CLAIMS, as_frame(totals))
        valuation.write(UNPAID_BY_ORIGIN, as_frame(origins))
        valuation.write(DEVELOPMENT_FACTORS, as_frame(factors))
    month.estimates.close()
    judge.close()
    valuation.metadata["triangles"] = sum(len(market.triangles) for market in found)


class _Month:
    """What is known of the triangles beside their cells."""

    def __init__(self, valuation: Valuation, cells: pd.DataFrame) -> None:
        self.valuation, self.estimates = valuation, Estimates(valuation)
        self.year = last_closed_year(valuation.month)
        known = known_claims(valuation.financials, valuation.read(LEDGER_TOTALS), valuation.parameters)
        self._claims, self._lost = defaultdict(KnownClaims, known), valuation.gaps(*MATRIX_SOURCES, MATRICES)
        first: Any = cells[cells["development"] == 0].fillna({"retention": 1.0, "file": ""})
        self._rrc_only = set(businesses(first[first["kind"] == "rrc"]))
        rows = first[[*TRIANGLE, "origin", "retention", "file"]].to_numpy()
        self._origins = {tuple(row[:-2]): row[-2:] for row in rows}
        given, members = valuation.read(TRIANGLES), valuation.read(POOL_MEMBERS)
        self._doubtful = set(businesses(members[members["doubtful_unit"].astype(bool)]))
        self._losing, self._outgrown = diagnostics.losing_origins(given), set[tuple[str | None, str | None]]()
        if valuation.month.month != 12:
            limit = valuation.parameters["triangles.current_origin_gap"]
            for finding in diagnostics.outgrown(given, valuation.month.year, limit):
                valuation.report(finding)
                self._outgrown.add((finding.company, finding.line))

    def gaps(self, triangles: Triangles) -> list[list[Gap]]:
        """What each one lacks, whatever the method."""
        gaps = []
        for business, diagonal in zip(businesses(triangles.keys), triangles.latest_year, strict=True):
            faults = {
                rules.LACKS_UNIT: business in self._doubtful,
                rules.LACKS_EXPOSURE: business in self._losing,
                rules.LACKS_LIKE_ORIGIN: business[:2] in self._outgrown,
                rules.LACKS_DIAGONALS: diagonal < self.year,
            }
            lost = self.estimates.lost(*business[:2], *MATRIX_SOURCES, MATRICES)
            gaps.append(lost + [gap for gap, holds in faults.items() if holds])
        return gaps

    def add_estimates(
        self, triangles: Triangles, carried: dict[str, Carried], gaps: list[list[Gap]], judged: Judged
    ) -> None:
        """One market's. A matrix marked `rrc` gives none."""
        company = pd.factorize(triangles.key_columns["company"])[0]
        share = {method: shares(now.unpaid, company) for method, now in carried.items()}
        for one, business in enumerate(businesses(triangles.keys)):
            if business in self._rrc_only:
                continue
            about = triangles.key(one)
            key, claims = Key(*business[:2], about["currency"], "sonr"), self._claims[about["company"]]
            years = triangles.origins[one]
            kept, files = zip(
                *(self._origins.get((*about.values(), year), (0.0, "")) for year in years), strict=True
            )
            booked = asked_method(self.valuation.settings, key.company, key.line, "sonr")
            lost = self.estimates.lost(key.company, key.line, FINANCIALS)
            for method in carried:
                unpaid = Unpaid(carried, method, one, np.array(kept), files)
                known, hidden = known_part(claims, key.line, about["measure"], share[method][one], lost)
                if method == booked:
                    self.valuation.report(*unpaid.warnings(known, claims, self.year))
                if np.isnan(carried[method].unpaid[one]):
                    continue
                discount = self.valuation.curves.discount(key.currency, range(len(unpaid.pattern)))
                estimate = unpaid.as_sonr(
                    known, discount, by_origin=method == booked, judged=judged.workings.get((method, one))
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
