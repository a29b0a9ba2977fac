"""The parameters of the macros in `cauce/sql/earning.sql`, which earn each policy and bond."""

from cauce.catalog.parameters import Parameters


def policy_terms(parameters: Parameters) -> dict[str, float]:
    return {"tau": parameters["caucion.open_ended_floor"], "extension": parameters["caucion.extension_days"]}


def bond_terms(parameters: Parameters) -> dict[str, float]:
    terms = parameters.table("bonds_in_force")
    return {"growth": terms["growth"], "unknown_years": terms["unknown_status_years"]}
