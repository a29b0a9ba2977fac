"""What the market and the regulator supply: factors, curves, series and actuarial tables."""

from dataclasses import replace

from cauce.catalog.datasets import CURRENCY, Dataset, Field, company, inputs, line

MARKET_FACTORS = Dataset(
    "market_factors",
    "Loss factors that the CNSF publishes or assigns. They replace the calibrated ones.",
    inputs(
        line(),
        Field(
            "mean",
            "rate",
            "The mean ultimate loss index",
            aliases=("media", "índice de siniestralidad"),
            required=True,
            minimum=0,
        ),
        Field("p995", "rate", "Its 99.5% point", aliases=("percentil 99.5",), required=True, minimum=0),
        company(required=False, description="Blank for the whole market"),
        Field(
            "basis",
            "text",
            "What the index multiplies; if blank, bonded amount for bonds and else premium",
            aliases=("base",),
            choices={"premium": ("prima",), "bonded_amount": ("monto afianzado",)},
        ),
        Field(
            "admin_expense",
            "rate",
            "Administration expense over exposure",
            aliases=("gasto de administración",),
            minimum=0,
            maximum=1,
        ),
        Field("sonr_mean", "rate", "The mean SONR index", aliases=("media sonr",)),
        Field("sonr_p995", "rate", "Its 99.5% point", aliases=("percentil 99.5 sonr",)),
        Field("valid_from", "date", "The day from which it holds", aliases=("vigente desde",)),
    ),
    key=("line", "company", "basis", "valid_from"),
    known_on="valid_from",
    snapshot_by=("line", "company"),
)

CURVES = Dataset(
    "curves",
    "Risk-free spot rates by month and currency.",
    inputs(
        Field("month", "month", "The month of the curve", aliases=("mes", "fecha"), required=True),
        replace(CURRENCY, description="MXN, USD, UDI or another code", required=True, default=None),
        Field(
            "term", "number", "The term, in years", aliases=("plazo",), required=True, minimum=0, maximum=200
        ),
        Field(
            "rate",
            "rate",
            "The annual effective spot rate",
            aliases=("tasa",),
            required=True,
            minimum=-0.5,
            maximum=1,
        ),
    ),
    key=("month", "currency", "term"),
    known_on="month",
    snapshot_by=("month", "currency"),
)

SERIES = Dataset(
    "series",
    "Dated market values: exchange rates, the price index and money-market yields.",
    inputs(
        Field(
            "series",
            "text",
            "A currency code in lower case (`usd`, `udi`) for pesos per unit; `inpc`; `cetes28`, `cetes364` and "
            "`usd30` for yields as quoted, simple on actual/360, as decimals; or another name",
            aliases=("serie",),
            required=True,
        ),
        Field("date", "date", "The day of the value", aliases=("fecha",), required=True),
        Field("value", "rate", "The value", aliases=("valor",), required=True),
    ),
    key=("series", "date"),
    known_on="date",
    snapshot_by=("series",),
)

TABLES = Dataset(
    "tables",
    "Rates by age or by year: mortality, lapse, disability and availability weights.",
    inputs(
        Field("table", "text", "The table's name", aliases=("tabla", "table_id"), required=True),
        Field(
            "age",
            "integer",
            "The age; or the policy year or tranche, from 0",
            aliases=("edad", "duration", "duración", "k", "tramo", "x"),
            required=True,
            minimum=0,
            maximum=200,
        ),
        Field(
            "rate",
            "rate",
            "The yearly probability, or the weight",
            aliases=("tasa", "qx", "lapse_rate", "weight", "ponderador"),
            required=True,
            minimum=0,
        ),
        Field(
            "sex",
            "text",
            "Whom it applies to",
            aliases=("sexo",),
            default="U",
            choices={
                "M": ("male", "masculino", "hombre", "h"),
                "F": ("female", "femenino", "mujer"),
                "U": ("unisex",),
            },
        ),
        Field(
            "select_year",
            "integer",
            "In a select table, the policy year from 0 in which the rate applies, at attained `age`; blank for the "
            "ultimate rates, which are otherwise the last year's",
            aliases=("año de selección", "periodo de selección"),
            minimum=0,
            maximum=50,
        ),
    ),
    key=("table", "sex", "age", "select_year"),
    snapshot_by=("table",),
)
