"""One row of `policy_reserves`, as the arithmetic that `cauce explain` prints."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from cauce.catalog.lines import within
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import place

Row = Mapping[Any, Any]


def transaction_name(policy: Row) -> str:
    """What tells a row from the others of its policy."""
    parts = [f"{name} {policy[name]}" for name in ("endorsement", "item", "cover") if policy[name]]
    return ", ".join([*parts, *filter(None, [policy["movement"]]), place(policy["sheet"], policy["row"])])


def whole_policy(transactions: Sequence[tuple[Row, Figure]]) -> Figure:
    """The sum of a policy's rows, each with its `policy_figure`."""
    if len(transactions) == 1:
        return transactions[0][1]
    return total(figure.named(transaction_name(row)) for row, figure in transactions).named("total")


def policy_figure(policy: Row, estimate: Row, reserve: Row) -> Figure:
    """The policy's best estimate plus its risk margin. `estimate` and `reserve` are its line's booked rows
    of `estimates` and `reserves`. The unearned fraction comes from `cauce/sql/earning.sql`, and is a leaf here."""
    source = f"{policy['file']}, {place(policy['sheet'], policy['row'])}"
    if policy["state"] != "in_force":
        return given("total", 0, source, f"the policy is {policy['state']}")
    line_subject = f"reserves/{policy['line']}/{policy['currency']}/{policy['reserve']}"
    is_life = policy["reserve"] == "life"
    best = _life_estimate(policy, source) if is_life else _best_estimate(policy, estimate, source)
    margin = _leaf("risk_margin", policy)
    if margin.value and margin.assessed:
        weight = (
            "its discounted mortality stress" if policy["reserve"] == "life" else "retained unearned premium"
        )
        if pd.notna(policy["duration"]):
            weight += f" times its duration of {policy['duration']:.4f} years"
        whole = given("line_margin", reserve["risk_margin"], note=f"see {line_subject}")
        margin = (whole * given("share", margin.value / whole.value, note=f"by {weight}")).named(
            "risk_margin"
        )
    return (best + so_far(margin)).named("total")


def _best_estimate(policy: Row, estimate: Row, source: str) -> Figure:
    bond = policy["reserve"] == "bonds_in_force"
    amount = given("bonded_amount" if bond else "premium", policy["amount"], source)
    if policy["currency"] != "MXN":
        amount = amount * _leaf("exchange_rate", estimate, note=f"pesos for one {policy['currency']}")
    fraction = given("unearned_fraction", policy["unearned_fraction"], source, _earning(policy))
    exposure = (amount * fraction).named("unexpired" if bond else "unearned")
    held = given("accumulated", policy["accumulated"] or 0, source, _held(policy))
    if pd.notna(policy.get("own_expense")):
        return held.named("best_estimate", "CUSF 5.15.2" if bond else "CUSF chapter 5.1")
    if not bond and estimate["method"] not in ("statutory", "blended"):
        rate = policy["factor"] + (estimate["admin_expense"] if pd.notna(estimate["admin_expense"]) else 0)
        note = f"the line's estimate by the {estimate['method']} method, over its unearned premium"
        return (exposure * given("line_rate", rate, note=note)).named("best_estimate")
    subject = f"factors/{policy['line']}/{'bonded_amount' if bond else 'premium'}"
    column = "blended_mean" if estimate["method"] == "blended" else "mean"
    factor = _leaf("factor", estimate, note=f"by the {estimate['method']} method", link=f"{subject}/{column}")
    alpha = _leaf("admin_expense", estimate, link=f"{subject}/admin_expense")
    if within(policy["line"], "catastrophic") and estimate["admin_expense"] == 0:
        factor, alpha = _leaf("factor", estimate, note="the risk premium's share"), replace(alpha, link="")
    if pd.notna(policy["factor"]):
        why = "its cedant's" if policy["factor"] else "its premium is held in place of expected claims"
        factor = given("factor", policy["factor"], source, why)
    best = exposure * (factor + so_far(alpha))
    if pd.notna(policy["accumulated"]):
        best = best + held
    return best.named("best_estimate", "CUSF chapter 5.15" if bond else "CUSF chapter 5.3")


def _held(policy: Row) -> str:
    if policy["reserve"] == "rrc" and "month" in policy and _day(policy["start"]) > _day(policy["month"]):
        return "its premium less acquisition cost, until cover starts"
    return "premium held whole"


def _life_estimate(policy: Row, source: str) -> Figure:
    """`policy` also has the columns of its row of `life_policy_reserves`."""
    # A month valued by the first release has none of the last four.
    outgo: tuple[str, ...] = ("death", "disability", "survival", "surrenders", "admin", "acquisition")
    outgo += ("dividends", "loss_factor_adjustment", "expense_floor", "fund_floor")
    paid = total(given(name, policy[name], source) for name in outgo if policy.get(name))
    note = (
        f"present values for product {policy['product']}, at age {policy['age']}, "
        f"{policy['elapsed_years']:.4g} years after its start"
    )
    return (paid - given("premiums", policy["premiums"], source)).named("best_estimate", note=note)


def _earning(policy: Row) -> str:
    terms = policy["earning"] if isinstance(policy["earning"], str) else "linear"
    if pd.isna(policy["end"]) or "month" not in policy:
        return terms
    start, end, month = (_day(policy[name]) for name in ("start", "end", "month"))
    gone, term = max((month - start).days, 0), (end - start).days
    return f"{terms}; day {gone} of the {term} from {start} to {end}"


def _day(value: Any) -> date:
    day: date = pd.Timestamp(value).date()
    return day


def _leaf(name: str, row: Row, source: str = "", note: str = "", link: str = "") -> Figure:
    return absent(name) if pd.isna(row[name]) else given(name, row[name], source, note, link)
