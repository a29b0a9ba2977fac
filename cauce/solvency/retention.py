"""Retention limits (LISF 260), and the risks that exceed them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.retention import RETENTION_SCENARIOS
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.items import solvency as items
from cauce.catalog.lines import BOND_LINES, nearest, overlap
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES, RESERVES
from cauce.catalog.tables.solvency import RETENTION_EXCESSES, RETENTION_LIMITS
from cauce.core.figures import Figure, absent, given, minimum
from cauce.core.findings import warning
from cauce.core.gaps import Gap
from cauce.core.text import company_name
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

Row = dict[str, Any]
_SURETIES = "CUSF 9.3"
_NAMED = 5
_BY_RISK = Gap(
    "value",
    "treaties",
    en="retentions net of the {name} by risk",
    es="retenciones netas de los contratos por riesgo",
)

OVER_LIMIT = warning(
    "retention_over_limit",
    "{company} keeps more than its `{rule}` limit of {limit:,.2f} on {count}: {names}. Cede the excess, or correct "
    "`retention`. The view `retention_excesses` lists them.",
    "{company} retiene más que su límite `{rule}` de {limit:,.2f} en {count}: {names}. Ceda el exceso, o corrija "
    "`retention`. La vista `retention_excesses` los enumera.",
)


@dataclass(frozen=True)
class Limit:
    """`kept` is by risk, and `gaps` are what that lacks."""

    rule: str
    amount: Figure
    kept: "pd.Series[float]"
    gaps: Sequence[str]
    line: str | None = None
    supported: float = math.nan


def supported_limit(scenarios: Sequence[Sequence[float]], cushion: float, share: float = 0.05) -> float:
    """The largest limit under which the claims exceed the cushion in at most `share` of the scenarios. It is no
    more than the largest claim, since they say nothing of a larger one.

    >>> supported_limit([[100, 60]] * 19 + [[100, 60, 40]], cushion=90)
    45.0
    """
    limits = []
    for claims in map(np.sort, scenarios):
        # Limited claims add up to the least, over k, of the k smallest whole and the rest at the limit.
        whole = np.cumsum(claims) - claims
        most = ((cushion - whole) / np.arange(len(claims), 0, -1)).max()
        limits.append(math.inf if claims.sum() <= cushion else most)
    allowed = min(math.floor(share * len(limits) + 1e-9), len(limits) - 1)
    return float(np.clip(sorted(limits)[allowed], 0, max(map(max, scenarios))))


def write_retention(valuation: Valuation, risks_of: Callable[[list[str]], pd.DataFrame]) -> None:
    """For those that write bonds or caución, or give a limit or scenarios. `risks_of` is `retained_risks.sql`."""
    volumes = valuation.read(PREMIUM_VOLUMES)
    sureties = volumes.loc[volumes["line"].isin([*BOND_LINES, "caucion"]), "company"]
    if not (wanted := companies(valuation, [items.RETENTION_LIMIT], [RETENTION_SCENARIOS], sureties)):
        return
    risks, rows, excesses = risks_of([one.name for one in wanted]), list[Row](), list[Row]()
    for company in wanted:
        own, funds = risks[risks["company"] == company.name], _from_capital(company, "own_funds")
        for limit in (*_of_lines(company, own, funds), *_of_sureties(company, own, funds)):
            row, over = _tested(company, limit, funds)
            rows.append(row)
            excesses += over
    valuation.write(RETENTION_LIMITS, rows)
    valuation.write(RETENTION_EXCESSES, excesses)


def _from_capital(company: Company, column: str) -> Figure:
    """Own funds are sound when only the RCS lacks something."""
    name = "own_funds" if column == "own_funds" else "rcs"
    for row in company.records(CAPITAL):
        if row.regime == "cusf" and not math.isnan(value := getattr(row, column)):
            sound = row.status == "complete" or (name == "own_funds" and not company.lacked("cusf", name))
            figure = given(name, value, link=f"{'capital' if name == 'rcs' else name}/cusf")
            return figure if sound else lacking(figure, lacks.complete(Gap("result", name)))
    return absent(Gap("result", name))


def _of_lines(company: Company, risks: pd.DataFrame, funds: Figure) -> Iterator[Limit]:
    approved: dict[Any, Figure] = company.valuation.financials.as_given(company.name, items.RETENTION_LIMIT)
    scenarios, terms = company.rows(RETENTION_SCENARIOS), company.parameters.table("retention.insurers")
    lines: set[Any] = {*approved, *scenarios["line"]}
    if not approved and (general := company.item(items.RETENTION_LIMIT)).assessed:
        approved = {None: general}
        lines.add(None)
    policies = risks[~risks["is_bond"].astype(bool)]
    under = policies["line"].map({line: nearest(line, lines) or "" for line in set(policies["line"])})
    for line in sorted(lines, key=str):
        supported, gaps = absent(Gap("dataset", RETENTION_SCENARIOS.name)), list[str]()
        if len(own := scenarios[scenarios["line"] == line]):
            cushion = company.item(items.RETENTION_CUSHION)
            cushion = cushion if cushion.assessed else funds - _from_capital(company, "requirement")
            claims = [list(rows) for _, rows in own.groupby("scenario")["retained_claim"]]
            value = supported_limit(claims, cushion.value, terms["adverse_share"])
            value = value if cushion.assessed else math.nan
            supported = given(
                "supported", value, RETENTION_SCENARIOS.name, f"cushion of {cushion.value:,.2f}"
            )
            gaps += [*cushion.missing, *company.set_aside(RETENTION_SCENARIOS, line=line)]
        amount = approved.get(line, approved.get(None, supported))
        if line == "mortgage":
            amount = minimum(amount, company.parameters.figure("retention.insurers.mortgage_cap") * funds)
        mine = policies[under == (line or "")]
        gaps += _unsure(company, mine, {line} if line else set(mine["line"]))
        kept = mine.set_index("risk")["kept"]
        yield Limit("risk", amount.named("limit"), kept, gaps, line, supported.value)


def _of_sureties(company: Company, risks: pd.DataFrame, funds: Figure) -> Iterator[Limit]:
    """The law's terms; how they are bracketed is inferred."""
    risks = risks[risks["is_bond"].astype(bool) | (risks["line"] == "caucion")]
    bonds = risks[risks["is_bond"].astype(bool)]
    per_bond, share = (company.parameters.figure(f"retention.sureties.{n}") for n in ("bond", "principal"))
    weighted = given("contingency", 0, note="it writes no bonds")
    if len(bonds):
        contingency = _reserve(company, "contingency")
        weighted = contingency * company.item(items.COLLATERAL_FACTOR)
        limit = (per_bond * (funds + contingency)).named("limit", _SURETIES)
        kept = bonds.groupby("risk")["kept"].sum(skipna=False)
        yield Limit("bond", limit, kept, _unsure(company, bonds, set(bonds["line"])))
    names = risks["principal"].fillna(risks["risk"]).astype(str)
    names = names.groupby(names.map(company_name)).transform("min")
    insured = names.isin(names[~risks["is_bond"].astype(bool)])
    for rule, rows in (("principal", risks[~insured]), ("caucion", risks[insured])):
        if len(rows):
            base = funds + weighted
            base = base + _reserve(company, "catastrophe", "caucion") if rule == "caucion" else base
            gaps = _unsure(company, rows, set(rows["line"])) + _blank("principal", "principal", rows)
            kept = rows["kept"].groupby(names).sum(min_count=1)
            yield Limit(rule, (share * base).named("limit", _SURETIES), kept, gaps)


def _reserve(company: Company, reserve: str, line: str | None = None) -> Figure:
    rows = [row for row in company.records(RESERVES) if row.reserve == reserve and line in (None, row.line)]
    if not rows:
        return absent(Gap("reserve", reserve, line=line))
    figure = given(reserve, math.fsum(row.total for row in rows), RESERVES.name)
    sound = all(row.status == "complete" for row in rows)
    return figure if sound else lacking(figure, lacks.complete(Gap("result", reserve)))


def _unsure(company: Company, risks: pd.DataFrame, lines: Iterable[str]) -> list[Gap]:
    """What keeps the retained sums from being the whole truth."""
    gaps = _blank("sum_insured", "kept", risks) if len(risks) else [Gap("dataset", POLICIES.name)]
    by_risk = [row for row in company.records(TREATIES) if row.kind in ("surplus", "risk_xl")]
    for line in sorted(lines):
        gaps += company.set_aside(POLICIES, BONDS, line=line)
        gaps += [_BY_RISK for row in by_risk if not isinstance(row.line, str) or overlap(row.line, line)]
    return gaps + company.set_aside(FINANCIALS)


def _blank(name: str, column: str, risks: pd.DataFrame) -> list[Gap]:
    blank = list(risks.loc[risks[column].isna(), "risk"])
    return [lacks.column_of(name, POLICIES.name, blank)] if blank else []


def _tested(company: Company, limit: Limit, funds: Figure) -> tuple[Row, list[Row]]:
    amount, valuation = limit.amount, company.valuation
    gaps = (*amount.missing, *funds.missing, *limit.gaps)
    missing = valuation.lacks(company.name, "retention_limits", gaps, line=limit.line, part=limit.rule)
    subject = "/".join(filter(None, ("retention_limits", limit.rule, limit.line)))
    valuation.explain(company.name, subject, amount)
    over = limit.kept[limit.kept > amount.value + 0.005].sort_values(ascending=False, kind="stable")
    key = {"company": company.name, "rule": limit.rule, "line": limit.line}
    key |= {"status": "incomplete" if missing else "complete"}
    if len(over) and not missing:
        named: dict[str, Any] = {
            "count": len(over),
            "names": ", ".join(over.index[:_NAMED]),
            "limit": amount.value,
        }
        valuation.report(OVER_LIMIT.found(company=company.name, line=limit.line, rule=limit.rule, **named))
    share = amount.value / funds.value if funds.value > 0 else math.nan
    above = company.parameters[f"retention.insurers.{'mortgage_' * (limit.line == 'mortgage')}opinion"]
    known = limit.rule == "risk" and amount.assessed and funds.assessed
    row: Row = (
        key
        | {"amount": amount.value, "supported": limit.supported, "share_of_funds": share, "missing": missing}
        | {"opinion_due": amount.value > above * funds.value if known else None, "largest": limit.kept.max()}
        | {"risks_over": len(over) if amount.assessed and limit.kept.notna().any() else None}
    )
    return row, [
        key | {"risk": risk, "retained": kept, "excess": kept - amount.value} for risk, kept in over.items()
    ]
