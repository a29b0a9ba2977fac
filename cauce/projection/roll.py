"""One company, rolled forward year by year under one plan and one set of shocks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cauce.catalog.lines import nearest
from cauce.projection.general import project_general
from cauce.projection.life import life_share, project_life
from cauce.projection.lines import Line, LineYear, Reserve, ratio
from cauce.projection.opening import Opening
from cauce.projection.pensions import project_pensions
from cauce.projection.plan import Budget, Finance
from cauce.projection.position import Position
from cauce.projection.requirement import Requirement
from cauce.projection.shocks import EVERY_REINSURER, Shocks
from cauce.projection.solvency import Solvency

Figures = dict[str, float]
ACCOUNT = ("written_premium", "earned_premium", "ceded_premium", "claims", "expenses", "technical_result")


@dataclass(frozen=True)
class Year:
    """`figures` are the columns of `projections`, and `lines` those of `projected_lines`."""

    figures: Figures
    lines: dict[str, Figures] = field(default_factory=dict)

    @property
    def surplus(self) -> float:
        return self.figures["own_funds"] - self.figures["rcs"]


class Model:
    """`lines` are the opening's, and any that only the plan has."""

    def __init__(self, opening: Opening, lines: Sequence[Line]) -> None:
        self.opening, self.lines = opening, lines
        earned = {line.name: line.earned for line in lines}
        held = opening.investments, opening.holdings.pesos
        self._start = Position(opening.reserves, *held, opening.buffers.opening(), {}, (earned, earned))
        self.requirement, self._solvency = Requirement(opening, self._start), Solvency(opening, self._start)
        self._homes = {(row.line, row.reserve): line.name for line in lines for row in line.reserves}

    def project(
        self, budget: Budget, shocks: Shocks, *, capital: float = 0.0, whole: bool = True
    ) -> list[Year]:
        """From year 0. `capital` is paid in at once, beyond the plan's. Only the `whole` has the investment base
        and the minimum capital."""
        opening, solvency, position = self.opening, self._solvency, self._start
        figures = self._sheet(position) | {"own_funds": opening.own_funds, "rcs": opening.rcs}
        years = [Year(figures | solvency.parameters(position, opening.net_assets, 1.0))]
        business = [
            dict(zip((one.name for one in self.lines), each, strict=True))
            for each in self._lines(budget, shocks)
        ]
        business = business or [{} for _ in budget.finance]
        mix, losses, udi = opening.holdings.mix, 0.0, solvency.udi_growth(budget.finance[0].inflation)
        paths = zip(budget.finance, business, opening.buffers.project(business, shocks), strict=True)
        for year, (finance, lines, buffers) in enumerate(paths, 1):
            last, before = years[-1].figures, position
            finance = finance._replace(new_capital=finance.new_capital + capital * (year == 1))
            reserves = [row for line in lines.values() for row in line.reserves] + buffers.reserves
            accounts = self._accounts(lines, buffers.losses)
            self._default(accounts, reserves, buffers.recovered, shocks, year)
            cash = sum(account["cash"] for account in accounts.values())

            opened = before.investments + finance.new_capital
            invested = opened + sum(line.invested for line in lines.values())
            rate = finance.investment_return + opening.holdings.extra_return(mix, shocks, year)
            income = finance.investment_income + rate * invested
            mix, gain = opening.holdings.shocked(mix, shocks, year)
            income += gain * max(opened + cash + income, 0.0)

            # The margin rests on the RCS, which rests on what tax and dividends leave: they are first estimated.
            rcs = last["rcs"] * ratio(
                solvency.deviations(reserves), solvency.deviations(before.reserves), 1.0
            )
            earned = {name: line.earned for name, line in lines.items()}, before.earned[0]
            for settled in (False, True):
                reserves = solvency.with_margins(reserves, rcs)
                technical = cash - _net(reserves) + _net(before.reserves)
                tax, dividends = _paid_out(technical + income, losses, finance)
                investments = opened + cash + income - tax - dividends
                position = Position(
                    reserves, investments, mix * max(investments, 0.0), buffers, lines, earned
                )
                rcs = rcs if settled else self.requirement.at(position)
            losses, result = max(losses - technical - income, 0.0), technical + income - tax

            figures = self._sheet(position) | {"investment_result": income, "tax": tax, "result": result}
            figures |= {"dividends": dividends, "new_capital": finance.new_capital, "rcs": rcs}
            figures["own_funds"] = solvency.own_funds(position, figures["net_assets"], rcs)
            kept = result - dividends + finance.new_capital
            figures["admission_change"] = round(figures["own_funds"] - last["own_funds"] - kept, 4) + 0.0
            by_line = self._by_line(accounts, reserves, before.reserves) if whole else {}
            if whole:
                figures |= {name: sum(line[name] for line in by_line.values()) for name in ACCOUNT}
                figures |= solvency.parameters(position, figures["net_assets"], udi)
            udi *= 1 + finance.inflation
            years.append(Year(figures, by_line))
        return years

    def _lines(self, budget: Budget, shocks: Shocks) -> Iterator[tuple[LineYear, ...]]:
        opening = self.opening

        def project(line: Line) -> Iterator[LineYear]:
            if line.kind == "pensions":
                return project_pensions(line, budget, shocks, opening.company)
            if line.kind == "life":
                return project_life(line, budget, shocks, opening.life, life_share(line, self.lines))
            return project_general(line, budget.terms[line.name], shocks, opening.company.valuation.curves)

        return zip(*map(project, self.lines), strict=True)

    def _sheet(self, position: Position) -> Figures:
        opening, investments = self.opening, position.investments
        assets = {"investments": investments, "recoverables": position.total("recoverable")}
        assets["other_assets"] = opening.other_assets
        owed = {"reserves": position.total("total"), "other_liabilities": opening.other_liabilities}
        return assets | owed | {"net_assets": sum(assets.values()) - sum(owed.values())}

    def _home(self, line: str, reserve: str = "") -> str:
        return self._homes.get((line, reserve)) or nearest(line, {one.name for one in self.lines}) or line

    def _accounts(self, lines: dict[str, LineYear], catastrophes: dict[str, float]) -> dict[str, Figures]:
        accounts: dict[str, Figures] = defaultdict(lambda: defaultdict(float))
        for name, year in lines.items():
            amounts = (year.written, year.earned, year.ceded_premium, year.claims, year.expenses)
            accounts[name].update(zip(ACCOUNT, amounts, strict=False), cash=year.cash)
        for line, loss in catastrophes.items():
            accounts[self._home(line)]["claims"] += loss
            accounts[self._home(line)]["cash"] -= loss
        return accounts

    def _default(
        self,
        accounts: dict[str, Figures],
        reserves: list[Reserve],
        recovered: dict[str, float],
        shocks: Shocks,
        year: int,
    ) -> None:
        """What the reinsurer owes, the year's catastrophe included, is lost, and its place is bought again."""
        panel = self.opening.reinsurers
        shares: dict[str | None, float] = {None: max(panel.values(), default=0.0), EVERY_REINSURER: 1.0}
        shares.update(panel.items())
        lost = min(
            sum(s.size * shares[s.reinsurer] for s in shocks.of("reinsurer") if s.first_year == year), 1.0
        )
        for row in (row for row in reserves if lost and row.recoverable > 0):
            accounts[self._home(row.line, row.reserve)]["cash"] -= lost * row.recoverable
        for line, amount in recovered.items():
            accounts[self._home(line)]["cash"] -= lost * amount

    def _by_line(
        self, accounts: dict[str, Figures], reserves: list[Reserve], before: list[Reserve]
    ) -> dict[str, Figures]:
        for rows, sign in ((reserves, -1), (before, 1)):
            for row in rows:
                account = accounts[self._home(row.line, row.reserve)]
                account["technical_result"] += sign * (row.total - row.recoverable)
                account["reserves"] += row.total * (rows is reserves)
        for account in accounts.values():
            account["technical_result"] += account["cash"]
        return {
            line: {name: account[name] for name in (*ACCOUNT, "reserves")}
            for line, account in accounts.items()
        }


def _net(reserves: Sequence[Reserve]) -> float:
    return float(sum(row.total - row.recoverable for row in reserves))


def _paid_out(profit: float, losses: float, finance: Finance) -> tuple[float, float]:
    """Tax, after the `losses` brought forward, and dividends. A loss earns no deferred tax, which would not count."""
    tax = finance.tax_rate * max(profit - losses, 0.0)
    return tax, finance.dividends + finance.payout_ratio * max(profit - tax, 0.0)
