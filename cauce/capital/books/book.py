"""One company's lines, premiums, reinsurance, reserves and holdings, as figures."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import BUFFERS, NO_LINE, lacking
from cauce.capital.books.context import Context
from cauce.capital.books.premiums import Flows, added_up
from cauce.capital.funds import holdings_of
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import INCURRED_CLAIMS, PML, RETAINED_PREMIUM, WRITTEN_PREMIUM
from cauce.catalog.items.regimes import AMOUNT_AT_RISK
from cauce.catalog.lines import KNOWN_LINES, LIFE_LINES, lineage, within
from cauce.catalog.tables import Table
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, maximum, minimum, total
from cauce.core.findings import Phrase, warning
from cauce.core.gaps import Gap
from cauce.core.months import last_closed_year
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of, unreported

CLAIM_RESERVES = ("sonr", "known_claims")
_LEAST_LISTED = 0.9

FLOORED = warning(
    "regime_negative_amount",
    "Under {regime}, these amounts of {company} are negative and count as 0: {names}. Check their sign.",
    "Bajo {regime}, estos montos de {company} son negativos y cuentan como 0: {names}. Revise su signo.",
)
UNLISTED = warning(
    "regime_cessions_unlisted",
    "{company} cedes {ceded:,.0f} of premium, and `reinsurance` lists only {listed:,.0f}. Under {regime} the "
    "rest bears no charge for the reinsurers' quality. List every reinsurer.",
    "{company} cede {ceded:,.0f} de prima y `reinsurance` solo registra {listed:,.0f}. Bajo {regime}, el "
    "resto no lleva cargo por la calidad de los reaseguradores. Registre a todos los reaseguradores.",
)


class Book(Company):
    """A company, by the lines on which the factor regimes charge. `life` stands for all its segments together."""

    def __init__(self, company: Company) -> None:
        super().__init__(company.valuation, company.name, company.shared)
        self.context, self.choices = self.once(Context), self.settings.regimes
        self.flows = Flows(self, self.context.lines_apart)
        self._floored: set[str] = set()

    def report_floored(self, regime: Phrase) -> None:
        """The negative amounts that `positive` took as 0."""
        if self._floored:
            self.report(FLOORED, regime=regime, names=", ".join(sorted(self._floored)))

    def report_unlisted(self, regime: Phrase) -> None:
        """For a regime that weighs each cession by its reinsurer."""
        ceded, listed = self.cessions()
        if 0 < listed < _LEAST_LISTED * ceded:
            self.report(UNLISTED, ceded=ceded, listed=listed, regime=regime)

    @cached_property
    def lines(self) -> list[str]:
        """Every line that any input shows it to have."""
        items = (WRITTEN_PREMIUM, RETAINED_PREMIUM, INCURRED_CLAIMS, AMOUNT_AT_RISK, PML)
        tables = (BEST_ESTIMATES, PREMIUM_VOLUMES, LIFE_VOLUMES)
        lines = {line for item in items for line in self.by_line(item)}
        lines |= {line for table in tables for line in self.rows(table)["line"].dropna()}
        past = self.rows(YEARBOOKS)
        past = past[(past["year"] == last_closed_year(self.month)) & (past["written_premium"] > 0)]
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
        return absent(lacks.PREMIUM_BY_LINE) if short else None

    def positive(self, figure: Figure) -> Figure:
        if figure.value < 0:
            self._floored.add(figure.name)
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
            en, es = (
                "{name} ({line}) between 0 and written_premium",
                "{name} ({line}) entre 0 y la prima emitida",
            )
            wanted = Gap("value", RETAINED_PREMIUM.name, line=line, en=en, es=es)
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
                en, es = "rating or low_quality of {who}", "`rating` o `low_quality` de {who}"
                unknown = absent(Gap("column", "rating", en=en, es=es, who=row.reinsurer))
                terms.append((amount if share == 1 else amount * share) if chosen else unknown)
        if not cessions and self.retention(line).value != 1 and self.premium(line).value != 0:
            return absent(Gap("dataset", REINSURANCE.name, line=line))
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
            return absent(lacks.reserves(line))
        amount = given(name, pd.Series([getattr(row, column) for row in own]).sum(), "reserves")
        # A line that writes premium has unexpired risk too.
        only_claims = not only and all(row.reserve in CLAIM_RESERVES for row in own)
        whole = all(row.status == "complete" for row in own) and not (
            only_claims and self.premium(line).value > 0
        )
        whole = whole and not any(
            self.flows.within(row.line, line) for row in self._provisions[UNVALUED_RESERVES]
        )
        return amount if whole else lacking(amount, lacks.complete(lacks.reserves(line)))

    def life_volume(self, column: str, line: str = "life", **where: str) -> Figure:
        """A column of `life_volumes`, over the rows of a segment and with the values in `where`."""
        rows = self.rows(LIFE_VOLUMES)
        rows = rows if line == "life" else rows[rows["line"] == line]
        if rows.empty:
            return absent(Gap("dataset", "life_policies", line=line))
        chosen = rows.loc[(rows[list(where)] == pd.Series(where, dtype=str)).all(axis=1), column]
        name = f"{column} ({', '.join([line, *where.values()])})"
        wanted = Gap("result", LIFE_VOLUMES.name, line=line, en="{which}", which=name)
        if len(chosen) and chosen.isna().all():
            return absent(wanted)
        amount = given(name, chosen.sum(), "life_volumes")
        return amount if (rows["status"] == "complete").all() else lacking(amount, lacks.complete(wanted))

    def amount_at_risk(self, line: str) -> Figure:
        """Before reinsurance: the reported mean of twelve months, else the month-end figure."""
        name = f"amount_at_risk ({line})"
        if reported := added_up(self.by_line(AMOUNT_AT_RISK), line, name):
            return self.positive(reported)
        now = self._at_risk_now(line)
        return (
            now.named(name, note="at the month's end")
            if now.assessed
            else absent(unreported(AMOUNT_AT_RISK.name, line))
        )

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """With `pesos`, which is NaN where the currency has no exchange rate."""
        return holdings_of(self)

    def holdings_lack(self) -> list[Gap]:
        if self.holdings.empty:
            return [lacks.HOLDINGS]
        return [
            Gap("series", code.lower(), en="series {name}", es="la serie {name}")
            for code in sorted(set(self.holdings["written_in"]))
            if self.valuation.series.exchange_rate(code).missing
        ]

    @cached_property
    def _provisions(self) -> dict[Table, list[Any]]:
        """The reserves that are not buffers: those valued, and those that could not be."""
        return {
            table: [row for row in self.records(table) if row.reserve not in BUFFERS]
            for table in (BEST_ESTIMATES, UNVALUED_RESERVES)
        }

    def _at_risk_now(self, line: str) -> Figure:
        assured, gross = self.life_volume("sum_assured", line), self.life_volume("gross_at_risk", line)
        if gross.assessed:  # policy by policy, so that an annuity's reserve comes off nobody's sum assured
            return minimum(gross, assured)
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
        for row in self.records(REINSURANCE):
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
