"""What Solvency I charges on: surety, life run-offs, and the insured loans and issues that RC_PML uses too."""

from cauce.catalog.datasets import CURRENCY, Dataset, Field, company, inputs, line


def _amount(name: str, description: str, alias: str, *, required: bool = False) -> Field:
    default = None if required else 0.0
    return Field(name, "money", description, aliases=(alias,), required=required, default=default, minimum=0)


def _share(name: str, description: str, alias: str, *, required: bool = False) -> Field:
    return Field(name, "rate", description, aliases=(alias,), required=required, minimum=0, maximum=1)


SURETY_EXPOSURES = Dataset(
    "surety_exposures",
    "An insurer's surety liabilities in pesos, by cedant and line, for Solvency I's R10.",
    inputs(
        company(),
        Field(
            "cedant",
            "text",
            "Who ceded them; the company itself for bonds that it wrote",
            aliases=("cedente", "cedant_id"),
            required=True,
        ),
        line(),
        _amount("retained", "Retained liabilities in force", "responsabilidades retenidas", required=True),
        _share("omega", "The expected index of paid claims", "índice de reclamaciones", required=True),
        _share("gamma", "The mean quality of the collateral", "calificación de garantías", required=True),
        _amount("claims_received", "Claims received and not yet paid", "reclamaciones recibidas"),
        _amount("collateral", "The collateral of those claims", "garantías"),
        _share("payment_probability", "The market's probability of paying a claim", "probabilidad de pago"),
        _amount("ceded", "Liabilities passed on to reinsurers", "responsabilidades cedidas"),
        _amount("unregistered", "Those passed on to unregistered ones", "cedidas a no registrados"),
        _amount("in_risk_condition", "Retained amounts in a risk condition", "en condición de riesgo"),
    ),
    key=("company", "cedant", "line"),
    amount="retained",
)

INSURED_LOANS = Dataset(
    "insured_loans",
    "The loans under mortgage insurance (crédito a la vivienda), in pesos, for RC_PML and Solvency I's R13.",
    inputs(
        company(),
        Field("loan", "text", "Its number", aliases=("crédito", "loan_id"), required=True),
        _amount(
            "retained", "The retained insured balance and unpaid interest", "saldo retenido", required=True
        ),
        Field(
            "ltv",
            "rate",
            "Loan to value, at origination or on the latest appraisal",
            aliases=("crédito a valor",),
            required=True,
            minimum=0,
            maximum=3,
        ),
        Field("age_months", "integer", "Its age", aliases=("antigüedad en meses",), required=True, minimum=0),
        _amount("ceded", "The ceded part of the balance", "saldo cedido"),
        _share(
            "factor",
            "Its factor in the CNSF's table; if blank, Solvency I takes a shipped band's",
            "factor de capital",
        ),
        Field(
            "fully_reserved",
            "flag",
            "Whether it is already reserved in full as a claim",
            aliases=("reservado en su totalidad", "is_fully_reserved"),
            default=False,
        ),
        _amount(
            "claims_reserve", "Its retained outstanding-claims reserve", "reserva de obligaciones pendientes"
        ),
    ),
    key=("company", "loan"),
    published=False,
    amount="retained",
)

GUARANTEED_ISSUES = Dataset(
    "guaranteed_issues",
    "The issues under financial guarantee insurance, in pesos, for RC_PML and Solvency I's R14.",
    inputs(
        company(),
        Field("issue", "text", "Its identifier", aliases=("emisión", "issue_id"), required=True),
        Field(
            "issue_class",
            "text",
            "Its class; short is up to seven years",
            aliases=("tipo de emisión",),
            required=True,
            choices={
                "municipal": ("estatal", "estatal o municipal"),
                "asset_backed": ("respaldada por activos",),
                "secured_or_short": ("con garantía o hasta siete años",),
                "unsecured_or_long": ("sin garantía o más de siete años",),
            },
        ),
        _amount(
            "retained", "Retained principal and accessories, net of collateral", "retenido", required=True
        ),
        _amount("ceded", "The ceded part", "cedido"),
        _share("rating_factor", "Mr, for a state or municipal bond", "factor por calificación"),
        _share("spread", "Br, the credit spread of any other issue", "sobretasa"),
    ),
    key=("company", "issue"),
    amount="retained",
)

LIFE_LIABILITIES = Dataset(
    "life_liabilities",
    "The run-off of long-term life's terminal reserves, lapses included, for Solvency I's matching.",
    inputs(
        company(),
        _share("technical_rate", "The policies' technical rate", "tasa técnica", required=True),
        Field(
            "year",
            "integer",
            "Years from the valuation: 0, 1, 2 and so on, without gaps",
            aliases=("año",),
            required=True,
            minimum=0,
            maximum=150,
        ),
        _amount("liability", "The reserves expected to be in force then", "pasivo proyectado", required=True),
        CURRENCY,
        Field("cluster", "text", "The block of business, as in `holdings`", aliases=("conglomerado",)),
    ),
    key=("company", "currency", "cluster", "technical_rate", "year"),
    amount="liability",
)
