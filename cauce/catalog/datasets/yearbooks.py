"""The regulator's yearly statistics."""

from cauce.catalog.datasets import Dataset, Field, company, inputs, line

YEARBOOKS = Dataset(
    "yearbooks",
    "The CNSF's yearly statistics by line, for a company or for the whole market.",
    inputs(
        Field(
            "year",
            "integer",
            "The calendar year",
            aliases=("año", "ejercicio"),
            required=True,
            minimum=1900,
            maximum=2200,
        ),
        line(),
        company(required=False, description="Blank for the whole market"),
        Field("written_premium", "money", "Written premium", aliases=("prima emitida", "primas emitidas")),
        Field("earned_premium", "money", "Earned premium", aliases=("prima devengada", "primas devengadas")),
        Field(
            "retained_premium", "money", "Retained premium", aliases=("prima retenida", "prima de retención")
        ),
        Field(
            "claims",
            "money",
            "Gross claims cost",
            aliases=("siniestros", "costo bruto de siniestralidad", "gross_claims_cost", "incurred_claims"),
        ),
        Field("admin_expenses", "money", "Administration expenses", aliases=("gastos de administración",)),
        # The market's sum insured for medical expenses is beyond the limit of any other amount.
        Field("sum_insured", "money", "Sum insured", aliases=("suma asegurada",), maximum=1e18),
        Field("bonded_amount", "money", "Bonded amount written", aliases=("monto afianzado",)),
        Field("bonded_in_force", "money", "Bonded amount in force", aliases=("monto afianzado en vigor",)),
    ),
    key=("year", "line", "company"),
    known_on="make_date(year, 12, 31)",
    snapshot_by=("year", "line", "company"),
    amount="written_premium",
)
