"""A `Total` line among a company's single amounts."""

import pandas as pd

from cauce.readers.job import cell
from cauce.readers.long_tables import LongTable
from cauce.readers.words import is_total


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
