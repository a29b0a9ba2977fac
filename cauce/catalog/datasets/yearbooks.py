"""The regulator's yearly statistics."""

from cauce.catalog.datasets import Dataset, company, inputs, line
from cauce.catalog.datasets.fields import integer, money

YEARBOOKS = Dataset(
    "yearbooks",
    "The CNSF's yearly statistics by line, for a company or for the whole market.",
    inputs(
        integer("year", "The calendar year", "año; ejercicio", within=(1900, 2200), required=True),
        line(),
        company(required=False, description="Blank for the whole market"),
        money("written_premium", "Written premium", "prima emitida; primas emitidas"),
        money("earned_premium", "Earned premium", "prima devengada; primas devengadas"),
        money("retained_premium", "Retained premium", "prima retenida; prima de retención"),
        money(
            "claims",
            "Gross claims cost",
            "siniestros; costo bruto de siniestralidad; gross_claims_cost; incurred_claims",
        ),
        money("admin_expenses", "Administration expenses", "gastos de administración"),
        # The market's sum insured for medical expenses is beyond the limit of any other amount.
        money("sum_insured", "Sum insured", "suma asegurada", maximum=1e18),
        money("bonded_amount", "Bonded amount written", "monto afianzado"),
        money("bonded_in_force", "Bonded amount in force", "monto afianzado en vigor"),
    ),
    key=("year", "line", "company"),
    known_on="make_date(year, 12, 31)",
    snapshot_by=("year", "line", "company"),
    amount="written_premium",
)
