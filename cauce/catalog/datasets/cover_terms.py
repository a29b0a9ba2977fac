"""The columns of `holdings` that the factor-based regimes need."""

from cauce.catalog.datasets import Field

COVER_TERMS: tuple[Field, ...] = (
    Field(
        "admissible", "flag", "Whether it may cover capital, for ASSAL", aliases=("admisible",), default=True
    ),
    Field(
        "derivative_rate",
        "rate",
        "The yield that a derivative fixes for it",
        aliases=("tasa del derivado",),
        minimum=-0.5,
        maximum=1,
    ),
    Field("derivative_end", "date", "The day that derivative expires", aliases=("vencimiento del derivado",)),
    Field(
        "derivative_currency",
        "text",
        "The currency into which a derivative converts its flows",
        aliases=("moneda del derivado",),
    ),
    Field(
        "us_factor",
        "rate",
        "Its US risk-based capital factor, concentration included",
        aliases=("factor rbc",),
        minimum=0,
        maximum=1,
    ),
)
