"""Policy rows as insurers keep them, brought to one way of saying each thing."""

import re
from collections.abc import Callable, Container, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.life.calendar import Days, as_days, periods_run, whole_if_near
from cauce.life.premium_modes import plain_words
from cauce.life.products import Floats, Integers

Mask = NDArray[np.bool_]

_BLANKS: dict[str, Any] = {"sex": "U", "line": "life_individual", "currency": "MXN", "non_retail": False}
_FEW_WORDS = ("company", "product", "sex", "premium_mode", "status", "smoker", "file", "sheet")
_BASIC = re.compile(
    r"^(?!.*(?:accident|invalid|incapac|disab|enfermed|funer|exenc|organic)).*\bbasic[ao]?\b"
    r"|^(?:bas|base|principal|main|fall|fallecimiento|muerte|vida|life|death)$"
)


class Covers(NamedTuple):
    """Each row's `product` among `names`, and whether it is a rider without one. `riders` are the positions of those
    whose policy lists a main cover, and `mains` the positions of that."""

    product: Integers
    names: list[str]
    undeclared: Mask
    riders: Integers = np.empty(0, np.int64)
    mains: Integers = np.empty(0, np.int64)

    def of_main(self, state: Mask) -> Mask:
        """The riders whose main cover is so."""
        found = np.zeros(len(state), bool)
        found[self.riders] = state[self.mains]
        return found

    def repeat(self, amounts: Floats) -> Mask:
        """The riders that have their main cover's amount, as when a file repeats the policy's on every row."""
        found, own = np.zeros(len(amounts), bool), amounts[self.riders]
        found[self.riders] = (own == amounts[self.mains]) & (own > 0)
        return found


def with_defaults(policies: pd.DataFrame) -> pd.DataFrame:
    absent = {name: blank for name, blank in _BLANKS.items() if name not in policies}
    blanks = {name: blank for name, blank in _BLANKS.items() if name in policies and policies[name].hasnans}
    filled = policies.assign(**absent).fillna(blanks)
    return _coded(filled, ("line", "currency"))


def alike_together(policies: pd.DataFrame) -> pd.DataFrame:
    """In this order the projection reads and writes memory in long runs, and the results compress well."""
    coded, key = _coded(with_defaults(policies), _FEW_WORDS), np.zeros(len(policies), np.int64)
    for name in ("product", "sex", "line", "currency"):
        key = key * (len(coded[name].cat.categories) + 1) + coded[name].cat.codes.to_numpy()
    return coded.take(np.argsort(key.astype(np.min_scalar_type(key.max() + 1)), kind="stable"))


def _coded(policies: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    plain = (name for name in names if name in policies and policies[name].dtype != "category")
    return policies.assign(**{name: _categorical(policies[name]) for name in plain})


def _categorical(column: Any) -> Any:
    codes, words = pd.factorize(column, sort=True)
    return pd.Categorical.from_codes(codes, pd.Index(words), validate=False)


def codes_of(column: Any) -> tuple[Integers, list[str]]:
    """Each cell's place among the column's words, in their order. A blank is the last, the empty text."""
    coded = column.array if column.dtype == "category" else _categorical(column)
    return np.where(coded.codes < 0, len(coded.categories), coded.codes.astype(np.int64)), [
        *map(str, coded.categories),
        "",
    ]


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
    codes, words = codes_of(policies[name])
    return np.asarray(np.array([meaning(word) for word in words])[codes])


def days(policies: pd.DataFrame, name: str) -> Days:
    if not given(policies, name):
        return np.full(len(policies), np.datetime64("NaT", "D"))
    return as_days(policies[name])


def months_until(start: Days, end: Days) -> Floats:
    """NaN where a date is blank."""
    months, wanted = np.full(len(start), np.nan), ~np.isnat(start) & ~np.isnat(end)
    months[wanted] = whole_if_near(periods_run(start[wanted], end[wanted], 1))
    return months


def issue_ages(policies: pd.DataFrame, start: Days, nearest: Mask) -> Floats:
    """The age written on the policy prevails over that of the date of birth."""
    ages, born = numbers(policies, "issue_age").copy(), days(policies, "birth_date")
    wanted = np.isnan(ages) & ~np.isnat(born) & ~np.isnat(start)
    ages[wanted] = np.floor(periods_run(born[wanted], start[wanted], 12) + 0.5 * nearest[wanted])
    return ages


def covers_of(policies: pd.DataFrame, products: Container[str]) -> Covers:
    """Files repeat the plan on every cover of a policy, so a rider is looked up by its own name."""
    plan, plans = codes_of(policies["product"])
    if not given(policies, "rider"):
        return Covers(plan, plans, np.zeros(len(policies), bool))
    rider, riders = codes_of(policies["rider"])
    codes, pairs = pd.factorize(plan * len(riders) + rider)
    names, basic, as_plan = [], [], []
    for one, cover in ((plans[n // len(riders)], riders[n % len(riders)]) for n in pairs.tolist()):
        basic.append(cover in ("", one) or bool(_BASIC.search(plain_words(cover))))
        own = [f"{one} {cover}", *([] if basic[-1] else [cover])]
        names.append(next((name for name in own if name in products), one))
        as_plan.append(names[-1] == one and not basic[-1])
    distinct, product = np.unique(names, return_inverse=True)
    policy, is_basic, product = pd.factorize(policies["policy"])[0], np.array(basic)[codes], product[codes]
    alike = pd.factorize(policy * len(distinct) + product)[0]
    undeclared = (np.bincount(alike)[alike] > 1) & np.array(as_plan)[codes]
    main = np.full(len(policy), -1)
    main[policy[is_basic]] = np.flatnonzero(is_basic)
    added = np.flatnonzero(~is_basic & (main[policy] >= 0))
    return Covers(product, distinct.tolist(), undeclared, added, main[policy[added]])
