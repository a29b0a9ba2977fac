"""A company's pension accounts for a month: what it opened with, what it reported, and what is worked out."""

from dataclasses import replace

from cauce.capital.assessment import lacking
from cauce.capital.lacks import complete
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import Item
from cauce.catalog.items import pensions as items
from cauce.catalog.tables import Table
from cauce.catalog.tables.pensions import PENSION_VOLUMES
from cauce.catalog.tables.run import OPENING_BALANCES
from cauce.core.figures import Figure, absent, given
from cauce.core.gaps import Gap
from cauce.core.months import month_end
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.financials import unreported

LINE = "pensions"
_SIGNED = (
    items.EXPECTED_CLAIMS_TO_DATE,
    items.ACTUAL_CLAIMS_TO_DATE,
    items.CREDITED_YIELD_TO_DATE,
    items.SURVIVOR_OUTSTANDING_CHANGE,
    items.PENSION_INVESTMENT_INCOME,
    items.PENSION_REAL_YIELD,
    items.PENSION_MONTH_YIELD,
    items.PENSION_MONTH_RESULT,
)
_CUSF_FROM = 2016


def in_force(month: Valuation) -> bool:
    """Whether the CUSF's rules apply, and not those of 2009."""
    return month.month.year >= _CUSF_FROM and month.settings.pensions.rules == "in_force"


def columns_lacking(company: Company, which: str) -> list[Gap]:
    """`which` is the column of `pension_volumes` that names them."""
    names = {name for cell in company.rows(PENSION_VOLUMES)[which].dropna() for name in cell.split()}
    en, es = "{name} of some pensions", "{name} de algunas pensiones"
    return [Gap("value" if name == "rent" else "column", name, en=en, es=es) for name in sorted(names)]


def technical_rate(company: Company) -> Figure:
    """The families' rates, weighted by their reserves."""
    blocks, usual = company.rows(PENSION_VOLUMES), company.parameters.figure("pensions.technical_rate")
    if not blocks["reserve"].sum() > 0:
        return usual
    rate = blocks["interest"].sum() / blocks["reserve"].sum()
    return given("technical_rate", rate, "family_reserves", "weighted by reserve")


def rows_lost(company: Company, dataset: Table, line: str | None = None) -> list[Gap]:
    en, es = "the rows set aside from {name}", "los renglones apartados de {name}"
    lost = company.set_aside(dataset, line=line)
    return [Gap("rows", gap.name, amount=gap.amount, en=en, es=es) for gap in lost]


def state(figure: Figure) -> dict[str, str | None]:
    """The columns `status` and `missing` of a result."""
    status = "complete" if figure.assessed and not figure.missing else "incomplete"
    return {"status": status, "missing": ", ".join(dict.fromkeys(figure.missing)) or None}


class Accounts:
    """`entries` are the month's results by name. `supplied` names those taken from the company, and
    `compared` pairs a computed balance with the reported one."""

    def __init__(self, company: Company) -> None:
        self.company, self.month, self.parameters = company, company.month, company.parameters
        self.entries: dict[str, Figure] = {}
        self.supplied: set[str] = set()
        self.compared: list[tuple[Figure, Figure]] = []

    def opening(self, item: Item) -> Figure:
        gap = unreported(item.name, month=month_end(self.month, -1))
        parts = [row for row in self.company.records(OPENING_BALANCES) if row.item == item.name]
        if not parts:
            return absent(gap)
        sources = ", ".join(sorted({row.source for row in parts}))
        balance = given(str(gap), sum(row.amount for row in parts), sources)
        if any(row.status != "complete" for row in parts):
            balance = lacking(balance, complete(gap, "a "))
        return _believed(item, balance)

    def opens_as_reported(self, item: Item) -> bool:
        return any(
            row.item == item.name and row.source != "computed"
            for row in self.company.records(OPENING_BALANCES)
        )

    def earlier_this_year(self, item: Item) -> Figure:
        """The opening balance of a sum that restarts each January."""
        return (
            given(item.name, 0, note="restarts in January") if self.month.month == 1 else self.opening(item)
        )

    def reported(self, item: Item, otherwise: float | None = None) -> Figure:
        figure = self.company.item(item) if otherwise is None else self.company.item_or(item, otherwise)
        return lacking(_believed(item, figure), *rows_lost(self.company, FINANCIALS, LINE))

    def enter(self, *figures: Figure) -> Figure:
        self.entries |= {figure.name: self.at_root(figure) for figure in figures}
        return self.entries[figures[-1].name]

    def at_root(self, figure: Figure) -> Figure:
        """Without the mathematical reserve, what cannot be worked out names that alone, and not a score of
        items that would be of no use."""
        reserve = self.entries.get(items.PENSION_RESERVE.name)
        if figure.assessed or reserve is None or reserve.assessed:
            return figure
        return replace(figure, missing=reserve.missing)

    def take(self, item: Item) -> Figure:
        """Enter a balance that is only ever reported, and is 0 otherwise."""
        self.supplied.add(item.name)
        return self.enter(self.reported(item, 0).named(item.name))

    def settle(self, item: Item, computed: Figure) -> Figure:
        """Enter the balance as computed; or, if its inputs are lacking, as reported for this month."""
        reported = self.reported(item)
        if reported.assessed and not computed.assessed:
            self.supplied.add(item.name)
            note = "as reported, for want of " + ", ".join(computed.missing)
            return self.enter(reported.named(item.name, note=note))
        computed = computed if computed.name == item.name else computed.named(item.name)
        if reported.assessed:
            self.compared.append((computed, reported))
        return self.enter(computed)


def _believed(item: Item, figure: Figure) -> Figure:
    if figure.value < 0 and item not in _SIGNED:
        en, es = "{what} that is not negative", "{what} de 0 o más"
        return absent(Gap("value", item.name, en=en, es=es, what=figure.name))
    return figure
