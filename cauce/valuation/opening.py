"""What a month starts from."""

from datetime import date
from typing import Any

import pandas as pd

from cauce.catalog.items import all_items
from cauce.core.months import month_end
from cauce.valuation.financials import source_of

_KEY = ["company", "item", "line"]


def opening(
    financials: pd.DataFrame, closing: pd.DataFrame, month: date
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The balances that companies reported for the month before, and of the rest, those that it was `closing` with."""
    carried = [name for name, item in all_items().items() if item.carried]
    reported = financials[
        financials["item"].isin(carried) & (financials["month"].dt.date == month_end(month, -1))
    ]
    records: Any = reported.itertuples()
    return (
        reported[[*_KEY, "amount"]].assign(status="complete", source=[source_of(row) for row in records]),
        closing.merge(reported[_KEY], on=_KEY, how="left_anti").assign(source="computed"),
    )
