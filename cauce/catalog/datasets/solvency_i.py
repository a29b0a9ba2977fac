"""What Solvency I charges on: surety, life run-offs, and the insured loans and issues that RC_PML uses too."""

from cauce.catalog.datasets import CURRENCY, Field, company, line
from cauce.catalog.datasets.fields import amount, dataset, flag, integer, rate, share, text


def _amount(name: str, description: str, alias: str, *, required: bool = False) -> Field:
    default = None if required else 0.0
    return amount(name, description, alias, required=required, default=default)


SURETY_EXPOSURES = dataset(
    "surety_exposures",
    "An insurer's surety liabilities in pesos, by cedant and line, for Solvency I's R10.",
    company(),
    text(
        "cedant",
        "Who ceded them; the company itself for bonds that it wrote",
        "cedente; cedant_id",
        required=True,
    ),
    line(),
    _amount("retained", "Retained liabilities in force", "responsabilidades retenidas", required=True),
    share("omega", "The expected index of paid claims", "índice de reclamaciones", required=True),
    share("gamma", "The mean quality of the collateral", "calificación de garantías", required=True),
    _amount("claims_received", "Claims received and not yet paid", "reclamaciones recibidas"),
    _amount("collateral", "The collateral of those claims", "garantías"),
    share("payment_probability", "The market's probability of paying a claim", "probabilidad de pago"),
    _amount("ceded", "Liabilities passed on to reinsurers", "responsabilidades cedidas"),
    _amount("unregistered", "Those passed on to unregistered ones", "cedidas a no registrados"),
    _amount("in_risk_condition", "Retained amounts in a risk condition", "en condición de riesgo"),
    key=("company", "cedant", "line"),
    amount="retained",
)

INSURED_LOANS = dataset(
    "insured_loans",
    "The loans under mortgage insurance (crédito a la vivienda), in pesos, for RC_PML and Solvency I's R13.",
    company(),
    text("loan", "Its number", "crédito; loan_id", required=True),
    _amount("retained", "The retained insured balance and unpaid interest", "saldo retenido", required=True),
    rate(
        "ltv",
        "Loan to value, at origination or on the latest appraisal",
        "crédito a valor",
        within=(0, 3),
        required=True,
    ),
    integer("age_months", "Its age", "antigüedad en meses", required=True, minimum=0),
    _amount("ceded", "The ceded part of the balance", "saldo cedido"),
    share(
        "factor",
        "Its factor in the CNSF's table; if blank, Solvency I takes a shipped band's",
        "factor de capital",
    ),
    flag(
        "fully_reserved",
        "Whether it is already reserved in full as a claim",
        "reservado en su totalidad; is_fully_reserved",
        default=False,
    ),
    _amount(
        "claims_reserve", "Its retained outstanding-claims reserve", "reserva de obligaciones pendientes"
    ),
    key=("company", "loan"),
    published=False,
    amount="retained",
)

GUARANTEED_ISSUES = dataset(
    "guaranteed_issues",
    "The issues under financial guarantee insurance, in pesos, for RC_PML and Solvency I's R14.",
    company(),
    text("issue", "Its identifier", "emisión; issue_id", required=True),
    text(
        "issue_class",
        "Its class; short is up to seven years",
        "tipo de emisión",
        required=True,
        choices={
            "municipal": "estatal; estatal o municipal",
            "asset_backed": "respaldada por activos",
            "secured_or_short": "con garantía o hasta siete años",
            "unsecured_or_long": "sin garantía o más de siete años",
        },
    ),
    _amount("retained", "Retained principal and accessories, net of collateral", "retenido", required=True),
    _amount("ceded", "The ceded part", "cedido"),
    share("rating_factor", "Mr, for a state or municipal bond", "factor por calificación"),
    share("spread", "Br, the credit spread of any other issue", "sobretasa"),
    key=("company", "issue"),
    amount="retained",
)

LIFE_LIABILITIES = dataset(
    "life_liabilities",
    "The run-off of long-term life's terminal reserves, lapses included, for Solvency I's matching.",
    company(),
    share("technical_rate", "The policies' technical rate", "tasa técnica", required=True),
    integer(
        "year",
        "Years from the valuation: 0, 1, 2 and so on, without gaps",
        "año",
        within=(0, 150),
        required=True,
    ),
    _amount("liability", "The reserves expected to be in force then", "pasivo proyectado", required=True),
    CURRENCY,
    text("cluster", "The block of business, as in `holdings`", "conglomerado"),
    key=("company", "currency", "cluster", "technical_rate", "year"),
    amount="liability",
)
