"""Life products, declared once for all their policies."""

from cauce.catalog.datasets import Field, company
from cauce.catalog.datasets.fields import amount, dataset, flag, integer, rate, share, text

PRODUCT = text("product", "The product's name", "producto; plan; product_id", required=True)


def whole(name: str, description: str, *aliases: str, default: int | None = None, most: int = 200) -> Field:
    return integer(name, description, aliases, within=(0, most), default=default)


_WHOLE_PRODUCT = (
    text(
        "cover",
        "The kind of insurance. This and the columns down to `revisable` need only be on one row of a "
        "product",
        "tipo de seguro; cobertura",
        choices={
            "term": "temporal",
            "whole_life": "vitalicio; vida entera; ordinario de vida",
            "endowment": "dotal; dotal mixto",
            "annuity": "renta; anualidad",
        },
    ),
    text(
        "segment",
        "The class that the capital regimes charge it in; `non_profit` if blank",
        "segmento",
        choices={
            "non_profit": "sin participación",
            "with_profit": "con participación",
            "unit_linked": "con riesgo de inversión",
            "accepted_reinsurance": "reaseguro tomado",
        },
    ),
    text(
        "mortality_table",
        "Death rates by age: a shipped table or one in `tables`",
        "tabla de mortalidad; mortality_table_id",
    ),
    rate(
        "mortality_factor", "What multiplies those rates; 1 if blank", "factor de mortalidad", within=(0, 10)
    ),
    text(
        "lapse_table",
        "Lapse rates by policy year from 0, in `tables`; no lapses if blank",
        "tabla de caducidad; lapse_table_id",
    ),
    text(
        "loaded_table",
        "The CUSF's loaded death rates, in `tables`, which give the statutory deviation",
        "tabla recargada; tabla de mortalidad recargada; loaded_mortality_table",
    ),
    text(
        "loaded_lapse_table",
        "The lapse rates that go with them; `lapse_table` if blank",
        "tabla de caducidad recargada",
    ),
    text(
        "disability_table",
        "Rates of disablement by age, in `tables`; disablement ends the policy",
        "tabla de invalidez",
    ),
    rate(
        "expense_inflation",
        "Yearly growth of administration expenses from the valuation date; 0 if blank",
        "inflación de gastos",
        within=(-0.5, 1),
    ),
    share(
        "reinsurance_commission",
        "The share of the ceded premium that reinsurers give back; 0 if blank",
        "comisión de reaseguro",
    ),
    text(
        "persistency_table",
        "The share of its statutory deviation held in each coming year from 0, in `tables`, for the margin",
        "tabla de persistencia",
    ),
    text("smoker_table", "Death rates for smokers; `mortality_table` if blank", "tabla de fumadores"),
    whole("female_setback", "Years taken off a woman's age", "descuento de edad mujer", most=15),
    whole(
        "non_smoker_setback", "Years taken off a non-smoker's age", "descuento de edad no fumador", most=15
    ),
    text(
        "age_basis",
        "The birthday that gives the age at issue from a `birth_date`; `last` if blank",
        "criterio de edad",
        choices={"last": "edad cumplida; edad alcanzada", "nearest": "edad más cercana; edad actuarial"},
    ),
    text("improvement_table", "The yearly fall in death rates by age, in `tables`", "tabla de mejora"),
    integer(
        "improvement_from",
        "The calendar year of `mortality_table`, from which its rates fall",
        "año base; año base de la tabla",
        within=(1900, 2200),
    ),
    text(
        "monthly_lapse_table",
        "Monthly lapse rates by policy month from 0, in `tables`; `lapse_table` takes over at its end",
        "tabla de caducidad mensual",
    ),
    rate("monthly_loading", "Added to a premium paid monthly", "recargo mensual", within=(0, 0.5)),
    rate("quarterly_loading", "Added to one paid quarterly", "recargo trimestral", within=(0, 0.5)),
    rate("half_yearly_loading", "Added to one paid twice a year", "recargo semestral", within=(0, 0.5)),
    whole(
        "payments_a_year",
        "In how many parts a year's survival benefit is paid, in arrears: 1, 2, 3, 4, 6 or 12; 1 if blank",
        "pagos al año",
        most=12,
    ),
    rate(
        "technical_rate",
        "The rate of its technical note, for the matching requirement",
        "tasa técnica",
        within=(0, 0.3),
    ),
    amount(
        "retention_limit",
        "A surplus treaty: the most that is kept of a policy's sum assured, in pesos",
        "límite de retención; pleno; pleno de retención",
    ),
    rate(
        "risk_premium_rate",
        "Reinsurance of the amount at risk alone: its price, as a multiple of `reinsurance_table`",
        "factor de prima de riesgo",
        within=(0, 10),
    ),
    text(
        "reinsurance_table", "The reinsurer's death rates; `mortality_table` if blank", "tabla de reaseguro"
    ),
    rate(
        "cost_of_insurance",
        "Projects its policies' funds: they pay this multiple of `cost_table` on the amount at risk",
        "costo del seguro; factor de costo del seguro",
        within=(0, 10),
    ),
    text(
        "cost_table",
        "The death rates charged to the fund; `mortality_table` if blank",
        "tabla de costo del seguro",
    ),
    rate(
        "guaranteed_rate", "The least yearly rate credited to the fund", "tasa garantizada", within=(0, 0.3)
    ),
    rate(
        "credited_rate",
        "The yearly rate credited; the curve's forward rates if blank",
        "tasa acreditada",
        within=(0, 0.5),
    ),
    text(
        "fund_on_death",
        "Whether a death pays the `greater` of the sum assured and the fund, or both `added`; `greater` if blank",
        "opción de beneficio",
        choices={"greater": "a; opción a; el mayor; nivelado", "added": "b; opción b; suma; creciente"},
    ),
    flag("revisable", "Whether the law or the annuitant's health can raise it", "revisable por ley"),
)

_BY_POLICY_YEAR = (
    share("admin_rate", "Yearly administration expense over the premium", "gasto de administración"),
    amount(
        "admin_amount",
        "Yearly administration expense of a policy, in the policy's currency; it replaces `admin_rate`",
        "gasto por póliza",
    ),
    rate("acquisition_rate", "Acquisition cost over the premium", "costo de adquisición", within=(0, 2)),
    rate(
        "dividend_rate",
        "The dividend expected at the start of the year, over the premium; a `with_profit` product must give it",
        "dividendo; dividendos; tasa de dividendo",
        within=(0, 2),
    ),
    rate(
        "surrender_value",
        "Paid on lapse at the end of the year, over the sum assured",
        "valor de rescate; rescate",
        within=(0, 50),
    ),
    rate(
        "death_benefit",
        "Paid on death, over the sum assured; if blank 1, or 0 for an annuity",
        "beneficio por fallecimiento",
        within=(0, 50),
    ),
    rate(
        "disability_benefit",
        "Paid on disablement, over the sum assured; 1 if blank",
        "beneficio por invalidez",
        within=(0, 50),
    ),
    rate(
        "survival_benefit",
        "Paid at the end of the year, over the sum assured, besides an endowment's maturity; if blank 0, "
        "or 1 for an annuity",
        "beneficio por supervivencia",
        within=(0, 50),
    ),
    rate(
        "premium_factor",
        "The year's premium over the policy's; 1 if blank",
        "factor de prima",
        within=(0, 50),
    ),
    amount("acquisition_amount", "Acquisition cost of a policy at the year's start", "costo de emisión"),
    rate(
        "select_factor",
        "What multiplies the year's death rate; 1 if blank",
        "factor de selección",
        within=(0, 10),
    ),
)

_FUND = (
    share("premium_charge", "The share of a premium that does not reach the fund", "cargo sobre prima"),
    rate(
        "fund_charge", "The yearly charge on the fund, taken monthly", "cargo sobre el fondo", within=(0, 0.2)
    ),
    amount("policy_fee", "A yearly amount taken monthly from the fund", "cargo fijo"),
    share("surrender_charge", "The share of the fund kept on surrender", "cargo por rescate"),
)

LIFE_PRODUCTS = dataset(
    "life_products",
    "Life products: their tables, and their expenses and benefits by policy year.",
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
    key=("company", "product", "duration"),
    part_of="product",
)

SURRENDER_VALUES = dataset(
    "surrender_values",
    "Guaranteed surrender values by age at issue and term. They replace a product's `surrender_value`.",
    company(),
    PRODUCT,
    whole("issue_age", "The age at issue, after any setback; blank for every age", "edad de emisión", "edad"),
    whole("term_years", "The term; blank for every term", "plazo", "plazo del seguro"),
    integer(
        "year",
        "The value is that of this anniversary: 1 is the end of the first policy year",
        "año póliza; año; aniversario; fin del año; policy_year",
        within=(0, 200),
        required=True,
    ),
    rate(
        "value",
        "Paid on surrender, over the sum assured",
        "valor de rescate; rescate; valor garantizado; valor en efectivo; surrender_value",
        within=(0, 50),
        required=True,
    ),
    key=("company", "product", "issue_age", "term_years", "year"),
    part_of="product",
)
