"""The triangle methods as estimates of the SONR, which a setting can book in place of the statutory one."""

from typing import Any

import numpy as np
import pandas as pd

from assets.work import Work
from cauce.datasets.companies import FINANCIALS
from cauce.datasets.history import TRIANGLES
from cauce.figures import Figure, absent, given, maximum, total
from cauce.items.general import KNOWN_CLAIMS
from cauce.lines import BOND_LINES
from cauce.months import last_closed_year
from cauce.reserves.triangles import Forecast, Triangles, rules
from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.forecast import point_of
from cauce.reserves.triangles.markets import TRIANGLE
from cauce.reserves.triangles.stack import Flags, Floats, ratio

# A method with no distribution of its own takes the spread of the first of these that has one.
_LENDERS = ("mack", "credibility")


class Estimates:
    """Collects the rows of `estimates`, and stores their workings and findings."""

    def __init__(self, work: Work, cells: pd.DataFrame) -> None:
        self.rows: list[dict[str, Any]] = []
        self._work, self._gaps, self._books = work, work.gaps(TRIANGLES), work.gaps(FINANCIALS)
        first: Any = cells[cells["development"] == 0].fillna({"retention": 1.0})
        self._origins = {
            (*key, origin): (retention, file)
            for *key, origin, retention, file in first[[*TRIANGLE, "origin", "retention", "file"]].to_numpy()
        }

    @staticmethod
    def chosen(work: Work, company: str, line: str) -> str | None:
        entries = (
            e for e in work.settings.booking if e.company in (None, company) and e.line in (None, line)
        )
        return next((entry.method for entry in reversed(list(entries))), None)

    def add(
        self, triangles: Triangles, results: dict[str, Forecast], carried: dict[str, Carried], complete: Flags
    ) -> None:
        keys: Any = triangles.keys.to_dict("records")
        if keys[0]["line"] in BOND_LINES or keys[0]["basis"] != "premium":
            return
        company = triangles.keys.groupby("company").ngroup().to_numpy()
        years = triangles.latest_year[:, None] + triangles.years_ahead[:, 0]
        origins = [
            [self._origins.get((*key.values(), year), (0.0, "")) for year in row]
            for key, row in zip(keys, years, strict=True)
        ]
        kept = np.array([[retention for retention, _ in row] for row in origins])
        for method, forecast in results.items():
            now = carried[method]
            spread, lender = _spread(method, carried)
            shares, excess = _shares(now.unpaid, company), point_of(spread, 0.995)
            weights = np.abs(forecast.by_origin) + 1e-12 * triangles.exposure
            retention = ratio((weights * kept).sum(axis=1), weights.sum(axis=1), 1.0)
            for one, key in enumerate(keys):
                booked = method == self.chosen(self._work, key["company"], key["line"])
                unpaid = self._unpaid(forecast, now, one, [file for _, file in origins[one]], booked)
                known = self._known(key, shares[one])
                if booked:
                    self._warn(key | {"method": method}, forecast, one, unpaid.value - known.value)
                if not (unpaid.assessed or booked):
                    continue
                sonr = maximum(unpaid - known, 0).named("best_estimate", note=f"by {method}")
                point = given("p995_less_mean", excess[one], note=f"from {lender[one]}")
                deviation = (maximum(point, 0) * given("retention", retention[one])).named("deviation")
                sound = complete[one] and not (
                    key["measure"] == "paid" and self._books.reach(*_business(key))
                )
                self._add_row(key, method, sonr, deviation, now.flows[one], spread[one])
                self.rows[-1] |= {
                    "ceded": sonr.value * (1 - retention[one]),
                    "status": "complete" if sound and sonr.assessed and deviation.assessed else "incomplete",
                }

    def _add_row(
        self, key: dict[str, str], method: str, sonr: Figure, deviation: Figure, flows: Floats, spread: Floats
    ) -> None:
        payments = np.maximum(flows, 0)
        pattern = ratio(payments, payments.sum(), np.arange(len(flows)) == 0)
        discount = self._work.curves.discount(key["currency"], np.arange(len(flows)))
        subject = f"estimates/{key['line']}/{key['currency']}/sonr/{method}"
        self._work.explain(key["company"], subject, sonr)
        self._work.explain(key["company"], f"{subject}/deviation", deviation)
        self.rows.append(
            {name: key[name] for name in ("company", "line", "currency")}
            | {"reserve": "sonr", "method": method, "is_default": False, "expenses": 0.0}
            | {"best_estimate": sonr.value, "deviation": deviation.value}
            | {"duration": float(discount @ np.cumsum(pattern[::-1])[::-1])}
            | {"flows": sonr.value * pattern if sonr.assessed else None}
            | {"shape": sonr.value + spread if sonr.assessed and deviation.assessed else None}
            | {"left_out": self._gaps.left_out(*_business(key))}
        )

    def _unpaid(self, forecast: Forecast, now: Carried, one: int, files: list[str], booked: bool) -> Figure:
        """Origin by origin for the booked method; the others' origins are in `unpaid_by_origin`."""
        triangles, amounts = forecast.triangles, forecast.payments[one].sum(axis=1) + forecast.tail[one]
        if np.isnan(amounts).any():
            return absent(f"a triangle to project: {rules.REASONS[forecast.reason[one]].en}")
        year = triangles.latest_year[one]
        unpaid = given("unpaid_at_diagonal", amounts.sum(), files[-1], f"at the end of {year}")
        if booked:
            unpaid = total(
                given(f"unpaid of {year + triangles.years_ahead[row, 0]}", amounts[row], files[row])
                for row in np.flatnonzero(triangles.present[one])
            ).named(unpaid.name, note=unpaid.note)
        if self._work.month.month == 12:
            return unpaid
        run_off = given("run_off", now.run_off[one], note="expected since that year's end")
        added = given("current_origin", now.added[one], note="the latest origin's, for the months gone")
        return (unpaid - run_off + added).named("unpaid")

    def _known(self, key: dict[str, str], share: float) -> Figure:
        """Known claims have a reserve of their own, and a projection of paid claims includes them."""
        if key["measure"] != "paid":
            return given(KNOWN_CLAIMS.name, 0.0, note="a triangle of booked claims already holds them")
        known = self._work.financials.get_or(key["company"], KNOWN_CLAIMS, 0.0, key["line"])
        return known if share == 1 else known * given("share_of_currency", share)

    def _warn(self, about: dict[str, Any], forecast: Forecast, one: int, sonr: float) -> None:
        work, diagonal = self._work, forecast.triangles.latest_year[one]
        about |= {"dataset": TRIANGLES.name, "year": last_closed_year(work.month)}
        if forecast.reason[one]:
            work.report(rules.LIMITED_METHOD.found(reason=rules.REASONS[forecast.reason[one]], **about))
        if diagonal < about["year"]:
            work.report(rules.OLD_TRIANGLE.found(diagonal=diagonal, **about))
        if sonr < 0:
            work.report(rules.BELOW_KNOWN_CLAIMS.found(sonr=sonr, **about))
        reported = work.financials.get(about["company"], KNOWN_CLAIMS, about["line"])
        if about["measure"] == "paid" and not reported.assessed:
            work.report(rules.NO_KNOWN_CLAIMS.found(**about | {"dataset": FINANCIALS.name}))


def _business(key: dict[str, str]) -> tuple[str, str]:
    return key["company"], key["line"]


def _spread(method: str, carried: dict[str, Carried]) -> tuple[Floats, Any]:
    spread, lender = carried[method].spread, np.full(len(carried[method].spread), method)
    for name in _LENDERS:
        if name in carried:
            lacking = np.isnan(spread[:, 0])
            spread, lender = (
                np.where(lacking[:, None], carried[name].spread, spread),
                np.where(lacking, name, lender),
            )
    return spread, lender


def _shares(unpaid: Floats, company: Any) -> Floats:
    """A line's known claims are shared among its currencies by their unpaid claims, or else equally."""
    amounts = np.fmax(unpaid, 0)
    return ratio(amounts, np.bincount(company, amounts)[company], 1 / np.bincount(company)[company])
