"""Long-term life: the policies in force follow their own cash flows, and new business the plan's ratios."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from cauce.capital.blocks import Floats
from cauce.capital.cusf.business import or_zero
from cauce.catalog.tables.life import LIFE_CASH_FLOWS, LIFE_CHARGES, LIFE_RUN_OFF
from cauce.life.run_off import run_off_duration
from cauce.projection.lines import Line, LineYear, Reserve, changed, ratio, scaled
from cauce.projection.plan import Budget
from cauce.projection.shocks import Shocks
from cauce.valuation.company import Company

# Each flow's columns, and its sign in the gross reserve and in the ceded one.
_FLOWS = (
    (("premiums",), -1, 0),
    (("death", "disability"), 1, 0),
    (("survival", "surrenders", "dividends"), 1, 0),
    (("admin",), 1, 0),
    (("acquisition",), 1, 0),
    (("ceded_claims",), 0, 1),
    (("ceded_premiums",), 0, -1),
)
_SIGNS = np.array([flow[1:] for flow in _FLOWS], dtype=float).T
_CHARGES = {
    "mortality": "mortality",
    "longevity": "longevity",
    "lapses": "lapse",
    "catastrophe": "catastrophe",
}
_STANDARD = {"mortality": "mortality", "longevity": "longevity", "lapses": "lapse_up"}
# A book with little premium left takes this many years of it to be as large as its reserve.
_YEARS_OF_PREMIUM = 10
# Of its premium: what a book that sold anything is taken to have sold, whatever its reported premium implies.
_LEAST_SALES = 0.05


class NewBusiness(NamedTuple):
    """As much new premium as keeps today's level replaces the risk that has run off: `replaced` is the share of it
    that is sold, and `beyond` any more, over today's premium. `sales` are each year's, over the last twelve months'."""

    replaced: float
    beyond: float
    sales: list[float]


class Portfolio:
    """`flows` has a row for each of `_FLOWS`, and a column for each month ahead. `risk` is the life charge at
    years 0, 1, ... and `assured` the sums in force, each over today's. `sold` is the share of each of those two
    that the last twelve months' sales are."""

    def __init__(
        self, flows: Floats, spot: Floats, risk: Floats, assured: Floats, sold: Sequence[float]
    ) -> None:
        self._flows, self._spot, self.risk, self._assured, self._sold = flows, spot, risk, assured, sold
        self._months = np.arange(flows.shape[1])
        # The month of a balance sheet holds flows from either side of it. Today's shows how much is still to come.
        padded = np.pad(flows, ((0, 0), (0, 24)))
        first, second = padded[:, 1:12].sum(axis=1), padded[:, 13:24].sum(axis=1)
        again = padded[:, 0] * np.divide(second, first, out=np.ones(len(flows)), where=first != 0)
        self._ahead = np.divide(
            again, padded[:, 12], out=np.zeros(len(flows)), where=padded[:, 12] != 0
        ).clip(0, 1)
        self.during, self.after = cache(self._during), cache(self._after)

    def sizes(self, year: int, new: NewBusiness) -> Iterator[float]:
        """Its risk, and then its sums assured, with the new business and over today's. That is the larger of what
        a level book would add, and of what each year's sales would if they were like the last twelve months'."""
        for pattern, sold in zip((self.risk, self._assured), self._sold, strict=True):
            left = np.pad(pattern, (0, year + 1))
            as_sold = sold * float(left[:year] @ new.sales[::-1])
            yield left[year] + max(new.replaced * max(1 - left[year], 0.0) + new.beyond, as_sold)

    def _left(self, year: int) -> Floats:
        on_the_day = np.outer(self._ahead if year else np.ones(len(_FLOWS)), self._months == 12 * year)
        return np.asarray(self._flows * ((self._months > 12 * year) + on_the_day))

    def _during(self, year: int) -> tuple[Floats, Floats]:
        """The year's flows, and the same weighted by the part of the year that is left after them."""
        flows = self._left(year - 1) - self._left(year)
        return flows.sum(axis=1), flows @ (year - self._months / 12)

    def _after(self, year: int, shift: float) -> Floats:
        """The gross and ceded value of what is left, on today's curve moved by `shift`."""
        left = (_SIGNS @ self._left(year))[:, 12 * year :]
        months = self._months[: left.shape[1]]
        return np.asarray(left @ (1 + self._spot[months] + shift) ** (-months / 12))


class LifeBook:
    """A company's portfolios by line and currency, and its life charges."""

    def __init__(self, company: Company, run_off: Sequence[Any]) -> None:
        self.curves, self._parameters = company.valuation.curves, company.parameters
        calibration = company.settings.life.calibration
        rows = [row for row in company.records(LIFE_CHARGES) if row.calibration == calibration]
        self._charges = {row.risk: or_zero(row.charge) for row in rows}
        self.portfolios: dict[tuple[str, str], Portfolio] = {}
        for (line, currency), own in company.rows(LIFE_CASH_FLOWS).groupby(["line", "currency"]):
            key, months = (str(line), str(currency)), own["months_ahead"].to_numpy(int)
            flows = np.array(
                [np.bincount(months, own[list(names)].sum(axis=1)) for names, *_ in _FLOWS], float
            )
            years = [row for row in company.records(LIFE_RUN_OFF) if (row.line, row.currency) == key]
            risk = np.array(
                [row.charge if years[0].charge > 0 else abs(row.best_estimate) for row in years] or [1]
            )
            spot = self.curves.spot(key[1], np.arange(flows.shape[1]) / 12)
            assured = np.bincount(np.maximum(months - 1, 0) // 12, own["sum_assured"]).astype(float)
            shares = {row.measure: row.amount for row in run_off if (row.line, row.currency) == key}
            sold = [shares.get("risk", 0.0), shares.get("assured", 0.0)]
            self.portfolios[key] = Portfolio(flows, spot, _relative(risk), _relative(assured), sold)

    def charge(self, risk: str) -> float:
        return self._charges.get(_CHARGES[risk], 0.0)

    def cost(self, shocks: Shocks, year: int, line: str) -> float:
        """Of the year's shocks on the whole book: each risk's charge, in proportion to the shock behind it."""
        return sum(
            self.charge(risk)
            * ratio(shocks.size(risk, year, line), self._parameters[f"life.shock.{standard}"])
            for risk, standard in _STANDARD.items()
        )

    def lacks_flows(self, line: Line) -> bool:
        return any(
            row.reserve == "life" and (row.line, row.currency) not in self.portfolios for row in line.reserves
        )

    def renewals(self, line: Line, year: int) -> float:
        keys = ((row.line, row.currency) for row in line.reserves if row.reserve == "life")
        return float(sum(self.portfolios[key].during(year)[0][0] for key in keys if key in self.portfolios))


def _relative(amounts: Floats) -> Floats:
    return np.asarray(amounts / amounts[0] if amounts[0] else np.ones(len(amounts)))


def project_life(
    line: Line, budget: Budget, shocks: Shocks, book: LifeBook, share: float
) -> Iterator[LineYear]:
    """`share` is the line's part of the company's life risk. New business earns its margin when it is sold, and
    reserves the rest of its cash flows at the one-year rate. So does a reserve reported without its policies."""
    rows = [row for row in line.reserves if row.reserve == "life"]
    main = max(rows, key=lambda row: (row.currency == "MXN", abs(row.best_estimate)))
    known = [(row, book.portfolios.get((row.line, row.currency))) for row in rows]
    scale = max(line.written, sum(row.best_estimate for row in rows) / _YEARS_OF_PREMIUM)
    prices = dict.fromkeys((row.currency for row in rows), 1.0)
    fund, strengthened, size, before = 0.0, 0.0, 1.0, 0.0
    persistency = min(ratio(book.renewals(line, 2), book.renewals(line, 1), 1.0), 1.0)
    usual, sales = line.written - book.renewals(line, 1) / (1 + line.growth), list[float]()
    usual = max(usual, _LEAST_SALES * scale)
    reported = sum(row.best_estimate for row, portfolio in known if portfolio is None)
    for year, (plan, finance) in enumerate(zip(budget.terms[line.name], budget.finance, strict=True), 1):
        flows, weighted = np.zeros((2, len(_FLOWS)))
        for row, portfolio in known:
            if portfolio:
                during, early = portfolio.during(year)
                price = prices[row.currency] * (1 + finance.inflation * (row.currency == "UDI")) ** 0.5
                flows, weighted = flows + price * during, weighted + price * early
        for currency in prices:
            prices[currency] *= shocks.exchange(currency, year) * (
                1 + finance.inflation * (currency == "UDI")
            )
        renewals, risk_claims, savings, admin, acquisition, recovered, ceded = flows
        new = max(plan.written_premium * shocks.premium(year, line.name) - renewals, 0.0)
        new_claims, new_admin = new * plan.loss_ratio, new * plan.admin_ratio
        left = new - new_claims - new_admin - new * plan.acquisition_ratio
        rate = float(book.curves.spot("MXN", 1.0)) + shocks.so_far("rates", year - 1)
        fund = (fund + reported * (year == 1)) * (1 + rate)
        sold, before = max(new - persistency * before, 0.0), new
        fund += (left - sold * plan.new_business_margin) * (1 + rate / 2)
        strengthened += share * size * book.cost(shocks, year, line.name)

        worse = shocks.factor("claims", year, line.name) - 1
        # What the plan spends on the policies in force, beyond what their reserve provides for.
        overhead = max(plan.admin_expenses + plan.admin_ratio * renewals - admin, 0.0)
        overhead += (admin + new_admin + overhead) * (shocks.factor("expenses", year, line.name) - 1)
        sudden = worse * (risk_claims - recovered + new_claims) + overhead + plan.excess_of_loss_cost
        cash, invested = (float((_SIGNS[1] - _SIGNS[0]) @ one) for one in (flows, weighted))

        level = max(line.written - renewals, 0.0)
        replaced, beyond = min(ratio(new, level), 1.0), ratio(max(new - level, 0.0), scale)
        sales.append(ratio(sold, usual))
        reserves = []
        for row, portfolio in known:
            held = fund + strengthened if row is main else 0.0
            if portfolio:
                shift, own = shocks.so_far("rates", year), held / prices[row.currency]
                valued = _valued(row, portfolio, year, shift, NewBusiness(replaced, beyond, sales), own, book)
                reserves.append(scaled(valued, prices[row.currency]))
            else:
                grown = scaled(row, 1 + beyond - (1 - replaced) * ratio(level, scale))
                reserves.append(
                    changed(grown, best_estimate=held, ceded=row.ceded, recoverable=row.recoverable)
                )
        size = ratio(sum(row.deviation for row in reserves), sum(row.deviation for row in rows), 1.0)
        others = [scaled(row, size) for row in line.reserves if row.reserve != "life"]
        yield LineYear(
            written=renewals + new,
            earned=renewals + new,
            ceded_premium=ceded + plan.excess_of_loss_cost,
            claims=(risk_claims + new_claims) * (1 + worse) + savings,
            expenses=admin + acquisition + new_admin + new * plan.acquisition_ratio + overhead,
            cash=cash + left - sudden,
            invested=invested + (left - sudden) / 2,
            reserves=reserves + others,
            size=size,
            retained_written=renewals + new - ceded,
        )


def _valued(
    row: Reserve,
    portfolio: Portfolio,
    year: int,
    shift: float,
    new: NewBusiness,
    held: float,
    book: LifeBook,
) -> Reserve:
    """`held` is the new business's reserve. What the flows do not explain of today's, such as its floors, follows
    the risk."""
    risk, (size, exposed) = portfolio.risk[year:], portfolio.sizes(year, new)
    left = float(risk[:1].sum())
    unexplained = np.array([row.best_estimate, row.ceded]) - portfolio.after(0, 0.0)
    # With its new business, the book's flows lie between those that are left and today's, and move with rates so.
    old, today = 1 - new.replaced, new.replaced + new.beyond
    moved = [portfolio.after(when, shift) - portfolio.after(when, 0.0) for when in (year, 0)]
    gross, ceded = portfolio.after(year, 0.0) + unexplained * size + old * moved[0] + today * moved[1]
    flows = None if row.flows is None else old * np.pad(row.flows, (0, year))[year:] + today * row.flows
    discount = book.curves.discount(row.currency, np.arange(len(portfolio.risk) + 1))
    remaining = ratio(run_off_duration(risk, discount), run_off_duration(portfolio.risk, discount))
    return changed(
        row,
        best_estimate=gross + held,
        ceded=ceded,
        recoverable=ceded * (ratio(row.recoverable, row.ceded, 1.0) if ceded > 0 else 1.0),
        deviation=row.deviation * size,
        duration=row.duration * ratio(remaining + size - left, size),
        pandemic=ratio(exposed, size),
        flows=flows,
    )


def life_share(line: Line, lines: Sequence[Line]) -> float:
    def risk(one: Line) -> float:
        return sum(row.deviation for row in one.reserves if row.reserve == "life")

    return ratio(risk(line), sum(map(risk, lines)), 1 / len(lines))
