"""A reserve method is declared once, beside its function or in a plug-in. The views, `[[booking]]`, the back-test
and the reports' labels follow from that."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from cauce.catalog.settings.reserves import BOOKABLE, Booking
from cauce.core.discovery import declared
from cauce.core.errors import CauceError
from cauce.reserves.triangles.forecast import Forecast, expecting
from cauce.reserves.triangles.stack import Floats

if TYPE_CHECKING:
    from cauce.reserves.triangles.markets import Market


@dataclass(frozen=True)
class Method:
    """`forecast` gives a `Forecast` for a `Market`, with its `tails` and within its `horizon`. Or it gives just the
    claims that it expects in each cell of the triangles, and the horizon and the tail are applied to them.

    A method with no `forecast` is not of triangles: a step of its own adds its estimates of the `reserve`.
    """

    name: str
    en: str
    es: str
    forecast: Callable[[Market], Forecast | Floats] | None = None
    needs: tuple[Literal["development", "exposure", "loss_ratio", "companion"], ...] = ()
    """A triangle that lacks one of these gets the reason in place of a number. `companion` is the other of
    paid and booked claims."""
    reserve: str = "sonr"
    rank: int = 100
    """Its place in the reports."""

    def fit(self, market: Market) -> Forecast:
        assert self.forecast
        triangles, result = market.triangles, self.forecast(market)
        if not isinstance(result, Forecast):
            payments = np.where(triangles.future(market.horizon), result, 0.0)
            result = expecting(triangles, payments).with_tail(market.tails)
        lacking = {
            "development": triangles.width < 2,
            "exposure": triangles.lacks_exposure,
            "loss_ratio": np.isnan(market.loss_ratios),
            "companion": triangles.lacks_companion,
        }
        for need in self.needs:
            result = result.without_number(lacking[need], f"no_{need}")
        result = result.without_number(market.set_aside, "set_aside")
        return result.without_number(~np.isfinite(result.unpaid), "no_number")


@cache
def all_methods() -> dict[str, Method]:
    found = sorted(declared("cauce.reserves", Method, plugins=True), key=lambda one: (one.rank, one.name))
    names = Counter([*(one.name for one in found), *set().union(*BOOKABLE.values())])
    if twice := [name for name, count in names.items() if count > 1]:
        raise CauceError(
            f"Two reserve methods are called `{twice[0]}`. Give the plug-in's another name.",
            f"Hay dos métodos de reservas llamados `{twice[0]}`. Cambie el nombre al del complemento.",
        )
    return {one.name: one for one in found}


def triangle_methods() -> dict[str, Method]:
    return {name: one for name, one in all_methods().items() if one.forecast}


def check_bookings(entries: Iterable[Booking]) -> None:
    """When a valuation starts, and not when the settings are read: a revision outlives the plug-in that it booked."""
    known = [(name, reserve) for reserve, names in BOOKABLE.items() for name in names]
    known += [(one.name, one.reserve) for one in all_methods().values()]
    for number, entry in enumerate(entries, start=1):
        own = [reserve for name, reserve in known if name == entry.method]
        if not any(map(entry.is_for, own)):
            names = dict.fromkeys(name for name, reserve in known if entry.reserve in (None, reserve))
            problem = f"'{entry.method}' is not one of: {', '.join(names)}"
            problem += (
                f'. It is for reserve = "{own[0]}".' if own else ". If it is a plug-in's, install that."
            )
            pista = f'Es para reserve = "{own[0]}".' if own else "Si es de un complemento, instálelo."
            raise CauceError(
                f"cauce.toml needs mending:\n  booking.{number}: {problem}",
                f"Hay que corregir cauce.toml:\n  booking.{number}: '{entry.method}' no es ninguno de estos: "
                f"{', '.join(names)}. {pista}",
            )
