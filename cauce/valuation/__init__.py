"""A month being valued, as the actuarial packages see it: tables in, and tables, findings and workings out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from cauce.catalog.datasets import Dataset
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.frames import arrow_table, as_frame, empty_frame
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Settings
from cauce.catalog.tables import Table
from cauce.catalog.tables.run import FINDINGS, MISSING_INPUTS, WORKINGS
from cauce.core.figures import Figure
from cauce.core.findings import Finding
from cauce.core.gaps import as_gap
from cauce.core.workings import workings_rows
from cauce.valuation.financials import Financials
from cauce.valuation.rates import VALUE_DOUBTS, Curves, Series
from cauce.valuation.set_aside import Gaps

T = TypeVar("T")
R = TypeVar("R")
Rows = pd.DataFrame | Sequence[dict[str, Any]]

FINDINGS_CHECK = "findings"
ANY_STEP_WRITES = (FINDINGS, WORKINGS, MISSING_INPUTS)
_BEARS_ON_ALL = "drives_market_factor"
_OF_A_FINDING = ("severity", "rule", "dataset", "file", "location", "company", "line", "amount", "doubt")


class Error(NamedTuple):
    """An error that stands, and so makes results incomplete."""

    asset: str
    rule: str
    location: str | None
    company: str | None
    line: str | None
    amount: float | None


class Valuation:
    """In a notebook it holds its tables in memory. A step's `Work` is one that keeps them in files.

    >>> reported = {"company": "acme", "month": date(2018, 12, 31), "item": "rcs", "amount": 5.0}
    >>> Valuation(date(2018, 12, 31), {FINANCIALS: [reported]}).financials.companies()
    ['acme']
    """

    name = "valuation"

    def __init__(
        self, month: date, tables: Mapping[Table, Rows] | None = None, settings: Settings | None = None
    ) -> None:
        self.month, self.settings = month, settings or Settings()
        self.metadata: dict[str, float | int | str] = {}
        """Numbers to plot month by month on the step's asset."""
        self.errors: list[Error] = []
        self._rows: dict[Table, list[pd.DataFrame]] = defaultdict(list)
        self._noted: dict[Table, list[dict[str, Any]]] = {table: [] for table in ANY_STEP_WRITES}
        for table, rows in (tables or {}).items():
            self.write(table, rows)

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.month, self.settings.parameters)

    def read(self, table: Table) -> pd.DataFrame:
        """The whole table, in key order. Dates are timestamps, and a missing value is NaN, NaT or NA."""
        noted = [as_frame(arrow_table(table, self._noted[table]))] if self._noted.get(table) else []
        rows = pd.concat([*self._rows[table], *noted] or [empty_frame(table)])
        if isinstance(table, Dataset):
            rows = rows.fillna(
                {field.name: field.default for field in table.fields if field.default is not None}
            )
        return rows.sort_values(list(table.key), kind="stable", ignore_index=True)

    def is_empty(self, table: Table) -> bool:
        return not self._rows[table]

    def write(self, table: Table, rows: Rows) -> None:
        """Add rows, by column name. A column left out is null; an unknown one is a mistake."""
        if len(rows):
            self._rows[table].append(as_frame(arrow_table(table, rows)))

    def is_peer(self, company: object) -> bool:
        """Whether it is market data only, and so is not valued."""
        return self.settings.companies.is_peer(company)

    def own(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Without the peers' rows."""
        peers = [company for company in rows["company"].unique() if self.is_peer(company)]
        return rows[~rows["company"].isin(peers)] if peers else rows

    def is_waived(self, finding: Finding) -> bool:
        return any(waiver.covers(finding) for waiver in self.settings.waivers)

    def report(self, *findings: Finding, check: str = FINDINGS_CHECK, asset: str | None = None) -> None:
        """A peer's faults are not the user's to mend, so they are notes. They still keep its rows from the market."""
        for found in findings:
            waiver = next((one.reason for one in self.settings.waivers if one.covers(found)), None)
            of_peer = self.is_peer(found.company) and found.rule != _BEARS_ON_ALL
            if of_peer and found.severity == "info":
                continue
            self._noted[FINDINGS].append(
                {name: getattr(found, name) for name in _OF_A_FINDING}
                | {
                    "message": found.message(self.settings.language),
                    "message_en": found.en,
                    "message_es": found.es,
                }
                | {"waiver": waiver, "asset": asset or self.name, "check_name": check}
                | ({"severity": "info", "doubt": False} if of_peer else {})
            )
            if found.severity == "error" and not (found.doubt and waiver):
                amount = None if found.amount is None or pd.isna(found.amount) else float(found.amount)
                company, line = (one if isinstance(one, str) else None for one in (found.company, found.line))
                self.errors.append(
                    Error(asset or self.name, found.rule, found.location, company, line, amount)
                )

    def explain(self, company: str | None, subject: str, figure: Figure) -> None:
        """Store the workings of a named figure, for `cauce explain`."""
        self._noted[WORKINGS] += workings_rows(company, subject, figure)

    def lacks(
        self,
        company: str,
        result: str,
        missing: Iterable[str],
        *,
        line: str | None = None,
        part: str | None = None,
    ) -> str | None:
        """Record in `missing_inputs` what a reserve or a regime lacks, and return it as a `missing` cell."""
        gaps = [as_gap(one) for one in dict.fromkeys(missing)]
        self._noted[MISSING_INPUTS] += [
            {"company": company, "result": result, "part": part, "line": gap.line or line} | gap.columns
            for gap in gaps
        ]
        return ", ".join(gaps) or None

    def gaps(self, *tables: Table, despite: Sequence[str] = ()) -> Gaps:
        """What validation set aside from these datasets. A result that it reaches is incomplete. `despite`
        names the doubts that do not bear on the result."""
        errors = (error for table in tables for error in self._errors_of(table.name))
        return Gaps(error for error in errors if error.rule not in (*VALUE_DOUBTS, *despite))

    def previous(self, table: Table) -> pd.DataFrame:
        """Last month's published rows; none in a first month. For comparisons only: a balance that enters a
        figure goes through `closing_balances`, so that the fingerprint covers it."""
        return empty_frame(table)

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        """Heavy, independent work, in the tasks' order: here, or on the cluster of the settings. `function`
        is a module-level function of the library, and tasks and results can be pickled."""
        return map(function, tasks)

    @cached_property
    def financials(self) -> Financials:
        return Financials(self.read(FINANCIALS), self.month)

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.read(CURVES))

    @cached_property
    def series(self) -> Series:
        doubted = {
            error.location or "" for error in self._errors_of(SERIES.name) if error.rule in VALUE_DOUBTS
        }
        return Series(self.read(SERIES), self.month, rows_lost=self.gaps(SERIES).reach(None), doubted=doubted)

    def _errors_of(self, asset: str) -> list[Error]:
        return [error for error in self.errors if error.asset == asset]
