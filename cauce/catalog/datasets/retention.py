"""The adverse scenarios behind a retention limit."""

from cauce.catalog.datasets import company, line
from cauce.catalog.datasets.fields import amount, dataset, integer, text

RETENTION_SCENARIOS = dataset(
    "retention_scenarios",
    "Equally likely adverse scenarios in which a line's largest risks claim together: a row a claim, in pesos.",
    company(),
    line(),
    integer("scenario", "Its number", "escenario", required=True),
    text("risk", "The policy or risk that claims", "riesgo", required=True),
    amount(
        "retained_claim",
        "What would be kept of its claim, were there no limit",
        "siniestro retenido",
        required=True,
    ),
    key=("company", "line", "scenario", "risk"),
    published=False,
)
