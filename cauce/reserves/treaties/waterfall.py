"""Treaties applied in order to claims. Amounts have a row for each claim and a column for each date."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.reserves.treaties.terms import PROPORTIONAL, Treaty

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]


@dataclass(frozen=True)
class Cover:
    """The `claims` that a treaty covers, by their position and in the order of their losses. For each, the part of
    the treaty that is `placed` in its line, and its `unit`: the risk or the event that it belongs to."""

    claims: Integers
    placed: Floats
    unit: Integers

    def among(self, chosen: NDArray[np.bool_]) -> "Cover":
        """Of the chosen claims alone, by their position among them."""
        own = chosen[self.claims]
        return Cover((np.cumsum(chosen) - 1)[self.claims[own]], self.placed[own], self.unit[own])


@dataclass(frozen=True)
class Cession:
    """What a treaty takes of its claims, and the incurred amount that was `subject` to it."""

    treaty: Treaty
    claims: Integers
    paid: Floats
    outstanding: Floats
    subject: Floats


def can_reach(treaty: Treaty, cover: Cover, peak: Floats) -> Integers:
    """The claims of which the treaty's share may depend on their size, which never passed `peak`."""
    threshold = {"surplus": math.inf, "quota_share": treaty.limit}.get(treaty.kind, treaty.priority)
    return cover.claims[np.bincount(cover.unit, peak[cover.claims])[cover.unit] > threshold]


class Waterfall:
    """`paid` and `outstanding` start gross, and are left net. If the claims are all `small`, no layer is reached.

    >>> day, nobody = pd.Timestamp("2018-01-01"), ()
    >>> half = Treaty("half", "quota_share", day, day, nobody, cession=0.5)
    >>> layer = Treaty("layer", "risk_xl", day, day, nobody, priority=100, limit=500)
    >>> cover = Cover(np.arange(1), np.ones(1), np.arange(1))
    >>> claim = Waterfall(np.array([[300.0]]), np.array([[400.0]]), np.array([np.nan]))
    >>> [(one.paid.item(), one.outstanding.item()) for one in claim.through({half: cover, layer: cover})]
    [(150.0, 200.0), (50.0, 200.0)]
    """

    def __init__(
        self, paid: Floats, outstanding: Floats, sum_insured: Floats, *, small: bool = False
    ) -> None:
        self.paid, self.outstanding, self._insured = paid.copy(), outstanding.copy(), sum_insured.copy()
        self._small = small

    def through(self, covers: Mapping[Treaty, Cover]) -> Iterator[Cession]:
        net = (self.paid, self.outstanding, self._insured)
        seen = [amounts.copy() for amounts in net]
        stages = list(dict.fromkeys(treaty.stage for treaty in covers))
        stage, turn = np.full(len(self.paid), -1), np.full(len(self.paid), math.nan)
        floor, top = np.zeros(len(self.paid)), np.zeros(len(self.paid))
        for treaty, cover in covers.items():
            own = cover.claims
            if not len(own) or (self._small and treaty.kind not in PROPORTIONAL):
                continue
            entering = own[stage[own] != stages.index(treaty.stage)]
            stage[entering], top[entering] = stages.index(treaty.stage), 0
            for before, now in zip(seen, net, strict=True):
                before[entering] = now[entering]
            paid, outstanding, insured = (amounts[own] for amounts in seen)
            share = cover.placed * treaty.cession
            if treaty.kind == "surplus":
                # A later surplus starts where the earlier ones end.
                floor[own] = np.where(turn[own] == treaty.turn[0], floor[own], top[own])
                start = np.maximum(floor[own], treaty.priority)
                top[own], turn[own] = np.maximum(top[own], start + treaty.limit), treaty.turn[0]
                share = share * _ratio(np.clip(insured - start, 0, treaty.limit), insured)
            if treaty.kind in PROPORTIONAL:
                self._insured[own] -= share * insured
            taken = paid, outstanding
            if not self._small and treaty.kind != "surplus" and math.isfinite(treaty.limit):
                taken = _in_layer(treaty, cover.unit, paid, outstanding)
            ceded_paid, ceded_outstanding = (amounts * share[:, None] for amounts in taken)
            self.paid[own] -= ceded_paid
            self.outstanding[own] -= ceded_outstanding
            yield Cession(treaty, own, ceded_paid, ceded_outstanding, paid + outstanding)


def _in_layer(treaty: Treaty, unit: Integers, paid: Floats, outstanding: Floats) -> tuple[Floats, Floats]:
    """Payments fill the layer first, and reserves what they leave, so no claim cedes more reserve than it has."""
    unit = pd.factorize(unit)[0]
    settled, reserved = _by_unit(unit, paid), np.maximum(_by_unit(unit, outstanding), 0)
    on_paid = np.clip(settled - treaty.priority, 0, treaty.limit)
    on_reserves = np.clip(settled + reserved - treaty.priority, 0, treaty.limit) - on_paid
    if math.isfinite(treaty.aggregate):
        on_paid = _first_come(on_paid, treaty.aggregate)
        on_reserves = _first_come(on_reserves, treaty.aggregate - on_paid.sum(axis=0))
    return _shared(on_paid, unit, paid), _shared(on_reserves, unit, outstanding)


def _first_come(amounts: Floats, room: Floats | float) -> Floats:
    before = np.cumsum(amounts, axis=0) - amounts
    return np.minimum(amounts, np.maximum(room - before, 0))


def _shared(amounts: Floats, unit: Integers, weights: Floats) -> Floats:
    weights = np.maximum(weights, 0)
    return weights * _ratio(amounts, _by_unit(unit, weights))[unit]


def _by_unit(unit: Integers, amounts: Floats) -> Floats:
    sums = np.zeros((unit.max() + 1, amounts.shape[1]))
    np.add.at(sums, unit, amounts)
    return sums


def _ratio(part: Floats, whole: Floats) -> Floats:
    ratio: Floats = np.divide(part, whole, out=np.zeros(whole.shape), where=whole > 0)
    return ratio
