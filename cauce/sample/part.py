"""How an area of the product adds its files to the sample."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

MONTHS = (date(2018, 12, 31), date(2019, 1, 31), date(2019, 2, 28))

SURETY = "ficticia_caucion"
NON_LIFE = "ficticia_danos"
LIFE = "ficticia_vida"
PENSIONS = "ficticia_pensiones"
SPECIAL = "ficticia_mutualista"
PEERS = ("ficticia_par_1", "ficticia_par_2", "ficticia_par_3", "ficticia_par_4")


@dataclass(frozen=True)
class Part:
    """`files` gives tables by their path under `inputs/`; `settings` is appended to `cauce.toml`. `derived` gives more
    tables, from those of all the parts."""

    name: str
    files: Callable[[np.random.Generator], dict[str, pd.DataFrame]]
    settings: str = ""
    derived: Callable[[Mapping[str, pd.DataFrame]], dict[str, pd.DataFrame]] = lambda _: {}
