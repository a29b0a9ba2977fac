"""A month's decisions: matched to the triangles, applied, valued one by one and accounted for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.judgements import AMOUNTS, JUDGEMENTS
from cauce.catalog.lines import KNOWN_LINES, overlap
from cauce.catalog.tables.judgements import JUDGEMENT_EFFECTS, LINK_RATIOS
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import Finding, Rule, place
from cauce.core.gaps import Gap, set_aside
from cauce.reserves.estimate import Estimate
from cauce.reserves.estimates import asked_method
from cauce.reserves.judgement import rules
from cauce.reserves.judgement.carrying import carried_under
from cauce.reserves.judgement.decisions import Decision, current, decisions_in, prevailing
from cauce.reserves.judgement.link_ratios import link_ratios
from cauce.reserves.judgement.plan import Plan, as_planned
from cauce.reserves.judgement.refit import SELF_CONTAINED, Refit
from cauce.reserves.judgement.rules import InapplicableError
from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.columns import Columns, as_frame
from cauce.reserves.triangles.markets import Market
from cauce.reserves.triangles.stack import Floats, Triangles
from cauce.valuation import Valuation

_Steps = list[tuple[Decision, Plan]]
# The decisions that some methods do not take.
_OF_SOME = (
    "exclude_diagonal",
    "exclude_ratio",
    "average_last",
    "exclude_high_low",
    "select_factor",
    "loss_ratio",
)
_WITH_PRIOR = ("bornhuetter_ferguson", "benktander", "cape_cod")


@dataclass(frozen=True)
class Judged:
    """A market after its decisions. `triangles` are those that the factors come from, `untouched` is each method's
    unpaid claims without them, and `workings` go from there to a triangle's lead method, decision by decision."""

    triangles: Triangles
    carried: dict[str, Carried]
    tails: Floats
    untouched: dict[str, Floats]
    workings: dict[tuple[str, int], Figure]
    handling: dict[int, tuple[Decision, dict[str, Any]]]
    """A triangle's decision on unallocated expenses, and its row of `judgement_effects`."""

    def with_expenses(
        self, estimate: Estimate, one: int, method: str, known: Figure | None, share: float
    ) -> Estimate:
        """The classical paid-to-paid reserve: half of a claim's handling is spent when it is opened. `share` of the
        line's `known` claims are this triangle's. Reinsurers bear none of it."""
        if one not in self.handling:
            return estimate
        decision, effect = self.handling[one]
        rate = given(
            "handling_rate", decision.value or 0, decision.where, f"{decision.author}: {decision.reason}"
        )
        claims = estimate.best_estimate.named("unreported_claims")
        opened = so_far(absent("known_claims") if known is None else known)
        expenses = (rate * (claims + opened * (share / 2))).named("handling_expenses")
        if method == effect["method"]:
            effect["expenses"] = expenses.value
        return replace(estimate, best_estimate=(claims + expenses).named("best_estimate"), expenses=expenses)

    def totals(self, rows: Iterable[Columns]) -> Iterator[Columns]:
        """Rows of `unpaid_claims`, a method's at a time, with what the decisions change in them."""
        return (one | {"tail": self.tails, "untouched": self.untouched[one["method"][0]]} for one in rows)


class Judge:
    """Reports at once every decision that matches none of the `markets`' triangles."""

    def __init__(self, valuation: Valuation, markets: Sequence[Market]) -> None:
        self._valuation, self._lost = valuation, valuation.gaps(JUDGEMENTS)
        self._failed: set[tuple[str, str | None]] = set()
        self._reported: set[Finding] = set()
        self._ratios: list[Columns] = []
        self._effects: list[dict[str, Any]] = []
        self._decisions: dict[Market, dict[int, list[Decision]]] = defaultdict(lambda: defaultdict(list))
        self._triangles = defaultdict(list)
        for market in markets:
            for one in range(len(market.triangles)):
                key = market.triangles.key(one)
                self._triangles[key["company"]].append((key, market, one))
        for decision in current(decisions_in(valuation.read(JUDGEMENTS)), valuation.month):
            try:
                for market, one in self._matching(decision):
                    self._decisions[market][one].append(decision)
            except InapplicableError as error:
                self._refuse(decision, error)

    def gaps(self, market: Market, others: list[list[Gap]]) -> list[list[Gap]]:
        """Each triangle's `others`, and the decisions that it has lost. Ask once they are `applied`."""
        keys = market.triangles.key_columns
        return [
            own + self._gaps(*key) for own, *key in zip(others, keys["company"], keys["line"], strict=True)
        ]

    def _gaps(self, company: str, line: str) -> list[Gap]:
        failed = any(
            who == company and (where is None or overlap(where, line)) for who, where in self._failed
        )
        lost = self._lost.reach(company, line)
        return [set_aside(JUDGEMENTS.name, line)] * lost + [rules.LACKS_JUDGEMENT] * failed

    def applied(
        self, market: Market, untouched: dict[str, Carried], dated: dict[Any, pd.DataFrame]
    ) -> Judged:
        """`untouched` is each method's forecast, carried to the month with the claims that are `dated`."""
        amounts = {method: now.unpaid for method, now in untouched.items()}
        tails, workings, handling, refits = market.tails.copy(), {}, {}, dict[int, Refit]()
        for one, decisions in self._decisions[market].items():
            key = market.triangles.key(one)
            booked = asked_method(self._valuation.settings, key["company"], key["line"], "sonr")
            lead = booked if booked in untouched else "chain_ladder"
            before = untouched[lead]
            since = before.since.actual[one] if before.elapsed else None
            if not (steps := self._planned(market.triangles.take(np.array([one])), decisions, since)):
                continue
            path = [amounts[lead][one]]
            for _, plan in steps:
                refits[one] = Refit(market, one, plan, lead)
                path.append(carried_under({one: refits[one]}, before, lead, dated).unpaid[one])
            tails[one] = refits[one].tail
            figure = self._account(key, lead, [decision for decision, _ in steps], path)
            if np.isfinite(figure.value):
                workings[lead, one] = figure
            if plan.handling:
                handling[one] = plan.handling, self._effects[-1]
            if booked != lead:
                self._report(rules.NOT_BOOKED, steps[0][0])
            else:
                self._warn_of_idle(steps, path, lead)
        triangles = as_planned(market.triangles, {one: refit.plan for one, refit in refits.items()})
        self._ratios.append(link_ratios(market.triangles, triangles))
        carried = {
            name: carried_under(refits, now, name, dated) if refits else now
            for name, now in untouched.items()
        }
        return Judged(triangles, carried, tails, amounts, workings, handling)

    def close(self) -> None:
        self._valuation.write(JUDGEMENT_EFFECTS, self._effects)
        if self._ratios:
            self._valuation.write(LINK_RATIOS, self._valuation.own(as_frame(self._ratios)))

    def _matching(self, decision: Decision) -> list[tuple[Market, int]]:
        found = [
            (key, market, one)
            for key, market, one in self._triangles[decision.company]
            if key["line"] == decision.line
            and all(getattr(decision, name) in (None, key[name]) for name in ("currency", "measure"))
        ]
        measure = decision.measure or self._valuation.settings.methods.measure
        found = [one for one in found if one[0]["measure"] == measure] or found
        if not found:
            raise InapplicableError("no_triangle")
        if decision.decision in AMOUNTS and {key["currency"] for key, *_ in found} != {
            decision.currency or "MXN"
        }:
            raise InapplicableError("which_triangle")
        return [(market, one) for _, market, one in found]

    def _planned(self, alone: Triangles, decisions: list[Decision], since: Floats | None) -> _Steps:
        """Each sound decision, with the plan that holds it and those before it."""
        series = self._valuation.series
        plan, steps = (
            Plan(
                alone,
                series,
                self._valuation.parameters,
                series.exchange_rate(alone.key(0)["currency"]).value,
                since,
            ),
            _Steps(),
        )
        for decision, error in prevailing(decisions):
            try:
                if error:
                    raise error
                steps.append((decision, plan := plan.after(decision)))
            except InapplicableError as problem:
                self._refuse(decision, problem)
        for decision, _ in steps:
            if (step := plan.emptied(decision)) is not None:
                self._refuse(decision, InapplicableError("none_left", development=step))
                return self._planned(alone, [other for other, _ in steps if other is not decision], since)
        return steps

    def _account(
        self, key: dict[str, Any], method: str, decisions: list[Decision], amounts: list[float]
    ) -> Figure:
        """`amounts` are the untouched one, and then that after each decision."""
        terms = [given("untouched", amounts[0], note=f"by {method}")]
        for step, one in enumerate(decisions, 1):
            worth = amounts[step] - amounts[step - 1]
            figures = {"untouched": amounts[0], "worth": worth, "unpaid": amounts[step]}
            self._effects.append(
                asdict(one) | key | figures | {"step": step, "choice": one.method, "method": method}
            )
            about = ", ".join(
                str(part) for part in (one.origin, one.development, one.claim) if part is not None
            )
            name = f"{one.decision} ({about})" if about else one.decision
            if one.decision != "handling_expenses":
                terms.append(given(name, worth, one.where, f"{one.author}: {one.reason}"))
        return total(terms).named("unpaid")

    def _warn_of_idle(self, steps: _Steps, amounts: list[float], lead: str) -> None:
        """Unless another method is mixed in, which may take them."""
        for (decision, _), worth in zip(steps, np.diff(amounts), strict=True):
            ignored = lead not in (_WITH_PRIOR if decision.decision == "loss_ratio" else SELF_CONTAINED)
            idle = abs(worth) <= 1e-9 * abs(amounts[0]) and not steps[-1][1].mixes
            if decision.decision in _OF_SOME and ignored and idle:
                self._report(rules.NO_EFFECT, decision, method=lead)

    def _refuse(self, decision: Decision, error: InapplicableError) -> None:
        # A line that neither Cauce nor the company knows is a slip for any of the company's.
        known = decision.line in KNOWN_LINES or any(
            key["line"] == decision.line for key, *_ in self._triangles[decision.company]
        )
        self._failed.add((decision.company, decision.line if known else None))
        self._report(rules.NOT_APPLIED, decision, problem=error.problem)

    def _report(self, rule: Rule, one: Decision, **fields: Any) -> None:
        where: dict[str, Any] = {
            "dataset": JUDGEMENTS.name,
            "file": one.file,
            "location": place(one.sheet, one.row),
        }
        found = rule.found(company=one.company, line=one.line, decision=one.decision, **where, **fields)
        if found not in self._reported:  # A row may reach several triangles.
            self._reported.add(found)
            self._valuation.report(found)
