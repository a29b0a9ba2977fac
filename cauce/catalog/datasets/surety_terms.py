"""What only the surety requirement needs (CUSF 6.6): some columns of `bonds`, and the timing of recoveries."""

from cauce.catalog.datasets import Field, company, line
from cauce.catalog.datasets.fields import amount, dataset, integer, share

SURETY_TERMS: tuple[Field, ...] = (
    share(
        "collateral_weight",
        "The weight of its collateral, where its kind's does not hold (CUSF 6.6.5)",
        "calificación de la garantía; ponderador de la garantía",
    ),
    amount("funds_provided", "Funds provided to pay the claims received on it", "provisión de fondos"),
    amount(
        "bonding_line",
        "Its principal's bonding line, up to which proven solvency backs all that principal's claims",
        "línea de afianzamiento",
    ),
    share(
        "credit_record_factor",
        "The share of it that is charged for its principal's bad credit record (CUSF 6.6.7); 0 if blank",
        "factor por antecedentes crediticios",
    ),
    share(
        "cedant_p995",
        "The cedant's 99.5% index; if blank, the one computed for the cedant, else the market's",
        "índice 99.5 de la cedente",
    ),
)

RECOVERY_PATTERNS = dataset(
    "recovery_patterns",
    "When paid bond claims are recovered from their collateral, for the surety requirement.",
    company(),
    line(required=False, description="Blank when it serves all the company's bonds"),
    integer(
        "year",
        "Calendar years since the payment; 0 is the year of the payment itself",
        "años desde el pago; año; years since payment",
        within=(0, 50),
        required=True,
    ),
    share(
        "share",
        "The share of the amount paid that is recovered in that year alone",
        "porcentaje recuperado; recuperación",
        required=True,
    ),
    key=("company", "line", "year"),
)
