"""The datasets against each other, once they are validated and before anything is computed from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Protocol

import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.catalog.tables import Table
from cauce.core.discovery import declared
from cauce.core.findings import Finding
from cauce.valuation.financials import Financials
from cauce.valuation.rates import Series


class Seen(Protocol):
    """A month's validated datasets."""

    month: date

    @property
    def parameters(self) -> Parameters: ...
    @property
    def financials(self) -> Financials: ...
    @property
    def series(self) -> Series: ...
    def is_empty(self, table: Table) -> bool: ...
    def read(self, table: Table) -> pd.DataFrame: ...
    def query(self, name: str, **values: object) -> pd.DataFrame: ...


@dataclass(frozen=True)
class CrossCheck:
    """Declared in any module of this package, or of a plug-in. An error that it finds makes incomplete
    the results that rest on the finding's `dataset`, for its company and line."""

    find: Callable[[Seen], Iterable[Finding]]


@cache
def all_cross_checks() -> list[CrossCheck]:
    return declared(__name__, CrossCheck, plugins=True)
