"""Policy rows as insurers keep them, brought to one way of saying each thing."""

import re
from collections.abc import Callable, Container
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.life.calendar import Days, as_days, periods_run, whole_if_near
from cauce.life.premium_modes import plain_words
from cauce.life.products import Floats

Mask = NDArray[np.bool_]

_BLANKS: dict[str, Any] = {"sex": "U", "line": "life_individual", "currency": "MXN", "non_retail": False}
_BASIC = re.compile(r"\bbasic[ao]?\b|^(?:bas|base|principal|main|fall|fallecimiento|muerte|vida|life|death)$")


def with_defaults(policies: pd.DataFrame) -> pd.DataFrame:
    absent = {name: blank for name, blank in _BLANKS.items() if name not in policies}
    blanks = {name: blank for name, blank in _BLANKS.items() if name in policies and policies[name].hasnans}
    filled = policies.assign(**absent).fillna(blanks)
    coded = {name: pd.factorize(filled[name], sort=True) for name in ("line", "currency")}
    return filled.assign(**{name: pd.Categorical.from_codes(*codes) for name, codes in coded.items()})


def given(policies: pd.DataFrame, name: str) -> bool:
    return name in policies and bool(policies[name].notna().any())


def numbers(policies: pd.DataFrame, name: str, blank: Any = np.nan) -> Floats:
    """A column, with `blank`, a number or one for each policy, where it has none."""
    if name not in policies:
        return np.broadcast_to(np.asarray(blank, np.float64), len(policies))
    values = policies[name].to_numpy(np.float64, na_value=np.nan)
    return np.where(lacking, blank, values) if (lacking := np.isnan(values)).any() else values


def meant(policies: pd.DataFrame, name: str, meaning: Callable[[str], Any]) -> NDArray[Any]:
    """What each cell of a column of few words means. A blank is the empty text."""
    if name not in policies:
        return np.full(len(policies), meaning(""))
    codes, words = pd.factorize(policies[name])
    return np.asarray(np.array([*(meaning(str(word)) for word in words), meaning("")])[codes])


def days(policies: pd.DataFrame, name: str) -> Days:
    if not given(policies, name):
        return np.full(len(policies), np.datetime64("NaT", "D"))
    return as_days(policies[name])


def months_until(start: Days, end: Days, wanted: Mask) -> Floats:
    """NaN where it is not wanted, or a date is blank."""
    months, wanted = np.full(len(start), np.nan), wanted & ~np.isnat(start) & ~np.isnat(end)
    months[wanted] = whole_if_near(periods_run(start[wanted], end[wanted], 1))
    return months


def issue_ages(policies: pd.DataFrame, start: Days, nearest: Mask) -> Floats:
    """The age written on the policy prevails over that of the date of birth."""
    ages, born = numbers(policies, "issue_age").copy(), days(policies, "birth_date")
    wanted = np.isnan(ages) & ~np.isnat(born) & ~np.isnat(start)
    ages[wanted] = np.floor(periods_run(born[wanted], start[wanted], 12) + 0.5 * nearest[wanted])
    return ages


def with_riders(policies: pd.DataFrame, products: Container[str], ended: Mask) -> tuple[Any, Mask, Mask]:
    """Each row's product, whether it is a rider without one, and whether it has ended, as a rider does with its
    policy. Files repeat the plan on every cover of a policy, so a rider is looked up by its own name."""
    if not given(policies, "rider"):
        return policies["product"], np.zeros(len(policies), bool), ended
    plan, plans = pd.factorize(policies["product"], use_na_sentinel=False)
    rider, riders = pd.factorize(policies["rider"].fillna(""))
    codes, pairs = pd.factorize(plan * len(riders) + rider)
    names, basic = [], []
    for one, cover in zip(plans[pairs // len(riders)], riders[pairs % len(riders)], strict=True):
        basic.append(not cover or cover == one or bool(_BASIC.search(plain_words(str(cover)))))
        own = [f"{one} {cover}", *([] if basic[-1] else [cover])]
        names.append(next((name for name in own if name in products), one))
    product, distinct = pd.factorize(np.array(names, object), use_na_sentinel=False)
    policy, is_basic, product = pd.factorize(policies["policy"])[0], np.array(basic)[codes], product[codes]
    alike = pd.factorize(policy * len(distinct) + product)[0]
    as_plan = (np.array(names, object) == plans[pairs // len(riders)])[codes]
    undeclared = (np.bincount(alike)[alike] > 1) & as_plan & ~is_basic
    ended = ended | (~is_basic & (np.bincount(policy, ended & is_basic) > 0)[policy])
    return pd.Categorical.from_codes(product, pd.Index(distinct)), undeclared, ended
