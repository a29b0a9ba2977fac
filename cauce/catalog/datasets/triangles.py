"""Claims by origin and development."""

from cauce.catalog.datasets import CURRENCY, RETENTION, Dataset, company, inputs, line
from cauce.catalog.datasets.fields import integer, money, text

TRIANGLES = Dataset(
    "triangles",
    "Incremental claims by origin and development period, with each origin's exposure.",
    inputs(
        company(),
        line(),
        integer("origin", "The origin year", "año de origen; origen", within=(1900, 2200), required=True),
        integer(
            "development",
            "The development period, from 0",
            "año de desarrollo; desarrollo",
            within=(0, 2400),
            required=True,
        ),
        money("amount", "Incremental claims, net of recoveries", "monto; importe; siniestros", required=True),
        money(
            "exposure",
            "The origin's premium or bonded amount, which factors and some methods need",
            "exposición; prima emitida",
            # Pesos under a note that says millions must reach the test for a doubtful unit.
            maximum=1e18,
        ),
        text(
            "basis",
            "What the exposure is",
            "base",
            default="premium",
            choices={"premium": "prima; prima emitida", "bonded_amount": "monto afianzado"},
        ),
        text(
            "kind",
            "Which reserve the matrix serves; blank serves both, and `methods` only the triangle methods",
            "tipo",
            choices={"rrc": "", "sonr": "ibnr", "methods": "métodos"},
        ),
        text(
            "measure",
            "What the cells hold",
            "medida",
            default="paid",
            choices={"paid": "pagados", "booked": "registrados; incurred", "count": "número"},
        ),
        RETENTION,
        CURRENCY,
        integer(
            "period_months",
            "The months in a development period: 12, 6, 3 or 1",
            "meses por periodo",
            within=(1, 12),
            default=12,
        ),
        integer(
            "origin_month",
            "The month in which the origin starts, for a quarter, a month or a fiscal year",
            "mes de inicio",
            within=(1, 12),
            default=1,
        ),
        integer(
            "origin_months",
            "The months in an origin: 12, 6, 3 or 1",
            "meses por origen",
            within=(1, 12),
            default=12,
        ),
    ),
    key=(
        *("company", "line", "basis", "kind", "measure", "currency", "period_months"),
        *("origin", "origin_month", "origin_months", "development"),
    ),
    # A cell out of range is seen at once, so that the contract names it.
    known_on="CASE WHEN origin <= 2200 AND development <= 2400 AND period_months <= 12 AND origin_month <= 12 "
    "THEN make_date(origin, 1, 1) + to_months((origin_month - 1 + (development + 1) * period_months)::INTEGER) "
    "- INTERVAL 1 DAY END",
    snapshot_by=("company", "line"),
    amount="amount",
)
