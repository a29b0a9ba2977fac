"""Each dataset's pandera contract, which follows from its declaration."""

import re
from collections.abc import Collection
from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from cauce.catalog.datasets import Dataset, Field, RowRule
from cauce.core.findings import Phrase

# Beyond this a double no longer holds whole pesos, and the number is a slip rather than an amount.
_LARGEST_AMOUNT = 1e15
_BLANK = Phrase("it is blank", "está vacío")


class Contract:
    """The rules of a dataset that bear on the columns `present` in its files."""

    def __init__(self, dataset: Dataset, present: Collection[str]) -> None:
        self._reasons: dict[str, tuple[str, Phrase]] = {}
        given = [field for field in dataset.fields if field.name in present or field.required]
        columns = {field.name: pa.Column(checks=self._checks(field), nullable=True) for field in given}
        # A rule about columns that no file gives cannot be broken, and would cost a pass over every row.
        words = {rule: set(re.findall(r"\w+", rule.broken_when)) for rule in dataset.row_rules}
        rules = [rule for rule in dataset.row_rules if words[rule] & columns.keys()]
        named = {word for rule in rules for word in words[rule]}
        columns = {name: column for name, column in columns.items() if column.checks}
        self.columns = [field.name for field in dataset.fields if field.name in columns.keys() | named]
        self.schema = pa.DataFrameSchema(columns, checks=[self._row_check(rule) for rule in rules])

    def breaches(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The first rule that each bad row breaks: `index`, `column` and `reason`."""
        failed: list[pd.DataFrame] = []
        try:
            self.schema.validate(rows, lazy=True, inplace=True)
        except SchemaErrors as errors:
            for error in errors.schema_errors:
                if not isinstance(error.check_output, pd.Series):
                    raise
                column, reason = self._reasons[error.check.name]
                index = error.check_output.index[~error.check_output.to_numpy(bool)]
                failed.append(pd.DataFrame({"index": index, "column": column, "reason": reason}))
        none = pd.DataFrame({"index": pd.Series(dtype="int64"), "column": "", "reason": None})
        return pd.concat(failed).drop_duplicates("index") if failed else none

    def _checks(self, field: Field) -> list[pa.Check]:
        limit = _LARGEST_AMOUNT if field.type == "money" else None
        least = -limit if field.minimum is None and limit else field.minimum
        most = limit if field.maximum is None else field.maximum
        share = field.type == "rate"
        checks = []
        if field.required:
            checks.append(pa.Check(pd.notna, ignore_na=False, **self._named(field.name, _BLANK)))
        if least is not None:
            reason = Phrase(f"it is below {least:g}", f"es menor que {least:g}")
            checks.append(pa.Check.ge(least, **self._named(field.name, reason)))
        if most is not None:
            reason = Phrase(
                f"it is above {most:g}" + share * " (write a percentage as 12.5% or 0.125)",
                f"es mayor que {most:g}" + share * " (escriba un porcentaje como 12.5% o 0.125)",
            )
            checks.append(pa.Check.le(most, **self._named(field.name, reason)))
        if field.choices:
            allowed = ", ".join(field.choices)
            reason = Phrase(f"it is not one of: {allowed}", f"no es uno de: {allowed}")
            checks.append(pa.Check.isin(list(field.choices), **self._named(field.name, reason)))
        return checks

    def _row_check(self, rule: RowRule) -> pa.Check:
        def holds(rows: pd.DataFrame) -> "pd.Series[bool]":
            return ~pd.Series(rows.eval(rule.broken_when, engine="python")).fillna(False).astype(bool)

        return pa.Check(holds, ignore_na=False, **self._named(rule.column, rule.remedy))

    def _named(self, column: str, reason: Phrase) -> dict[str, Any]:
        name = f"{column}: {reason.en}"
        self._reasons[name] = column, reason
        # One failure case is enough for pandera to tabulate: the rows come from the check's output.
        return {"name": name, "n_failure_cases": 1}
