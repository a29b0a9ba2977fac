"""The lines of business that Cauce knows. Any other is valued as non-life, under its own name."""

BOND_SUBLINES = ("bonds_fidelity", "bonds_judicial", "bonds_drivers", "bonds_administrative", "bonds_credit")
BOND_LINES = ("bonds", *BOND_SUBLINES)
LIFE_LINES = (
    "life",
    "life_individual",
    "life_group",
    "life_collective",
    "life_group_collective",
    "life_riders",
)
HEALTH_LINES = ("accident_illness", "health")
NON_LIFE_LINES = (
    "agricultural",
    "caucion",
    "credit",
    "earthquake",
    "financial_guarantee",
    "hurricane",
    "liability",
    "mortgage",
    "motor",
    "other_damage",
)
KNOWN_LINES = (*NON_LIFE_LINES, *HEALTH_LINES, *BOND_LINES, *LIFE_LINES, "pensions")


def usual_basis(line: str) -> str:
    return "bonded_amount" if line in BOND_LINES else "premium"
