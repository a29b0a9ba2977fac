"""Make the macros of `cauce/sql/earning.sql` available to a step."""

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.engine.work import Work


def define_earning(work: Work) -> tuple[bool, bool]:
    """Says whether there are any policies, and any bonds. The step declares that it reads both."""
    found = not work.is_empty(POLICIES), not work.is_empty(BONDS)
    if any(found):
        work.define("earning")
    return found


def policy_terms(work: Work) -> dict[str, float]:
    parameters = work.parameters
    return {"tau": parameters["caucion.open_ended_floor"], "extension": parameters["caucion.extension_days"]}


def bond_terms(work: Work) -> dict[str, float]:
    terms = work.parameters.table("bonds_in_force")
    return {"growth": terms["growth"], "unknown_years": terms["unknown_status_years"]}
