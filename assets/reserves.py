"""Non-life and surety reserves, the booking of every reserve, and its risk margin."""

from datetime import date

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.datasets.solvency_i import GUARANTEED_ISSUES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import KNOWN_CLAIMS
from cauce.catalog.tables import reserves as tables
from cauce.catalog.tables.capital import REQUIREMENTS
from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS
from cauce.catalog.tables.reserves import (
    BEST_ESTIMATES,
    BOND_FACTORS,
    BOND_TOTALS,
    POLICY_RESERVES,
    POLICY_TOTALS,
    RESERVES,
)
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.core.months import month_end
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves import claims, pml, volumes
from cauce.reserves.basis import BASIS_TABLES
from cauce.reserves.bonds import value_bonds
from cauce.reserves.booked_margins import with_margins
from cauce.reserves.booking import book
from cauce.reserves.catastrophe import value_catastrophe
from cauce.reserves.earning import bond_rates, bond_terms, policy_rates, policy_terms
from cauce.reserves.estimates import ESTIMATE_TABLES, Estimates
from cauce.reserves.in_force import value_policies
from cauce.reserves.ledger.known import kept_shares
from cauce.reserves.recoverables import Reinsurers
from cauce.reserves.reported import add_reported
from cauce.reserves.treaties.booked import CESSION_TABLES

_INPUTS = (REINSURANCE, FINANCIALS, CURVES, SERIES)


@step(
    "reserves",
    reads=[POLICIES, BONDS, SERIES, CURVES],
    writes=[tables.PREMIUM_VOLUMES, tables.PREMIUMS_BY_CURRENCY, POLICY_TOTALS, BOND_TOTALS],
)
def premium_volumes(work: Work) -> None:
    """Each policy's and bond's unearned part, added up by line, with the premium written and earned."""
    if work.is_empty(POLICIES) and work.is_empty(BONDS):
        return
    work.define("earning")
    parts, terms = [], policy_terms(work.parameters)
    if not work.is_empty(POLICIES):
        parts.append(policies := work.query("policy_totals", before=month_end(work.month, -1), **terms))
        work.write(POLICY_TOTALS, policies[POLICY_TOTALS.names])
        work.write(tables.PREMIUMS_BY_CURRENCY, volumes.by_currency(work, policies))
        if currencies := sorted(set(policies.loc[policies["line"] == "caucion", "currency"])):
            tariffs, limit = (
                volumes.caucion_tariffs(work, currencies),
                work.parameters["caucion.longest_term"],
            )
            found = work.query("caucion_checks", longest_term=limit, **tariffs, **terms)
            work.report(*(volumes.caucion_finding(row, limit) for row in found.to_dict("records")))
    if not work.is_empty(BONDS):
        work.write(BOND_TOTALS, bonds := work.query("bond_totals", **bond_terms(work.parameters)))
        parts.append(bonds.rename(columns={"bonds": "policies", "retained": "retained_bonded_amount"}))
    volumes.write_volumes(work, pd.concat(parts, ignore_index=True))


@step("reserves", reads=[POLICY_TOTALS, *BASIS_TABLES, *_INPUTS], writes=ESTIMATE_TABLES)
def unexpired_risk(work: Work) -> None:
    """The unexpired-risk reserve of each line and currency, by the statutory and the blended factors."""
    value_policies(work, work.read(POLICY_TOTALS))


@step(
    "reserves",
    reads=[BOND_TOTALS, OPENING_BALANCES, *BASIS_TABLES, *_INPUTS],
    writes=[*ESTIMATE_TABLES, BOND_FACTORS, CLOSING_BALANCES],
)
def bond_reserves(work: Work) -> None:
    """The reserve for bonds in force, direct and assumed, and the contingency reserve rolled forward."""
    value_bonds(work, work.read(BOND_TOTALS))


@step(
    "reserves",
    reads=[
        POLICY_TOTALS,
        POLICIES,
        BONDS,
        GUARANTEED_ISSUES,
        *BASIS_TABLES,
        FINANCIALS,
        OPENING_BALANCES,
        SERIES,
    ],
    writes=[*ESTIMATE_TABLES, tables.PROBABLE_MAXIMUM_LOSSES, CLOSING_BALANCES],
)
def catastrophe_reserves(work: Work) -> None:
    """Each line's catastrophe reserve, rolled forward, and the probable maximum loss of credit and caución."""

    def accumulations(rates: pd.DataFrame) -> pd.DataFrame:
        work.define("earning")
        terms = policy_terms(work.parameters) | {"severity": work.parameters["catastrophe.severity"]}
        return work.query("accumulations", rates=rates, named=pml.NAMED, **terms)

    value_catastrophe(work, work.read(POLICY_TOTALS), accumulations)


@step(
    "reserves",
    reads=[
        *BASIS_TABLES,
        POOL_MEMBERS,
        MATRICES,
        POLICY_TOTALS,
        POLICIES,
        BONDS,
        YEARBOOKS,
        LEDGER_TOTALS,
        *_INPUTS,
    ],
    writes=ESTIMATE_TABLES,
)
def outstanding_claims(work: Work) -> None:
    """The statutory reserve for claims not yet reported, and the known claims, reported or from a ledger."""
    estimates = Estimates(work, Reinsurers(work.read(REINSURANCE), work.parameters), warns=True)
    insured, ledgers = claims.with_claims(work.read(POLICY_TOTALS)), work.read(LEDGER_TOTALS)

    def earnings(year: int) -> pd.DataFrame:
        work.define("earning")
        wanted = pd.DataFrame(sorted(insured), columns=["company", "line"])
        dates = {"opening": date(year - 1, 12, 31), "closing": min(date(year, 12, 31), work.month)}
        return work.query("policy_earnings", wanted=wanted, tau=policy_terms(work.parameters)["tau"], **dates)

    if not work.is_empty(LOSS_FACTORS):
        claims.add_unreported(work, estimates, insured, earnings)
    add_reported(work, estimates, "sonr", work.read(POLICY_TOTALS))
    kept = kept_shares(work.query("ledger_policies", books=ledgers), work.series) if len(ledgers) else {}
    claims.add_known(work, estimates, work.read_where(FINANCIALS, "item", KNOWN_CLAIMS.name), kept)
    estimates.close()


@step(
    "reserves",
    reads=[*ESTIMATE_TABLES, POOL_MEMBERS, *CESSION_TABLES, *_INPUTS],
    writes=[BEST_ESTIMATES, RECOVERABLES, tables.UNVALUED_RESERVES, tables.APPLIED_METHODS],
)
def best_estimates(work: Work) -> None:
    """The estimate that is booked for each reserve: the one that the settings choose, else the default."""
    work.write(BEST_ESTIMATES, booked := book(work))
    work.metadata["best_estimate"] = float(pd.Series([row["best_estimate"] for row in booked]).sum())


@step("reserves", reads=[BEST_ESTIMATES, OPENING_BALANCES, REQUIREMENTS, FINANCIALS], writes=[RESERVES])
def risk_margin(work: Work) -> None:
    """Each booked reserve with its risk margin: the cost of its share of last month's RCS."""
    work.write(RESERVES, reserves := with_margins(work, work.read(BEST_ESTIMATES).to_dict("records")))
    work.metadata["risk_margin"] = float(pd.Series([row["risk_margin"] for row in reserves]).sum())


@step(
    "reserves",
    reads=[
        *(POLICIES, POLICY_TOTALS, BONDS, BOND_FACTORS),
        *(LIFE_POLICY_RESERVES, BEST_ESTIMATES, RESERVES, SERIES),
    ],
    writes=[POLICY_RESERVES, tables.CAUCION_TYPES],
)
def policy_reserves(work: Work) -> None:
    """Each policy's and bond's best estimate by the booked method, and its share of the risk margin."""
    if not work.is_empty(POLICIES):
        work.define("earning")
        rates = policy_rates(work)
        work.write_query(POLICY_RESERVES, "policy_reserves", booked=rates, **policy_terms(work.parameters))
        if (rates["line"] == "caucion").any():
            work.write_query(tables.CAUCION_TYPES, "caucion_types")
    if not work.is_empty(BONDS):
        work.define("earning")
        work.write_query(
            POLICY_RESERVES, "bond_reserves", booked=bond_rates(work), **bond_terms(work.parameters)
        )
    if not work.is_empty(LIFE_POLICY_RESERVES):
        work.write_query(POLICY_RESERVES, "life_in_policy_reserves")
