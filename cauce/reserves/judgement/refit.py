"""One triangle's forecasts under its plan. The other triangles of its market keep their own."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cauce.catalog.settings.methods import Assumption
from cauce.reserves.judgement.plan import Plan, as_planned
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.markets import Market
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.stack import ratio

# These take nothing from the market but its loss ratio, and so are refitted to the one triangle.
SELF_CONTAINED = (
    "chain_ladder",
    "bornhuetter_ferguson",
    "benktander",
    "cape_cod",
    "mack",
    "odp",
    "bootstrap",
)


class Refit:
    """`lead` is the method in which the decision `method` takes effect."""

    def __init__(self, market: Market, one: int, plan: Plan, lead: str) -> None:
        settings, self._one, self.plan, self.lead = market.settings, one, plan, lead
        if plan.tail is not None:
            assumptions = (*settings.methods.assumptions, Assumption(tail=plan.tail.factor))
            methods = settings.methods.model_copy(update={"assumptions": assumptions})
            settings = settings.model_copy(update={"methods": methods})
        self._market = replace(market, triangles=as_planned(market.triangles, {one: plan}), settings=settings)
        self._fits: dict[str, Forecast] = {}

    @property
    def tail(self) -> float:
        return float(self._market.tails[self._one])

    def forecast(self, method: str, *, ultimates: bool = True) -> Forecast:
        plan, fit = self.plan, self._fit(method)
        if plan.tail and plan.tail.standard_error:
            costs = fit.triangles.to_date + fit.by_origin
            fit = fit.widened(np.abs(costs) * plan.tail.standard_error / plan.tail.factor)
        payments, tail, reason = fit.payments.copy(), fit.tail.copy(), str(fit.reason[0])
        for row, mix in plan.mixes.items() if method == self.lead else ():
            parts = [(weight, self._fit(name)) for name, weight in mix.items() if weight]
            payments[0, row] = sum(weight * part.payments[0, row] for weight, part in parts)
            tail[0, row] = sum(weight * part.tail[0, row] for weight, part in parts)
            reason = next((str(part.reason[0]) for _, part in parts if np.isnan(part.unpaid[0])), reason)
        ahead, years = plan.alone.years_ahead, plan.alone.months / 12
        payments *= (1 + plan.inflation) ** (years * (ahead - 0.5))
        tail *= (1 + plan.inflation) ** (years * (np.maximum(ahead[:, 0] + plan.alone.width[0], 1) - 0.5))
        one_off = plan.one_off[:-1].copy()
        for row in np.flatnonzero(~np.isnan(plan.ultimates) & ultimates).tolist():
            # It is paid as the method would have paid the origin, or else at once.
            rest = plan.ultimates[row] - plan.alone.to_date[0, row] - one_off[row]
            due = np.fmax(np.append(payments[0, row], tail[0, row]), 0)
            due = ratio(rest * due, due.sum())
            payments[0, row], tail[0, row] = due[:-1], due[-1]
            one_off[row] += rest - due.sum()
        payments[0, ~plan.alone.present[0]] = tail[0, ~plan.alone.present[0]] = 0
        if self._market.set_aside[self._one]:
            return fit
        return replace(fit.moved_to(payments, tail, one_off[None]), reason=np.array([reason]))

    def _fit(self, name: str) -> Forecast:
        if name not in self._fits:
            method = triangle_methods()[name]
            own = name in SELF_CONTAINED
            self._fits[name] = method.fit(self._alone) if own else method.fit(self._market).take(self._one)
        return self._fits[name]

    @cached_property
    def _alone(self) -> Market:
        market, own = self._market, np.array([self._one])
        triangles = as_planned(self.plan.alone, {0: self.plan})
        alone = replace(
            market, triangles=triangles, in_pool=market.in_pool[own], set_aside=market.set_aside[own]
        )
        vars(alone)["loss_ratios"] = market.loss_ratios[
            own
        ]  # The pool's, which one triangle cannot work out.
        return alone
