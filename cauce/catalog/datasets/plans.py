"""What the dynamic solvency test is told of the future. No month's valuation reads these."""

from cauce.catalog.datasets import Dataset, Field, RowRule, company, inputs, line
from cauce.core.findings import Phrase

BASE = "base"


def _amount(name: str, description: str, *aliases: str, least: float | None = 0) -> Field:
    return Field(name, "money", description, aliases=aliases, minimum=least)


def _ratio(name: str, description: str, *aliases: str, least: float = 0, most: float = 1) -> Field:
    return Field(name, "rate", description, aliases=aliases, minimum=least, maximum=most)


def _one_of(first: str, second: str) -> RowRule:
    return RowRule(
        second,
        f"{first}.notna() & {second}.notna()",
        Phrase(f"the row also gives {first}: keep one", f"el renglón también da {first}: deje uno"),
    )


OF_A_LINE = (
    _amount("written_premium", "The year's gross written premium", "prima emitida", "primas emitidas", "primas"),
    # A bare 3 is far more often 3% than a fourfold premium, which can be given as an amount.
    _ratio("growth", "In its place, its growth over the year before", "crecimiento", least=-1, most=0.99),
    _ratio("retention", "The share kept after proportional reinsurance", "retención", "porcentaje de retención"),
    _ratio(
        "loss_ratio",
        "Gross claims incurred over earned premium; in long-term life, of the new business",
        *("siniestralidad", "índice de siniestralidad", "claims ratio"),
        most=4,
    ),
    _ratio(
        "acquisition_ratio",
        "Acquisition cost over written premium",
        *("costo de adquisición", "índice de adquisición", "adquisición", "comisiones"),
    ),
    _ratio(
        "admin_ratio",
        "Administration expenses over written premium",
        *("índice de administración", "índice de operación", "expense ratio"),
    ),
    _amount(
        "admin_expenses",
        "In its place, their amount, which then does not move with the premium",
        *("gastos de administración", "gastos de operación"),
    ),
    _ratio(
        "reinsurance_commission",
        "What reinsurers return of the ceded premium; if blank, the acquisition ratio",
        "comisión de reaseguro",
    ),
    _amount("excess_of_loss_cost", "The cost of non-proportional cover", "costo de exceso de pérdida"),
    _ratio(
        "new_business_margin",
        "Long-term life and pensions: the value of new business over its first-year premium; 0 if blank",
        "margen de nuevos negocios",
        least=-1,
        most=4,
    ),
)  # fmt: skip
OF_THE_COMPANY = (
    _ratio(
        "investment_return",
        "The investments' nominal return; if blank, the holdings' yield",
        *("rendimiento de inversiones", "rendimiento", "tasa de rendimiento", "yield"),
        least=-0.9,
    ),
    _amount("investment_income", "In its place, its amount", "productos financieros", least=None),
    _ratio("inflation", "The UDI's growth; if blank, that of the last twelve months", "inflación", least=-0.2),
    _ratio("tax_rate", "Tax and profit sharing, on the result", "tasa de impuestos", "impuestos", "isr"),
    _amount("dividends", "Paid to shareholders at the year's end", "dividendos"),
    _ratio("payout_ratio", "In their place, the share of the year's profit", "porcentaje de dividendos"),
    _amount("new_capital", "Paid in at the year's start", "aportación de capital", "aportaciones de capital"),
)  # fmt: skip
ALTERNATIVES = (
    ("written_premium", "growth"),
    ("admin_ratio", "admin_expenses"),
    ("investment_return", "investment_income"),
    ("dividends", "payout_ratio"),
)

PLANS = Dataset(
    "plans",
    "The business plan that `cauce project` follows, in pesos. What is blank continues recent experience.",
    inputs(
        company(required=False, description="Blank if only one company is projected"),
        Field(
            "scenario",
            "text",
            "Whose plan it is; what it leaves blank is the base's",
            aliases=("escenario",),
            default=BASE,
        ),
        Field(
            "year",
            "integer",
            "The calendar year, or 1, 2, ... counted from the valuation; blank for all",
            aliases=("año", "ejercicio"),
            minimum=1,
            maximum=2200,
        ),
        line(required=False, description="Blank for the whole company"),
        *OF_A_LINE,
        *OF_THE_COMPANY,
        Field(
            "action",
            "flag",
            "Whether the row is management's response. The scenario is then projected without it and with it",
            aliases=("acción correctiva", "medida correctiva", "management action"),
            default=False,
        ),
    ),
    key=("company", "scenario", "action", "year", "line"),
    published=False,
    monthly=False,
    amount="written_premium",
    row_rules=tuple(_one_of(*pair) for pair in ALTERNATIVES),
)

RISKS: dict[str, tuple[str, ...]] = {
    "claims": ("siniestros", "siniestralidad"),
    "expenses": ("gastos",),
    "premium": ("prima", "primas", "prima emitida"),
    "growth": ("crecimiento",),
    "reserves": ("reservas", "deterioro de reservas", "insuficiencia de reservas"),
    "rates": ("tasas", "tasas de interés", "interest rates"),
    "spreads": ("sobretasas", "diferenciales"),
    "exchange": ("tipo de cambio", "currency"),
    "equities": ("acciones", "renta variable", "equity"),
    "property": ("inmuebles",),
    "reinsurer": ("reasegurador", "reaseguro"),
    "catastrophe": ("catástrofe",),
    "mortality": ("mortalidad",),
    "longevity": ("longevidad",),
    "lapses": ("caducidad", "cancelaciones", "lapse"),
}

ADVERSE_SCENARIOS = Dataset(
    "adverse_scenarios",
    "The user's own scenarios for `cauce project`: a row a shock. One with a shipped scenario's name replaces it.",
    inputs(
        company(required=False, description="Blank for all"),
        Field("scenario", "text", "Its name", aliases=("escenario",), required=True),
        Field("risk", "text", "What is shocked", aliases=("riesgo",), choices=RISKS),
        Field(
            "size",
            "rate",
            "The change, as 20% or -0.3",
            aliases=("choque", "magnitud", "shock"),
            minimum=-1,
            maximum=4,
        ),
        line(required=False, description="Blank for all"),
        Field(
            "first_year",
            "integer",
            "The calendar year, or 1, 2, ...; 1 if blank",
            aliases=("primer año", "año", "year"),
            minimum=1,
            maximum=2200,
        ),
        Field(
            "last_year",
            "integer",
            "When a shock to claims, expenses, premium or growth ends; if blank, it lasts",
            aliases=("último año",),
            minimum=1,
            maximum=2200,
        ),
        Field(
            "reinsurer", "text", "Who defaults; if blank, the one that owes most", aliases=("reasegurador",)
        ),
        Field(
            "includes",
            "text",
            "In place of a risk, another scenario, with all its shocks",
            aliases=("incluye",),
        ),
    ),
    key=("company", "scenario", "risk", "line", "first_year", "reinsurer", "includes"),
    published=False,
    monthly=False,
    row_rules=(
        RowRule(
            "risk",
            "risk.isna() == includes.isna()",
            Phrase("a row needs either a risk or `includes`", "un renglón lleva un riesgo o bien `incluye`"),
        ),
        RowRule(
            "size", "risk.notna() & size.isna()", Phrase("a risk needs its size", "un riesgo lleva su choque")
        ),
    ),
)
