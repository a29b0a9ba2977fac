"""ASSAL's factors for every line of the yearbooks."""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assal.calibration import deviation_factors, life_deviation
from cauce.capital.assessment import lacking
from cauce.capital.books.context import Context
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import LIFE_LINES, nearest
from cauce.core.figures import Figure, absent, given
from cauce.core.findings import Finding, warning
from cauce.core.gaps import Gap
from cauce.valuation import Valuation

_ENOUGH = 20

YEARS_DROPPED = warning(
    "assal_years_dropped",
    "ASSAL's factors for {line} leave out {years}, whose premium or sum insured is not positive. Check those "
    "rows of the yearbooks.",
    "Los factores de ASSAL de {line} omiten {years}, cuya prima o suma asegurada no es positiva. Revise esos "
    "renglones de los anuarios.",
)
SHORT_SERIES = warning(
    "assal_short_series",
    "ASSAL's factors for {line} rest on {n} observations, so their percentile is just the worst one. Add "
    'years, or set method = "normal" or pool_companies under [regimes.assal].',
    "Los factores de ASSAL de {line} descansan en {n} observaciones, así que su percentil es solo la peor. "
    'Agregue años, o indique method = "normal" o `pool_companies` en [regimes.assal].',
)


@dataclass
class MarketFactors:
    """`rows` are those of `assal_factors`. `findings` and `causes` are kept by line, and matter only once a
    company writes it."""

    context: Context
    rows: dict[str, dict[str, Any]] = field(default_factory=dict)
    findings: dict[str, list[Finding]] = field(default_factory=lambda: defaultdict(list))
    causes: dict[str, Gap] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)

    def get(self, line: str, column: str) -> Figure:
        """A line's factor: its group's, else that of the line it borrows from, else the nearest whole's."""
        settings = self.context.settings
        groups = {member: name for name, members in settings.assal.groups.items() for member in members}
        lender = settings.lender(line)
        key = groups.get(nearest(line, groups) or nearest(lender, groups) or "", lender)
        key = nearest(key, self.rows) or key
        self.used.add(key)
        row = self.rows.get(key, {})
        if column not in row:
            en, es = "{name} ({line}) or {setting}", "{name} ({line}) o `{setting}`"
            either = Gap(
                "dataset", "yearbooks", line=key, en=en, es=es, setting=f"regimes.borrowed_factors.{line}"
            )
            return absent(self.causes.get(key, either))
        period = f"{row['first_year']} to {row['last_year']}, n = {row['n']}"
        factor = given(f"{column} ({key})", row[column], "assal_factors", period)
        whole = lacks.complete(Gap("dataset", "yearbooks", line=key))
        return lacking(factor, whole) if row["status"] == "incomplete" else factor


def calibrate(valuation: Valuation) -> MarketFactors:
    context, gaps = Context(valuation), valuation.gaps(YEARBOOKS)
    companies = valuation.read(YEARBOOKS).dropna(subset="company")
    factors, settings = MarketFactors(context), context.settings.assal
    confidence = context.parameters["assal.confidence"]
    for name, lines in ({line: (line,) for line in context.yearbook.lines} | settings.groups).items():
        life = name in LIFE_LINES
        seen = _observations(context, companies, lines, life)
        if dropped := ", ".join(map(str, sorted(set(seen.loc[seen["base"] <= 0, "year"])))):
            factors.findings[name].append(YEARS_DROPPED.found(dataset="yearbooks", line=name, years=dropped))
        seen = seen[seen["base"] > 0]
        ratios, share = seen["claims"] / seen["base"], settings.risk_premium_share.get(name)
        if len(seen) < (3 if life else 2):
            continue
        if not life and share is None and not 0 < ratios.mean() <= 1:
            factors.causes[name] = Gap("setting", f"regimes.assal.risk_premium_share.{name}")
            continue
        if life:
            row = asdict(life_deviation(ratios, confidence, seen["year"])) | {"method": "regression"}
        else:
            row = asdict(deviation_factors(ratios, confidence, settings.method, share))
            row["method"] = settings.method
            if settings.method == "empirical" and len(seen) < _ENOUGH:
                factors.findings[name].append(SHORT_SERIES.found(dataset="yearbooks", line=name, n=len(seen)))
        row |= {"line": name, "first_year": int(seen["year"].min()), "last_year": int(seen["year"].max())}
        row |= {"confidence": confidence, "market_retention": context.market_retention(name).value}
        row["status"] = "incomplete" if any(gaps.reach(None, line) for line in lines) else "complete"
        factors.rows[name] = row
    return factors


def _observations(
    context: Context, companies: pd.DataFrame, lines: tuple[str, ...], life: bool
) -> pd.DataFrame:
    """Claims and their base by year. A group counts only the years that all its lines have."""
    if context.settings.assal.pool_companies and not life:
        rows = companies[companies["line"].isin(lines)].dropna(subset=["claims", "written_premium"])
        sums = rows.groupby(["year", "company"], as_index=False)[["claims", "written_premium"]].sum()
        return sums.rename(columns={"written_premium": "base"})
    base = "sum_insured" if life else "written_premium"
    totals = [{t.year: t for t in context.yearbook.totals(line, "claims", base)} for line in lines]
    years = sorted(set(totals[0]).intersection(*totals))
    return pd.DataFrame(
        [(y, sum(t[y].numerator for t in totals), sum(t[y].denominator for t in totals)) for y in years],
        columns=["year", "claims", "base"],
    )
