"""One company's lines, premiums, reinsurance, reserves and holdings, as figures, by the lines on which the factor
regimes charge. `life` stands for all its segments together."""

import math
from collections.abc import Callable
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
from cauce.valuation.company import Company, kept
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


@kept
def flows(company: Company) -> Flows:
    return Flows(company, company.once(Context).lines_apart)


@kept
def _floored(company: Company) -> set[str]:
    return set()


def report_floored(company: Company, regime: Phrase) -> None:
    """The negative amounts that `positive` took as 0."""
    if names := _floored(company):
        company.report(FLOORED, regime=regime, names=", ".join(sorted(names)))
        names.clear()


def report_unlisted(company: Company, regime: Phrase) -> None:
    """For a regime that weighs each cession by its reinsurer."""
    whole, listed = cessions(company)
    if 0 < listed < _LEAST_LISTED * whole:
        company.report(UNLISTED, ceded=whole, listed=listed, regime=regime)


@kept
def lines(company: Company) -> list[str]:
    """Every line that any input shows it to have."""
    items = (WRITTEN_PREMIUM, RETAINED_PREMIUM, INCURRED_CLAIMS, AMOUNT_AT_RISK, PML)
    tables = (BEST_ESTIMATES, PREMIUM_VOLUMES, LIFE_VOLUMES)
    found = {line for item in items for line in company.by_line(item)}
    found |= {line for table in tables for line in company.rows(table)["line"].dropna()}
    past = company.rows(YEARBOOKS)
    past = past[(past["year"] == last_closed_year(company.month)) & (past["written_premium"] > 0)]
    found = (found | {*past["line"]} & {*KNOWN_LINES}) - {NO_LINE}
    # A treaty for a whole is no business beside that of its parts.
    found |= {
        one for one in company.rows(REINSURANCE)["line"].dropna() if not any(within(n, one) for n in found)
    }
    return sorted(
        {*map(flows(company).family, found), *(["pensions"] if len(company.rows(PENSION_CAPITAL)) else [])}
    )


def non_life_lines(company: Company) -> list[str]:
    return [line for line in lines(company) if line not in (*LIFE_LINES, "pensions")]


def life_lines(company: Company) -> list[str]:
    """Its life segments; `life` alone when nothing tells them apart."""
    segments = [line for line in lines(company) if line in LIFE_LINES]
    return [line for line in segments if line != "life"] or segments


def unallocated(company: Company) -> Figure | None:
    """What stands for written premium that was reported in all, beyond that of its lines."""
    by_line = sum(figure.value for figure in company.by_line(WRITTEN_PREMIUM).values())
    whole = company.item(WRITTEN_PREMIUM).value
    short = whole > by_line and not math.isclose(whole, by_line, rel_tol=1e-4)
    return absent(lacks.PREMIUM_BY_LINE) if short else None


def positive(company: Company, figure: Figure) -> Figure:
    if figure.value < 0:
        _floored(company).add(figure.name)
        return maximum(figure, 0).named(f"{figure.name}, floored")
    return figure


def premium(company: Company, line: str) -> Figure:
    return positive(company, flows(company).get(WRITTEN_PREMIUM, line))


def claims(company: Company, line: str, months_ago: int = 0) -> Figure:
    return flows(company).get(INCURRED_CLAIMS, line, months_ago)


def retained(company: Company, line: str) -> Figure:
    """Retained premium: as reported, else written less what `reinsurance` cedes of that line."""
    reported, rows = flows(company).get(RETAINED_PREMIUM, line), company.rows(REINSURANCE)
    shared = rows["line"].isna() | rows["line"].isin({*lineage(line)[1:]} - {"life"})
    if not reported.missing or shared.any():
        return reported
    own = rows[[flows(company).within(one, line) for one in rows["line"]]] if len(rows) else rows
    if own.empty:
        return reported
    passed_on = given(f"ceded_premium ({line})", own["ceded_premium"].sum(), "reinsurance")
    return (premium(company, line) - passed_on).named(f"retained_premium ({line})")


def retention(company: Company, line: str) -> Figure:
    """Retained over written premium; for life and pensions without them, that of what is insured."""
    name, written = f"retention ({line})", premium(company, line)
    if written.value == 0:
        return given(name, 0.0, note="no premium, so the market's retention counts")
    share = retained(company, line) / written
    if share.assessed:
        valid = 0 <= share.value <= 1 + 1e-9
        en, es = (
            "{name} ({line}) between 0 and written_premium",
            "{name} ({line}) entre 0 y la prima emitida",
        )
        wanted = Gap("value", RETAINED_PREMIUM.name, line=line, en=en, es=es)
        return (minimum(share, 1) if valid else absent(wanted)).named(name)
    if line in LIFE_LINES:
        whole = retention(company, "life") if line != "life" else absent(name)
        if whole.assessed:
            return whole
        gross = _at_risk_now(company, line)
        if gross.value > 0:
            return minimum(life_volume(company, "capital_at_risk", line) / gross, 1).named(name)
    if line == "pensions" and (gross := reserve(company, line)).value > 0:
        return (1 - reserve(company, line, "recoverable") / gross).named(name)
    return share.named(name)


def ceded(
    company: Company, line: str, name: str, counts: Callable[[Any], bool | None], xl: bool = False
) -> Figure:
    """The line's premium ceded to the reinsurers that `counts` picks; None there means it is unknown."""
    terms = []
    for row, share in (rows := _cessions(company).get(line, [])):
        amount = given(row.reinsurer, row.ceded_premium + xl * row.xl_cost, source_of(row))
        if amount.value and (chosen := counts(row)) is not False:
            en, es = "rating or low_quality of {who}", "`rating` o `low_quality` de {who}"
            unknown = absent(Gap("column", "rating", en=en, es=es, who=row.reinsurer))
            terms.append((amount if share == 1 else amount * share) if chosen else unknown)
    if not rows and retention(company, line).value != 1 and premium(company, line).value != 0:
        return absent(Gap("dataset", REINSURANCE.name, line=line))
    return total(terms).named(f"{name} ({line})")


def cessions(company: Company) -> tuple[float, float]:
    """The premium ceded in all: written less retained, and as `reinsurance` lists it."""
    gaps = [(premium(company, line) - retained(company, line)).value for line in _units(company)]
    return sum(gap for gap in gaps if gap > 0), float(company.rows(REINSURANCE)["ceded_premium"].sum())


def reserve(company: Company, line: str, column: str = "best_estimate", only: tuple[str, ...] = ()) -> Figure:
    """The line's provisions before the risk margin, or their `recoverable`; `only` picks reserves."""
    records, name = _provisions(company)[BEST_ESTIMATES], f"{column} ({line})"
    own = [
        row for row in records if flows(company).within(row.line, line) and (not only or row.reserve in only)
    ]
    if not own or all(pd.isna(row.best_estimate) for row in own):
        return absent(lacks.reserves(line))
    amount = given(name, pd.Series([getattr(row, column) for row in own]).sum(), "reserves")
    # A line that writes premium has unexpired risk too.
    only_claims = not only and all(row.reserve in CLAIM_RESERVES for row in own)
    whole = all(row.status == "complete" for row in own) and not (
        only_claims and premium(company, line).value > 0
    )
    whole = whole and not any(
        flows(company).within(row.line, line) for row in _provisions(company)[UNVALUED_RESERVES]
    )
    return amount if whole else lacking(amount, lacks.complete(lacks.reserves(line)))


def net_reserve(company: Company, line: str, only: tuple[str, ...] = ()) -> Figure:
    return reserve(company, line, only=only) - reserve(company, line, "recoverable", only)


def life_at_risk(company: Company) -> Figure:
    return total(amount_at_risk(company, line) for line in life_lines(company))


def life_volume(company: Company, column: str, line: str = "life", **where: str) -> Figure:
    """A column of `life_volumes`, over the rows of a segment and with the values in `where`."""
    rows = company.rows(LIFE_VOLUMES)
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


def amount_at_risk(company: Company, line: str) -> Figure:
    """Before reinsurance: the reported mean of twelve months, else the month-end figure."""
    name = f"amount_at_risk ({line})"
    if reported := added_up(company.by_line(AMOUNT_AT_RISK), line, name):
        return positive(company, reported)
    now = _at_risk_now(company, line)
    return (
        now.named(name, note="at the month's end")
        if now.assessed
        else absent(unreported(AMOUNT_AT_RISK.name, line))
    )


def holdings_lack(company: Company) -> list[Gap]:
    if holdings_of(company).empty:
        return [lacks.HOLDINGS]
    return [
        Gap("series", code.lower(), en="series {name}", es="la serie {name}")
        for code in sorted(set(holdings_of(company)["written_in"]))
        if company.valuation.series.exchange_rate(code).missing
    ]


@kept
def _provisions(company: Company) -> dict[Table, list[Any]]:
    """The reserves that are not buffers: those valued, and those that could not be."""
    return {
        table: [row for row in company.records(table) if row.reserve not in BUFFERS]
        for table in (BEST_ESTIMATES, UNVALUED_RESERVES)
    }


def _at_risk_now(company: Company, line: str) -> Figure:
    assured, gross = life_volume(company, "sum_assured", line), life_volume(company, "gross_at_risk", line)
    if gross.assessed:  # policy by policy, so that an annuity's reserve comes off nobody's sum assured
        return minimum(gross, assured)
    held = life_volume(company, "best_estimate", line) - life_volume(company, "annuities_in_payment", line)
    # The reserve of savings policies can exceed their sums; the net figure is floored policy by policy.
    floor = minimum(life_volume(company, "capital_at_risk", line), assured)
    return maximum(assured - maximum(held, 0), floor)


@kept
def _units(company: Company) -> list[str]:
    return list(dict.fromkeys("life" if line in LIFE_LINES else line for line in lines(company)))


@kept
def _cessions(company: Company) -> dict[str, list[tuple[Any, float]]]:
    """Each line's rows of `reinsurance`. One without a line, or for several, is shared by what each line
    cedes, or else by what it writes."""
    written = pd.Series({line: premium(company, line).value for line in _units(company)}, dtype=float)
    passed_on = written - pd.Series(
        {line: retained(company, line).value for line in _units(company)}, dtype=float
    )
    weights = next((w[w > 0] for w in (passed_on, written) if (w > 0).any()), written.fillna(0) + 1)
    found: dict[str, list[tuple[Any, float]]] = {}
    for row in company.records(REINSURANCE):
        shares = (weights / weights.sum()).to_dict()
        if isinstance(row.line, str):
            unit = "life" if row.line in LIFE_LINES else flows(company).family(row.line)
            parts = weights[[within(str(line), unit) for line in weights.index]]
            shares = (
                {unit: 1.0} if unit in _units(company) or parts.empty else (parts / parts.sum()).to_dict()
            )
        for line, share in shares.items():
            found.setdefault(str(line), []).append((row, share))
    return found
