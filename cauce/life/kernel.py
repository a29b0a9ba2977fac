"""The projection of life policies, in months or in years, compiled to machine code.

Each policy is carried forward once, for its flows and who is left, and then backward in the eight scenarios at
once. Backward, because the lapse shocks act only in the steps in which a lapse costs money, which depends on
the value of what follows. Premiums and expenses fall at a step's start, and survival benefits at its end.
`records.py` describes the arguments. Import this module only to project: Numba takes a third of a second.
"""

from collections.abc import Callable
from typing import Any

import numba

from cauce.life.lanes import lane, least, load, pack, store

# The rows of `rates`, and the columns of a step in `path`.
_MORTALITY, _DISABILITY, _IMPROVEMENT, _COST, _RISK = range(5)
_Q, _I, _W, _EXPOSURE, _DEATH, _DISABLED, _SURRENDER, _SURVIVAL = range(8)
_OPENING, _DEARER, _GROSS_FLOW, _GROSS_CARRY, _GROSS_SURVIVAL, _ALIVE = range(8, 14)
# The rows of `shocks`: a factor or an amount for each scenario.
_Q_TIMES, _Q_PLUS, _I_FIRST, _I_LATER, _UP, _DOWN, _DOWN_LIMIT, _EXPENSE = range(8)

_inner: Callable[[Any], Any] = numba.njit(
    error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
)


def _cached(function: Any) -> Any:
    """Numba keeps machine code beside this file, or else in the user's cache. With neither writable, it is kept
    only for this process."""
    options = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


@_inner
def _per_step(yearly: float, steps_a_year: int) -> float:
    """At a constant force over the year."""
    if yearly >= 1.0:
        return 1.0
    if steps_a_year == 1 or yearly == 0.0:
        return yearly
    return float(1.0 - (1.0 - yearly) ** (1.0 / steps_a_year))


@_inner
def _forward(
    policy: Any, leg: int, weight: float, terms: Any, schedule: Any, rates: Any, lapses: Any, scales: Any,
    curves: Any, dearer: float, path: Any, years: Any, flows: Any, others: Any,
) -> Any:  # fmt: skip
    """Fill `path` and add to the totals. Returns the steps taken, the present values and that of the cession."""
    per, assured, ceded = terms.steps_a_year, policy.sum_assured, policy.ceded
    share, step, steps = 1.0 / per, policy.step + leg, policy.steps - leg
    # Yearly rates are each of those who began the year. Monthly ones apply in turn, to those who are left.
    in_turn, opened, curve = 1.0 if per > 1 else 0.0, policy.opened == 1 and leg == 0, policy.curve
    values = before = pack((0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
    alive, cession, fund, growth, faster = 1.0, 0.0, policy.fund, 1.0, 1.0
    year, within = step // per, step % per
    due, payment = -step % policy.every, (-step - 1) % terms.payment_every
    t, future, in_future = 0, 0, 0
    while t < steps:
        row = schedule[max(year, 0)]
        age, select = policy.age + max(year, 0), min(max(year, 0), rates.shape[1] - 1)
        q = rates[_MORTALITY, select, age]
        if q < 1.0:
            q *= terms.mortality_factor * row.select_factor * (1.0 + policy.extra)
            if terms.base_year:
                q *= (1.0 - rates[_IMPROVEMENT, 0, age]) ** float(policy.issue_year + year - terms.base_year)
        q, i = _per_step(q + policy.flat, per), _per_step(rates[_DISABILITY, select, age], per)
        cost = risk = 0.0
        if terms.has_fund:
            cost = terms.cost_rate * _per_step(
                rates[_COST, select, age] * (1.0 + policy.extra) + policy.flat, per
            )
        if terms.at_risk_only and ceded > 0.0:
            risk = _per_step(rates[_RISK, select, age] * (1.0 + policy.extra) + policy.flat, per)
        benefit, disabled = assured * row.death_benefit, assured * row.disability_benefit
        paid_out = 0.0 if policy.cover_only else assured
        annuity = (
            paid_out * row.survival_benefit * terms.payment_every * share if year >= policy.deferred else 0.0
        )
        lapsing = 0.0 if policy.cover_only or (terms.annuity and year >= policy.deferred) else 1.0
        earlier, later = (
            paid_out * scales[policy.scale, max(year, 0)],
            paid_out * scales[policy.scale, max(year, 0) + 1],
        )
        yearly_admin = (policy.premium * row.admin_rate + row.admin_amount) * share

        for month in range(within, min(per, within + steps - t)):
            exposure = (policy.first if t == 0 else 1.0) - (1.0 - policy.last if t == steps - 1 else 0.0)
            admin, premium, loading, acquisition, dividend = yearly_admin * growth, 0.0, 0.0, 0.0, 0.0
            if year < 0:
                exposure = 0.0
            elif t == 0 and opened:
                admin *= in_turn
            else:
                if due == 0 and step < policy.paying:
                    premium = policy.instalment * row.premium_factor
                    loading, acquisition = premium * policy.loading, premium * row.acquisition_rate
                if month == 0:
                    acquisition += row.acquisition_amount
                    dividend = 0.0 if policy.cover_only else policy.premium * row.dividend_rate
            admin *= exposure
            start, end, on_exit = curves[curve, t, 0], curves[curve, t + 1, 0], curves[curve, t, 1]
            death, surrender = benefit, earlier + (later - earlier) * ((month + 1) * share)
            survival = annuity if payment == 0 and year >= 0 else 0.0
            if t == steps - 1:
                survival += policy.maturity
            if per == 1:
                surrender = later
            held = surrender
            if terms.has_fund and year >= 0:
                fund += premium * (1.0 - row.premium_charge)
                if t > 0 or not opened:
                    at_risk = benefit if terms.fund_added else max(benefit - fund, 0.0)
                    fund -= (fund * row.fund_charge + row.policy_fee) * share + cost * at_risk
                if fund < 0.0:
                    # It stays in force while premiums are paid. After that, an empty fund ends it.
                    fund, steps = 0.0, steps if step < policy.paying else t + 1
                factor = terms.credited if terms.credited > 0.0 else 1.0 / curves[curve, t, 2]
                least_factor = terms.guaranteed
                if t == 0 and policy.first < 1.0:
                    factor = factor**policy.first if terms.credited > 0.0 else factor
                    least_factor **= policy.first
                interest = fund * (max(factor, least_factor) - 1.0)
                held = fund + interest * terms.benefit_time
                fund += interest
                death = benefit + held if terms.fund_added else max(benefit, held)
                surrender = held * (1.0 - row.surrender_charge)
                if t == steps - 1:
                    survival = max(survival, fund)

            ceded_death, ceded_survival = ceded * death, ceded * survival
            ceded_premium = ceded * premium * (1.0 - terms.commission)
            if terms.at_risk_only:
                ceded_death, ceded_survival = ceded * max(death - held, 0.0), 0.0
                ceded_premium = terms.risk_rate * (risk * ceded_death + i * ceded * disabled) * exposure

            w = lapses[max(step, 0)] * lapsing
            dying = q * exposure
            room = 1.0 - dying
            disabling = min(i * exposure * (1.0 - in_turn * dying), room)
            room -= disabling
            leaving = min(w * exposure * (room if per > 1 else 1.0), room)
            stay = room - leaving
            claims = dying * death, disabling * disabled, stay * survival, leaving * surrender
            received, ceded_claims = premium + loading, dying * ceded_death + disabling * ceded * disabled
            opening = admin + acquisition + dividend - received

            flow = pack((claims[0], claims[1], claims[2], claims[3], admin, acquisition, dividend, received))
            flow = flow * (alive * weight)
            store(flows, t, load(flows, t) + flow)
            values = values + flow * pack((on_exit, on_exit, end, on_exit, start, start, start, start))
            covered = 1.0 if year >= 0 else 0.0
            flow = pack(
                (
                    ceded_claims,
                    stay * ceded_survival,
                    ceded_premium,
                    covered,
                    dying,
                    leaving,
                    covered * assured,
                    fund,
                )
            )
            store(others, t, load(others, t) + flow * (alive * weight))
            cession += alive * (ceded_claims * on_exit + stay * ceded_survival * end - ceded_premium * start)

            here = leg * (path.shape[0] // 2) + t
            path[here, _Q], path[here, _I], path[here, _W], path[here, _EXPOSURE] = q, i, w, exposure
            path[here, _DEATH], path[here, _DISABLED] = death - ceded_death, disabled * (1.0 - ceded)
            path[here, _SURRENDER], path[here, _SURVIVAL] = surrender, survival - ceded_survival
            path[here, _OPENING], path[here, _DEARER] = (
                opening + ceded_premium,
                admin * (dearer * faster - 1.0),
            )
            path[here, _GROSS_FLOW] = opening + (claims[0] + claims[1] + claims[3]) * curves[curve, t, 3]
            path[here, _GROSS_CARRY], path[here, _GROSS_SURVIVAL], path[here, _ALIVE] = stay, survival, alive

            alive *= stay
            if t == 0 and policy.first < 1.0:
                growth, faster = terms.inflation**policy.first, terms.faster_inflation**policy.first
            else:
                growth, faster = growth * terms.inflation, faster * terms.faster_inflation
            due = (policy.every if due == 0 else due) - 1
            payment = (terms.payment_every if payment == 0 else payment) - 1
            t, step, in_future = t + 1, step + 1, in_future + 1
            if in_future == per or t >= steps:
                store(years, future, load(years, future) + (values - before))
                before, future, in_future = values, future + 1, 0
            if t >= steps:
                break
        year, within = year + 1, 0
    return t, values, cession * weight


@_inner
def _backward(
    policy: Any,
    leg: int,
    steps: int,
    weight: float,
    per: int,
    curves: Any,
    shocks: Any,
    path: Any,
    stress: Any,
) -> Any:
    """The net value in each scenario. Adds to `stress` each scenario's cost at the start of every year."""
    curve, in_turn = policy.curve, 1.0 if per > 1 else 0.0
    values, gross = pack((0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)), 0.0
    one = values + 1.0
    year, within = (steps - 1) // per, (steps - 1) % per
    for t in range(steps - 1, -1, -1):
        here = leg * (path.shape[0] // 2) + t
        q, i, w, exposure = path[here, _Q], path[here, _I], path[here, _W], path[here, _EXPOSURE]
        carry, on_exit = curves[curve, t, 2], curves[curve, t, 3]
        # The share of this step that lies in the next twelve months.
        soon = 1.0 if t < per else (1.0 - policy.first if t == per else 0.0)

        # Nobody outlives the table, however much the rates before its end fall.
        dying = least(load(shocks, _Q_TIMES) * q + load(shocks, _Q_PLUS) * soon, one) if q < 1.0 else one
        dying = dying * exposure
        room, claims = one - dying, dying * path[here, _DEATH]
        if i > 0.0:
            disabling = load(shocks, _I_FIRST) * soon + load(shocks, _I_LATER) * (1.0 - soon)
            disabling = least(disabling * (i * exposure) * (one - dying * in_turn), room)
            room, claims = room - disabling, claims + disabling * path[here, _DISABLED]

        forgone = carry * (path[here, _GROSS_SURVIVAL] + gross)
        strain = on_exit * path[here, _SURRENDER] - forgone
        gross = path[here, _GROSS_FLOW] + path[here, _GROSS_CARRY] * forgone
        leaving = one * w
        if strain > 0.0:
            leaving = least(load(shocks, _UP) * w, one)
        elif strain < 0.0:
            leaving = leaving - least(load(shocks, _DOWN) * w, load(shocks, _DOWN_LIMIT))
        leaving = leaving * exposure
        leaving = leaving * room if per > 1 else least(leaving, room)

        carried = (room - leaving) * carry
        now = (claims + leaving * path[here, _SURRENDER]) * on_exit + carried * path[here, _SURVIVAL]
        now = now + (load(shocks, _EXPENSE) * path[here, _DEARER] + path[here, _OPENING])
        values = now + carried * values
        if within == 0:
            store(
                stress, year, load(stress, year) + (values - lane(values, 0)) * (weight * path[here, _ALIVE])
            )
            year, within = year - 1, per
        within -= 1
    return values


@_cached
def project(
    policies: Any, product: Any, schedule: Any, rates: Any, lapses: Any, scales: Any, curves: Any, shocks: Any,
    dearer: float, path: Any, stress: Any, results: Any, flows: Any, others: Any, years: Any, run_off: Any,
) -> int:  # fmt: skip
    """Value policies of one basis and currency. `results` gets three rows a policy. `flows` and `others` get the
    totals of each step, `years` their present values by year, and `run_off` the stress by year. `path` and `stress`
    are room to work in. Returns the steps computed, in each scenario."""
    terms, computed = product[0], 0
    per, nothing = terms.steps_a_year, pack((0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
    for n in range(len(policies)):
        policy = policies[n]
        values, losses, cession, span = nothing, nothing, 0.0, (policy.steps + per - 1) // per
        for year in range(span):
            store(stress, year, nothing)
        for leg in range(2 if policy.fraction > 0.0 else 1):
            weight = policy.count * (policy.fraction if leg else 1.0 - policy.fraction)
            steps, present, ceded = _forward(
                policy, leg, weight, terms, schedule, rates, lapses, scales, curves, dearer, path, years, flows, others
            )  # fmt: skip
            net = _backward(policy, leg, steps, weight, per, curves, shocks, path, stress)
            values, cession, computed = values + present, cession + ceded, computed + steps
            losses = losses + (net - lane(net, 0)) * weight

        # The next anniversary's value is struck after that day's survival benefit, which is still to be paid.
        accrued = policy.count * policy.fraction * path[0, _GROSS_SURVIVAL]
        cession += accrued - policy.count * policy.fraction * path[0, _SURVIVAL]
        survival = pack((0.0, 0.0, accrued, 0.0, 0.0, 0.0, 0.0, 0.0))
        values, run_off[0, 1] = values + survival, run_off[0, 1] + accrued

        # The charge runs off as the stress of whichever table, heavier or lighter, costs the policy more.
        costlier, margin = 1 if lane(losses, 1) >= lane(losses, 2) else 2, 0.0
        for year in range(span):
            run_off[year, 0] += stress[year, costlier]
            margin += stress[year, costlier] * curves[policy.curve, min((year + 1) * per, policy.steps), 0]

        year = max(policy.step // per, 0)
        row, assured = schedule[year], policy.sum_assured
        death, paid_out = assured * row.death_benefit, 0.0 if policy.cover_only else assured
        earlier, later = scales[policy.scale, year], scales[policy.scale, year + 1]
        if terms.annuity:
            earlier, later = earlier * (year <= policy.deferred), later * (year < policy.deferred)
        held = surrender = paid_out * (earlier + (later - earlier) * max(policy.elapsed - year, 0.0))
        if terms.has_fund:
            held, surrender = policy.fund, policy.fund * (1.0 - row.surrender_charge)
            death = death + held if terms.fund_added else max(death, held)
        kept = death - policy.ceded * (max(death - held, 0.0) if terms.at_risk_only else death)
        kept_survival = lane(values, 2) * (1.0 if terms.at_risk_only else 1.0 - policy.ceded)
        count = policy.count if policy.step >= 0 else 0.0
        store(results, 3 * n, values)
        store(results, 3 * n + 1, losses)
        exits = death * count, kept * count, surrender * count
        store(
            results,
            3 * n + 2,
            pack(
                (
                    cession,
                    max(margin, 0.0),
                    exits[0],
                    exits[1],
                    exits[2],
                    kept_survival,
                    path[0, _Q],
                    path[0, _W],
                )
            ),
        )
    return computed
