"""One policy at a time, a month at a time, forward and in plain Python: what the kernel is held to."""

import calendar
from datetime import date, timedelta

NAMES = ("death", "disability", "survival", "surrenders", "admin", "acquisition", "dividends", "premiums")


def monthly(yearly):
    return 1 - (1 - min(yearly, 1)) ** (1 / 12)


def months_on(start, n):
    year, month = divmod(start.year * 12 + start.month - 1 + n, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, last if (start + timedelta(1)).day == 1 else min(start.day, last))


def months_of(policy, today, spot, claims_paid):
    """What happens in each month to come, for one who begins it. `policy` has functions of the policy year."""
    n = -200
    while months_on(policy.start, n + 1) <= today:
        n += 1
    last, following = months_on(policy.start, n), months_on(policy.start, n + 1)
    span, time, prices, shocked_prices = (following - today) / (following - last), 0.0, 1.0, 1.1
    opened, fund, months = span < 1, policy.fund, []

    def v(at):
        return (1 + spot(at / 12)) ** -(at / 12)

    while n < policy.term:
        year, month = divmod(n, 12)
        m = dict.fromkeys(("premium", "loading", "acquisition", "dividend", "survival", "admin"), 0.0)
        m |= dict.fromkeys(("q", "i", "w", "death", "disability", "surrender", "ceded_premium", "held"), 0.0)
        m |= {"time": time, "span": span, "start": v(time), "end": v(time + span), "exposure": 0.0}
        m |= {"exit": v(time + claims_paid * span), "prices": prices, "shocked_prices": shocked_prices}
        final = n + 1 >= policy.term
        if n >= 0:
            m["exposure"] = span - (n + 1 - policy.term) * final
            m |= {"q": monthly(policy.q(year)), "i": monthly(policy.i(year)), "w": policy.w(n)}
            m |= {"death": policy.death, "disability": policy.disability}
            m["admin"] = policy.admin(year) / 12 * m["exposure"]
            if not opened and n < policy.paying and n % policy.every == 0:
                m["premium"] = policy.instalment
                m["loading"] = policy.instalment * policy.loading
                m["acquisition"] = policy.instalment * policy.commission(year)
            if not opened and month == 0:
                m["acquisition"] += policy.issue_cost(year)
                m["dividend"] = policy.dividend(year)
            m["held"] = policy.surrender(year)
            m["surrender"] = m["held"] + (policy.surrender(year + 1) - m["held"]) * (month + 1) / 12
            m["survival"] = policy.annuity(n) + policy.maturity * final
            if policy.savings:
                fund, empty = saved(policy, m, fund, year, opened, claims_paid)
                m["survival"] = max(m["survival"], fund) if final else m["survival"]
                final = final or (empty and n >= policy.paying)
            m["ceded_premium"] = policy.ceded * m["premium"] * (1 - policy.reinsurance_commission)
        m["ceded_death"], m["ceded_survival"] = policy.ceded * m["death"], policy.ceded * m["survival"]
        if policy.risk_rate is not None and n >= 0:
            m["ceded_death"], m["ceded_survival"] = policy.ceded * max(m["death"] - m["held"], 0), 0.0
            cost = monthly(policy.tariff(year)) * m["ceded_death"] + m["i"] * policy.ceded * m["disability"]
            m["ceded_premium"] = policy.risk_rate * cost * m["exposure"]
        months.append(m)
        if final or (m["q"] == 1 and m["exposure"] == 1):
            break
        prices *= 1 + ((1 + policy.inflation) ** (1 / 12) - 1) * span
        shocked_prices *= 1 + ((1.01 + policy.inflation) ** (1 / 12) - 1) * span
        n, time, span, opened = n + 1, time + span, 1.0, False
    return months


def saved(policy, m, fund, year, opened, claims_paid):
    """The fund at the month's end, and whether it ran out. Sets the month's benefits."""
    terms = policy.savings
    fund += m["premium"] * (1 - terms["premium_charge"])
    if not opened:
        at_risk = policy.death if terms["added"] else max(policy.death - fund, 0)
        fund -= (fund * terms["fund_charge"] + terms["policy_fee"]) / 12
        fund -= terms["cost_of_insurance"] * monthly(policy.tariff(year)) * at_risk
    empty, fund = fund < 0, max(fund, 0)
    interest = fund * (max(m["start"] / m["end"], (1 + terms["guaranteed_rate"]) ** (m["span"] / 12)) - 1)
    m["held"] = fund + interest * claims_paid
    m["death"] = policy.death + m["held"] if terms["added"] else max(policy.death, m["held"])
    m["surrender"] = m["held"] * (1 - terms["surrender_charge"])
    return fund + interest, empty


def rates(m, scenario, strain):
    """Who dies, is disabled and lapses, in turn."""
    q, i, w = m["q"], m["i"], m["w"]
    soon = min(max(12 - m["time"], 0), 1) if m["span"] == 1 else 1
    if q < 1:
        q = {"mortality": 1.15 * q, "longevity": 0.8 * q, "catastrophe": q + soon * 0.0015 / 12}.get(
            scenario, q
        )
    if scenario == "disability":
        i *= 1.25 + 0.1 * soon
    if scenario == "lapse_up" and strain > 0:
        w = min(1.5 * w, 1)
    if scenario == "lapse_down" and strain < 0:
        w = max(w / 2, w - 0.2 / 12)
    q = min(q, 1) * m["exposure"]
    i *= (1 - q) * m["exposure"]
    return q, i, w * (1 - q - i) * m["exposure"]


def present_values(policy, months, scenario="base", strains=None):
    pv, alive = dict.fromkeys((*NAMES, "ceded"), 0.0), 1.0
    for t, m in enumerate(months):
        q, i, w = rates(m, scenario, strains[t] if strains else 0)
        opening, exits, closing = alive * m["start"], alive * m["exit"], alive * (1 - q - i - w) * m["end"]
        pv["premiums"] += opening * (m["premium"] + m["loading"])
        pv["acquisition"] += opening * m["acquisition"]
        pv["dividends"] += opening * m["dividend"]
        pv["admin"] += opening * m["admin"] * m["shocked_prices" if scenario == "expense" else "prices"]
        pv["death"] += exits * q * m["death"]
        pv["disability"] += exits * i * m["disability"]
        pv["surrenders"] += exits * w * m["surrender"]
        pv["survival"] += closing * m["survival"]
        pv["ceded"] += exits * (q * m["ceded_death"] + i * policy.ceded * m["disability"])
        pv["ceded"] += closing * m["ceded_survival"] - opening * m["ceded_premium"]
        alive *= 1 - q - i - w
    return pv | {"best_estimate": sum(pv[name] for name in NAMES[:-1]) - pv["premiums"]}


def value(policy, today, spot, claims_paid=1.0):
    """The columns of `life_policy_reserves`."""
    months = months_of(policy, today, spot, claims_paid)
    base, strains = present_values(policy, months), []
    for t, m in enumerate(months):
        forgone = m["survival"] * m["end"] + present_values(policy, months[t + 1 :])["best_estimate"]
        strains.append(m["surrender"] * m["exit"] - forgone)
    losses = {}
    for scenario in (
        "mortality",
        "longevity",
        "disability",
        "lapse_up",
        "lapse_down",
        "expense",
        "catastrophe",
    ):
        shocked = present_values(policy, months, scenario, strains)
        losses[f"{scenario}_loss"] = (shocked["best_estimate"] - shocked["ceded"]) - (
            base["best_estimate"] - base["ceded"]
        )
    return base | losses
