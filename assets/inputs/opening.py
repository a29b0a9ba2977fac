"""What the month starts from."""

from typing import Any

from assets.step import step
from assets.work import Work
from cauce.datasets.companies import FINANCIALS
from cauce.financials import source_of
from cauce.items import all_items
from cauce.months import month_end
from cauce.tables.run import CLOSING_BALANCES, OPENING_BALANCES


@step("inputs", reads=[FINANCIALS], writes=[OPENING_BALANCES])
def opening_balances(work: Work) -> None:
    """Last month's RCS and rolled-forward reserves: as the company reported them, else as last published.
    It reads the warehouse, and so has no edge from `valuation`."""
    rows = work.read(FINANCIALS)
    carried = [name for name, item in all_items().items() if item.carried]
    reported = rows[rows["item"].isin(carried) & (rows["month"].dt.date == month_end(work.month, -1))]
    records: Any = reported.itertuples()
    key = ["company", "item", "line"]
    work.write(
        OPENING_BALANCES,
        reported[[*key, "amount"]].assign(status="complete", source=[source_of(row) for row in records]),
    )
    computed = work.previous(CLOSING_BALANCES).merge(reported[key], on=key, how="left_anti")
    work.write(OPENING_BALANCES, computed.assign(source="computed"))
