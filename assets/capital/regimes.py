"""The regimes beside the CUSF."""

from dataclasses import replace
from functools import partial

from cauce.capital.assal.company import ASSAL, assess
from cauce.capital.assal.market import calibrate
from cauce.capital.regime import WRITES, added_regimes
from cauce.capital.solvency_i.company import SOLVENCY_I
from cauce.capital.standard_formula.company import STANDARD_FORMULA
from cauce.catalog.tables.regimes import ASSAL_FACTORS
from cauce.engine.steps import step
from cauce.engine.work import Work


@step("capital", reads=SOLVENCY_I.reads, writes=WRITES)
def solvency_i(work: Work) -> None:
    """Each insurer's minimum guarantee capital under the factor-based rules that the CUSF replaced."""
    SOLVENCY_I.run(work)


@step("capital", reads=ASSAL.reads, writes=(*WRITES, ASSAL_FACTORS))
def assal(work: Work) -> None:
    """ASSAL's factors from the yearbooks, and each company's requirement, cover and status on them."""
    factors = calibrate(work)
    replace(ASSAL, assess=partial(assess, factors=factors)).run(work)
    work.write(ASSAL_FACTORS, list(factors.rows.values()))
    work.report(*(finding for line in sorted(factors.used) for finding in factors.findings[line]))


@step("capital", reads=STANDARD_FORMULA.reads, writes=WRITES)
def standard_formula(work: Work) -> None:
    """Each company's SCR, minimum capital and eligible funds under the European standard formula."""
    STANDARD_FORMULA.run(work)


@step("capital", reads=dict.fromkeys(t for one in added_regimes() for t in one.reads), writes=WRITES)
def other_regimes(work: Work) -> None:
    """Each company's requirement and cover under the regimes that plug-ins add."""
    for regime in added_regimes():
        regime.run(work)
