"""The columns that make a list of policies or bonds a list of their transactions."""

from cauce.catalog.datasets import Field

REDUCTIONS = ("decrease", "cancellation", "refund")

ENDORSEMENT = Field("endorsement", "text", "The endorsement's number", aliases=("endoso", "número de endoso"))
PARTS = (
    Field(
        "item",
        "text",
        "The vehicle, location or person insured",
        aliases=("inciso", "número de inciso", "certificado", "número de certificado"),
    ),
    Field("cover", "text", "The cover", aliases=("cobertura", "clave de cobertura", "coverage")),
)
MOVEMENT_DETAILS = (
    Field(
        "movement",
        "text",
        "The kind of transaction. It gives the sign, in a file that prints every amount positive",
        aliases=("tipo de movimiento", "movimiento"),
        choices={
            "issue": ("emisión",),
            "renewal": ("renovación",),
            "increase": ("endoso A", "aumento"),
            "decrease": ("endoso D", "disminución"),
            "cancellation": ("cancelación",),
            "refund": ("devolución",),
            "reinstatement": ("rehabilitación",),
            "change": ("endoso", "endoso B"),
        },
    ),
    Field(
        "endorsement_type",
        "text",
        "The same words, or A, B and D, for a row whose `movement` says only that it is an endorsement",
        aliases=("tipo de endoso",),
    ),
    Field(
        "transaction",
        "text",
        "The transaction's own number",
        aliases=("folio", "id de movimiento", "número de movimiento", "recibo", "número de recibo"),
    ),
    Field(
        "status",
        "text",
        "The policy's state. `cancelled` needs a date in `cancelled`, or a row that takes the amount back",
        aliases=("estatus", "situación"),
        choices={"in_force": ("vigente",), "cancelled": ("cancelada",)},
    ),
    Field(
        "endorsement_start",
        "date",
        "The day the endorsement takes effect; read in place of `start`",
        aliases=("inicio del endoso", "inicio de vigencia del endoso"),
    ),
    Field(
        "endorsement_end",
        "date",
        "The day it ends; read in place of `end`",
        aliases=("fin del endoso", "fin de vigencia del endoso"),
    ),
    Field(
        "endorsement_issued",
        "date",
        "The day it was issued; read in place of `issued`",
        aliases=("fecha de emisión del endoso", "fecha de movimiento"),
    ),
)
CEDED = (
    Field(
        "ceded_share",
        "rate",
        "The share ceded; read as a `retention` of the rest",
        aliases=("porcentaje cedido", "cedido", "cesión", "porcentaje de cesión"),
    ),
    Field(
        "ceded_amount",
        "money",
        "The part of the premium, or of the bonded amount, that is ceded; it prevails over a share",
        aliases=("importe cedido",),
    ),
    Field("retained_amount", "money", "The same for the part that is kept", aliases=("importe retenido",)),
)
