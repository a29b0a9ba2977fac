"""A method's unpaid claims as an SONR: what is left of them after the known claims."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cauce.core.figures import Figure, given, maximum, total
from cauce.core.findings import Finding, Phrase
from cauce.core.gaps import Gap
from cauce.reserves.estimate import Estimate
from cauce.reserves.ledger.known import KnownClaims
from cauce.reserves.margin import run_off_duration
from cauce.reserves.triangles import rules
from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.forecast import point_of
from cauce.reserves.triangles.since import is_behind, months_gone
from cauce.reserves.triangles.stack import Floats, Integers, Triangles, ratio


class Unpaid:
    """Triangle `one` by one of the methods that were `carried`. Its origins have `retentions` and `files`."""

    def __init__(
        self, carried: dict[str, Carried], method: str, one: int, retentions: Floats, files: Sequence[str]
    ) -> None:
        self._now, self._method, self._one = carried[method], method, one
        self._retentions, self._files = retentions, files
        # A method with no distribution of its own takes Mack's, or else that of `credibility`.
        self._lender = next(
            (m for m in (method, "mack") if not np.isnan(carried[m].spread[one, 0])), "credibility"
        )
        self.spread = carried[self._lender].spread[one]
        payments = np.maximum(self._now.flows[one], 0)
        self.pattern = ratio(payments, payments.sum(), np.arange(len(payments)) == 0)

    def as_sonr(
        self, known: Figure, discount: Floats, *, by_origin: bool, judged: Figure | None = None
    ) -> Estimate:
        """`judged` is the same unpaid amount, as the untouched one and what each decision was worth."""
        amount = self._amount(by_origin) if judged is None else judged
        sonr = maximum(amount - known, 0).named("best_estimate", note=f"by {self._method}")
        point = given("p995_less_mean", point_of(self.spread[None], 0.995)[0], note=f"by {self._lender}")
        point = point if point.assessed else replace(point, missing=(rules.LACKS_RANGE,))
        weights = np.abs(self._now.forecast.by_origin[self._one])
        weights = weights if weights.any() else self._now.forecast.triangles.exposure[self._one]
        kept = min(float(ratio((weights * self._retentions).sum(), weights.sum(), 1.0)), 1)
        retention = given("retention", kept, note="the origins', by their claims to come")
        return Estimate(
            sonr,
            ceded=(sonr * (1 - retention)).named("ceded"),
            deviation=(maximum(point, 0) * retention).named("deviation"),
            duration=run_off_duration(self.pattern, discount),
        )

    def carried_known(self, before: Figure | None) -> Figure | None:
        """The known claims that the forecast provides for in mid-period: the share of it that they were
        `before`. A claim reserved since then adds to the reserves, and takes nothing from the SONR."""
        then, now = self._now.forecast.unpaid[self._one], self._now.unpaid[self._one]
        if before is None or not then > 0:
            return None
        return (before * given("unpaid_over_that_at_diagonal", now / then)).named("known_claims_carried")

    def warnings(self, known: Figure, claims: KnownClaims, now: int) -> Iterator[Finding]:
        """For whoever books it. `now` is the first month after the valuation's."""
        forecast, one = self._now.forecast, self._one
        about = forecast.triangles.key(one)
        about.update(method=self._method, dataset="triangles")
        if reason := str(forecast.reason[one]):
            yield rules.LIMITED_METHOD.found(
                reason=rules.REASONS.get(reason, Phrase(reason, reason)), **about
            )
        if is_behind(triangles := forecast.triangles, now)[one]:
            ends = (triangles.starts[one, -1] + triangles.months, now - months_gone(triangles, now))
            diagonal, due = (_named(triangles, end - 1) for end in ends)
            yield rules.OLD_TRIANGLE.found(diagonal=diagonal, year=due, **about)
        if (sonr := self._now.unpaid[one] - known.value) < 0:
            yield rules.BELOW_KNOWN_CLAIMS.found(sonr=sonr, **about)
        if about["measure"] == "paid" and claims.of_line(about["line"]) is None:
            yield rules.NO_KNOWN_CLAIMS.found(**dict[str, Any](about, dataset="financials"))

    def _amount(self, by_origin: bool) -> Figure:
        now, one, triangles = self._now, self._one, self._now.forecast.triangles
        amounts, starts = now.forecast.by_origin[one], triangles.starts[one]
        note = f"at the end of {_named(triangles, starts[-1] + triangles.months - 1)}"
        unpaid = given("unpaid_at_diagonal", amounts.sum(), max(self._files), note)
        if by_origin:
            unpaid = total(
                given(f"unpaid ({_named(triangles, starts[row])})", amounts[row], self._files[row])
                for row in np.flatnonzero(triangles.present[one]).tolist()
            ).named(unpaid.name, note=note)
        if not now.elapsed:
            return unpaid
        run_off = given("run_off", now.run_off[one], note="expected since then")
        added = given("current_origin", now.added[one], note="to come on the losses of the months gone")
        if now.experience[one]:
            unpaid += given("experience", now.experience[one], note="what the claims since then add")
        return (unpaid - run_off + added).named("unpaid")


def _named(triangles: Triangles, month: int) -> str:
    """A calendar year by its number, and any other period by this month of it."""
    calendar = (triangles.months, triangles.offset) == (12, 0)
    return str(month // 12) if calendar else f"{month // 12}-{month % 12 + 1:02}"


def known_part(
    claims: KnownClaims, line: str, measure: str, share: float, lost: list[Gap], carried: Figure | None
) -> tuple[Figure, list[Gap]]:
    """Known claims have a reserve of their own, and a projection of paid claims includes them. The gaps say that
    the line's may be in a wider total, or among the rows of financials that were `lost`. Those `carried` from
    the diagonal stand in for the month's."""
    if measure != "paid":
        return given("known_claims", 0.0, note="a triangle of booked claims already holds them"), []
    known, gaps = (
        claims.of_line(line),
        [Gap("item", "known_claims", line=line)] if claims.in_doubt(line) else [],
    )
    if known is None:
        known, gaps = given(f"known_claims ({line})", 0.0, note="not reported"), gaps + lost
    elif carried is not None:
        known = carried
    return known if share == 1 else known * given("share_of_currency", share), gaps


def shares(unpaid: Floats, company: Integers) -> Floats:
    """A line's known claims are shared among its currencies by their unpaid claims, or else equally."""
    amounts = np.fmax(unpaid, 0)
    return ratio(amounts, np.bincount(company, amounts)[company], 1 / np.bincount(company)[company])
