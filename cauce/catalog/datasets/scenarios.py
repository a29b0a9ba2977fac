"""A company's own simulation."""

from cauce.catalog.datasets import Dataset, Field, company, inputs

SCENARIOS = Dataset(
    "scenarios",
    "A company's own one-year scenarios in pesos, which replace our simulation: a row an item and scenario.",
    inputs(
        company(),
        Field("scenario", "integer", "Its number", aliases=("escenario", "scenario_id"), required=True),
        Field(
            "block",
            "text",
            "What the item is: one of three kinds of asset, or one of three of liability",
            aliases=("bloque",),
            required=True,
            choices={
                "assets": ("activos",),
                "reinsurers": ("reaseguro", "importes recuperables"),
                "pml_cover": ("pml", "coberturas pml"),
                "non_life": ("daños", "nonlife"),
                "health": ("accidentes y enfermedades",),
                "life": ("vida",),
            },
        ),
        Field(
            "item",
            "text",
            "The asset or liability; blank for the whole block",
            aliases=("partida", "item_id"),
        ),
        Field(
            "value_0",
            "money",
            "Its value now, without risk margin",
            aliases=("valor inicial",),
            required=True,
        ),
        Field(
            "value_1",
            "money",
            "Its value in a year, discounted to now",
            aliases=("valor final", "value_1_pv"),
            required=True,
        ),
        Field(
            "claims",
            "money",
            "The present value of the year's claims, for a liability",
            aliases=("siniestros", "claims_pv"),
            default=0.0,
        ),
    ),
    key=("company", "block", "item", "scenario"),
    published=False,
)
