"""What a table's rows say of the order of day and month, when each of its dates allows both."""

from datetime import date

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cauce.readers.dates import swapped

Days = dict[str, NDArray[np.datetime64]]

_IN_ORDER = (("start", "end"), ("start", "cancelled"), ("start", "occurred"), ("occurred", "booked"))
_BOOKED = ("booked", "issued")
_PAST = (*_BOOKED, "occurred", "reported")


def orders_against(days: dict[str, pa.Array], way: str, cut_off: date | None) -> set[str]:
    """The orders that the rows speak against. `days` were read in the order `way`."""
    read = {
        order: {
            n: (one if order == way else swapped(one)).to_numpy(zero_copy_only=False)
            for n, one in days.items()
        }
        for order in ("day_first", "month_first")
    }
    impossible = {
        order
        for order, dates in read.items()
        if any((dates[b] < dates[a]).any() for a, b in _IN_ORDER if a in dates and b in dates)
    }
    leanings = np.subtract(_usual(read["day_first"], cut_off), _usual(read["month_first"], cut_off)).tolist()
    leaning = next(filter(None, leanings), 0)
    # What is only usual confirms the Mexican order, or leaves both in doubt.
    return impossible or ({"month_first"} if leaning > 0 else set(read) if leaning else set())


def _usual(days: Days, cut_off: date | None) -> list[int]:
    """The most telling first: nothing follows the cut-off, a batch is booked in its month, terms are a year."""
    passed = []
    if cut_off:
        last, first = np.datetime64(cut_off), np.datetime64(cut_off.replace(day=1))
        passed += [not (days[name] > last).any() for name in _PAST if name in days]
        passed += [not ((days[name] < first) | (days[name] > last)).any() for name in _BOOKED if name in days]
    if "start" in days and "end" in days:
        passed.append(bool(np.isin((days["end"] - days["start"]).astype(int), (364, 365, 366)).all()))
    return list(map(int, passed))
