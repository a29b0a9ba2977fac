"""The three solvency parameters (LISF 320), each as a requirement and its cover."""

import math
from typing import Any

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.own_funds import cover_ratio
from cauce.catalog.items.general import OWN_FUNDS, SHORTFALL_TOTAL, TIER_1
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.solvency import INVESTMENT_COVER, INVESTMENT_LIMITS, SOLVENCY_PARAMETERS
from cauce.core.figures import Figure, given
from cauce.core.findings import Phrase, warning
from cauce.core.gaps import Gap
from cauce.solvency.investment_base import Base, investment_base
from cauce.solvency.limits import CENT, largest
from cauce.solvency.minimum_capital import computable_capital, required_capital
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

Row = dict[str, Any]
_NAMED = 5

BASE_SHORT = warning(
    "investment_base_short",
    "The investment base of {company} is short by {amount:,.2f}.{why} Assign more holdings to reserves in "
    "`backs`, or report `eligible_premiums_receivable`. The view `investment_limits` has every limit.",
    "A la base de inversión de {company} le faltan {amount:,.2f}.{why} Afecte más inversiones a las reservas en "
    "`backs`, o reporte `eligible_premiums_receivable`. La vista `investment_limits` tiene todos los límites.",
)
LIQUIDITY_SHORT = warning(
    "liquidity_short",
    "{company} must hold {needs:,.2f} short term and holds {has:,.2f}. Not short term: {long}. Mark any of them "
    "that is liquid in the column `short_term`.",
    "{company} debe tener {needs:,.2f} a corto plazo y tiene {has:,.2f}. No son de corto plazo: {long}. Marque "
    "las que sean líquidas en la columna `short_term`.",
)
NOT_DEDUCTED = warning(
    "shortfall_not_deducted",
    "The investment base of {company} is short by {short:,.2f}, and `shortfall_total` is {reported:,.2f}. Own "
    "funds must be net of the shortfall: report it as `shortfall_total`.",
    "A la base de inversión de {company} le faltan {short:,.2f}, y `shortfall_total` es {reported:,.2f}. Los "
    "fondos propios deben ser netos del faltante: repórtelo como `shortfall_total`.",
)
CAPITAL_SHORT = warning(
    "minimum_capital_short",
    "The equity of {company} that counts is {amount:,.2f} below its minimum paid-in capital. Check "
    "`book_equity` and the lines that are `authorised`.",
    "Al capital computable de {company} le faltan {amount:,.2f} para el capital mínimo pagado. Revise "
    "`book_equity` y los ramos en `authorised`.",
)
_RULES_ES = {"issuer": "emisor", "group": "grupo", "related": "partes relacionadas", "shares": "acciones"}
_RULES_ES |= {"repos": "reportos", "private_equity": "capital privado", "structured": "estructurados"}
_RULES_ES |= {"property": "inmuebles", "loans": "créditos", "abroad": "activos en el extranjero"}


def write_parameters(valuation: Valuation) -> None:
    """For each company that has a row of the general formula."""
    rows: list[Row] = []
    limits: list[Row] = []
    held: list[Row] = []
    for company in companies(valuation, tables=[CAPITAL]):
        for capital in (row for row in company.records(CAPITAL) if row.regime == "cusf"):
            base = investment_base(company)
            covered = _base(company, base)
            rows += [covered, _rcs(company, capital, covered), _minimum(company)]
            limits += _limit_rows(company, base, covered["status"])
            held += _holding_rows(company, base)
    valuation.write(SOLVENCY_PARAMETERS, rows)
    valuation.write(INVESTMENT_LIMITS, limits)
    valuation.write(INVESTMENT_COVER, held)
    valuation.metadata["parameters_short"] = sum(row["verdict"] == "short" for row in rows)


def _parameter(company: Company, name: str, requirement: Figure, cover: Figure) -> Row:
    surplus = (cover - requirement).named("surplus", "LISF 320")
    company.valuation.explain(company.name, f"solvency/{name}", surplus)
    missing = company.valuation.lacks(company.name, name, surplus.missing)
    verdict = "short" if surplus.value < -CENT else "not_assessed" if missing else "covered"
    return (
        {"company": company.name, "parameter": name, "requirement": requirement.value, "cover": cover.value}
        | {"surplus": surplus.value, "cover_ratio": cover_ratio(cover, requirement), "verdict": verdict}
        | {"status": "incomplete" if missing else "complete", "missing": missing}
    )


def _base(company: Company, base: Base) -> Row:
    row = _parameter(company, "investment_base", base.requirement, base.cover)
    if (liquidity := base.liquidity) is None:
        return row
    # While something is missing a shortfall may be no more than that, which `missing_inputs` already says.
    if row["verdict"] == "short" and not row["missing"]:
        company.report(BASE_SHORT, amount=-row["surplus"], why=_not_counted(base))
    company.valuation.explain(company.name, "solvency/liquidity", liquidity.breach)
    company.valuation.lacks(company.name, "liquidity", liquidity.breach.missing)
    if liquidity.breach.value > CENT:
        row["verdict"] = "short"
        if not liquidity.breach.missing:
            long = largest(asset for asset in base.assets if not asset.short_term(company.month)) or "-"
            amounts = {"needs": liquidity.bound.value, "has": liquidity.exposure.value}
            company.report(LIQUIDITY_SHORT, amount=liquidity.breach.value, long=long, **amounts)
    elif liquidity.breach.missing and row["verdict"] == "covered":
        row["verdict"] = "not_assessed"
    return row


def _not_counted(base: Base) -> Phrase:
    en = es = ""
    over = sorted((one for one in base.limits if one.breach.value > CENT), key=lambda one: -one.breach.value)
    for one in over[:_NAMED]:
        what = f"{f' ({one.subject})' if one.subject else ''}: {one.breach.value:,.2f}"
        en += f" Over the {one.rule.replace('_', ' ')} limit{what}, in {one.holdings}."
        es += f" Excede el límite por {_RULES_ES.get(one.rule, one.rule)}{what}, en {one.holdings}."
    if barred := largest(asset for asset in base.assets if not asset.eligible):
        en, es = f"{en} Not eligible: {barred}.", f"{es} No computan: {barred}."
    return Phrase(en, es)


def _rcs(company: Company, capital: Any, base: Row) -> Row:
    """As in `capital`, where what the company reports of its own funds or its shortfall prevails over ours."""
    requirement = given("rcs", capital.requirement, link="capital/cusf")
    funds = given("own_funds", capital.own_funds, link="own_funds/cusf")
    if capital.status != "complete" or math.isnan(capital.requirement - capital.own_funds):
        rcs = Gap("result", "cusf", en="RCS and own funds", es="RCS y fondos propios")
        requirement = lacking(requirement, lacks.complete(rcs))
    if base["status"] == "complete" and (short := -base["surplus"]) > CENT:
        reported = max(company.item_or(SHORTFALL_TOTAL, 0).value, 0)
        supplied = company.item(OWN_FUNDS).assessed or company.item(TIER_1).assessed
        if short > reported + 1 and (supplied or company.item(SHORTFALL_TOTAL).assessed):
            company.report(NOT_DEDUCTED, amount=short - reported, short=short, reported=reported)
            if not supplied:
                funds = lacking(funds, Gap("item", SHORTFALL_TOTAL.name, amount=short - reported))
    return _parameter(company, "rcs", requirement, funds)


def _minimum(company: Company) -> Row:
    requirement, cover = required_capital(company), computable_capital(company)
    row = _parameter(company, "minimum_capital", requirement, cover)
    if row["verdict"] == "short" and not row["missing"]:
        company.report(CAPITAL_SHORT, amount=-row["surplus"])
    return row


def _limit_rows(company: Company, base: Base, status: str) -> list[Row]:
    return [
        {"company": company.name, "position": position, "rule": one.rule, "subject": one.subject}
        | {"exposure": one.exposure.value, "bound": one.bound.value, "breach": one.breach.value}
        | {"holdings": one.holdings, "status": "incomplete" if one.breach.missing else status}
        for position, one in enumerate(filter(None, (*base.limits, base.liquidity)), start=1)
    ]


def _holding_rows(company: Company, base: Base) -> list[Row]:
    return [
        {
            name: getattr(asset.row, name)
            for name in ("company", "holding", "currency", "file", "sheet", "row")
        }
        | {"value": asset.row.pesos, "counted": asset.counted, "cut_by": ", ".join(asset.cut_by) or None}
        | {"short_term": asset.short_term(company.month)}
        for asset in base.assets
    ]
