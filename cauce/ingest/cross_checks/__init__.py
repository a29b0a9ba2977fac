"""The datasets against each other, once they are validated and before anything is computed from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Protocol

import pandas as pd

from cauce._discovery import declared
from cauce.financials import Financials
from cauce.findings import Finding
from cauce.parameters import Parameters
from cauce.rates import Series
from cauce.tables import Table


class Seen(Protocol):
    """A month's validated datasets."""

    month: date
    parameters: Parameters

    @property
    def financials(self) -> Financials: ...
    @property
    def series(self) -> Series: ...
    def is_empty(self, table: Table) -> bool: ...
    def read(self, table: Table) -> pd.DataFrame: ...
    def query(self, name: str, **values: object) -> pd.DataFrame: ...


@dataclass(frozen=True)
class CrossCheck:
    """Declared in any module of this package. An error that it finds makes incomplete the results that rest
    on the finding's `dataset`, for its company and line."""

    find: Callable[[Seen], Iterable[Finding]]


@cache
def all_cross_checks() -> list[CrossCheck]:
    return declared(__name__, CrossCheck)
