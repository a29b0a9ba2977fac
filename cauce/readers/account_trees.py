"""One company's trial balance of a month, with its signs, its tree and its sections settled."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from cauce.catalog import accounts
from cauce.catalog.accounts import Floats, Parents
from cauce.catalog.datasets.books import SECTIONS
from cauce.readers.words import plain, spellings, spoken

# The first digit, in the CNSF's catalogue and in the SAT's alike.
_BY_DIGIT = {"1": "asset", "2": "liability", "3": "equity"} | dict.fromkeys("456789", "result")


def settled(rows: pd.DataFrame, names: Mapping[str, str]) -> pd.DataFrame:
    """Of the ways in which the file may be meant, the first in which debits equal credits. If none does, the
    nearest that has the fullest tree. `names` may give the section of the codes that start in some way."""
    printed = rows["amount"].fillna(0).to_numpy(float)
    tried = []
    for signs in _signs(rows, names):
        for rank, parents in enumerate(_trees(rows, printed * signs)):
            sections = _sections(rows, parents, names)
            leaf = ~rows["account"].isin(set(parents.values()))
            counted = (printed * signs)[leaf & (sections != "memorandum")]
            gap = abs(counted.sum())
            balances = gap <= accounts.tolerance(counted)
            tried.append(((0, 0.0) if balances else (1 + rank, gap), signs, parents, sections, leaf))
            if balances:
                break
    _, signs, parents, sections, leaf = min(tried, key=lambda one: one[0])
    assets, others = (
        (printed * signs)[leaf & sections.isin(some)].sum() for some in (["asset"], ["liability", "equity"])
    )
    if assets < 0 < others:
        signs = -signs
    return rows.assign(
        amount=rows["amount"] * signs + 0.0,
        opening=rows["opening"] * signs + 0.0,
        parent=rows["account"].map(parents).astype(object),
        leaf=leaf,
        section=sections,
    )


def _signs(rows: pd.DataFrame, names: Mapping[str, str]) -> Iterator[Floats]:
    """Balances may be positive on each account's own side, or already signed."""
    stated = rows["nature"].map({"debit": 1.0, "credit": -1.0}).astype(float)
    if stated.notna().all():
        yield np.asarray(stated, np.float64)
    yield np.ones(len(rows))
    # An account that moved shows its side: its balance rose with its debits, or with its credits.
    moved, rose = rows["debits"].fillna(0) - rows["credits"].fillna(0), rows["amount"] - rows["opening"]
    shown = np.sign(moved * rose).where((moved != 0) & np.isclose(moved.abs(), rose.abs(), 0, 0.015))
    parents = accounts.by_code(rows["account"].unique().tolist())
    known = stated.fillna(shown).groupby(rows["account"]).first().dropna().to_dict()
    numbers = accounts.main_numbers(rows["account"].unique().tolist())
    sections = _sections(rows, parents, names)
    # Income comes before costs in most charts, and the accounts that moved say which digit it has here.
    digit = rows["account"].map(lambda code: numbers[code][:1])
    usual = pd.Series(
        np.where(sections.isin(["liability", "equity"]) | (digit == "4"), -1.0, 1.0), rows.index
    )
    voted = np.sign(stated.fillna(shown).groupby(digit).transform("sum")).replace(0, np.nan)
    inherited = rows["account"].map(
        lambda code: next((known[one] for one in accounts.ancestry(code, parents) if one in known), np.nan)
    )
    yield inherited.fillna(voted.where(sections == "result")).fillna(usual).to_numpy(float)


def _trees(rows: pd.DataFrame, amounts: Floats) -> Iterator[Parents]:
    each = rows.drop_duplicates("account").set_index("account")
    if given := {str(code): above for code, above in each["parent"].items() if above in each.index}:
        yield {code: above for code, above in given.items() if above != code}
        return
    sums = pd.Series(amounts, rows["account"]).groupby(level=0, sort=False).sum()
    totals = {str(code): amount for code, amount in sums.items()}
    if each["level"].notna().all() and each["level"].nunique() > 1:
        yield accounts.by_level({str(code): level for code, level in each["level"].items()}, totals)
    yield from accounts.readings(totals)


def _sections(rows: pd.DataFrame, parents: Parents, names: Mapping[str, str]) -> "pd.Series[str]":
    """By the file's column, the settings, the name of the top account, and last the code's first digit."""
    words, numbers = spellings(SECTIONS), accounts.main_numbers(rows["account"].unique().tolist())
    called = dict(zip(rows["account"], rows["name"].fillna(""), strict=True))
    wholes = set(parents.values())
    starts = {
        "".join(accounts.segments(start)): words[plain(meaning)]
        for start, meaning in sorted(names.items(), key=lambda one: -len(one[0]))
        if plain(meaning) in words
    }

    def section(code: str) -> str | None:
        top = accounts.ancestry(code, parents)[-1]
        if said := next((one for start, one in starts.items() if numbers[code].startswith(start)), None):
            return said
        if re.search(r"\bcuentas? de orden\b", spoken(called[top])):
            return "memorandum"
        return (top in wholes and words.get(plain(called[top]))) or _BY_DIGIT.get(numbers[code][:1])

    return rows["section"].astype(object).fillna(rows["account"].map(section).astype(object))
