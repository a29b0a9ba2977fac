"""A company's own simulation."""

from cauce.catalog.datasets import company
from cauce.catalog.datasets.fields import dataset, integer, money, text

SCENARIOS = dataset(
    "scenarios",
    "A company's own one-year scenarios in pesos, which replace our simulation: a row an item and scenario.",
    company(),
    integer("scenario", "Its number", "escenario; scenario_id", required=True),
    text(
        "block",
        "What the item is: one of three kinds of asset, or one of three of liability",
        "bloque",
        required=True,
        choices={
            "assets": "activos",
            "reinsurers": "reaseguro; importes recuperables",
            "pml_cover": "pml; coberturas pml",
            "non_life": "daños; nonlife",
            "health": "accidentes y enfermedades",
            "life": "vida",
        },
    ),
    text("item", "The asset or liability; blank for the whole block", "partida; item_id"),
    money("value_0", "Its value now, without risk margin", "valor inicial", required=True),
    money("value_1", "Its value in a year, discounted to now", "valor final; value_1_pv", required=True),
    money(
        "claims",
        "The present value of the year's claims, for a liability",
        "siniestros; claims_pv",
        default=0.0,
    ),
    key=("company", "block", "item", "scenario"),
    published=False,
)
