"""One company under the several ways in which files write its name."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any

import pandas as pd

from cauce.core.errors import CauceError
from cauce.core.findings import Finding
from cauce.core.text import company_name
from cauce.ingest import rules
from cauce.ingest.parsed import Parsed


def keys_of(
    listed: pd.DataFrame, sources: Iterable[Parsed], earlier: set[str], month: date
) -> list[dict[str, Any]]:
    """The rows of `company_keys`. `earlier` are last month's keys."""
    written = [(name, day) for source in sources for name, day in source.companies.items()]
    seen = {name for name, day in written if day <= month}
    keys = _keys(listed, {name for name, _ in written}, earlier, seen)
    valued = {keys[name] for name in seen}
    return [{"written": name, "company": key, "seen": key in valued} for name, key in sorted(keys.items())]


def _keys(listed: pd.DataFrame, written: Collection[str], *preferred: Collection[str]) -> dict[str, str]:
    """The key of each name `written`: the one that `companies` lists for it, else one spelling for all those
    that differ only in case, accents, punctuation or legal form. That is the first found among `preferred`,
    so that a company keeps its key from month to month. A near match could be another company."""
    exact: dict[str, str] = {}
    for column in ("company", "alias", "name"):
        for text, key, file in zip(listed[column], listed["company"], listed["file"], strict=True):
            if isinstance(text, str) and exact.setdefault(text, key) != key:
                raise CauceError(
                    f"{file} gives '{text}' to both {exact[text]} and {key}. Keep it for one of them.",
                    f"{file} asigna '{text}' tanto a {exact[text]} como a {key}. Déjelo solo para una.",
                )
    ranked = [{name: {exact[text] for text in texts} for name, texts in _by_name(exact).items()}]
    ranked += map(_by_name, (*preferred, written))
    keys = {}
    for text in written:
        spellings = next(one[company_name(text)] for one in ranked if company_name(text) in one)
        keys[text] = exact.get(text) or min(spellings, key=_clumsiness)
    return keys


def similar(companies: Iterable[str]) -> Iterator[Finding]:
    """Names that are valued apart, and may be one."""
    first: dict[str, str] = {}
    for company in sorted(companies):
        letters = re.sub(r"^0+|sa(?:decv)?$", "", company_name(company).replace(" ", ""))
        if (other := first.setdefault(letters, company)) != company:
            yield rules.SIMILAR_COMPANIES.found(company=company, other=other)


def _by_name(texts: Iterable[str]) -> dict[str, set[str]]:
    groups = defaultdict(set)
    for text in texts:
        groups[company_name(text)].add(text)
    return groups


def _clumsiness(text: str) -> tuple[bool, bool, int, str]:
    return text.isupper(), text.isascii(), len(text), text
