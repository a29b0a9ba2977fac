"""The run-off of a statutory deviation by each plan's persistency (CUSF 5.4.6)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cauce.catalog.datasets.market import TABLES
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.life.products import Floats, Product
from cauce.valuation import Valuation
from cauce.valuation.mortality import RateTables


def with_persistency(
    pattern: Floats,
    deviation: float,
    totals: pd.DataFrame,
    products: Mapping[str, Product | Phrase],
    month: Valuation,
) -> tuple[Floats, list[Gap]]:
    """A portfolio's `pattern`, with each product that names a table running off by it, for its share of the
    `deviation`. The margin is then the sum of each plan's own. And the tables that cannot be used."""
    names = {name: one.persistency_table for name, one in products.items() if isinstance(one, Product)}
    shares = totals["statutory_deviation"].groupby(totals["product"].map(names)).sum().clip(lower=0)
    if not (shares.any() and deviation > 0):
        return pattern, []
    shares /= max(deviation, shares.sum())
    tables, mixed, gaps = RateTables(month.read(TABLES)), pattern.copy(), []
    for name, share in shares.items():
        if (table := tables.get(str(name))) and table.covers(0):
            held = np.pad(table.rates, (0, len(pattern)))[: len(pattern)]
            mixed += share * (held - pattern)
        else:
            en, es = (
                "the persistency table {of}, from year 0",
                "la tabla de persistencia {of}, desde el año 0",
            )
            gaps.append(Gap("value", TABLES.name, en=en, es=es, of=str(name)))
    return mixed, gaps
