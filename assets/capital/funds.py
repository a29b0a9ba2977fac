"""A company's own funds before any limit, which every regime starts from."""

from dataclasses import dataclass
from typing import Any

from cauce.capital.own_funds import eligible_funds
from cauce.capital.portfolio import out_of_scale, priced
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.items.general import OTHER_LIABILITIES, OWN_FUNDS, TIER_1, TIER_2, TIER_3
from cauce.catalog.items.own_funds import OTHER_ASSETS, TIER_1_RESTRICTED
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.reserves import BEST_ESTIMATES, RESERVES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import Finding
from cauce.engine.work import Work

FUNDS_READS = (FINANCIALS, HOLDINGS, SERIES, BEST_ESTIMATES, RESERVES, UNVALUED_RESERVES)


def scale_doubts(work: Work) -> list[Finding]:
    if work.is_empty(HOLDINGS):
        return []
    held = priced(work.read(HOLDINGS), work.series.exchange_rate)
    return list(out_of_scale(held, work.read(BEST_ESTIMATES), work.financials, work.parameters))


def scale_lacks(work: Work) -> dict[str | None, list[str]]:
    """By company, for every regime: the step `own_funds`, which reports these doubts, may run after it."""
    standing = (one for one in scale_doubts(work) if not any(w.covers(one) for w in work.settings.waivers))
    return {finding.company: ["holdings in scale with the reserves"] for finding in standing}


@dataclass(frozen=True)
class Funds:
    """`supplied` is the admissible amount that the company reported. Without a reported tier 1, `tier_1` is
    assets less liabilities and `lacks` names what makes that incomplete."""

    supplied: Figure
    tier_1: Figure
    tier_2: Figure
    tier_3: Figure
    restricted: Figure
    lacks: tuple[str, ...]

    def eligible(self, requirement: Figure, parameters: Parameters) -> Figure:
        return eligible_funds(self.tier_1, self.tier_2, self.tier_3, requirement, parameters, self.restricted)


class BalanceSheets:
    """For a step that reads `FUNDS_READS`."""

    def __init__(self, work: Work) -> None:
        self._work, self._gaps = work, work.gaps(HOLDINGS)
        self._out_of_scale = scale_lacks(work)
        rows = priced(work.read(HOLDINGS), work.series.exchange_rate)
        held: Any = rows.groupby(["company", "written_in"])["value"].sum()
        self._held: dict[str, list[tuple[str, float]]] = {}
        for (company, currency), value in held.items():
            self._held.setdefault(company, []).append((currency, value))
        self._reserves = dict(list(work.read(RESERVES).groupby("company")))
        self._unvalued = work.read(UNVALUED_RESERVES)

    def funds(self, company: str) -> Funds:
        reported = self._work.financials
        first, lacks = reported.get(company, TIER_1), tuple[str, ...]()
        if not first.assessed:
            first, lacks = self._net_assets(company)
        second, third, restricted = (
            so_far(_not_negative(reported.get_or(company, item, 0)))
            for item in (TIER_2, TIER_3, TIER_1_RESTRICTED)
        )
        lacks += (*second.missing, *third.missing, *restricted.missing)
        return Funds(reported.get(company, OWN_FUNDS), first, second, third, restricted, lacks)

    def _net_assets(self, company: str) -> tuple[Figure, tuple[str, ...]]:
        reported, rows = self._work.financials, self._reserves.get(company)
        if company not in self._held:
            return absent(OWN_FUNDS.name), (OWN_FUNDS.name,)
        holdings = total(
            given(f"holdings in {currency}", value, source="holdings")
            * self._work.series.exchange_rate(currency)
            for currency, value in self._held[company]
        ).named("holdings")
        lacks = ["holdings set aside"] if self._gaps.reach(company) else []
        lacks += self._out_of_scale.get(company, [])
        unvalued: Any = self._unvalued[self._unvalued["company"] == company].itertuples()
        lacks += [f"{row.reserve} of {row.line}" for row in unvalued]
        if rows is None:
            reserves, recoverables = absent("reserves"), given("recoverables", 0)
        else:
            records: Any = rows.dropna(subset="total").itertuples()
            reserves = total(
                given(f"{r.reserve} ({r.line}, {r.currency})", r.total, link=_subject(r)) for r in records
            ).named("reserves")
            recoverables = given("recoverables", rows["recoverable"].sum(), source="reserves")
            lacks += ["complete reserves"] if (rows["status"] != "complete").any() else []
        assets = holdings + recoverables + _not_negative(reported.get_or(company, OTHER_ASSETS, 0))
        net = assets - reserves - _not_negative(reported.get(company, OTHER_LIABILITIES))
        return net.named("tier_1", note="assets less liabilities"), (*net.missing, *lacks)


def _not_negative(figure: Figure) -> Figure:
    """A trial balance shows liabilities and capital as negative, and taken so they would add to own funds."""
    return absent(f"{figure.name} of 0 or more") if figure.value < 0 else figure


def _subject(row: Any) -> str:
    return f"reserves/{row.line}/{row.currency}/{row.reserve}"
