"""Booked claims alone. They fall as well as rise, which a model in logarithms cannot follow."""

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles.hierarchy import Prediction
from cauce.reserves.triangles.regression import Experience, Regression, before
from cauce.reserves.triangles.stack import Flags, Floats, Triangles


class BookedClaims:
    """The part of an origin's booked claims that is still open is not known. It is taken to be in proportion
    to how much the market's move in that development period."""

    def __init__(self, triangles: Triangles, lenders: Flags, parameters: Parameters) -> None:
        market = self._market = Experience(triangles, triangles.claims, lenders, parameters)
        changes, spread = triangles.claims / market.unit, market.constants["spread.unreported"]
        self._open = before(market.booked).clip(0) * market.share(np.abs(changes))
        may_fall = np.ones(changes.shape[2], bool)
        self._changes = Regression(market, changes, self._open, (spread, spread), (0.0, 1.0), may_fall)

    def predict(self, future: Flags) -> Prediction:
        changes, unit = self._changes, future * self._market.unit
        claims = (changes.terms(self._open) * changes.coefficients[:, None]).sum(axis=-1) * unit
        at_stake = (self._open * unit + np.abs(claims)).sum(axis=(1, 2))
        return Prediction(claims, changes.variance(self._open, unit), at_stake)

    def credibilities(self) -> dict[str, Floats]:
        return self._changes.credibilities()
