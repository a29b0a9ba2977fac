"""Each origin year's earned premium and retention, from the best source that a company gives."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

import pandas as pd

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import EARNED_PREMIUM, RETAINED_PREMIUM, WRITTEN_PREMIUM
from cauce.catalog.items.reserves import EARNED_TO_DATE
from cauce.catalog.lines import lineage, nearest, statistical_line, within
from cauce.catalog.tables.market import MATRICES, POOL_MEMBERS
from cauce.core.figures import Figure, absent, given, maximum, minimum, total
from cauce.core.gaps import Gap
from cauce.reserves import rules
from cauce.reserves.estimate import in_pesos
from cauce.reserves.estimates import Estimates
from cauce.reserves.levels import share_of_whole
from cauce.reserves.unreported import Origin
from cauce.valuation import Valuation
from cauce.valuation.financials import Financials, source_of

Business = tuple[str, str]
Earnings = Callable[[int], pd.DataFrame]
"""What the listed policies earned and retained in a year, by company, line and currency."""


def kept_share(retained: Figure, written: Figure) -> Figure | None:
    return maximum(minimum(retained / written, 1), 0) if written.value > 0 and retained.assessed else None


def reported_retention(financials: Financials, company: str, line: str, months_ago: int = 0) -> Figure | None:
    return kept_share(
        *(financials.get(company, i, line, months_ago) for i in (RETAINED_PREMIUM, WRITTEN_PREMIUM))
    )


class EarnedPremium:
    """In order: December's financials, the yearbook, the triangle's exposure, and last the policies."""

    def __init__(
        self, valuation: Valuation, estimates: Estimates, with_policies: set[Business], earnings: Earnings
    ) -> None:
        self._valuation, self._estimates, self._with_policies = valuation, estimates, with_policies
        year = valuation.month.year
        self._years = range(year - int(valuation.parameters["sonr.origin_years"]) + 1, year + 1)
        self._earnings = cache(lambda year: dict(iter(earnings(year).groupby(["company", "line"]))))
        self.rest_on_policies: set[Business] = set()
        self.exposures = _exposures(valuation)
        rows: Any = valuation.read(YEARBOOKS).dropna(subset="company").itertuples()
        self._yearbook = {(row.company, row.line, row.year): row for row in rows}

    def origins(self, company: str, line: str) -> dict[str, list[Origin]]:
        """By currency, which the triangles' exposures tell; pesos where there are none."""
        month, exposures = self._valuation.month, self.exposures.get((company, line), {})
        known = {year: self._given(company, line, year) for year in self._years}
        dated = [year for year, earned in known.items() if earned.assessed] + list(exposures)
        from_policies, origins = [], defaultdict(list)
        for year, earned in known.items():
            retention = self._retention(company, line, year)
            if not earned.assessed and year == month.year and month.month < 12:
                earned = self._prorated(company, line)
            if not earned.assessed:
                if dated and year < max(dated) and (exposures or (company, line) not in self._with_policies):
                    continue  # The history covers that year, and shows no business in it.
                if listed := self._from_policies(company, line, year):
                    earned, retention = listed[0], retention or listed[1]
                    from_policies += [str(year)] * bool(earned.value)
            for whole in lineage(line)[1 : lineage(line).index(statistical_line(line)) + 1]:
                retention = retention or self._retention(company, whole, year)
            earned = earned.named(f"earned ({year})")
            kept = (retention or given("retention", 1, note="none is reported")).named(f"retention ({year})")
            age = month.year - year - 1 + month.month / 12
            for currency, share in _currency_shares(exposures, year).items():
                by_exposure = given(f"share in {currency}", share, note="by exposure")
                origins[currency].append(
                    Origin(year, age, earned if share == 1 else earned * by_exposure, kept)
                )
        if from_policies:
            self.rest_on_policies.add((company, line))
            years = ", ".join(from_policies)
            self._estimates.report(rules.PREMIUM_FROM_POLICIES.found(company=company, line=line, years=years))
        return dict(origins)

    def _given(self, company: str, line: str, year: int) -> Figure:
        financials, ago = self._valuation.financials, self._months_since(year)
        if ago < 0:
            own = financials.get(company, EARNED_TO_DATE, line)
            share = (
                None
                if own.assessed
                else self._share(company, line, financials.by_line(company, EARNED_TO_DATE))
            )
            return share or own
        for item in (EARNED_PREMIUM, EARNED_TO_DATE):
            if (reported := financials.get(company, item, line, ago)).assessed:
                return reported
        row = self._yearbook.get((company, line, year))
        if row and pd.notna(row.earned_premium):
            return given("earned_premium", row.earned_premium, source_of(row))
        if cells := self.exposures.get((company, line), {}).get(year):
            note = "no earned premium is given, so the triangle's exposure serves"
            return total(given("exposure", cell.exposure, source_of(cell), note) for cell in cells)
        wholes = [financials.by_line(company, item, ago) for item in (EARNED_PREMIUM, EARNED_TO_DATE)]
        if (row := self._yearbook.get((company, statistical_line(line), year))) and pd.notna(
            row.earned_premium
        ):
            wholes.append({row.line: given("earned_premium", row.earned_premium, source_of(row))})
        shares = (self._share(company, line, premiums) for premiums in wholes)
        words: Any = {"en": "{name} ({line}) of {year}", "es": "{name} ({line}) de {year}", "year": year}
        return next(filter(None, shares), absent(Gap("item", EARNED_PREMIUM.name, line=line, **words)))

    def _share(self, company: str, line: str, premiums: dict[str, Figure]) -> Figure | None:
        if line == statistical_line(line) or nearest(line, premiums) is None:
            return None
        listed = {
            part: sum(
                one[0].value for year in self._years if (one := self._from_policies(company, part, year))
            )
            for whose, part in self._with_policies
            if whose == company and within(part, statistical_line(line))
        }
        return share_of_whole(line, premiums, dict(sorted(listed.items())))

    def _prorated(self, company: str, line: str) -> Figure:
        month = self._valuation.month
        last = self._given(company, line, month.year - 1)
        if last.assessed:
            self._estimates.report(
                rules.PRORATED_PREMIUM.found(company=company, line=line, months=month.month)
            )
        return last.named("last_year") * month.month / 12

    def _retention(self, company: str, line: str, year: int) -> Figure | None:
        ago = self._months_since(year)
        if reported := reported_retention(self._valuation.financials, company, line, max(ago, 0)):
            return reported
        if ago < 0:
            return self._retention(company, line, year - 1)
        if row := self._yearbook.get((company, line, year)):
            names = ("retained_premium", "written_premium")
            if share := kept_share(*(given(name, getattr(row, name), source_of(row)) for name in names)):
                return share
        if cells := self.exposures.get((company, line), {}).get(year):
            kept = sum(cell.exposure * cell.retention for cell in cells) / sum(
                cell.exposure for cell in cells
            )
            return given("retention", kept, source_of(cells[0]))
        return None

    def _from_policies(self, company: str, line: str, year: int) -> tuple[Figure, Figure | None] | None:
        if (company, line) not in self._with_policies:
            return None
        found, rate = self._earnings(year).get((company, line)), self._valuation.series.exchange_rate
        rows: list[Any] = [] if found is None else list(found.itertuples())
        earned, retained = (
            total(in_pesos(name, getattr(r, name), r.currency, rate(r.currency), "policies") for r in rows)
            for name in ("earned", "retained")
        )
        return earned, kept_share(retained, earned)

    def _months_since(self, year: int) -> int:
        """Since that year's December; negative while the year runs."""
        return (self._valuation.month.year - year - 1) * 12 + self._valuation.month.month


def _exposures(valuation: Valuation) -> dict[Business, dict[int, list[Any]]]:
    """A cell for each origin and currency, from the matrices that were not set aside."""
    cells, members = valuation.read(MATRICES), valuation.read(POOL_MEMBERS)
    cells = cells[(cells["basis"] == "premium") & (cells["measure"] != "count") & (cells["exposure"] > 0)]
    key = ["company", "line", "basis"]
    cells = cells.merge(members.loc[members["valued"], key], on=key)
    cells = cells.sort_values("kind", ascending=False, kind="stable")
    exposures: dict[Business, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    rows: Any = cells.drop_duplicates(["company", "line", "currency", "origin"]).itertuples()
    for row in rows:
        exposures[row.company, row.line][row.origin].append(row)
    return exposures


def _currency_shares(exposures: dict[int, list[Any]], year: int) -> dict[str, float]:
    if not exposures:
        return {"MXN": 1.0}
    cells = exposures[min(exposures, key=lambda origin: (abs(origin - year), origin))]
    return {cell.currency: cell.exposure / sum(other.exposure for other in cells) for cell in cells}
