"""A company's single amounts: items or months across the page, and a `Total` among the lines."""

import pandas as pd

from cauce.catalog.items import all_items
from cauce.readers.dates import read_date
from cauce.readers.headings import Header, forms
from cauce.readers.job import Job, cell
from cauce.readers.long_tables import LongTable
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.trial_balances import is_trial_balance
from cauce.readers.wide_tables import across
from cauce.readers.words import is_total, spellings


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    """Beside the item's lines it is a check on them. Alone, it is the amount for the whole company."""
    if "line" not in rows:
        return rows
    total = rows["line"].map(is_total, na_action="ignore").eq(True)
    key = [name for name in ("company", "month", "item", "as_of") if name in rows]
    parts = rows["amount"].mask(total).groupby([rows[name] for name in key], dropna=False)
    sums, counts = parts.transform("sum"), parts.transform("count")
    checks = total & (counts > 0) & rows["fault"].isna()
    for position in rows.index[checks & rows["amount"].notna()]:
        row = rows.loc[position]
        table.job.totals.append(
            {
                "sheet": table.sheet.name,
                "location": cell(table.sheet.name, row["row"], table.header.columns["amount"]),
            }
            | {"company": row["company"], "printed": row["amount"], "parts": sums[position]}
            | {"rounding": (counts[position] + 1) * table.unit / 2}
        )
    return rows.assign(line=rows["line"].mask(total))[~checks]


def financial_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    items = spellings({name: item.aliases for name, item in all_items().items()})

    def item(heading: str) -> str | None:
        return job.rule.names.get(heading) or next(
            (items[form] for form in forms(heading) if form in items), None
        )

    return across(job, header, "item", "amount", item) or across(job, header, "month", "amount", _month)


def _month(heading: str) -> str | None:
    day, other, _ = read_date(heading, True)
    return f"{day or other:%Y-%m}" if day or other else None


SHAPE = Shape("financials", wide=financial_columns, tidied=tidied, belongs_to=is_trial_balance)
