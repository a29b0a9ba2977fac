"""Life products, declared once for all their policies."""

from cauce.catalog.datasets import Dataset, Field, company, inputs

PRODUCT = Field(
    "product", "text", "The product's name", aliases=("producto", "plan", "product_id"), required=True
)


def _share(name: str, description: str, *aliases: str, most: float) -> Field:
    return Field(name, "rate", description, aliases=aliases, minimum=0, maximum=most)


def whole(name: str, description: str, *aliases: str, default: int | None = None, most: int = 200) -> Field:
    return Field(name, "integer", description, aliases=aliases, default=default, minimum=0, maximum=most)


def _table(name: str, description: str, *aliases: str) -> Field:
    return Field(name, "text", description, aliases=aliases)


def _amount(name: str, description: str, *aliases: str) -> Field:
    return Field(name, "money", description, aliases=aliases, minimum=0)


_WHOLE_PRODUCT = (
    Field(
        "cover",
        "text",
        "The kind of insurance. This and the columns down to `revisable` need only be on one row of a "
        "product",
        aliases=("tipo de seguro", "cobertura"),
        choices={
            "term": ("temporal",),
            "whole_life": ("vitalicio", "vida entera", "ordinario de vida"),
            "endowment": ("dotal", "dotal mixto"),
            "annuity": ("renta", "anualidad"),
        },
    ),
    Field(
        "segment",
        "text",
        "The class that the capital regimes charge it in; `non_profit` if blank",
        aliases=("segmento",),
        choices={
            "non_profit": ("sin participación",),
            "with_profit": ("con participación",),
            "unit_linked": ("con riesgo de inversión",),
            "accepted_reinsurance": ("reaseguro tomado",),
        },
    ),
    Field(
        "mortality_table",
        "text",
        "Death rates by age: a shipped table or one in `tables`",
        aliases=("tabla de mortalidad", "mortality_table_id"),
    ),
    _share("mortality_factor", "What multiplies those rates; 1 if blank", "factor de mortalidad", most=10),
    Field(
        "lapse_table",
        "text",
        "Lapse rates by policy year from 0, in `tables`; no lapses if blank",
        aliases=("tabla de caducidad", "lapse_table_id"),
    ),
    Field(
        "loaded_table",
        "text",
        "The CUSF's loaded death rates, in `tables`, which give the statutory deviation",
        aliases=("tabla recargada", "tabla de mortalidad recargada", "loaded_mortality_table"),
    ),
    Field(
        "loaded_lapse_table",
        "text",
        "The lapse rates that go with them; `lapse_table` if blank",
        aliases=("tabla de caducidad recargada",),
    ),
    Field(
        "disability_table",
        "text",
        "Rates of disablement by age, in `tables`; disablement ends the policy",
        aliases=("tabla de invalidez",),
    ),
    Field(
        "expense_inflation",
        "rate",
        "Yearly growth of administration expenses from the valuation date; 0 if blank",
        aliases=("inflación de gastos",),
        minimum=-0.5,
        maximum=1,
    ),
    _share(
        "reinsurance_commission",
        "The share of the ceded premium that reinsurers give back; 0 if blank",
        "comisión de reaseguro",
        most=1,
    ),
    _table(
        "persistency_table",
        "The share of its statutory deviation held in each coming year from 0, in `tables`, for the margin",
        "tabla de persistencia",
    ),
    _table("smoker_table", "Death rates for smokers; `mortality_table` if blank", "tabla de fumadores"),
    whole("female_setback", "Years taken off a woman's age", "descuento de edad mujer", most=15),
    whole(
        "non_smoker_setback", "Years taken off a non-smoker's age", "descuento de edad no fumador", most=15
    ),
    Field(
        "age_basis",
        "text",
        "The birthday that gives the age at issue from a `birth_date`; `last` if blank",
        aliases=("criterio de edad",),
        choices={
            "last": ("edad cumplida", "edad alcanzada"),
            "nearest": ("edad más cercana", "edad actuarial"),
        },
    ),
    _table("improvement_table", "The yearly fall in death rates by age, in `tables`", "tabla de mejora"),
    Field(
        "improvement_from",
        "integer",
        "The calendar year of `mortality_table`, from which its rates fall",
        aliases=("año base", "año base de la tabla"),
        minimum=1900,
        maximum=2200,
    ),
    _table(
        "monthly_lapse_table",
        "Monthly lapse rates by policy month from 0, in `tables`; `lapse_table` takes over at its end",
        "tabla de caducidad mensual",
    ),
    _share("monthly_loading", "Added to a premium paid monthly", "recargo mensual", most=0.5),
    _share("quarterly_loading", "Added to one paid quarterly", "recargo trimestral", most=0.5),
    _share("half_yearly_loading", "Added to one paid twice a year", "recargo semestral", most=0.5),
    whole(
        "payments_a_year",
        "In how many parts a year's survival benefit is paid, in arrears: 1, 2, 3, 4, 6 or 12; 1 if blank",
        "pagos al año",
        most=12,
    ),
    _share(
        "technical_rate",
        "The rate of its technical note, for the matching requirement",
        "tasa técnica",
        most=0.3,
    ),
    _amount(
        "retention_limit",
        "A surplus treaty: the most that is kept of a policy's sum assured, in pesos",
        "límite de retención",
        "pleno",
        "pleno de retención",
    ),
    _share(
        "risk_premium_rate",
        "Reinsurance of the amount at risk alone: its price, as a multiple of `reinsurance_table`",
        "factor de prima de riesgo",
        most=10,
    ),
    _table(
        "reinsurance_table", "The reinsurer's death rates; `mortality_table` if blank", "tabla de reaseguro"
    ),
    _share(
        "cost_of_insurance",
        "Projects its policies' funds: they pay this multiple of `cost_table` on the amount at risk",
        "costo del seguro",
        "factor de costo del seguro",
        most=10,
    ),
    _table(
        "cost_table",
        "The death rates charged to the fund; `mortality_table` if blank",
        "tabla de costo del seguro",
    ),
    _share("guaranteed_rate", "The least yearly rate credited to the fund", "tasa garantizada", most=0.3),
    _share(
        "credited_rate",
        "The yearly rate credited; the curve's forward rates if blank",
        "tasa acreditada",
        most=0.5,
    ),
    Field(
        "fund_on_death",
        "text",
        "Whether a death pays the `greater` of the sum assured and the fund, or both `added`; `greater` if blank",
        aliases=("opción de beneficio",),
        choices={
            "greater": ("a", "opción a", "el mayor", "nivelado"),
            "added": ("b", "opción b", "suma", "creciente"),
        },
    ),
    Field(
        "revisable",
        "flag",
        "Whether the law or the annuitant's health can raise it",
        aliases=("revisable por ley",),
    ),
)

_BY_POLICY_YEAR = (
    _share("admin_rate", "Yearly administration expense over the premium", "gasto de administración", most=1),
    Field(
        "admin_amount",
        "money",
        "Yearly administration expense of a policy, in the policy's currency; it replaces `admin_rate`",
        aliases=("gasto por póliza",),
        minimum=0,
    ),
    _share("acquisition_rate", "Acquisition cost over the premium", "costo de adquisición", most=2),
    _share(
        "dividend_rate",
        "The dividend expected at the start of the year, over the premium; a `with_profit` product must give it",
        "dividendo",
        "dividendos",
        "tasa de dividendo",
        most=2,
    ),
    _share(
        "surrender_value",
        "Paid on lapse at the end of the year, over the sum assured",
        "valor de rescate",
        "rescate",
        most=50,
    ),
    _share(
        "death_benefit",
        "Paid on death, over the sum assured; if blank 1, or 0 for an annuity",
        "beneficio por fallecimiento",
        most=50,
    ),
    _share(
        "disability_benefit",
        "Paid on disablement, over the sum assured; 1 if blank",
        "beneficio por invalidez",
        most=50,
    ),
    _share(
        "survival_benefit",
        "Paid at the end of the year, over the sum assured, besides an endowment's maturity; if blank 0, "
        "or 1 for an annuity",
        "beneficio por supervivencia",
        most=50,
    ),
    _share("premium_factor", "The year's premium over the policy's; 1 if blank", "factor de prima", most=50),
    _amount("acquisition_amount", "Acquisition cost of a policy at the year's start", "costo de emisión"),
    _share(
        "select_factor", "What multiplies the year's death rate; 1 if blank", "factor de selección", most=10
    ),
)

_FUND = (
    _share(
        "premium_charge", "The share of a premium that does not reach the fund", "cargo sobre prima", most=1
    ),
    _share("fund_charge", "The yearly charge on the fund, taken monthly", "cargo sobre el fondo", most=0.2),
    _amount("policy_fee", "A yearly amount taken monthly from the fund", "cargo fijo"),
    _share("surrender_charge", "The share of the fund kept on surrender", "cargo por rescate", most=1),
)

LIFE_PRODUCTS = Dataset(
    "life_products",
    "Life products: their tables, and their expenses and benefits by policy year.",
    inputs(
        company(),
        PRODUCT,
        whole(
            "duration",
            "The policy year, from 0, from which the row's expenses and benefits hold until the next row",
            "duración",
            "años cumplidos",
            default=0,
        ),
        *_WHOLE_PRODUCT,
        *_BY_POLICY_YEAR,
        *_FUND,
    ),
    key=("company", "product", "duration"),
    part_of="product",
)

SURRENDER_VALUES = Dataset(
    "surrender_values",
    "Guaranteed surrender values by age at issue and term. They replace a product's `surrender_value`.",
    inputs(
        company(),
        PRODUCT,
        whole(
            "issue_age", "The age at issue, after any setback; blank for every age", "edad de emisión", "edad"
        ),
        whole("term_years", "The term; blank for every term", "plazo", "plazo del seguro"),
        Field(
            "year",
            "integer",
            "The value is that of this anniversary: 1 is the end of the first policy year",
            aliases=("año póliza", "año", "aniversario", "fin del año", "policy_year"),
            required=True,
            minimum=0,
            maximum=200,
        ),
        Field(
            "value",
            "rate",
            "Paid on surrender, over the sum assured",
            aliases=(
                "valor de rescate",
                "rescate",
                "valor garantizado",
                "valor en efectivo",
                "surrender_value",
            ),
            required=True,
            minimum=0,
            maximum=50,
        ),
    ),
    key=("company", "product", "issue_age", "term_years", "year"),
    part_of="product",
)
