"""What only the surety requirement needs (CUSF 6.6): some columns of `bonds`, and the timing of recoveries."""

from cauce.catalog.datasets import Dataset, Field, company, inputs, line

SURETY_TERMS: tuple[Field, ...] = (
    Field(
        "collateral_weight",
        "rate",
        "The weight of its collateral, where its kind's does not hold (CUSF 6.6.5)",
        aliases=("calificación de la garantía", "ponderador de la garantía"),
        minimum=0,
        maximum=1,
    ),
    Field(
        "funds_provided",
        "money",
        "Funds provided to pay the claims received on it",
        aliases=("provisión de fondos",),
        minimum=0,
    ),
    Field(
        "bonding_line",
        "money",
        "Its principal's bonding line, up to which proven solvency backs all that principal's claims",
        aliases=("línea de afianzamiento",),
        minimum=0,
    ),
    Field(
        "credit_record_factor",
        "rate",
        "The share of it that is charged for its principal's bad credit record (CUSF 6.6.7); 0 if blank",
        aliases=("factor por antecedentes crediticios",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "cedant_p995",
        "rate",
        "The cedant's 99.5% index; if blank, the one computed for the cedant, else the market's",
        aliases=("índice 99.5 de la cedente",),
        minimum=0,
        maximum=1,
    ),
)

RECOVERY_PATTERNS = Dataset(
    "recovery_patterns",
    "When paid bond claims are recovered from their collateral, for the surety requirement.",
    inputs(
        company(),
        line(required=False, description="Blank when it serves all the company's bonds"),
        Field(
            "year",
            "integer",
            "Calendar years since the payment; 0 is the year of the payment itself",
            aliases=("años desde el pago", "año", "years since payment"),
            required=True,
            minimum=0,
            maximum=50,
        ),
        Field(
            "share",
            "rate",
            "The share of the amount paid that is recovered in that year alone",
            aliases=("porcentaje recuperado", "recuperación"),
            required=True,
            minimum=0,
            maximum=1,
        ),
    ),
    key=("company", "line", "year"),
)
