"""What the market and the regulator supply: factors, curves, series and actuarial tables."""

from dataclasses import replace

from cauce.catalog.datasets import CURRENCY, company, line
from cauce.catalog.datasets.fields import dataset, day, integer, month, number, rate, share, text

MARKET_FACTORS = dataset(
    "market_factors",
    "Loss factors that the CNSF publishes or assigns. They replace the calibrated ones.",
    line(),
    rate("mean", "The mean ultimate loss index", "media; índice de siniestralidad", required=True, minimum=0),
    rate("p995", "Its 99.5% point", "percentil 99.5", required=True, minimum=0),
    company(required=False, description="Blank for the whole market"),
    text(
        "basis",
        "What the index multiplies; if blank, bonded amount for bonds and else premium",
        "base",
        choices={"premium": "prima", "bonded_amount": "monto afianzado"},
    ),
    share("admin_expense", "Administration expense over exposure", "gasto de administración"),
    rate("sonr_mean", "The mean SONR index", "media sonr"),
    rate("sonr_p995", "Its 99.5% point", "percentil 99.5 sonr"),
    day("valid_from", "The day from which it holds", "vigente desde"),
    key=("line", "company", "basis", "valid_from"),
    known_on="valid_from",
    snapshot_by=("line", "company"),
)

CURVES = dataset(
    "curves",
    "Risk-free spot rates by month and currency.",
    month("month", "The month of the curve", "mes; fecha", required=True),
    replace(CURRENCY, description="MXN, USD, UDI or another code", required=True, default=None),
    number("term", "The term, in years", "plazo", within=(0, 200), required=True),
    rate("rate", "The annual effective spot rate", "tasa", within=(-0.5, 1), required=True),
    key=("month", "currency", "term"),
    known_on="month",
    snapshot_by=("month", "currency"),
)

SERIES = dataset(
    "series",
    "Dated market values: exchange rates, the price index and money-market yields.",
    text(
        "series",
        "A currency code in lower case (`usd`, `udi`) for pesos per unit; `inpc`; `cetes28`, `cetes364` and "
        "`usd30` for yields as quoted, simple on actual/360, as decimals; or another name",
        "serie",
        required=True,
    ),
    day("date", "The day of the value", "fecha", required=True),
    rate("value", "The value", "valor", required=True),
    key=("series", "date"),
    known_on="date",
    snapshot_by=("series",),
)

TABLES = dataset(
    "tables",
    "Rates by age or by year: mortality, lapse, disability and availability weights.",
    text("table", "The table's name", "tabla; table_id", required=True),
    integer(
        "age",
        "The age; or the policy year or tranche, from 0",
        "edad; duration; duración; k; tramo; x",
        within=(0, 200),
        required=True,
    ),
    rate(
        "rate",
        "The yearly probability, or the weight",
        "tasa; qx; lapse_rate; weight; ponderador",
        required=True,
        minimum=0,
    ),
    text(
        "sex",
        "Whom it applies to",
        "sexo",
        default="U",
        choices={"M": "male; masculino; hombre; h", "F": "female; femenino; mujer", "U": "unisex"},
    ),
    integer(
        "select_year",
        "In a select table, the policy year from 0 in which the rate applies, at attained `age`; blank for the "
        "ultimate rates, which are otherwise the last year's",
        "año de selección; periodo de selección",
        within=(0, 50),
    ),
    key=("table", "sex", "age", "select_year"),
    snapshot_by=("table",),
)
