"""What a stack of triangles has seen since its last whole period, and what those months brought in the past."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.core.findings import warning
from cauce.market.origins import counted_once
from cauce.reserves.triangles.markets import TRIANGLE
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, ratio

UNLIKE = warning(
    "current_origin_differs",
    "The current origin of {line} has claims of {actual:,.0f}, unlike the last one's, and no earlier origin shows "
    "what is usual by this month. The triangle methods take the two to be alike, so their figures are incomplete. "
    "Give the earlier origins by quarter or month of development, or book another method.",
    "El origen en curso de {line} lleva siniestros por {actual:,.0f}, a diferencia del anterior, y ningún origen "
    "previo muestra lo usual a este mes. Los métodos de triángulos los suponen iguales, así que sus cifras son "
    "incompletas. Dé los orígenes previos por trimestre o mes de desarrollo, o registre otro método.",
)


@dataclass(frozen=True)
class Since:
    """By triangle. A column of origins has one more, the last, for the origin that is still open. What is not
    known is NaN.

    `reach` is the share of the open period that the data cover, `actual` each origin's claims in it, and
    `in_month` those of the valuation's month alone. `usual` is the share of each development period's claims
    that came by then in earlier periods, and `usual_next` the share that came by the end of next month.
    `occurred` is the share of an origin's claims whose losses fall within the reach. `growth` is the open
    origin's exposure, for a whole period, over the last one's.
    """

    reach: Floats
    actual: Floats
    in_month: Floats
    usual: Floats
    usual_next: Floats
    occurred: Floats
    growth: Floats

    @classmethod
    def nothing(cls, triangles: Triangles) -> Since:
        count, origins = triangles.claims.shape[:2]
        actual, in_month, usual, usual_next = np.full((4, count, origins + 1), np.nan)
        return cls(np.zeros(count), actual, in_month, usual, usual_next, np.zeros(count), np.ones(count))

    def unlike(self, triangles: Triangles, limit: float) -> Flags:
        """Whether the open origin belies the last, where no pattern lets it speak for itself. Its claims should
        be between the share `reach` of a first period's, if they come at once, and the square of that share."""
        last, actual = self.growth * triangles.to_date[:, -1], self.actual[:, -1]
        apart = (actual > self.reach * last * (1 + limit)) | (actual < self.reach**2 * last / (1 + limit))
        return np.asarray(apart & (np.isnan(self.usual[:, 0]) | (last <= 0)))


def months_gone(triangles: Triangles, now: int) -> int:
    """Of the period that is open. `now` is the first month after the valuation's."""
    return (now - triangles.offset) % triangles.months


def is_behind(triangles: Triangles, now: int) -> Flags:
    """Whether a period has ended since the latest diagonal."""
    return np.asarray(triangles.latest_year < (now - triangles.offset) // triangles.months - 1)


def since_diagonal(triangles: Triangles, dated: dict[Any, pd.DataFrame], now: int) -> Since:
    """`dated` has the rows of `Sources.dated` by triangle."""
    since = Since.nothing(triangles)
    for one in np.flatnonzero(~is_behind(triangles, now)).tolist():
        about = triangles.key(one)
        if (rows := dated.get(tuple(about[name] for name in TRIANGLE))) is not None:
            _fill(since, triangles, one, rows, now)
    return replace(since, reach=since.reach / triangles.months)


def _fill(since: Since, triangles: Triangles, one: int, rows: pd.DataFrame, now: int) -> None:
    months, offset, latest = triangles.months, triangles.offset, int(triangles.latest_year[one])
    size, ledger = since.actual.shape[1], bool(rows["ledger"].iloc[0])
    rows = counted_once(rows)
    rows = rows.assign(place=(rows["start"] - offset) // months - latest + size - 2)
    rows = rows[rows["place"].between(0, size - 1)]
    place, amount, step = (rows[name].to_numpy() for name in ("place", "amount", "period_months"))
    place, start, end = (
        place.astype(int),
        rows["start"].to_numpy(int) - offset,
        rows["end"].to_numpy(int) - offset,
    )
    age, month = (end - 1) // months - start // months, (end - 1) % months + 1
    gone, closed = months_gone(triangles, now), end <= (latest + 1) * months
    # A whole diagonal of zeros in a file only fills out its columns.
    reach = gone if ledger else int(month[~closed & (amount != 0)].max(initial=0))

    def by(index: Any, where: Flags) -> Floats:
        return np.bincount(index[where], amount[where].astype(float), size)[:size].astype(float)

    in_month = (end == now - offset) & (step == 1)
    if ledger or amount[in_month].any():
        since.in_month[one] = by(place, in_month)
    if reach:
        seen = np.bincount(place[~closed], minlength=size) > 0
        since.reach[one] = reach
        since.actual[one] = np.where(seen | seen[-1] | ledger, by(place, ~closed), np.nan)
    past, since.occurred[one] = closed, reach / months
    if (rows["origin_months"] < months).all():
        # The latest origin's later losses have had too little time to show their share.
        mature = closed & (place < size - 2)
        first = mature if amount[mature].any() else closed
        early = amount[first & (start % months < reach)].sum()
        since.occurred[one] = np.clip(ratio(early, amount[first].sum(), reach / months), 0, 1)
        past = closed & (first | (age > 0))
    for shares, upto in ((since.usual, reach), (since.usual_next, gone + 1)):
        told = past & (upto % step == 0)
        whole = by(age, told)
        shares[one] = np.clip(
            ratio(by(age, told & (month <= upto)) * np.sign(whole), np.abs(whole), np.nan), 0, 1
        )
    opened = rows[place == size - 1].groupby("start")[["exposure", "origin_months"]].max()
    if reach and (exposure := opened["exposure"].sum(skipna=False)) > 0 and triangles.exposure[one, -1] > 0:
        times, share = exposure / triangles.exposure[one, -1], reach / months
        then = since.usual[one, 0] * triangles.to_date[one, -1]
        claims = float(ratio(since.actual[one, -1], then, 1.0))
        # The exposure is that of the months gone, unless both last period's and the claims say it is the whole's.
        whole_period = opened["origin_months"].max() == months and times * share**-0.5 > max(claims, 1)
        since.growth[one] = times if whole_period else times / share
