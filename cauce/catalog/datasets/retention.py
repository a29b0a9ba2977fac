"""The adverse scenarios behind a retention limit."""

from cauce.catalog.datasets import Dataset, Field, company, inputs, line

RETENTION_SCENARIOS = Dataset(
    "retention_scenarios",
    "Equally likely adverse scenarios in which a line's largest risks claim together: a row a claim, in pesos.",
    inputs(
        company(),
        line(),
        Field("scenario", "integer", "Its number", aliases=("escenario",), required=True),
        Field("risk", "text", "The policy or risk that claims", aliases=("riesgo",), required=True),
        Field(
            "retained_claim",
            "money",
            "What would be kept of its claim, were there no limit",
            aliases=("siniestro retenido",),
            required=True,
            minimum=0,
        ),
    ),
    key=("company", "line", "scenario", "risk"),
    published=False,
)
