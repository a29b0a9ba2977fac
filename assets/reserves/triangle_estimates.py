"""The triangle methods as estimates of the SONR, which a setting can book in place of the statutory one."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.items.general import KNOWN_CLAIMS
from cauce.catalog.lines import BOND_LINES
from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.core.figures import Figure, given, maximum, total
from cauce.core.months import last_closed_year
from cauce.engine.work import Work
from cauce.reserves.ledger.known import KnownClaims, known_claims
from cauce.reserves.margin import run_off_duration
from cauce.reserves.triangles import Forecast, Triangles, rules
from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.forecast import point_of
from cauce.reserves.triangles.markets import TRIANGLE, businesses
from cauce.reserves.triangles.stack import Flags, Floats, Integers, ratio
from cauce.valuation.set_aside import Gaps

Key = dict[str, Any]


def booked_method(work: Work, company: str, line: str) -> str | None:
    asked = [entry.method for entry in work.settings.booking if entry.covers(company, line, "sonr")]
    return asked[-1] if asked else None


class Estimates:
    """Collects the rows of `estimates`, and stores their workings and findings."""

    def __init__(self, work: Work, cells: pd.DataFrame, gaps: Gaps) -> None:
        self.rows: list[dict[str, Any]] = []
        self._work, self._gaps, self._books = work, gaps, work.gaps(FINANCIALS)
        known = known_claims(work.financials, work.read(LEDGER_TOTALS), work.parameters)
        self._claims = defaultdict(KnownClaims, known)
        first: Any = cells[cells["development"] == 0].fillna({"retention": 1.0, "file": ""})
        self._rrc_only = set(businesses(first[first["kind"] == "rrc"]))
        self._origins = {
            (*key, origin): (retention, file)
            for *key, origin, retention, file in first[[*TRIANGLE, "origin", "retention", "file"]].to_numpy()
        }

    def add(
        self, triangles: Triangles, results: dict[str, Forecast], carried: dict[str, Carried], complete: Flags
    ) -> None:
        """One market's estimates. Bonds hold no SONR, and a matrix marked `rrc` gives none."""
        keys = [triangles.key(one) for one in range(len(triangles))]
        if keys[0]["line"] in BOND_LINES or keys[0]["basis"] != "premium":
            return
        company = pd.factorize(triangles.key_columns["company"])[0]
        origins = [
            [self._origins.get((*key.values(), year), (0.0, "")) for year in years]
            for key, years in zip(keys, triangles.origins, strict=True)
        ]
        kept = np.array([[retention for retention, _ in row] for row in origins])
        for method, forecast in results.items():
            now, (spread, lender) = carried[method], _spread(method, carried)
            shares, excess = _shares(now.unpaid, company), point_of(spread, 0.995)
            weights = np.abs(forecast.by_origin)
            weights = np.where(weights.any(axis=1, keepdims=True), weights, triangles.exposure)
            retentions = np.minimum(ratio((weights * kept).sum(axis=1), weights.sum(axis=1), 1.0), 1)
            for one, key in enumerate(keys):
                if (key["company"], key["line"], key["basis"]) in self._rrc_only:
                    continue
                about = key | {"method": method}
                booked = method == booked_method(self._work, key["company"], key["line"])
                known, unallocated = self._known(key, shares[one])
                if booked:
                    self._warn(about, forecast, one, now.unpaid[one] - known.value)
                if np.isnan(now.unpaid[one]):
                    continue
                unpaid = self._unpaid(forecast, now, one, [file for _, file in origins[one]], booked)
                sonr = maximum(unpaid - known, 0).named("best_estimate", note=f"by {method}")
                point = given("p995_less_mean", excess[one], note=f"by {lender[one]}")
                retention = given("retention", retentions[one], note="the origins', by their claims to come")
                figures = {
                    "deviation": (maximum(point, 0) * retention).named("deviation"),
                    "ceded": (sonr * (1 - retention)).named("ceded"),
                }
                sound = complete[one] and point.assessed and not unallocated
                self._add_row(about, sonr, figures, now.flows[one], spread[one], sound=sound, booked=booked)

    def _add_row(
        self,
        about: Key,
        sonr: Figure,
        figures: dict[str, Figure],
        flows: Floats,
        spread: Floats,
        *,
        sound: bool,
        booked: bool,
    ) -> None:
        company, line, currency, method = (about[name] for name in ("company", "line", "currency", "method"))
        payments = np.maximum(flows, 0)
        pattern = ratio(payments, payments.sum(), np.arange(len(flows)) == 0)
        figures["duration"] = run_off_duration(
            pattern, self._work.curves.discount(currency, range(len(flows)))
        )
        subject = f"estimates/{line}/{currency}/sonr/{method}"
        self._work.explain(company, subject, sonr)
        for name, figure in figures.items() if booked else ():
            self._work.explain(company, f"{subject}/{name}", figure)
        self.rows.append(
            {"company": company, "line": line, "currency": currency, "reserve": "sonr", "method": method}
            | {"is_default": False, "best_estimate": sonr.value, "expenses": 0.0}
            | {name: figure.value for name, figure in figures.items()}
            | {"flows": sonr.value * pattern, "shape": None if np.isnan(spread[0]) else sonr.value + spread}
            | {
                "left_out": self._gaps.left_out(company, line),
                "status": "complete" if sound else "incomplete",
            }
        )

    def _unpaid(self, forecast: Forecast, now: Carried, one: int, files: list[str], booked: bool) -> Figure:
        """Origin by origin for the booked method; the others' origins are in `unpaid_by_origin`."""
        triangles, amounts = forecast.triangles, forecast.payments[one].sum(axis=1) + forecast.tail[one]
        note = f"at the end of {triangles.latest_year[one]}"
        unpaid = given("unpaid_at_diagonal", amounts.sum(), max(files), note)
        if booked:
            unpaid = total(
                given(f"unpaid ({triangles.origins[one, row]})", amounts[row], files[row])
                for row in np.flatnonzero(triangles.present[one])
            ).named(unpaid.name, note=note)
        if self._work.month.month == 12:
            return unpaid
        run_off = given("run_off", now.run_off[one], note="expected since that year's end")
        added = given("current_origin", now.added[one], note="the latest origin's, for the months gone")
        return (unpaid - run_off + added).named("unpaid")

    def _known(self, key: Key, share: float) -> tuple[Figure, bool]:
        """Known claims have a reserve of their own, and a projection of paid claims includes them. Also
        whether the line's may be among rows that were set aside, or in a total with no line."""
        if key["measure"] != "paid":
            return given(KNOWN_CLAIMS.name, 0.0, note="a triangle of booked claims already holds them"), False
        company, line = key["company"], key["line"]
        claims = self._claims[company]
        known, hidden = claims.of_line(line), claims.in_doubt(line)
        if known is None:
            known = given(f"{KNOWN_CLAIMS.name} ({line})", 0.0, note="not reported")
            hidden = hidden or self._books.reach(company, line)
        return known if share == 1 else known * given("share_of_currency", share), hidden

    def _warn(self, about: Key, forecast: Forecast, one: int, sonr: float) -> None:
        work, diagonal = self._work, forecast.triangles.latest_year[one]
        about = about | {"dataset": TRIANGLES.name, "year": last_closed_year(work.month)}
        if forecast.reason[one]:
            work.report(rules.LIMITED_METHOD.found(reason=rules.REASONS[forecast.reason[one]], **about))
        if (about["method"], about["measure"]) == ("credibility", "booked"):
            work.report(rules.NOT_CALIBRATED.found(**about))
        if diagonal < about["year"]:
            work.report(rules.OLD_TRIANGLE.found(diagonal=diagonal, **about))
        if sonr < 0:
            work.report(rules.BELOW_KNOWN_CLAIMS.found(sonr=sonr, **about))
        if about["measure"] == "paid" and self._claims[about["company"]].of_line(about["line"]) is None:
            about["dataset"] = FINANCIALS.name
            work.report(rules.NO_KNOWN_CLAIMS.found(**about))


def _spread(method: str, carried: dict[str, Carried]) -> tuple[Floats, Any]:
    """A method with no distribution of its own takes Mack's, or else that of `credibility`."""
    spread, lender = carried[method].spread, np.full(len(carried[method].spread), method)
    for name in ("mack", "credibility"):
        lacking = np.isnan(spread[:, 0])
        spread, lender = (
            np.where(lacking[:, None], carried[name].spread, spread),
            np.where(lacking, name, lender),
        )
    return spread, lender


def _shares(unpaid: Floats, company: Integers) -> Floats:
    """A line's known claims are shared among its currencies by their unpaid claims, or else equally."""
    amounts = np.fmax(unpaid, 0)
    return ratio(amounts, np.bincount(company, amounts)[company], 1 / np.bincount(company)[company])
