"""Many triangles as one array, so that a method fits them all at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Triangles:
    """Incremental claims by triangle, origin and development year, aligned on each one's latest diagonal.

    The last origin of triangle `t` is the year `latest_year[t]`. A cell that is not `observed` holds 0.

    Origins and development share one period, of `months` months. Where it is not 12, every "year" here is such a
    period, numbered from the year 0. Fiscal periods start `offset` months after the calendar's.
    `companion` has the same cells of the other measure, booked claims beside paid ones or paid beside booked,
    and NaN in those that were not given.

    >>> triangles = Triangles.from_cumulative([[100, 150, 165], [110, 176], [120]])
    >>> triangles.claims[0, 1].tolist(), triangles.to_date.tolist()
    ([110.0, 66.0, 0.0], [[165.0, 176.0, 120.0]])
    """

    keys: pd.DataFrame
    claims: Floats
    observed: Flags
    exposure: Floats
    latest_year: Integers
    companion: Floats | None = None
    months: int = 12
    offset: int = 0

    @classmethod
    def from_frame(
        cls, rows: pd.DataFrame, by: Sequence[str] = ("company", "line"), year: int | None = None
    ) -> Triangles:
        """From a long table of `origin`, `development` (from 0), incremental `amount` and, for the methods
        that need them, `exposure` and `companion`. A missing cell inside a triangle is 0; so is a blank amount.
        With a `year`, all stand as they did at its end; else each stands at its own latest cell."""
        if year is not None:
            rows = rows[rows["origin"] + rows["development"] <= year]
        which, keys = _numbered(rows, by)
        origin, development = rows["origin"].to_numpy(np.int64), rows["development"].to_numpy(np.int64)
        if not len(rows) or development.min() < 0:
            raise ValueError("A triangle needs rows, with `development` counted from 0.")
        latest_year, last_column = np.zeros((2, len(keys)), np.int64)
        np.maximum.at(latest_year, which, origin + development if year is None else year)
        np.maximum.at(last_column, which, development)
        age = latest_year[which] - origin
        shape = (len(keys), int(age.max(initial=0)) + 1, int(development.max(initial=0)) + 1)
        row = shape[1] - 1 - age
        exposure, present = np.zeros(shape[0] * shape[1]), np.zeros(shape[:2], bool)
        place, amounts = which * shape[1] + row, np.nan_to_num(rows["amount"].to_numpy(float))
        claims = np.bincount(place * shape[2] + development, amounts, math.prod(shape)).reshape(shape)
        if "exposure" in rows:
            np.maximum.at(exposure, place, np.nan_to_num(rows["exposure"].to_numpy(float)))
        present[which, row] = True
        inside = np.arange(shape[2]) <= last_column[:, None, None]
        observed = present[:, :, None] & inside & (_years_ahead(*shape[1:]) <= 0)
        other = None
        if "companion" in rows and rows["companion"].notna().any():
            beside = rows["companion"].to_numpy(float)
            sums = np.bincount(place * shape[2] + development, beside, math.prod(shape))
            other = sums.reshape(shape).astype(float)
        return cls(keys, claims.astype(float), observed, exposure.reshape(shape[:2]), latest_year, other)

    @classmethod
    def from_cumulative(cls, rows: Sequence[Sequence[float]], exposure: ArrayLike = 0.0) -> Triangles:
        """One triangle from its rows of cumulative claims, the oldest origin first."""
        exposures = np.broadcast_to(exposure, len(rows))
        cells = [
            ("", origin, development, amount, exposures[origin])
            for origin, row in enumerate(rows)
            for development, amount in enumerate(np.diff(row, prepend=0))
        ]
        columns = ["company", "origin", "development", "amount", "exposure"]
        return cls.from_frame(pd.DataFrame(cells, columns=columns), by=["company"])

    def __len__(self) -> int:
        return len(self.claims)

    @cached_property
    def key_columns(self) -> dict[str, NDArray[Any]]:
        return dict(zip(self.keys.columns, self.keys.to_numpy(object).T, strict=True))

    def key(self, index: int) -> dict[str, Any]:
        return {name: column[index] for name, column in self.key_columns.items()}

    @cached_property
    def years_ahead(self) -> Integers:
        """For each origin and development year, how long after the latest diagonal it falls."""
        return _years_ahead(*self.claims.shape[1:])

    @cached_property
    def origins(self) -> Integers:
        """The year of each triangle's rows."""
        return self.latest_year[:, None] + self.years_ahead[:, 0]

    @property
    def starts(self) -> Integers:
        """The first month of each triangle's rows, as `12 * year + month - 1`."""
        return self.origins * self.months + self.offset

    @cached_property
    def cumulative(self) -> Floats:
        return np.cumsum(self.claims, axis=2)

    @property
    def to_date(self) -> Floats:
        """Each origin's claims so far."""
        return self.cumulative[:, :, -1]

    @property
    def latest_diagonal(self) -> Floats:
        """Each origin's claims of the latest year."""
        return np.asarray((self.claims * (self.years_ahead == 0)).sum(axis=2))

    @property
    def has_claims(self) -> Flags:
        return np.asarray(self.claims.any(axis=(1, 2)))

    @property
    def lacks_exposure(self) -> Flags:
        return np.asarray((self.present & (self.exposure <= 0)).any(axis=1))

    @property
    def lacks_companion(self) -> Flags:
        if self.companion is None:
            return np.ones(len(self), bool)
        return np.asarray(np.isnan(self.companion).any(axis=(1, 2)))

    @property
    def present(self) -> Flags:
        return self.observed[:, :, 0]

    @cached_property
    def width(self) -> Integers:
        """The development years that each triangle has seen."""
        return np.asarray(self.observed.any(axis=1).sum(axis=1))

    def future(self, horizon: ArrayLike | None = None) -> Flags:
        """The cells to forecast: all those to come, or those of each triangle's next `horizon` years."""
        years = np.broadcast_to(np.inf if horizon is None else horizon, len(self))[:, None, None]
        return np.asarray(self.present[:, :, None] & (self.years_ahead > 0) & (self.years_ahead <= years))

    def take(self, which: Integers) -> Triangles:
        if np.array_equal(which, np.arange(len(self))):
            return self
        keys = self.keys.iloc[which].reset_index(drop=True)
        names = ("claims", "observed", "exposure", "latest_year")
        taken = replace(self, keys=keys, **{name: getattr(self, name)[which] for name in names})
        return taken.beside(None if self.companion is None else self.companion[which])

    def beside(self, companion: Floats | None) -> Triangles:
        """With these cells of the other measure."""
        return replace(self, companion=None if companion is None else np.where(self.observed, companion, 0.0))

    def latest(self, years: int) -> Triangles:
        """At most so many of the latest origins, without the rows and columns that no triangle has."""
        origins = min(years, self.claims.shape[1] - int(self.present.any(axis=0).argmax()))
        window = np.s_[:, -origins:, : min(origins, max(int(self.width.max()), 1))]
        return replace(
            self,
            claims=self.claims[window],
            observed=self.observed[window],
            exposure=self.exposure[:, -origins:],
        ).beside(None if self.companion is None else self.companion[window])

    def a_year_earlier(self) -> Triangles:
        """As they stood before their latest diagonal. Needs two origins."""
        origins = self.claims.shape[1] - 1
        observed = (self.observed & (self.years_ahead < 0))[:, :-1, :origins]
        return replace(
            self,
            claims=np.where(observed, self.claims[:, :-1, :origins], 0.0),
            observed=observed,
            exposure=self.exposure[:, :-1],
            latest_year=self.latest_year - 1,
        ).beside(None if self.companion is None else self.companion[:, :-1, :origins])


def ratio(above: ArrayLike, below: ArrayLike, otherwise: ArrayLike = 0.0) -> Floats:
    """`above / below` where `below` is positive."""
    positive = np.asarray(below) > 0
    return np.asarray(np.where(positive, np.divide(above, np.where(positive, below, 1.0)), otherwise), float)


def _numbered(rows: pd.DataFrame, by: Sequence[str]) -> tuple[Integers, pd.DataFrame]:
    """Each row's triangle, in the order of their keys, and those keys."""
    which = np.zeros(len(rows), np.int64)
    for name in by:
        codes, values = pd.factorize(rows[name], sort=True, use_na_sentinel=False)
        which = pd.factorize(which * len(values) + codes, sort=True)[0]
    example = np.zeros(which.max(initial=-1) + 1, np.int64)
    example[which] = np.arange(len(which))
    return which, rows[list(by)].iloc[example].reset_index(drop=True)


def _years_ahead(origins: int, developments: int) -> Integers:
    return np.add.outer(np.arange(origins), np.arange(developments)) - (origins - 1)


def is_booked(triangles: Triangles) -> Flags:
    """Those with no key `measure` are of paid claims."""
    return np.asarray(triangles.key_columns.get("measure", np.full(len(triangles), "paid")) == "booked")


def swapped(triangles: Triangles) -> Triangles:
    """The companions, each with its triangle as companion. A cell that was not given is 0."""
    other = (
        np.zeros_like(triangles.claims) if triangles.companion is None else np.nan_to_num(triangles.companion)
    )
    keys = triangles.keys.assign(measure=np.where(is_booked(triangles), "paid", "booked"))
    return replace(triangles, keys=keys, claims=other, companion=triangles.claims)


def case_reserves(paid: Triangles) -> Floats:
    """At the end of each cell: booked claims less paid ones, and never below 0."""
    return np.maximum(swapped(paid).cumulative - paid.cumulative, 0)
