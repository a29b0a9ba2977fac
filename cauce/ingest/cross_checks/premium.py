"""The premium that a company's policies add up to, against the one that it reports."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.lines import within
from cauce.core.figures import Figure, given
from cauce.core.findings import Finding, doubt
from cauce.ingest.cross_checks import CrossCheck, Seen
from cauce.valuation.financials import source_of

OUT_OF_SCALE = doubt(
    "listed_premium_out_of_scale",
    "The policies listed for {line} add up to {listed:,.0f} pesos of premium, but {reported:,.0f} are reported "
    "as written in {source}. One of the two is in another unit, or the listing is partial. Set `unit` under "
    "[[files]] in cauce.toml (1000 for thousands), or export the whole listing.",
    "Las pólizas de {line} suman {listed:,.0f} pesos de prima, pero se reportan {reported:,.0f} emitidos en "
    "{source}. Una de las dos cifras está en otra unidad, o la relación es parcial. Indique `unit` en [[files]] "
    "de cauce.toml (1000 para miles), o exporte la relación completa.",
)


def _find(seen: Seen) -> Iterator[Finding]:
    if seen.is_empty(POLICIES):
        return
    reported = _reported(seen)
    if not reported:
        return
    listed, most = seen.query("listed_premium"), seen.parameters["listings.premium_ratio"]
    rates = listed["currency"].map(
        {one: seen.series.exchange_rate(one).value for one in set(listed["currency"])}
    )
    listed[["written", "running"]] = listed[["written", "running"]].mul(rates, axis=0)
    for company, rows in listed.groupby("company"):
        for whole, figure in reported.get(str(company), {}).items():
            parts = rows[[within(line, whole) for line in rows["line"]]]
            # A list of the policies in force lacks those that ended, and a long policy was written years ago.
            written, running = (parts[name].sum(skipna=False) for name in ("written", "running"))
            too_small = 0 < max(written, running) * most < figure.value
            if too_small or written > figure.value * most:
                yield from _findings(parts, max(written, running) if too_small else written, figure)


def _findings(parts: pd.DataFrame, listed: float, reported: Figure) -> Iterator[Finding]:
    lines: Any = parts.drop_duplicates("line").itertuples()
    for row in lines:
        where = {"dataset": POLICIES.name, "file": row.file, "company": row.company, "line": row.line}
        source = reported.source or "financials"
        yield OUT_OF_SCALE.found(**where, listed=listed, reported=reported.value, source=source)


def _reported(seen: Seen) -> dict[str, dict[str | None, Figure]]:
    """Each company's latest written premium by line, of the last year's financials or else of its yearbook."""
    found: dict[str, dict[str | None, Figure]] = {}
    years = seen.read(YEARBOOKS).dropna(subset=["company", "written_premium"])
    rows: Any = years[years["year"] >= seen.month.year - 1].sort_values("year", kind="stable").itertuples()
    for row in rows:
        found.setdefault(row.company, {})[row.line] = given("written", row.written_premium, source_of(row))
    financials = seen.financials
    for company in set(seen.read(FINANCIALS)["company"]):
        for ago in range(13):
            lines: dict[str | None, Figure] = dict(financials.by_line(company, WRITTEN_PREMIUM, ago).items())
            if (whole := financials.get(company, WRITTEN_PREMIUM, None, ago)).assessed:
                found[company] = lines or {None: whole}
                break
    return {
        company: {line: one for line, one in lines.items() if one.value > 0}
        for company, lines in found.items()
    }


PREMIUM = CrossCheck(_find)
