"""The projection of life policies, in months or in years, compiled to machine code.

Each policy is carried forward once, for its flows and who is left, and then backward in the eight scenarios at
once. Backward, because the lapse shocks act only in the steps in which a lapse costs money, which depends on
the value of what follows. Premiums and expenses fall at a step's start, and survival benefits at its end.

Steps come in spells, usually policy years, over which the rates hold. All that decides is done once a spell, so
that a step is a few operations on lanes. `records.py` describes the arguments. Import this module only to
project: Numba takes a third of a second.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from cauce.life.lanes import lane, least, load, pack, store

# The rows of `rates`; the columns of a step in `path`, discounted to today; and the rows of `shocks`.
_MORTALITY, _DISABILITY, _IMPROVEMENT, _COST, _RISK = range(5)
_SURRENDER, _EXITS, _ALIVE, _, _ADMIN, _DEARER_ADMIN, _OPENING, _NET_OPENING = range(8)
_Q_TIMES, _Q_PLUS, _I_FIRST, _I_LATER, _UP, _DOWN, _DOWN_LIMIT, _EXPENSE = range(8)
# Whether a premium that is paid every so many steps is due in each step of a policy year.
_DUE = np.array([[month % max(every, 1) == 0 for month in range(12)] for every in range(13)], np.float64)
_NOTHING = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INLINED: dict[str, Any] = {"no_cpython_wrapper": True, "forceinline": True}
_inner: Callable[[Any], Any] = numba.njit(**_OPTIONS, **_INLINED)


def _cached(function: Any) -> Any:
    """Numba keeps machine code beside this file, or else in the user's cache. With neither writable, it is kept
    only for this process."""
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(nogil=True, **_OPTIONS)(function)


@_inner
def _per_step(yearly: float, steps_a_year: int, known: Any, place: int) -> float:
    """At a constant force over the year. A power is slow, so the last one worked out at each age is `known`."""
    if steps_a_year == 1 or yearly >= 1.0:
        return min(yearly, 1.0)
    if known[place, 0] != yearly:
        known[place, 0], known[place, 1] = yearly, 1.0 - (1.0 - yearly) ** (1.0 / steps_a_year)
    return float(known[place, 1])


@_inner
def _year_of(step: int, steps_a_year: int) -> Any:
    """A twelfth by multiplying, which is exact for 680 years."""
    return (numba.uintp(step) * numba.uintp(5462 if steps_a_year > 1 else 65536)) >> numba.uintp(16)


@_inner
def _credited(terms: Any, forward: float, span: float) -> float:
    """The fund's return over a step, of which `span` is left."""
    credited, guaranteed = terms.credited, terms.guaranteed
    if span < 1.0:
        credited, guaranteed = credited**span, guaranteed**span
    return float(max(credited if credited > 0.0 else forward, guaranteed) - 1.0)


@_inner
def _forward(
    policy: Any, leg: int, weight: float, terms: Any, schedule: Any, rates: Any, lapses: Any, scale: Any, curve: Any,
    known: Any, spells: Any, path: Any, so_far: Any, flows: Any, others: Any,
) -> Any:  # fmt: skip
    """Fill `spells` and `path`, add to the totals, and leave in `so_far` the present values up to each year's end.
    Returns how many spells and steps there are, and the present values."""
    per, assured, ceded = terms.steps_a_year, policy.sum_assured, policy.ceded
    share, step, steps, opened = 1.0 / per, policy.step + leg, policy.steps - leg, policy.opened > leg
    paid_out, due = 0.0 if policy.cover_only else assured, _DUE[policy.every]
    values, alive, fund = pack(_NOTHING), weight, policy.fund
    trend = pack((1.0, 1.0, 1.0, 1.0, 1.0, terms.dearer, 1.0, 1.0))
    inflation = pack((0.0, 0.0, 0.0, 0.0, terms.inflation, terms.faster_inflation, 0.0, 0.0))
    t, count, year, month = 0, 0, step // per, step % per
    while t < steps:
        # The spell lasts until something changes: the policy year, the twelve months of a shock, a payment.
        begun = max(year, 0)
        row, age, select = schedule[begun], policy.age + begun, min(begun, rates.shape[1] - 1)
        length = min(per - month, steps - t - (policy.last < 1.0), per - t if t < per else per)
        paying = year >= 0 and step < policy.paying and not (t == 0 and opened)
        if paying:
            length = min(length, policy.paying - step)
        survival = paid_out * row.survival_benefit if year >= policy.deferred else 0.0
        to_payment = terms.payment_every - month % terms.payment_every if survival > 0.0 else per
        length = min(length, to_payment)
        broken = policy.first < 1.0 and (t == 0 or t == per)
        if length < 1 or broken or terms.has_fund or step < terms.lapse_months:
            length = 1
        survival = survival * terms.payment_every * share if length == to_payment else 0.0
        ends, span = t + length == steps, policy.first if t == 0 else 1.0
        survival += policy.maturity if ends else 0.0
        exposure = span - (1.0 - policy.last if ends else 0.0) if year >= 0 else 0.0

        q = rates[_MORTALITY, select, age]
        if q < 1.0:
            q *= terms.mortality_factor * row.select_factor * (1.0 + policy.extra)
            if terms.base_year:
                q *= (1.0 - rates[_IMPROVEMENT, 0, age]) ** float(policy.issue_year + year - terms.base_year)
        q = _per_step(q + policy.flat, per, known, 4 * age)
        i = _per_step(rates[_DISABILITY, select, age], per, known, 4 * age + 1)
        w = 0.0 if policy.persists or (terms.annuity and year >= policy.deferred) else lapses[max(step, 0)]
        # Yearly rates are each of those who began the year. Monthly ones apply in turn, to those who are left.
        dying = q * exposure
        disabling = i * exposure * (1.0 - dying) if per > 1 else min(i * exposure, 1.0 - dying)
        room = 1.0 - dying - disabling
        leaving = w * exposure * room if per > 1 else min(w * exposure, room)
        stay = room - leaving

        death, disabled = assured * row.death_benefit, assured * row.disability_benefit
        held = paid_out * scale[begun]
        rise = (paid_out * scale[begun + 1] - held) * share
        surrender = held + rise * (month + 1) if per > 1 else paid_out * scale[begun + 1]
        premium = policy.instalment * row.premium_factor if paying else 0.0
        admin = (policy.premium * row.admin_rate + row.admin_amount) * share * exposure
        issue_cost = dividend = 0.0
        if t == 0 and opened:
            admin = admin if per > 1 else 0.0
        elif month == 0 and year >= 0:
            issue_cost, dividend = (
                row.acquisition_amount,
                0.0 if policy.cover_only else policy.premium * row.dividend_rate,
            )

        if terms.has_fund and year >= 0:
            fund += premium * due[month] * (1.0 - row.premium_charge)
            if t > 0 or not opened:
                cost = _per_step(
                    rates[_COST, select, age] * (1.0 + policy.extra) + policy.flat, per, known, 4 * age + 2
                )
                at_risk = death if terms.fund_added else max(death - fund, 0.0)
                fund -= (fund * row.fund_charge + row.policy_fee) * share + terms.cost_rate * cost * at_risk
            if fund < 0.0:
                # It stays in force while premiums are paid. After that, an empty fund ends it.
                fund, steps = 0.0, steps if step < policy.paying else t + 1
            interest = fund * _credited(terms, curve[t, 0] / curve[t + 1, 0], span)
            held, fund = fund + interest * terms.benefit_time, fund + interest
            death = death + held if terms.fund_added else max(death, held)
            surrender, survival = (
                held * (1.0 - row.surrender_charge),
                max(survival, fund) if ends else survival,
            )

        ceded_death, ceded_survival = ceded * death, ceded * survival
        ceded_premium, risk_premium = ceded * premium * (1.0 - terms.commission), 0.0
        if terms.at_risk_only and ceded > 0.0:
            risk = _per_step(
                rates[_RISK, select, age] * (1.0 + policy.extra) + policy.flat, per, known, 4 * age + 3
            )
            ceded_death, ceded_survival, ceded_premium = ceded * max(death - held, 0.0), 0.0, 0.0
            risk_premium = terms.risk_rate * (risk * ceded_death + i * ceded * disabled) * exposure

        spell = spells[count]
        spell.start, spell.length, spell.q, spell.i, spell.w, spell.exposure = t, length, q, i, w, exposure
        spell.death, spell.disabled, spell.stay = death - ceded_death, disabled * (1.0 - ceded), stay
        spell.survival, spell.net_survival = survival, survival - ceded_survival
        count += 1

        # For each who begins a step: its two rows of flows, and its row of `path`. Each has a part that holds, rises
        # evenly or follows the `trend` of expenses, and a part that comes with a premium.
        received, commission = premium * (1.0 + policy.loading), premium * row.acquisition_rate
        claims, margin, covered = (
            dying * death + disabling * disabled,
            commission - received,
            1.0 if year >= 0 else 0.0,
        )
        flow = pack((dying * death, disabling * disabled, 0.0, leaving * surrender, admin, 0.0, 0.0, 0.0))
        flow_rise = pack((0.0, 0.0, 0.0, leaving * rise, 0.0, 0.0, 0.0, 0.0))
        flow_on_premium = pack((0.0, 0.0, 0.0, 0.0, 0.0, commission, 0.0, received))
        ceded_claims = dying * ceded_death + disabling * ceded * disabled
        other = pack((ceded_claims, dying, 0.0, leaving, risk_premium, covered, covered * assured, 0.0))
        other_on_premium = pack((0.0, 0.0, 0.0, 0.0, ceded_premium, 0.0, 0.0, 0.0))
        kept = pack((surrender, claims + leaving * surrender, 0.0, 0.0, admin, admin, 0.0, risk_premium))
        kept_rise = pack((rise, leaving * rise, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
        kept_on_premium = pack((0.0, 0.0, 0.0, 0.0, 0.0, 0.0, margin, margin + ceded_premium))
        growth = inflation * span + 1.0
        once = pack((0.0, 0.0, 0.0, 0.0, 0.0, issue_cost, dividend, 0.0)) * alive
        if issue_cost + dividend > 0.0:
            store(flows, t, load(flows, t) + once)
            values = values + once * curve[t, 0]
        for n in range(length):
            at, paid = numba.uintp(t + n), due[numba.uintp(month + n)]
            start, on_exit = curve[at, 0], curve[at, 1]
            discount = pack((on_exit, on_exit, on_exit, on_exit, start, start, start, start))
            expected = (flow * trend + flow_on_premium * paid) * alive
            values = values + expected * discount
            store(flows, at, load(flows, at) + expected)
            store(others, at, load(others, at) + (other + other_on_premium * paid) * alive)
            store(so_far, _year_of(at, per), values)
            store(path, at, (kept * trend + kept_on_premium * paid) * discount)
            path[at, _ALIVE] = alive
            alive, trend, flow, kept = alive * stay, trend * growth, flow + flow_rise, kept + kept_rise
        if issue_cost + dividend > 0.0:
            path[t, _OPENING] += (issue_cost + dividend) * curve[t, 0]
            path[t, _NET_OPENING] += (issue_cost + dividend) * curve[t, 0]
        t, step, month = t + length, step + length, month + length
        if month == per:
            year, month = year + 1, 0
        if survival > 0.0:
            flow = pack((0.0, 0.0, alive, 0.0, 0.0, 0.0, 0.0, 0.0))
            store(flows, t - 1, load(flows, t - 1) + flow * survival)
            store(others, t - 1, load(others, t - 1) + flow * ceded_survival)
            values = values + flow * (survival * curve[t, 0])
            store(so_far, _year_of(t - 1, per), values)
    return count, t, values


@_inner
def _backward(
    first: float, per: int, count: int, curve: Any, shocks: Any, spells: Any, path: Any, worth: Any
) -> Any:
    """Leave in `worth` the net value in each scenario of the steps from each year's start on, discounted to today,
    for a policy then in force. Returns that of them all, and the base's before reinsurance."""
    values, gross, expenses = pack(_NOTHING), 0.0, load(shocks, _EXPENSE)
    one = values + 1.0
    for k in range(count - 1, -1, -1):
        spell = spells[k]
        start, q, w, exposure, stay = spell.start, spell.q, spell.w, spell.exposure, spell.stay
        # The share of the spell that lies in the next twelve months.
        soon = 1.0 if start < per else (1.0 - first if start == per else 0.0)
        # Nobody outlives the table, however much the rates before its end fall.
        dying = least(load(shocks, _Q_TIMES) * q + load(shocks, _Q_PLUS) * soon, one) if q < 1.0 else one
        dying = dying * exposure
        room, claims = one - dying, dying * spell.death
        if spell.i > 0.0:
            disabling = (load(shocks, _I_FIRST) * soon + load(shocks, _I_LATER) * (1.0 - soon)) * (
                spell.i * exposure
            )
            disabling = least(disabling * room if per > 1 else disabling, room)
            room, claims = room - disabling, claims + disabling * spell.disabled
        exposed = room * exposure if per > 1 else one * exposure
        usual = least(exposed * w, room)
        more = least(exposed * least(load(shocks, _UP) * w, one), room)
        fewer = least(exposed * (w - least(load(shocks, _DOWN) * w, load(shocks, _DOWN_LIMIT))), room)

        end = curve[start + spell.length, 0]
        values, gross = values + spell.net_survival * end, gross + spell.survival * end
        for t in range(start + spell.length - 1, start - 1, -1):
            at = numba.uintp(t)
            refund = path[at, _SURRENDER]
            leaving = more if refund > gross else (fewer if refund < gross else usual)
            admin = path[at, _ADMIN]
            opening = expenses * (path[at, _DEARER_ADMIN] - admin) + (admin + path[at, _NET_OPENING])
            values = claims * curve[at, 1] + leaving * refund + opening + (room - leaving) * values
            gross = path[at, _EXITS] + admin + path[at, _OPENING] + stay * gross
            store(worth, _year_of(at, per), values)
    return values, gross


@_inner
def _exits(policy: Any, terms: Any, schedule: Any, scale: Any) -> Any:
    """What a death today would cost, gross and retained, and what a surrender would."""
    year = max(policy.step // terms.steps_a_year, 0)
    row, count = schedule[year], policy.count if policy.step >= 0 else 0.0
    death, paid_out = policy.sum_assured * row.death_benefit, 0.0 if policy.cover_only else policy.sum_assured
    held, later = paid_out * scale[year], paid_out * scale[year + 1]
    if terms.annuity:
        held, later = held if year <= policy.deferred else 0.0, later if year < policy.deferred else 0.0
    surrender = held + (later - held) * max(policy.elapsed - year, 0.0)
    if terms.has_fund:
        held, surrender = policy.fund, policy.fund * (1.0 - row.surrender_charge)
        death = death + held if terms.fund_added else max(death, held)
    kept = death - policy.ceded * (max(death - held, 0.0) if terms.at_risk_only else death)
    return death * count, kept * count, surrender * count


@_cached
def project(
    policies: Any, product: Any, schedule: Any, rates: Any, lapses: Any, scales: Any, curves: Any, shocks: Any,
    known: Any, spells: Any, path: Any, work: Any, places: Any, results: Any, totals: Any,
) -> int:  # fmt: skip
    """Value policies of one basis and currency. Each gets the column of `results` in its place. `totals` gets the two
    rows of flows of each step, and for each year its present values and its stress. `known`, `spells`, `path` and
    `work` are room to work in. Returns the steps computed in each scenario."""
    terms, computed, nothing = product[0], 0, pack(_NOTHING)
    per, so_far, worth, stress = terms.steps_a_year, work[0], work[1], work[2]
    flows, others, years, run_off = totals[0], totals[1], totals[2], totals[3]
    for n in range(len(policies)):
        policy = policies[n]
        curve, scale, span = curves[policy.curve], scales[policy.scale], (policy.steps + per - 1) // per
        values, losses, cession, accrued, q, w = nothing, nothing, 0.0, 0.0, 0.0, 0.0
        for year in range(span):
            store(stress, year, nothing)
        for leg in range(2 if policy.fraction > 0.0 else 1):
            weight = policy.count * (policy.fraction if leg else 1.0 - policy.fraction)
            count, steps, present = _forward(
                policy, leg, weight, terms, schedule, rates, lapses, scale, curve,
                known, spells, path, so_far, flows, others,
            )  # fmt: skip
            net, gross = _backward(policy.first, per, count, curve, shocks, spells, path, worth)
            values, computed = values + present, computed + steps
            cession += (gross - lane(net, 0)) * weight if policy.ceded > 0.0 else 0.0
            losses, before, year = losses + (net - lane(net, 0)) * weight, nothing, 0
            while year * per < steps:
                t = year * per
                net, present = load(worth, year), load(so_far, year)
                store(
                    stress, year, load(stress, year) + (net - lane(net, 0)) * (path[t, _ALIVE] / curve[t, 0])
                )
                store(years, year, load(years, year) + (present - before))
                before, year = present, year + 1
            if leg == 0:
                # The next anniversary's value is struck after that day's survival benefit, which is still to be paid.
                spell, due = spells[0], policy.count * policy.fraction
                q, w, accrued = spell.q, spell.w, due * spell.survival
                cession += accrued - due * spell.net_survival
        values = values + pack((0.0, 0.0, accrued, 0.0, 0.0, 0.0, 0.0, 0.0))
        run_off[0, 1] += accrued

        # The charge runs off as the stress of whichever table, heavier or lighter, costs the policy more.
        costlier, margin = 1 if lane(losses, 1) >= lane(losses, 2) else 2, 0.0
        for year in range(span):
            run_off[year, 0] += stress[year, costlier]
            margin += stress[year, costlier] * curve[min((year + 1) * per, policy.steps), 0]

        death, kept, surrender = _exits(policy, terms, schedule, scale)
        kept_survival = lane(values, 2) * (1.0 if terms.at_risk_only else 1.0 - policy.ceded)
        rest, place = (
            pack((cession, max(margin, 0.0), death, kept, surrender, kept_survival, q, w)),
            numba.uintp(places[n]),
        )
        for k in range(8):
            results[k, place], results[8 + k, place], results[16 + k, place] = (
                lane(values, k),
                lane(losses, k),
                lane(rest, k),
            )
    return computed
