"""One company's lines, premiums, reinsurance, reserves and holdings, as figures."""

import math
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import pandas as pd

from cauce.capital.assessment import lacking
from cauce.capital.books.context import Context
from cauce.capital.books.premiums import Flows, added_up
from cauce.capital.portfolio import priced
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items.general import INCURRED_CLAIMS, PML, RETAINED_PREMIUM, WRITTEN_PREMIUM
from cauce.catalog.items.regimes import AMOUNT_AT_RISK
from cauce.catalog.lines import KNOWN_LINES, LIFE_LINES, lineage, within
from cauce.catalog.tables import Table
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, maximum, minimum, total
from cauce.core.months import last_closed_year
from cauce.valuation.financials import source_of

# These build up against bad years; they are not estimates of an obligation.
_BUFFERS = "catastrophe|contingency|fluctuation|special"
CLAIM_RESERVES = ("sonr", "known_claims")
NO_LINE = "unallocated"
"""Where known claims are booked when they are reported without a line."""


class Book:
    """`rows` gives the company's rows of a table. `life` as a line stands for all its segments together."""

    def __init__(self, company: str, context: Context, rows: Callable[[Table], pd.DataFrame]) -> None:
        self.company, self.context, self.rows = company, context, rows
        self.settings, self.parameters = context.settings, context.parameters
        self.flows = Flows(company, context, rows(YEARBOOKS), rows(PREMIUM_VOLUMES))
        self.floored: set[str] = set()
        """The negative amounts that were taken as 0."""

    def item(self, item: Item, line: str | None = None) -> Figure:
        return self.context.financials.get(self.company, item, line)

    def item_or(self, item: Item, otherwise: float) -> Figure:
        return self.context.financials.get_or(self.company, item, otherwise)

    def by_line(self, item: Item) -> dict[str, Figure]:
        return self.context.financials.by_line(self.company, item)

    @cached_property
    def lines(self) -> list[str]:
        """Every line that any input shows it to have."""
        items = (WRITTEN_PREMIUM, RETAINED_PREMIUM, INCURRED_CLAIMS, AMOUNT_AT_RISK, PML)
        tables = (BEST_ESTIMATES, PREMIUM_VOLUMES, LIFE_VOLUMES)
        lines = {line for item in items for line in self.by_line(item)}
        lines |= {line for table in tables for line in self.rows(table)["line"].dropna()}
        past = self.rows(YEARBOOKS)
        past = past[(past["year"] == last_closed_year(self.context.month)) & (past["written_premium"] > 0)]
        lines = (lines | {*past["line"]} & {*KNOWN_LINES}) - {NO_LINE}
        # A treaty for a whole is no business beside that of its parts.
        lines |= {
            one for one in self.rows(REINSURANCE)["line"].dropna() if not any(within(n, one) for n in lines)
        }
        return sorted(
            {*map(self.flows.family, lines), *(["pensions"] if len(self.rows(PENSION_CAPITAL)) else [])}
        )

    @property
    def non_life_lines(self) -> list[str]:
        return [line for line in self.lines if line not in (*LIFE_LINES, "pensions")]

    @property
    def life_lines(self) -> list[str]:
        """Its life segments; `life` alone when nothing tells them apart."""
        lines = [line for line in self.lines if line in LIFE_LINES]
        return [line for line in lines if line != "life"] or lines

    def unallocated(self) -> Figure | None:
        """What stands for written premium that was reported in all, beyond that of its lines."""
        by_line = sum(figure.value for figure in self.by_line(WRITTEN_PREMIUM).values())
        whole = self.item(WRITTEN_PREMIUM).value
        short = whole > by_line and not math.isclose(whole, by_line, rel_tol=1e-4)
        return absent("written_premium by line") if short else None

    def positive(self, figure: Figure) -> Figure:
        if figure.value < 0:
            self.floored.add(figure.name)
            return maximum(figure, 0).named(f"{figure.name}, floored")
        return figure

    def premium(self, line: str) -> Figure:
        return self.positive(self.flows.get(WRITTEN_PREMIUM, line))

    def claims(self, line: str, months_ago: int = 0) -> Figure:
        return self.flows.get(INCURRED_CLAIMS, line, months_ago)

    def retained(self, line: str) -> Figure:
        """Retained premium: as reported, else written less what `reinsurance` cedes of that line."""
        reported, rows = self.flows.get(RETAINED_PREMIUM, line), self.rows(REINSURANCE)
        shared = rows["line"].isna() | rows["line"].isin({*lineage(line)[1:]} - {"life"})
        if not reported.missing or shared.any():
            return reported
        own = rows[[self.flows.within(one, line) for one in rows["line"]]] if len(rows) else rows
        if own.empty:
            return reported
        ceded = given(f"ceded_premium ({line})", own["ceded_premium"].sum(), "reinsurance")
        return (self.premium(line) - ceded).named(f"retained_premium ({line})")

    def retention(self, line: str) -> Figure:
        """Retained over written premium; for life and pensions without them, that of what is insured."""
        name, written, retained = f"retention ({line})", self.premium(line), self.retained(line)
        if written.value == 0:
            return given(name, 0.0, note="no premium, so the market's retention counts")
        kept = retained / written
        if kept.assessed:
            valid = 0 <= kept.value <= 1 + 1e-9
            wanted = f"retained_premium ({line}) between 0 and written_premium"
            return (minimum(kept, 1) if valid else absent(wanted)).named(name)
        if line in LIFE_LINES:
            whole = self.retention("life") if line != "life" else absent(name)
            if whole.assessed:
                return whole
            gross = self._at_risk_now(line)
            if gross.value > 0:
                return minimum(self.life_volume("capital_at_risk", line) / gross, 1).named(name)
        if line == "pensions" and (gross := self.reserve(line)).value > 0:
            return (1 - self.reserve(line, "recoverable") / gross).named(name)
        return kept.named(name)

    def ceded(self, line: str, name: str, counts: Callable[[Any], bool | None], xl: bool = False) -> Figure:
        """The line's premium ceded to the reinsurers that `counts` picks; None there means it is unknown."""
        terms = []
        for row, share in (cessions := self._cessions.get(line, [])):
            amount = given(row.reinsurer, row.ceded_premium + xl * row.xl_cost, source_of(row))
            if amount.value and (chosen := counts(row)) is not False:
                unknown = absent(f"rating or low_quality of {row.reinsurer}")
                terms.append((amount if share == 1 else amount * share) if chosen else unknown)
        if not cessions and self.retention(line).value != 1 and self.premium(line).value != 0:
            return absent(f"reinsurance ({line})")
        return total(terms).named(f"{name} ({line})")

    def cessions(self) -> tuple[float, float]:
        """The premium ceded in all: written less retained, and as `reinsurance` lists it."""
        gaps = [(self.premium(line) - self.retained(line)).value for line in self._units]
        return sum(gap for gap in gaps if gap > 0), float(self.rows(REINSURANCE)["ceded_premium"].sum())

    def reserve(self, line: str, column: str = "best_estimate", only: tuple[str, ...] = ()) -> Figure:
        """The line's provisions before the risk margin, or their `recoverable`; `only` picks reserves."""
        records, name = self._provisions[BEST_ESTIMATES], f"{column} ({line})"
        own = [
            row for row in records if self.flows.within(row.line, line) and (not only or row.reserve in only)
        ]
        if not own or all(pd.isna(row.best_estimate) for row in own):
            return absent(f"reserves ({line})")
        amount = given(name, pd.Series([getattr(row, column) for row in own]).sum(), "reserves")
        # A line that writes premium has unexpired risk too.
        only_claims = not only and all(row.reserve in CLAIM_RESERVES for row in own)
        whole = all(row.status == "complete" for row in own) and not (
            only_claims and self.premium(line).value > 0
        )
        whole = whole and not any(
            self.flows.within(row.line, line) for row in self._provisions[UNVALUED_RESERVES]
        )
        return amount if whole else lacking(amount, f"complete reserves ({line})")

    def life_volume(self, column: str, line: str = "life", **where: str) -> Figure:
        """A column of `life_volumes`, over the rows of a segment and with the values in `where`."""
        rows = self.rows(LIFE_VOLUMES)
        rows = rows if line == "life" else rows[rows["line"] == line]
        if rows.empty:
            return absent(f"life_policies ({line})")
        chosen = rows.loc[(rows[list(where)] == pd.Series(where, dtype=str)).all(axis=1), column]
        name = f"{column} ({', '.join([line, *where.values()])})"
        if len(chosen) and chosen.isna().all():
            return absent(name)
        amount = given(name, chosen.sum(), "life_volumes")
        return amount if (rows["status"] == "complete").all() else lacking(amount, f"complete {name}")

    def amount_at_risk(self, line: str) -> Figure:
        """Before reinsurance: the reported mean of twelve months, else the month-end figure."""
        name = f"amount_at_risk ({line})"
        if reported := added_up(self.by_line(AMOUNT_AT_RISK), line, name):
            return self.positive(reported)
        now = self._at_risk_now(line)
        return now.named(name, note="at the month's end") if now.assessed else absent(name)

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """With `pesos`, which is NaN where the currency has no exchange rate."""
        return priced(self.rows(HOLDINGS), self.context.series.exchange_rate)

    def holdings_lack(self) -> list[str]:
        if self.holdings.empty:
            return ["holdings"]
        rates = {
            code: self.context.series.exchange_rate(code) for code in sorted(set(self.holdings["written_in"]))
        }
        return [f"series {code.lower()}" for code, rate in rates.items() if rate.missing]

    @cached_property
    def _provisions(self) -> dict[Table, list[Any]]:
        """The reserves that are not buffers: those valued, and those that could not be."""
        return {
            table: [row for row in self.rows(table).itertuples() if not re.search(_BUFFERS, str(row.reserve))]
            for table in (BEST_ESTIMATES, UNVALUED_RESERVES)
        }

    def _at_risk_now(self, line: str) -> Figure:
        assured = self.life_volume("sum_assured", line)
        reserve = self.life_volume("best_estimate", line) - self.life_volume("annuities_in_payment", line)
        # The reserve of savings policies can exceed their sums; the net figure is floored policy by policy.
        floor = minimum(self.life_volume("capital_at_risk", line), assured)
        return maximum(assured - maximum(reserve, 0), floor)

    @cached_property
    def _units(self) -> list[str]:
        return list(dict.fromkeys("life" if line in LIFE_LINES else line for line in self.lines))

    @cached_property
    def _cessions(self) -> dict[str, list[tuple[Any, float]]]:
        """Each line's rows of `reinsurance`. One without a line, or for several, is shared by what each line
        cedes, or else by what it writes."""
        written = pd.Series({line: self.premium(line).value for line in self._units}, dtype=float)
        ceded = written - pd.Series({line: self.retained(line).value for line in self._units}, dtype=float)
        weights = next((w[w > 0] for w in (ceded, written) if (w > 0).any()), written.fillna(0) + 1)
        cessions: dict[str, list[tuple[Any, float]]] = {}
        records: Any = self.rows(REINSURANCE).itertuples()
        for row in records:
            shares = (weights / weights.sum()).to_dict()
            if isinstance(row.line, str):
                unit = "life" if row.line in LIFE_LINES else self.flows.family(row.line)
                parts = weights[[within(str(line), unit) for line in weights.index]]
                shares = (
                    {unit: 1.0} if unit in self._units or parts.empty else (parts / parts.sum()).to_dict()
                )
            for line, share in shares.items():
                cessions.setdefault(str(line), []).append((row, share))
        return cessions
