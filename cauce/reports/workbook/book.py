"""What a sheet is made from, and how it declares itself. See docs/reports.md."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cauce.core.discovery import declared
from cauce.reports.results import Results
from cauce.reports.workbook.beside import Beside
from cauce.reports.workbook.sheet import Sheet
from cauce.reports.workbook.workings import Workings

MOST_ROWS = 30_000
"""Past these a sheet would slow every run, and its rows go to a file beside the workbook."""


@dataclass(frozen=True)
class Tab:
    build: Callable[["Book"], Sheet]
    order: int
    always: bool
    detail: bool


def tab(
    order: int, *, always: bool = False, detail: bool = False
) -> Callable[[Callable[["Book"], Sheet]], Tab]:
    """Declare a sheet. An empty one is left out unless `always`; `detail` that is too long goes to a file."""
    return lambda build: Tab(build, order, always, detail)


class Book:
    def __init__(self, results: Results, beside: Beside) -> None:
        self.results, self.words, self.beside = results, results.words, beside
        self._built: dict[Tab, Sheet] = {}

    def sheet(self, declaration: Tab) -> Sheet:
        """Built once, so that another sheet's formulas can point to its cells."""
        if declaration not in self._built:
            self._built[declaration] = declaration.build(self)
        return self._built[declaration]

    @cached_property
    def workings(self) -> Workings:
        return Workings(self.results, MOST_ROWS)

    def sheets(self) -> list[Sheet]:
        tabs = sorted(declared("cauce.reports.workbook", Tab), key=lambda one: one.order)
        shown = {one: self.sheet(one) for one in tabs if self.sheet(one).rows or one.always}
        for one, sheet in shown.items():
            if one.detail and len(sheet.rows) > MOST_ROWS:
                self.beside.move(sheet)
        return list(shown.values())
