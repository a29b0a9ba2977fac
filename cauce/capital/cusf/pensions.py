"""RC_TyFP: a pension company's underwriting, mismatch and asset risk, less its buffer reserves."""

import math

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.cusf.business import Module, assessed_sum, or_zero
from cauce.capital.formula import pension_charge
from cauce.catalog.tables.bonds import PORTFOLIO_RISKS
from cauce.catalog.tables.pensions import PENSION_CAPITAL, PENSION_REQUIREMENT
from cauce.core.figures import Figure, absent, given, so_far
from cauce.core.gaps import Gap
from cauce.valuation.company import Company


def pension_module(company: Company, assets: list[Figure]) -> Module:
    """A month under the rules of 2009 has no row of `pension_requirement`, and takes those of the guarantee capital."""
    table = PENSION_REQUIREMENT if company.records(PENSION_REQUIREMENT) else PENSION_CAPITAL
    if not company.records(table):
        return Module(absent(Gap("result", table.name)).named("rc_tyfp"))
    (row,) = company.records(table)

    def part(name: str) -> Figure:
        if math.isnan(value := getattr(row, name)):
            return absent(Gap("result", name, line="pensions", en="pension {name}", es="{name} de pensiones"))
        return given(name, value, link=f"{'pensions' if table is PENSION_CAPITAL else table.name}/{name}")

    if table is PENSION_REQUIREMENT:
        technical = assessed_sum("technical_risk", [part("underwriting"), part("mismatch")], "CUSF 6.5.2")
    elif not (technical := part("r2")).assessed and part("mismatch").assessed:
        # Without the charge on the reserves, R2 is at least its mismatch capital.
        technical = lacking(part("mismatch"), *technical.missing)
    risks = [so_far(risk) for risk in assets]
    if company.settings.capital.pension_investment_risk:
        risks.append(so_far(_bond_risk(company)))
    asset_risk, behind = assessed_sum("asset_risk", risks), lacks.behind(company, table)
    charge = pension_charge(technical, asset_risk, so_far(part("deductions")))
    own = max(or_zero(charge.value) - sum(risk.value for risk in risks), 0.0)
    gross = (technical + asset_risk).named("gross_rc_tyfp", "CUSF 6.8.2")
    return Module(lacking(charge, *behind), {"pensions": own}, lacking(gross, *behind))


def _bond_risk(company: Company) -> Figure:
    if not (rows := company.records(PORTFOLIO_RISKS)):
        wanted = Gap("column", "coupon_rate", en="{name} of holdings", es="{name} de las inversiones")
        return absent(wanted).named("bond_value_at_risk")
    risk = given("bond_value_at_risk", rows[0].total_var, PORTFOLIO_RISKS.name)
    return lacking(risk, *lacks.behind(company, PORTFOLIO_RISKS))
