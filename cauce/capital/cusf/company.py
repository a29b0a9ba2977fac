"""The CUSF as a regime: one company at once, or all of a month's in the two stages that a run takes."""

from dataclasses import replace
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import Assessment, lacking
from cauce.capital.cusf import business
from cauce.capital.cusf.business import or_zero
from cauce.capital.cusf.own_funds import Shortfall, admissible_funds
from cauce.capital.cusf.requirement import requirement
from cauce.capital.cusf.technical import simulate_all
from cauce.capital.funds import scale_doubts
from cauce.capital.regime import Regime, Results
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import CURVES
from cauce.catalog.datasets.scenarios import SCENARIOS
from cauce.catalog.datasets.solvency_i import GUARANTEED_ISSUES, INSURED_LOANS
from cauce.catalog.datasets.surety_terms import RECOVERY_PATTERNS
from cauce.catalog.items.cusf import MODULES, RC_TYFP_BASE
from cauce.catalog.items.general import EARNED_PREMIUM, OWN_FUNDS, RCS, TIER_1
from cauce.catalog.tables.bonds import PORTFOLIO_RISKS
from cauce.catalog.tables.capital import CAPITAL_GAPS, REQUIREMENTS, RISK_BLOCKS, STAND_ALONE_MODULES
from cauce.catalog.tables.cusf import CAPITAL_BY_LINE, FUTURE_BOND_CLAIMS
from cauce.catalog.tables.life import LIFE_CHARGES
from cauce.catalog.tables.pensions import PENSION_CAPITAL, PENSION_REQUIREMENT
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, given
from cauce.core.findings import Phrase
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies


def assess(company: Company) -> Assessment:
    """A company's RCS, its modules and its admissible own funds. Lists of bonds and own scenarios are summed
    in SQL, so only a run takes them in.

    >>> from datetime import date
    >>> month, items = date(2018, 12, 31), {"rc_tyfs": 900, "rc_oc": 20, "rc_op": 80, "tier_1": 1200, "tier_2": 700}
    >>> rows = [{"company": "acme", "month": month, "item": item, "amount": items[item]} for item in items]
    >>> result = assess(Company(Valuation(month, {FINANCIALS: rows}), "acme"))
    >>> result.requirement, result.own_funds
    (<rcs = 1000>, <own_funds = 1700>)
    """
    needed = requirement(company, *simulate_all(company.valuation, [company]))
    result = needed.assessment
    funds, details = admissible_funds(company, result.requirement, needed.minimum_capital)
    return replace(result, own_funds=funds, details=[*result.details, *details])


CUSF = Regime(
    "cusf",
    "estimate",
    Phrase("the CUSF's general formula", "la fórmula general de la CUSF"),
    assess,
    items=(RCS, *MODULES, OWN_FUNDS, TIER_1, EARNED_PREMIUM),
    tables=(BEST_ESTIMATES, FUTURE_BOND_CLAIMS, PENSION_CAPITAL, PENSION_REQUIREMENT),
    also_reads=(
        LIFE_CHARGES,
        PORTFOLIO_RISKS,
        BONDS,
        POLICIES,
        SCENARIOS,
        CURVES,
        RECOVERY_PATTERNS,
        INSURED_LOANS,
        GUARANTEED_ISSUES,
        OPENING_BALANCES,
    ),
    separator=", ",
)


def write_requirements(
    valuation: Valuation, scenarios: pd.DataFrame, bonds: pd.DataFrame, groups: pd.DataFrame
) -> None:
    """The frames are the results of the queries `scenario_losses`, `surety_charges` and `assumed_bonds`."""
    own: dict[Any, pd.DataFrame] = dict(list(scenarios.groupby("company")))
    found = companies(valuation, CUSF.items, CUSF.tables, {*own, *valuation.gaps(FINANCIALS).companies()})
    if not found:
        return
    for one in found:
        queried = business.workings(one)
        queried.bonds, queried.bond_groups = _of(bonds, one), _of(groups, one)
        queried.scenarios = own.get(one.name)
    results = Results(valuation, CUSF)
    for company, simulated in zip(found, simulate_all(valuation, found), strict=True):
        result, rows = requirement(company, simulated), results.rows
        rcs = result.assessment.requirement
        results.add_requirement(company, result.assessment)
        rows[REQUIREMENTS].append(
            _row(company, rcs) | {"rcs": rcs.value, "minimum_capital": result.minimum_capital}
        )
        if rcs.assessed:
            rows[CLOSING_BALANCES].append(_row(company, rcs) | {"item": RCS.name, "amount": rcs.value})
        if (gross := result.gross_pensions) and gross.assessed:
            rows[CLOSING_BALANCES].append(
                _row(company, gross) | {"item": RC_TYFP_BASE.name, "amount": gross.value}
            )
        rows[CAPITAL_BY_LINE] += result.by_line
        rows[RISK_BLOCKS] += simulated.rows(company.name)
        rows[STAND_ALONE_MODULES] += [
            _row(company, m) | {"module": m.name, "amount": m.value} for m in result.stand_alone
        ]
        rows[CAPITAL_GAPS] += [
            row for one in (rcs, *result.stand_alone) for row in lacks.hand_on(company, one)
        ]
    results.write()
    valuation.metadata["rcs"] = sum(or_zero(row["rcs"]) for row in results.rows[REQUIREMENTS])


def write_covers(valuation: Valuation, shortfall_of: Shortfall | None = None) -> None:
    valuation.report(*scale_doubts(valuation))
    results = Results(valuation, CUSF)
    for company in companies(valuation, tables=[REQUIREMENTS]):
        (row,) = company.records(REQUIREMENTS)
        rcs = given(RCS.name, row.rcs, link=f"capital/{CUSF.name}")
        funds, details = admissible_funds(company, rcs, row.minimum_capital, shortfall_of)
        results.add_cover(company, lacking(rcs, *lacks.handed_on(company, RCS.name)), funds)
        results.add_details(company, details)
    results.write()


def _of(rows: pd.DataFrame, company: Company) -> list[Any]:
    return list(rows[rows["company"] == company.name].itertuples())


def _row(company: Company, figure: Figure) -> dict[str, Any]:
    return {"company": company.name, "status": "incomplete" if figure.missing else "complete"}
