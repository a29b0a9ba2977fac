"""The `joint` method: payments to come, from paid claims and case reserves together."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.hierarchy import Prediction
from cauce.reserves.triangles.market_credibility import before_tail, credibility
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.ranges import by_market, fitted, spread_of, with_spread
from cauce.reserves.triangles.regression import Experience, Regression, before
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, case_reserves, is_booked, swapped

_DOUBT = 0.25  # About the share of a case reserve that is paid in a year (a half), or added to it (none).
_SHORTFALL = (
    0.01  # Of paid claims, by which rounding or expected recoveries may leave booked ones below them.
)


def joint(
    triangles: Triangles,
    in_pool: ArrayLike = True,
    tail: ArrayLike = 1.0,
    horizon: ArrayLike | None = None,
    parameters: Parameters | None = None,
    alone: Forecast | None = None,
) -> Forecast:
    """Run off each origin's case reserves and late claims as its market and its company have, and average that
    with `credibility` on paid claims (`alone`, if it is at hand). The triangles need a `companion`, and are all
    of one measure. With no tail and no horizon, the case reserves still open after the last column are the tail."""
    parameters, booked = parameters or Parameters(), bool(is_booked(triangles).any())
    paid, lacking = swapped(triangles) if booked else triangles, triangles.lacks_companion
    pool, future = np.broadcast_to(np.asarray(in_pool, bool), len(paid)) & ~lacking, paid.future(horizon)
    if booked or alone is None:
        alone = credibility(paid, pool if booked else in_pool, horizon=horizon, parameters=parameters)
    assert alone.quantiles is not None
    payments, spread = alone.payments.copy(), alone.quantiles - alone.unpaid[:, None]
    reserves, weight = case_reserves(paid), parameters["triangles.joint.weight"]
    for members in (some[~lacking[some]] for some in by_market(paid)):
        market = paid.take(members)
        if len(members) and (model := fitted(CaseReserves, market, pool[members], parameters)):
            prediction, reserves[members] = model.predict(future[members]), model.run_off(future[members])[1]
            own = spread_of(prediction, CaseReserves, market, pool[members], parameters)
            payments[members] += weight * (prediction.payments - payments[members])
            spread[members] += weight * (own - spread[members])
    if booked:
        payments += np.diff(reserves, axis=2, prepend=0) * future
    to_date, in_books = paid.to_date.sum(axis=1), swapped(paid).to_date.sum(axis=1)
    forecast = (
        with_spread(triangles, payments, spread)
        .without_number(lacking, "no_companion")
        .without_number(paid.lacks_exposure, "no_exposure")
        .without_number(np.isnan(alone.unpaid), "no_development")
        .noting(in_books < to_date - _SHORTFALL * np.abs(to_date), "booked_below_paid")
        .noting(~paid.has_claims & (in_books == 0), "no_claims")
        .with_tail(tail)
    )
    if booked:
        return replace(forecast, case_reserves=np.abs(np.nan_to_num(in_books - to_date)))
    if horizon is not None:
        return forecast
    still_open = reserves[:, :, -1] * (np.asarray(tail) == 1).reshape(-1, 1) * paid.present
    assert forecast.quantiles is not None
    quantiles = forecast.quantiles + still_open.sum(axis=1, keepdims=True)
    return replace(forecast, tail=forecast.tail + still_open, quantiles=quantiles)


JOINT = Method(
    "joint",
    "Payments and case reserves",
    "Pagos y reservas de siniestros",
    lambda m: joint(m.triangles, m.in_pool, m.tails, m.horizon, m.parameters, before_tail(m)),
    needs=("companion",),
    rank=9,
)


class CaseReserves:
    """Two regressions on the opening case reserves: the period's payments, and its change in booked claims.
    Their difference gives the next period's opening reserves."""

    def __init__(self, triangles: Triangles, lenders: Flags, parameters: Parameters) -> None:
        reserves = case_reserves(triangles)
        # Booked claims are at least the paid ones, of which some lender has some.
        booked = triangles.claims + np.diff(reserves, axis=2, prepend=0)
        market = self._market = Experience(triangles, booked, lenders, parameters)
        paid, booked = triangles.claims / market.unit, booked / market.unit
        self._reserves = reserves / market.unit
        opening, self._recovers = before(self._reserves), market.share(paid) < 0
        pace, adequacy, late = (
            market.constants[f"spread.{one}"] for one in ("pace", "adequacy", "unreported")
        )
        doubt = _DOUBT * market.years**0.5
        self._paid = Regression(
            market, paid, opening, (pace, late), (1 - 0.5**market.years, doubt), self._recovers
        )
        self._booked = Regression(
            market, booked, opening, (adequacy * market.years, late), (0.0, doubt), self._recovers
        )

    def run_off(self, future: Flags) -> tuple[Floats, Floats]:
        """Each cell's payments and closing case reserves."""
        payments, reserves = np.zeros(future.shape), self._reserves.copy()
        coefficients = self._paid.coefficients, self._booked.coefficients
        for column in range(1, future.shape[2]):
            opening, expected = reserves[:, :, column - 1], self._market.expected[:, :, column]
            paid, booked = (
                one[:, column, :1] * opening + one[:, column, 1:] * expected for one in coefficients
            )
            if not self._recovers[column]:
                paid = np.clip(paid, 0, np.maximum(opening + booked, 0))
            payments[:, :, column] = paid * future[:, :, column]
            closing = np.maximum(opening + booked - paid, 0)
            reserves[:, :, column] = np.where(future[:, :, column], closing, reserves[:, :, column])
        return payments * self._market.unit, reserves * self._market.unit

    def predict(self, future: Flags) -> Prediction:
        payments, reserves = self.run_off(future)
        paid, booked = (one.coefficients[:, None, :, 0] for one in (self._paid, self._booked))
        # What one more peso of a cell's closing reserves adds to the payments that follow.
        worth = np.zeros(future.shape)
        for column in range(future.shape[2] - 1, 0, -1):
            kept = np.maximum(1 + booked[..., column] - paid[..., column], 0)
            worth[..., column - 1] = future[..., column] * (paid[..., column] + kept * worth[..., column])
        opening, unit = before(reserves) / self._market.unit, future * self._market.unit
        variance = self._paid.variance(opening, (1 - worth) * unit) + self._booked.variance(
            opening, worth * unit
        )
        return Prediction(payments, variance)
